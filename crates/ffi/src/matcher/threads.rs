//! Threads from `pthread_create`. Rust's own abort the process if they cannot allocate.

use std::ffi::c_void;
use std::mem::MaybeUninit;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::ptr;

use pmatch::__private::Threads;

use crate::course::cancel::DeferredCancel;

const MAX_THREADS: usize = 256;

/// How many threads may work at once, from 1 to `MAX_THREADS`.
pub(super) struct Pthreads(usize);

type Work<'a> = &'a (dyn Fn() + Sync);

impl Pthreads {
    /// So many with the calling thread, or for 0 one for each processor.
    pub fn new(wanted: usize) -> Self {
        // SAFETY: `sysconf` takes any name.
        let processors = || unsafe { libc::sysconf(libc::_SC_NPROCESSORS_ONLN) }.max(1) as usize;
        Self(if wanted == 0 { processors() } else { wanted }.min(MAX_THREADS))
    }
}

impl Threads for Pthreads {
    fn count(&self) -> usize {
        self.0
    }

    fn run(&self, others: usize, work: Work<'_>, first: &mut dyn FnMut()) {
        let _joining_may_cancel = DeferredCancel::new();
        let mut threads = [None; MAX_THREADS];
        // SAFETY: each thread is joined below, even after a panic, and `work` lives until then.
        without_signals(|| threads[..others].fill_with(|| unsafe { spawn(&work) }));
        let outcome = catch_unwind(AssertUnwindSafe(|| {
            first();
            work();
        }));
        for thread in threads.into_iter().flatten() {
            // SAFETY: it was started above, and is joined once.
            unsafe { libc::pthread_join(thread, ptr::null_mut()) };
        }
        outcome.unwrap_or_else(|panic| resume_unwind(panic));
    }
}

/// `None` if the system refuses.
///
/// # Safety
/// The thread is joined while `work` lives.
unsafe fn spawn(work: &Work<'_>) -> Option<libc::pthread_t> {
    extern "C" fn start(work: *mut c_void) -> *mut c_void {
        // SAFETY: the caller of `spawn` keeps `work` alive until this thread is joined.
        let work = unsafe { *work.cast::<Work<'_>>() };
        // The calling thread does again what a panic leaves unfinished.
        let _ = catch_unwind(AssertUnwindSafe(work));
        ptr::null_mut()
    }
    let (mut thread, work) = (MaybeUninit::uninit(), ptr::from_ref(work).cast_mut().cast());
    // SAFETY: `start` takes this argument, and on success the thread's id is written.
    unsafe {
        let status = libc::pthread_create(thread.as_mut_ptr(), ptr::null(), start, work);
        (status == 0).then(|| thread.assume_init())
    }
}

/// Threads that `body` starts run the program's signal handlers only for their own faults, which
/// POSIX does not allow to be blocked.
fn without_signals(body: impl FnOnce()) {
    let (mut all, mut before) = (MaybeUninit::uninit(), MaybeUninit::uninit());
    // SAFETY: each set is written before it is read.
    unsafe {
        libc::sigfillset(all.as_mut_ptr());
        for fault in [libc::SIGBUS, libc::SIGFPE, libc::SIGILL, libc::SIGSEGV] {
            libc::sigdelset(all.as_mut_ptr(), fault);
        }
        libc::pthread_sigmask(libc::SIG_SETMASK, all.as_ptr(), before.as_mut_ptr());
        body();
        libc::pthread_sigmask(libc::SIG_SETMASK, before.as_ptr(), ptr::null_mut());
    }
}
