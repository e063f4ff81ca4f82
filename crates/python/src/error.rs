//! The crate's errors as Python's exceptions.

use pyo3::PyErr;
use pyo3::exceptions::{PyMemoryError, PyValueError};

pub fn exception(error: impl Into<pmatch::Error>) -> PyErr {
    match error.into() {
        pmatch::Error::OutOfMemory => PyMemoryError::new_err(()),
        error => PyValueError::new_err(error.to_string()),
    }
}
