//! Threads for the core's scheduler, and the way that Ctrl-C reaches them.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, PoisonError, mpsc};
use std::thread::{self, ThreadId};
use std::time::Instant;

use pmatch::__private::Threads;
use pyo3::prelude::*;

use crate::search::ROUND_TIME;

/// The first error of a call, which tells all its threads to stop.
pub struct Stop {
    caller: ThreadId,
    is_set: AtomicBool,
    error: Mutex<Option<PyErr>>,
    /// When the caller last ran the handlers of signals.
    checked: Mutex<Instant>,
}

impl Stop {
    pub fn new() -> Self {
        let (is_set, error) = Default::default();
        Self { caller: thread::current().id(), is_set, error, checked: Mutex::new(Instant::now()) }
    }

    pub fn set(&self, error: PyErr) {
        self.error.lock().unwrap_or_else(PoisonError::into_inner).get_or_insert(error);
        self.is_set.store(true, Ordering::Relaxed);
    }

    /// Whether to stop. On the calling thread it also runs the handlers of signals now and then.
    pub fn poll(&self) -> bool {
        let is_set = || self.is_set.load(Ordering::Relaxed);
        if !is_set() && thread::current().id() == self.caller {
            let mut checked = self.checked.lock().unwrap_or_else(PoisonError::into_inner);
            if checked.elapsed() >= ROUND_TIME {
                if let Some(Err(error)) = Python::try_attach(|py| py.check_signals()) {
                    self.set(error);
                }
                *checked = Instant::now();
            }
        }
        is_set()
    }

    pub fn into_result(self) -> PyResult<()> {
        self.error.into_inner().unwrap_or_else(PoisonError::into_inner).map_or(Ok(()), Err)
    }
}

/// Threads that end with each round. None outlives the call, so the process may fork afterwards.
pub struct ScopedThreads<'a> {
    pub count: usize,
    pub stop: &'a Stop,
    /// If the caller holds the GIL, it gives it up while it searches.
    pub gil: Option<Python<'a>>,
}

impl Threads for ScopedThreads<'_> {
    fn count(&self) -> usize {
        self.count
    }

    fn run(&self, others: usize, work: &(dyn Fn() + Sync), first: &mut dyn FnMut()) {
        let stop = self.stop;
        thread::scope(|scope| {
            // Nothing is sent: the channel closes when the last thread drops its sender.
            let (sender, receiver) = mpsc::channel::<()>();
            let start = |_| {
                let sender = sender.clone();
                let run = move || {
                    work();
                    drop(sender);
                };
                thread::Builder::new().spawn_scoped(scope, run).ok()
            };
            // If the system refuses a thread, those that it gave do the work.
            let started: Vec<_> = (0..others).map_while(start).collect();
            drop(sender);
            first();
            let work_and_wait = move || {
                work();
                while receiver.recv_timeout(ROUND_TIME) == Err(mpsc::RecvTimeoutError::Timeout) {
                    stop.poll();
                }
                for thread in started {
                    thread.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
                }
            };
            match self.gil {
                Some(py) => py.detach(work_and_wait),
                None => work_and_wait(),
            }
        });
    }
}
