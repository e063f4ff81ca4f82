//! Where the trace goes. It passes through C's streams, to keep its order with the program's own
//! output.

use std::ffi::CStr;
use std::io;
use std::ptr::{self, NonNull};
use std::sync::atomic::{AtomicPtr, Ordering};

use libc::FILE;
use pmatch::automaton::{Observer, Step};

use super::cancel::DeferredCancel;

// The `libc` crate declares none of these.
unsafe extern "C" {
    #[cfg_attr(any(target_vendor = "apple", target_os = "freebsd"), link_name = "__stdoutp")]
    static mut stdout: *mut FILE;
    fn flockfile(stream: *mut FILE);
    fn funlockfile(stream: *mut FILE);
}

/// No stream has this address. It stands for "`pm_set_trace` was never called".
const UNSET: *mut FILE = ptr::dangling_mut();

static CHOSEN: AtomicPtr<FILE> = AtomicPtr::new(UNSET);

/// # Safety
/// `stream` is NULL, or stays open for as long as it is the trace's.
pub(super) unsafe fn redirect(stream: *mut FILE) {
    CHOSEN.store(stream, Ordering::Release);
}

/// Prints the steps that it observes, if the trace is on.
pub(super) struct Trace(Option<Stream>);

/// Invariant: `file` is open. `Trace::current` takes it from `stdout` or from [`redirect`].
struct Stream {
    file: NonNull<FILE>,
    /// `fwrite` is a cancellation point.
    _cancel: DeferredCancel,
}

impl Trace {
    /// Decided anew for each call from C, since the program may change any of these.
    pub fn current() -> Self {
        let mut stream = CHOSEN.load(Ordering::Acquire);
        if stream == UNSET {
            // SAFETY: `getenv` gives NULL or a C string, and libc initialises `stdout`.
            unsafe {
                let setting = libc::getenv(c"PM_TRACE".as_ptr());
                let is_off = !setting.is_null() && CStr::from_ptr(setting) == c"0";
                stream = if is_off { ptr::null_mut() } else { stdout };
            }
        }
        Self(NonNull::new(stream).map(|file| Stream { file, _cancel: DeferredCancel::new() }))
    }

    pub fn is_on(&self) -> bool {
        self.0.is_some()
    }
}

impl Observer for Trace {
    fn observe(&mut self, step: Step<'_>) {
        let Some(stream) = &mut self.0 else { return };
        // SAFETY: by the invariant of `Stream` the file is open. The lock keeps each line whole
        // among threads.
        unsafe {
            flockfile(stream.file.as_ptr());
            // As with `printf`, a failed write shows in `ferror` and does not fail the call.
            let _ = step.write_line(stream);
            funlockfile(stream.file.as_ptr());
        }
    }
}

impl io::Write for Stream {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: by the type's invariant the file is open, and the bytes are a slice.
        Ok(unsafe { libc::fwrite(bytes.as_ptr().cast(), 1, bytes.len(), self.file.as_ptr()) })
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
