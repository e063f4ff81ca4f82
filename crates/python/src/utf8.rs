//! A `str` as UTF-8, with a lone surrogate as three bytes.
//!
//! Python's own encoder mispredicts a branch wherever the width of characters changes, and leaves
//! its result in the `str` for good, which doubles the memory of a column of texts.

use std::ffi::c_char;
use std::hint::select_unpredictable;
use std::mem::MaybeUninit;
use std::ops::Range;
use std::sync::OnceLock;
use std::{ptr, slice};

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::error::exception;

/// So many code points are copied out of a `str` at a time, and stay in the level 1 cache.
const PIECE: usize = 4096;
const GROUP: usize = 16;

#[cfg(not(windows))]
unsafe extern "C" {
    /// In the stable ABI from 3.10. Version 3.9 exports it too, except from Windows' `python3.dll`.
    fn PyUnicode_AsUTF8AndSize(text: *mut ffi::PyObject, len: *mut isize) -> *const c_char;
}

/// The C function behind `str.isascii`. It reads a flag that the stable ABI has no other way to.
static IS_ASCII: OnceLock<ffi::PyCFunction> = OnceLock::new();

/// Until this has run, every text is copied.
pub fn prepare(py: Python<'_>) -> PyResult<()> {
    let method = PyString::new(py, "").getattr("isascii")?;
    // SAFETY: `method` is alive, and is asked for its function only if it is a built-in one.
    unsafe {
        let method = method.as_ptr();
        if ffi::PyCFunction_Check(method) != 0
            && ffi::PyCFunction_GetFlags(method) == ffi::METH_NOARGS
            && let Some(function) = ffi::PyCFunction_GetFunction(method)
        {
            _ = IS_ASCII.set(function);
        }
    }
    Ok(())
}

/// The bytes of `text` where they lie, if it is ASCII.
#[cfg(not(windows))]
#[inline]
pub fn ascii<'a>(text: &'a Bound<'_, PyString>) -> Option<&'a [u8]> {
    // SAFETY: `isascii` takes any `str` and no arguments, and gives a new reference or an error.
    // An ASCII `str` is its own UTF-8, so asking for that cannot fail, and it lives as long.
    unsafe {
        let answer = IS_ASCII.get()?(text.as_ptr(), ptr::null_mut());
        let answer = Bound::from_owned_ptr_or_err(text.py(), answer).ok()?;
        (answer.as_ptr() == ffi::Py_True()).then(|| {
            let mut len = 0;
            let start = PyUnicode_AsUTF8AndSize(text.as_ptr(), &mut len);
            slice::from_raw_parts(start.cast(), len as usize)
        })
    }
}

#[cfg(windows)]
pub fn ascii<'a>(_: &'a Bound<'_, PyString>) -> Option<&'a [u8]> {
    None
}

/// How many code points it has. Its class may have a `__len__` of its own, which this ignores.
#[inline]
pub fn len(text: &Bound<'_, PyString>) -> usize {
    // SAFETY: `text` is a `str`.
    unsafe { ffi::PyUnicode_GetLength(text.as_ptr()) as usize }
}

/// Appends the bytes of `text`, and says whether they outnumber its code points.
#[inline(never)]
pub fn append(text: &Bound<'_, PyString>, bytes: &mut Vec<u8>) -> PyResult<bool> {
    let (len, before) = (len(text), bytes.len());
    if len <= PIECE {
        append_piece(text, len, bytes)?;
    } else {
        bytes.try_reserve(2 * len).map_err(exception)?;
        append_range(text, 0..len, bytes)?;
    }
    Ok(bytes.len() - before != len)
}

/// Appends the bytes of some code points of `text`.
pub fn append_range(
    text: &Bound<'_, PyString>,
    range: Range<usize>,
    bytes: &mut Vec<u8>,
) -> PyResult<()> {
    assert!(range.end <= len(text));
    for start in range.clone().step_by(PIECE) {
        let end = range.end.min(start + PIECE);
        // SAFETY: the range lies in `text`, and the call gives a new `str` or an error.
        let piece = unsafe {
            let piece = ffi::PyUnicode_Substring(text.as_ptr(), start as isize, end as isize);
            Bound::from_owned_ptr_or_err(text.py(), piece)?.cast_into_unchecked()
        };
        append_piece(&piece, end - start, bytes)?;
    }
    Ok(())
}

/// Appends `piece`, which has `len` code points.
#[inline]
fn append_piece(piece: &Bound<'_, PyString>, len: usize, bytes: &mut Vec<u8>) -> PyResult<()> {
    let mut place = [MaybeUninit::<u32>::uninit(); PIECE + GROUP];
    place[len..][..GROUP].fill(MaybeUninit::new(0));
    // SAFETY: the call writes `len` code points or fails, and zeros fill up the last group.
    let groups = unsafe {
        let start = place.as_mut_ptr().cast();
        if ffi::PyUnicode_AsUCS4(piece.as_ptr(), start, len as isize, 0).is_null() {
            return Err(PyErr::fetch(piece.py()));
        }
        slice::from_raw_parts(start.cast::<[u32; GROUP]>(), len.div_ceil(GROUP))
    };
    bytes.try_reserve(size_of_val(groups)).map_err(exception)?;
    let (room, mut written) = (bytes.spare_capacity_mut(), 0);
    for group in groups {
        written += encode(group, room[written..].first_chunk_mut().expect("it was reserved"));
    }
    // SAFETY: `encode` has written that many bytes, one for each zero of padding.
    unsafe { bytes.set_len(bytes.len() + written - (GROUP * groups.len() - len)) };
    Ok(())
}

/// Returns how many bytes of `out` the code points take.
#[inline(always)]
fn encode(group: &[u32; GROUP], out: &mut [MaybeUninit<u8>; 4 * GROUP]) -> usize {
    match group.iter().fold(0, |all, code| all | code) {
        ..0x80 => {
            out[..GROUP].copy_from_slice(&group.map(|code| MaybeUninit::new(code as u8)));
            GROUP
        }
        0x80..0x800 => encode_up_to::<2>(group, out),
        0x800..0x1_0000 => encode_up_to::<3>(group, out),
        _ => encode_up_to::<4>(group, out),
    }
}

/// The same for code points of `WIDEST` bytes at most. The compiler makes vectors of the first loop.
#[inline(never)]
fn encode_up_to<const WIDEST: u32>(
    group: &[u32; GROUP],
    out: &mut [MaybeUninit<u8>; 4 * GROUP],
) -> usize {
    let (mut words, mut widths) = (*group, [1_u32; GROUP]);
    for ((word, width), &code) in words.iter_mut().zip(&mut widths).zip(group) {
        let mut tail = 0;
        for (more, least, lead) in [(1, 0x80, 0xC0), (2, 0x800, 0xE0), (3, 0x1_0000, 0xF0)] {
            let needs = more < WIDEST && code as i32 >= least;
            tail = (tail | 0x80 | code >> (6 * (more - 1)) & 0x3F) << 8;
            *word = select_unpredictable(needs, tail | lead | code >> (6 * more), *word);
            *width += u32::from(needs);
        }
    }
    words.iter().zip(widths).fold(0, |at, (word, width)| {
        // SAFETY: `out` has four bytes for each code point, and none before this took more.
        unsafe { out.as_mut_ptr().add(at).cast::<[u8; 4]>().write(word.to_le_bytes()) };
        at + width as usize
    })
}
