//! Keeps `pthread_cancel` from unwinding through Rust, which would abort the process.

use std::ffi::c_int;

unsafe extern "C" {
    fn pthread_setcancelstate(state: c_int, previous: *mut c_int) -> c_int;
}

const PTHREAD_CANCEL_DISABLE: c_int = if cfg!(target_vendor = "apple") { 0 } else { 1 };

/// While this lives, a request to cancel the thread waits.
pub(crate) struct DeferredCancel(c_int);

impl DeferredCancel {
    pub fn new() -> Self {
        let mut previous = 0;
        // SAFETY: the call writes one `int`, to the local `previous`.
        unsafe { pthread_setcancelstate(PTHREAD_CANCEL_DISABLE, &mut previous) };
        Self(previous)
    }
}

impl Drop for DeferredCancel {
    fn drop(&mut self) {
        // SAFETY: the call writes one `int`, to a temporary. POSIX makes it no cancellation point,
        // so it does not unwind.
        unsafe { pthread_setcancelstate(self.0, &mut 0) };
    }
}
