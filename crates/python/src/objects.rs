//! New Python objects. PyO3's own constructors panic if memory runs out; these raise `MemoryError`.

use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple};

#[inline]
pub fn int(py: Python<'_>, number: u64) -> PyResult<Bound<'_, PyAny>> {
    // SAFETY: the call gives a new reference or an error.
    unsafe { Bound::from_owned_ptr_or_err(py, ffi::PyLong_FromLongLong(number as i64)) }
}

pub fn dict(py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
    // SAFETY: the call gives a new `dict` or an error.
    unsafe { Ok(Bound::from_owned_ptr_or_err(py, ffi::PyDict_New())?.cast_into_unchecked()) }
}

#[inline]
pub fn tuple<'py, const LEN: usize>(
    py: Python<'py>,
    items: [Bound<'py, PyAny>; LEN],
) -> PyResult<Bound<'py, PyTuple>> {
    // SAFETY: the tuple is new, has a slot for each item, and takes over their references.
    unsafe {
        let tuple = Bound::from_owned_ptr_or_err(py, ffi::PyTuple_New(LEN as isize))?;
        for (index, item) in items.into_iter().enumerate() {
            ffi::PyTuple_SetItem(tuple.as_ptr(), index as isize, item.into_ptr());
        }
        Ok(tuple.cast_into_unchecked())
    }
}

#[inline]
pub fn empty_list(py: Python<'_>) -> PyResult<Bound<'_, PyList>> {
    list::<PyAny>(py, [].into_iter())
}

#[inline]
pub fn list<'py, T>(
    py: Python<'py>,
    mut items: impl ExactSizeIterator<Item = PyResult<Bound<'py, T>>>,
) -> PyResult<Bound<'py, PyList>> {
    let len = items.len() as isize;
    // SAFETY: the list is returned only once all `len` slots are filled. It takes over the items'
    // references, and Python can free it while slots are empty.
    unsafe {
        let list = Bound::from_owned_ptr_or_err(py, ffi::PyList_New(len))?;
        for index in 0..len {
            let item = items.next().expect("the iterator knows its length")?;
            ffi::PyList_SetItem(list.as_ptr(), index, item.into_ptr());
        }
        Ok(list.cast_into_unchecked())
    }
}
