//! Runs jobs on several threads, and prints their output in order, in bounded memory.
//!
//! The job whose turn it is writes straight to the output. Any other collects what it writes,
//! and leaves it behind when it ends, for the thread that ends the job before it to print. So no
//! thread only prints, and none waits unless too much is left behind.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::atomic::Ordering::{Acquire, Release};
use std::sync::atomic::{AtomicBool, AtomicU64};
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::{mem, thread};

use super::queue::{Queue, lock};
use crate::app::output::Output;
use crate::io::buffer::Buffer;

/// How much output may wait for its turn: in running jobs, and as much again in finished ones.
const WAITING_BYTES: usize = 16 << 20;
const WAITING_JOBS: usize = 4096;
/// A job collects this much before it asks whether its turn has come.
const BATCH_BYTES: usize = 64 << 10;

/// The output, for whoever has the turn.
pub struct Desk<'a> {
    pub out: &'a mut Output,
    /// This many of the bytes to come are dropped.
    pub skip: usize,
}

impl Desk<'_> {
    fn print(&mut self, bytes: &[u8]) -> io::Result<()> {
        let skipped = self.skip.min(bytes.len());
        self.skip -= skipped;
        self.out.write_all(&bytes[skipped..])
    }
}

/// Calls `work` on each job, with a buffer of its thread's. Then, in order and after the job's
/// output, `end` takes what it returned, and may stop the run.
pub fn run<J: Send, R: Send>(
    threads: usize,
    jobs: impl Iterator<Item = J> + Send,
    desk: Desk,
    work: impl Fn(J, &mut Buffer, &mut Turn) -> R + Sync,
    end: impl FnMut(R, &mut Desk) -> io::Result<ControlFlow<()>> + Send,
) -> io::Result<()> {
    let line = Line {
        desk: Mutex::new(desk),
        current: AtomicU64::new(0),
        is_stopped: AtomicBool::new(false),
        state: Mutex::default(),
        changed: Condvar::new(),
        share: WAITING_BYTES / threads,
    };
    let jobs = Queue::new((0..).zip(jobs), threads);
    let (results, end) = (Mutex::new(BTreeMap::new()), Mutex::new(end));
    let worker = || {
        let _alarm = OnPanic(|| {
            line.stop(&mut lock(&line.state), None);
            jobs.close();
        });
        let mut buffer = Buffer::default();
        let mut turn = Turn { line: &line, ticket: 0, bytes: Vec::new(), is_live: false };
        while !line.is_stopped.load(Acquire)
            && let Some((ticket, job)) = jobs.next()
        {
            (turn.ticket, turn.is_live) = (ticket, false);
            let result = work(job, &mut buffer, &mut turn);
            lock(&results).insert(ticket, result);
            line.finish(ticket, &mut turn.bytes, |ticket, desk| {
                let result = lock(&results).remove(&ticket).expect("a finished job has a result");
                lock(&end)(result, desk)
            });
        }
        jobs.close();
    };
    thread::scope(|scope| {
        for _ in 1..threads {
            // Fewer threads do the same work.
            let _ = thread::Builder::new().spawn_scoped(scope, worker);
        }
        worker();
    });
    lock(&line.state).error.take().map_or(Ok(()), Err)
}

/// The line in which jobs wait for the output.
struct Line<'a> {
    desk: Mutex<Desk<'a>>,
    /// The ticket whose turn it is. This and the next change only while `state` is locked.
    current: AtomicU64,
    is_stopped: AtomicBool,
    state: Mutex<State>,
    changed: Condvar,
    /// How much a running job may collect.
    share: usize,
}

#[derive(Default)]
struct State {
    finished: BTreeMap<u64, Vec<u8>>,
    finished_bytes: usize,
    /// Buffers go round, because fresh memory costs more than the copy into it.
    spares: Vec<Vec<u8>>,
    sleepers: usize,
    error: Option<io::Error>,
}

impl Line<'_> {
    /// Waits until it is `ticket`'s turn, the run has stopped, or `is_ready`.
    fn wait(&self, ticket: u64, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        while !(self.is_turn(ticket) || self.is_stopped.load(Acquire) || is_ready(&state)) {
            state.sleepers += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        state
    }

    fn is_turn(&self, ticket: u64) -> bool {
        self.current.load(Acquire) == ticket
    }

    /// Leaves a job's output behind or, in its turn, prints it and all that waited for it.
    fn finish(
        &self,
        mut ticket: u64,
        bytes: &mut Vec<u8>,
        end: impl Fn(u64, &mut Desk) -> io::Result<ControlFlow<()>>,
    ) {
        let mut state = self.wait(ticket, |state| {
            state.finished.len() < WAITING_JOBS && state.finished_bytes < WAITING_BYTES
        });
        if self.is_stopped.load(Acquire) {
            return;
        }
        if !self.is_turn(ticket) {
            let left = match bytes.len() {
                ..BATCH_BYTES => bytes.to_vec(),
                _ => mem::replace(bytes, state.spares.pop().unwrap_or_default()),
            };
            bytes.clear();
            state.finished_bytes += left.capacity();
            state.finished.insert(ticket, left);
            return;
        }
        let mut left: Option<Vec<u8>> = None;
        loop {
            drop(state);
            let mut desk = lock(&self.desk);
            let printed = desk.print(left.as_ref().unwrap_or(bytes));
            let flow = printed.and_then(|()| end(ticket, &mut desk));
            drop(desk);
            bytes.clear();
            state = lock(&self.state);
            if let Some(mut spare) = left.filter(|left| left.capacity() >= BATCH_BYTES) {
                spare.clear();
                state.spares.push(spare);
            }
            if !matches!(flow, Ok(ControlFlow::Continue(()))) {
                return self.stop(&mut state, flow.err());
            }
            ticket += 1;
            self.current.store(ticket, Release);
            left = state.finished.remove(&ticket);
            state.finished_bytes -= left.as_ref().map_or(0, Vec::capacity);
            if state.sleepers > 0 {
                self.changed.notify_all();
            }
            if left.is_none() {
                return;
            }
        }
    }

    fn stop(&self, state: &mut State, error: Option<io::Error>) {
        state.error = error;
        self.is_stopped.store(true, Release);
        self.changed.notify_all();
    }
}

/// Keeps the other threads from waiting for ever on one that has panicked.
struct OnPanic<F: Fn()>(F);

impl<F: Fn()> Drop for OnPanic<F> {
    fn drop(&mut self) {
        if thread::panicking() {
            self.0();
        }
    }
}

/// A job's way to the output. Once the run has stopped, flushing fails.
pub struct Turn<'a, 'o> {
    line: &'a Line<'o>,
    ticket: u64,
    bytes: Vec<u8>,
    /// Flushing sends on what has been written, if it is this job's turn.
    pub is_live: bool,
}

impl Turn<'_, '_> {
    /// Waits for the turn, prints what has been collected, and lends the output.
    pub fn at_desk<T>(&mut self, act: impl FnOnce(&mut Desk) -> io::Result<T>) -> io::Result<T> {
        drop(self.line.wait(self.ticket, |_| false));
        self.check()?;
        let mut desk = lock(&self.line.desk);
        let printed = desk.print(&self.bytes);
        self.bytes.clear();
        printed.and_then(|()| act(&mut desk))
    }

    fn check(&self) -> io::Result<()> {
        if self.line.is_stopped.load(Acquire) { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
    }

    #[cold]
    fn write_beyond_batch(&mut self, bytes: &[u8]) -> io::Result<()> {
        let len = self.bytes.len() + bytes.len();
        let is_due = len >= BATCH_BYTES && self.line.is_turn(self.ticket);
        if is_due || len > self.line.share {
            return self.at_desk(|desk| desk.print(bytes));
        }
        self.bytes.reserve(bytes.len().max(BATCH_BYTES));
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }
}

impl Write for Turn<'_, '_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.write_all(bytes).map(|()| bytes.len())
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        if bytes.len() >= BATCH_BYTES || bytes.len() > self.bytes.capacity() - self.bytes.len() {
            return self.write_beyond_batch(bytes);
        }
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    fn flush(&mut self) -> io::Result<()> {
        if self.is_live && self.line.is_turn(self.ticket) {
            return self.at_desk(|desk| desk.out.flush());
        }
        self.check()
    }
}
