//! Ends a run that is out of memory with status 2, where Rust's runtime would abort it.
//!
//! A failed allocation cannot end the run itself, since the library recovers from many. So it only
//! prepares for the abort that follows if nothing does.

use std::alloc::{GlobalAlloc, Layout, System};

use pmatch_cli::app::status::Status;

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

// SAFETY: each method passes its arguments to the system's allocator and returns the result
// unchanged, so the contract of the caller and that of `System` carry over.
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller gives a layout whose size is not zero.
        checked(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller gives a layout whose size is not zero.
        checked(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller gives a valid size, and a block of ours, which came from `System`.
        checked(unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: the caller gives a block of ours, which came from `System`, and its layout.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn checked(block: *mut u8) -> *mut u8 {
    if block.is_null() {
        let handler: extern "C" fn(libc::c_int) = on_abort;
        // SAFETY: `on_abort` calls only `write` and `_exit`, which POSIX allows in a handler.
        unsafe { libc::signal(libc::SIGABRT, handler as libc::sighandler_t) };
    }
    block
}

extern "C" fn on_abort(_: libc::c_int) {
    const MESSAGE: &str = "pmatch: out of memory\n";
    // SAFETY: the pointer and the length are those of `MESSAGE`.
    unsafe {
        libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
        libc::_exit(Status::Failure as libc::c_int);
    }
}
