//! The bytes of a `str` or a buffer, and the way back from bytes to either.

use std::ffi::{c_char, c_int, c_void};
use std::fmt::Display;
use std::{ptr, slice};

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyFloat, PyIterator, PyMemoryView, PyString};
use pyo3::{ffi, intern};

use crate::utf8;

// PyO3 does not declare it for the stable ABI of 3.9.
unsafe extern "C" {
    /// In the stable ABI for good. Its successor joined only in 3.11.
    fn PyObject_AsReadBuffer(
        object: *mut ffi::PyObject,
        start: *mut *const c_void,
        len: *mut ffi::Py_ssize_t,
    ) -> c_int;
}

/// Which of Python's two kinds of string something is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextType {
    Str,
    Bytes,
}

impl TextType {
    pub fn object<'py>(self, py: Python<'py>, bytes: &[u8]) -> PyResult<Bound<'py, PyAny>> {
        let (start, len) = (bytes.as_ptr().cast::<c_char>(), bytes.len() as ffi::Py_ssize_t);
        // SAFETY: both calls copy `len` bytes from `start`, and give a new reference or an error.
        unsafe {
            let object = match self {
                Self::Str => ffi::PyUnicode_DecodeUTF8(start, len, c"surrogatepass".as_ptr()),
                Self::Bytes => ffi::PyBytes_FromStringAndSize(start, len),
            };
            Bound::from_owned_ptr_or_err(py, object)
        }
    }
}

/// The bytes of a buffer, or of a `str` as UTF-8.
pub struct Text {
    keeper: Keeper,
    start: *const u8,
    len: usize,
    pub text_type: TextType,
    /// Whether Python's offsets differ from those of the bytes.
    pub is_wide: bool,
}

/// Keeps the bytes where they are.
enum Keeper {
    Lender(Py<PyAny>),
    Copy(#[expect(dead_code, reason = "it is read through `start`")] Vec<u8>),
}

// SAFETY: the bytes are only read, and they stay in place whichever thread holds the keeper.
unsafe impl Send for Text {}
// SAFETY: a shared `Text` only reads the bytes, which its keeper holds in place.
unsafe impl Sync for Text {}

impl Text {
    /// `wanted` is the type of the patterns, if there are any. `role` names the object in an error.
    #[inline]
    pub fn new(
        object: &Bound<'_, PyAny>,
        wanted: Option<TextType>,
        role: impl Display,
    ) -> PyResult<Self> {
        match (as_str(object), wanted) {
            (Some(text), None | Some(TextType::Str)) => Self::of_str(text),
            (None, None | Some(TextType::Bytes)) => Self::of_buffer(object).map_err(|error| {
                let has_no_buffer = error.is_instance_of::<PyTypeError>(object.py());
                if has_no_buffer { wrong_type(object, wanted, role) } else { error }
            }),
            _ => Err(wrong_type(object, wanted, role)),
        }
    }

    #[inline]
    pub fn bytes(&self) -> &[u8] {
        // SAFETY: the keeper is a copy, a `str`, a `bytes` or a private `memoryview`, which keeps its
        // exporter from closing or resizing. As with `hashlib`, callers are told not to write to a
        // buffer during a search.
        unsafe { slice::from_raw_parts(self.start, self.len) }
    }

    /// A copy, if it is a buffer that may be written to.
    pub fn settled(self, py: Python<'_>) -> PyResult<Self> {
        let Keeper::Lender(lender) = &self.keeper else { return Ok(self) };
        match lender.bind(py).cast::<PyMemoryView>() {
            Ok(view) if !is_immutable(view)? => Self::of_buffer(frozen(view)?.as_any()),
            _ => Ok(self),
        }
    }

    /// Drops it at once, where PyO3 does not know that the GIL is held.
    #[inline]
    pub fn release(self, py: Python<'_>) {
        if let Keeper::Lender(lender) = self.keeper {
            lender.drop_ref(py);
        }
    }

    #[inline]
    fn of_str(text: &Bound<'_, PyString>) -> PyResult<Self> {
        if let Some(bytes) = utf8::ascii(text) {
            let lent = Self::lent(text.clone().into_any(), bytes.as_ptr(), bytes.len());
            return Ok(Self { text_type: TextType::Str, ..lent });
        }
        let mut bytes = Vec::new();
        let is_wide = utf8::append(text, &mut bytes)?;
        let (start, len) = (bytes.as_ptr(), bytes.len());
        Ok(Self { keeper: Keeper::Copy(bytes), start, len, text_type: TextType::Str, is_wide })
    }

    #[inline]
    fn of_buffer(object: &Bound<'_, PyAny>) -> PyResult<Self> {
        if let Ok(bytes) = object.cast_exact::<PyBytes>().map(PyBytesMethods::as_bytes) {
            return Ok(Self::lent(object.clone(), bytes.as_ptr(), bytes.len()));
        }
        let view = PyMemoryView::from(object)?.into_any();
        // Numbers, and arrays of objects or of `str`, have buffers too, but those hold no bytes of text.
        let (py, field) = (object.py(), |name| view.getattr(name));
        let format: String = field(intern!(py, "format"))?.extract()?;
        if field(intern!(py, "ndim"))?.eq(0)? || format.ends_with(['O', 'w', 'u']) {
            return Err(PyTypeError::new_err(()));
        }
        let (mut start, mut len) = (ptr::null(), 0);
        // SAFETY: `view` is alive, and the outputs are valid. A view with gaps is refused.
        if unsafe { PyObject_AsReadBuffer(view.as_ptr(), &mut start, &mut len) } != 0 {
            return Err(PyErr::fetch(object.py()));
        }
        let start = if len == 0 { ptr::dangling() } else { start.cast() };
        Ok(Self::lent(view, start, len as usize))
    }

    #[inline]
    fn lent(lender: Bound<'_, PyAny>, start: *const u8, len: usize) -> Self {
        let keeper = Keeper::Lender(lender.unbind());
        Self { keeper, start, len, text_type: TextType::Bytes, is_wide: false }
    }
}

impl AsRef<[u8]> for Text {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        self.bytes()
    }
}

/// A view that is read-only says nothing of its owner, which may still write.
fn is_immutable(view: &Bound<'_, PyMemoryView>) -> PyResult<bool> {
    let (py, owner) = (view.py(), view.getattr("obj")?);
    if owner.is_instance_of::<PyBytes>() {
        return Ok(true);
    }
    Ok(owner.is_instance(&py.import("mmap")?.getattr("mmap")?)?
        && PyMemoryView::from(&owner)?.getattr("readonly")?.is_truthy()?)
}

/// Whether an item stands for a missing text: `None`, NaN, or pandas' `NA`.
#[inline]
pub fn is_gap(item: &Bound<'_, PyAny>) -> PyResult<bool> {
    if item.is_exact_instance_of::<PyString>() || item.is_exact_instance_of::<PyBytes>() {
        return Ok(false);
    }
    let is_nan = item.cast::<PyFloat>().is_ok_and(|number| number.value().is_nan());
    Ok(item.is_none() || is_nan || item.get_type().name()? == "NAType")
}

/// Asks for the exact class first, since the stable ABI makes a call of any other test.
#[inline]
fn as_str<'a, 'py>(object: &'a Bound<'py, PyAny>) -> Option<&'a Bound<'py, PyString>> {
    object.cast_exact().ok().or_else(|| object.cast().ok())
}

#[cold]
fn wrong_type(object: &Bound<'_, PyAny>, wanted: Option<TextType>, role: impl Display) -> PyErr {
    let wanted = match wanted {
        Some(TextType::Str) => "str, as the matcher is for str",
        Some(TextType::Bytes) => "bytes-like, as the matcher is for bytes",
        None => "str or bytes-like",
    };
    match object.get_type().name() {
        Ok(found) => PyTypeError::new_err(format!("{role} must be {wanted}, not {found}")),
        Err(error) => error,
    }
}

/// A buffer's bytes, for when they must not change between being checked and being used.
pub fn frozen<'py>(buffer: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyBytes>> {
    match buffer.cast_exact::<PyBytes>() {
        Ok(bytes) => Ok(bytes.clone()),
        Err(_) => Ok(PyMemoryView::from(buffer)?.call_method0("tobytes")?.cast_into()?),
    }
}

/// Iterates over a collection of strings. One string or a table would iterate too, but by mistake.
pub fn strings<'py>(
    collection: &Bound<'py, PyAny>,
    role: impl Display,
) -> PyResult<Bound<'py, PyIterator>> {
    let py = collection.py();
    if collection.is_instance_of::<PyString>() || collection.is_instance_of::<PyBytes>() {
        return Err(PyTypeError::new_err(format!("{role} must be a collection, not one string")));
    }
    // Arrow's own strings are objects with a buffer.
    if let Some(to_list) = collection.getattr_opt(intern!(py, "to_pylist"))? {
        return to_list.call0()?.try_iter();
    }
    let Some(shape) = collection.getattr_opt(intern!(py, "shape"))? else {
        return collection.try_iter();
    };
    if shape.len()? != 1 {
        return Err(PyTypeError::new_err(format!("{role} must be one column, not a table")));
    }
    // NumPy, pandas and polars make a list many times faster than they iterate.
    for name in ["tolist", "to_list"] {
        if let Some(to_list) = collection.getattr_opt(name)? {
            return to_list.call0()?.try_iter();
        }
    }
    collection.try_iter()
}
