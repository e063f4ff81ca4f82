//! How a course function fails: with `errno`, and never by unwinding into C.

use std::ffi::c_int;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::ptr::NonNull;

use pmatch::Error;

/// A value for `errno`.
pub(crate) struct Errno(pub c_int);

impl From<Error> for Errno {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::OutOfMemory => libc::ENOMEM,
            Error::TooManyStates | Error::TooManyPatterns => libc::EOVERFLOW,
            Error::PatternTooLong { .. } => libc::EOVERFLOW,
            _ => libc::EINVAL,
        })
    }
}

impl From<std::collections::TryReserveError> for Errno {
    fn from(error: std::collections::TryReserveError) -> Self {
        Error::from(error).into()
    }
}

pub(crate) fn non_null<T>(pointer: *mut T) -> Result<NonNull<T>, Errno> {
    NonNull::new(pointer).ok_or(Errno(libc::EINVAL))
}

/// Runs `body`. If it fails or panics, sets `errno` and returns `None`.
pub(crate) fn run<T>(body: impl FnOnce() -> Result<T, Errno>) -> Option<T> {
    let result = catch_unwind(AssertUnwindSafe(body)).unwrap_or(Err(Errno(libc::ENOTRECOVERABLE)));
    result.map_err(|Errno(code)| errno::set_errno(errno::Errno(code))).ok()
}

/// [`run`] for the functions that return 0 or -1.
pub(crate) fn status(body: impl FnOnce() -> Result<(), Errno>) -> c_int {
    run(body).map_or(-1, |()| 0)
}
