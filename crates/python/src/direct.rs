//! Methods that take one text, by Python's cheapest convention for calls.
//!
//! For the stable ABI of 3.9, PyO3 has the arguments of every call packed into a tuple and then
//! parses that, which takes longer than searching a line.

use std::ffi::CStr;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr;

use pyo3::panic::PanicException;
use pyo3::prelude::*;
use pyo3::{PyClass, ffi};

/// A method of `Self::Class`, with one argument that has no keyword.
///
/// PyO3 does not see these calls, so it puts off releasing any `Py` that is dropped in one. They
/// should keep to `Bound`.
pub trait Method {
    type Class: PyClass;
    const NAME: &CStr;
    /// Begins with the signature, as those of built-in functions do.
    const DOC: &CStr;

    fn call<'py>(
        this: &Bound<'py, Self::Class>,
        argument: &Bound<'py, PyAny>,
    ) -> PyResult<Bound<'py, PyAny>>;
}

/// Adds the method to its class.
pub fn add<M: Method>(py: Python<'_>) -> PyResult<()> {
    let class = py.get_type::<M::Class>();
    let definition = Box::leak(Box::new(ffi::PyMethodDef {
        ml_name: M::NAME.as_ptr(),
        ml_meth: ffi::PyMethodDefPointer { PyCFunction: enter::<M> },
        ml_flags: ffi::METH_O,
        ml_doc: M::DOC.as_ptr(),
    }));
    // SAFETY: the definition lives for good, and its function is of the kind that its flags say.
    let descriptor = unsafe {
        Bound::from_owned_ptr_or_err(py, ffi::PyDescr_NewMethod(class.as_type_ptr(), definition))?
    };
    class.setattr(M::NAME.to_string_lossy(), descriptor)
}

unsafe extern "C" fn enter<M: Method>(
    this: *mut ffi::PyObject,
    argument: *mut ffi::PyObject,
) -> *mut ffi::PyObject {
    // SAFETY: Python holds the GIL and both objects, and the descriptor has checked the class.
    let (this, argument) = unsafe {
        let py = Python::assume_attached();
        (Borrowed::from_ptr(py, this).cast_unchecked(), Borrowed::from_ptr(py, argument))
    };
    let result = catch_unwind(AssertUnwindSafe(|| M::call(&this, &argument)));
    match result.unwrap_or_else(|_| Err(PanicException::new_err("the search failed"))) {
        Ok(result) => result.into_ptr(),
        Err(error) => {
            // Attaching lets PyO3 release what the error holds, but fails while Python shuts down.
            let mut error = Some(error);
            Python::try_attach(|py| error.take().map(|error| error.restore(py)));
            if let Some(error) = error {
                error.restore(this.py());
            }
            ptr::null_mut()
        }
    }
}
