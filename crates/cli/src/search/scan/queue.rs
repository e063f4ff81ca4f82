//! Hands out jobs to threads from a source that is slow at times, as a walk is at each folder.
//!
//! One thread fetches jobs ahead while the others still have some, so none sleeps on the source.

use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};

/// Enough small files to keep a thread busy while another reads a folder.
const RESERVE_PER_THREAD: usize = 32;

pub struct Queue<I: Iterator> {
    state: Mutex<State<I>>,
    changed: Condvar,
    /// With no more jobs ready than this, more are fetched.
    reserve: usize,
}

struct State<I: Iterator> {
    /// The thread that fetches from it takes it out, so as not to hold the lock.
    source: Option<I>,
    ready: VecDeque<I::Item>,
    is_closed: bool,
    sleepers: usize,
}

impl<I: Iterator> Queue<I> {
    /// Jobs are fetched ahead for `others` threads, or with 0 only as they are asked for.
    pub fn new(source: I, others: usize) -> Self {
        let state =
            State { source: Some(source), ready: VecDeque::new(), is_closed: false, sleepers: 0 };
        let reserve = RESERVE_PER_THREAD * others;
        Self { state: Mutex::new(state), changed: Condvar::new(), reserve }
    }

    /// The first job that no thread has taken.
    pub fn next(&self) -> Option<I::Item> {
        let mut state = lock(&self.state);
        loop {
            if state.ready.len() <= self.reserve
                && let Some(mut source) = state.source.take()
            {
                while !state.is_closed && state.ready.len() <= 2 * self.reserve {
                    drop(state);
                    let job = source.next();
                    state = lock(&self.state);
                    state.is_closed |= job.is_none();
                    state.ready.extend(job);
                    if state.sleepers > 0 {
                        self.changed.notify_all();
                    }
                }
                state.source = Some(source);
            }
            if state.is_closed || !state.ready.is_empty() {
                return state.ready.pop_front();
            }
            state.sleepers += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
    }

    /// Fetches no more jobs.
    pub fn close(&self) {
        lock(&self.state).is_closed = true;
        self.changed.notify_all();
    }
}

/// A panic is passed on when the threads are joined, so a poisoned lock is no second fault.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
