//! Runs jobs on several threads, and prints their output in order, in bounded memory.
//!
//! The earliest unfinished job has the turn, and writes straight to the output. Later jobs write
//! to buffers. The thread that finishes a job also prints the buffers of the finished jobs after
//! it. So no thread is set aside for printing, and none waits unless too much output is buffered.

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

/// Standard output, which only the job that has the turn may use.
pub struct SharedOutput<'a> {
    pub out: &'a mut Output,
    /// This many of the bytes to come are dropped.
    pub skip: usize,
}

impl SharedOutput<'_> {
    fn print(&mut self, bytes: &[u8]) -> io::Result<()> {
        let skipped = self.skip.min(bytes.len());
        self.skip -= skipped;
        self.out.write_all(&bytes[skipped..])
    }
}

/// How jobs are shared out.
pub struct Threads {
    pub count: usize,
    /// Jobs are small, so that many can be fetched before their time.
    pub reads_ahead: bool,
}

/// Calls `work` on each job, with a buffer of its thread's. Then, in order and after the job's
/// output, `end` takes what it returned, and may stop the run.
pub fn run<J: Send, R: Send>(
    Threads { count: threads, reads_ahead }: Threads,
    jobs: impl Iterator<Item = J> + Send,
    shared: SharedOutput,
    work: impl Fn(J, &mut Buffer, &mut JobWriter) -> R + Sync,
    end: impl FnMut(R, &mut SharedOutput) -> io::Result<ControlFlow<()>> + Send,
) -> io::Result<()> {
    let sequencer = Sequencer {
        shared: Mutex::new(shared),
        current: AtomicU64::new(0),
        is_stopped: AtomicBool::new(false),
        state: Mutex::default(),
        changed: Condvar::new(),
        share: WAITING_BYTES / threads,
    };
    let jobs = Queue::new((0..).zip(jobs), if reads_ahead { threads - 1 } else { 0 });
    let (results, end) = (Mutex::new(BTreeMap::new()), Mutex::new(end));
    let worker = || {
        let _guard = OnPanic(|| {
            sequencer.stop(&mut lock(&sequencer.state), None);
            jobs.close();
        });
        let mut buffer = Buffer::default();
        let mut writer = JobWriter {
            sequencer: &sequencer,
            job_number: 0,
            bytes: Vec::new(),
            forwards_flush: false,
        };
        while !sequencer.is_stopped.load(Acquire)
            && let Some((job_number, job)) = jobs.next()
        {
            (writer.job_number, writer.forwards_flush) = (job_number, false);
            let result = work(job, &mut buffer, &mut writer);
            lock(&results).insert(job_number, result);
            sequencer.finish(job_number, &mut writer.bytes, |job_number, shared| {
                let result =
                    lock(&results).remove(&job_number).expect("a finished job has a result");
                lock(&end)(result, shared)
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
    lock(&sequencer.state).error.take().map_or(Ok(()), Err)
}

/// Gives the jobs their turns at the output, in order.
struct Sequencer<'a> {
    shared: Mutex<SharedOutput<'a>>,
    /// The number of the job whose turn it is. This and the next change only while `state` is locked.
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
    /// Buffers are reused, because fresh memory costs more than the copy into it.
    spares: Vec<Vec<u8>>,
    sleepers: usize,
    error: Option<io::Error>,
}

impl Sequencer<'_> {
    /// Waits until it is this job's turn, the run has stopped, or `is_ready`.
    fn wait(&self, job_number: u64, is_ready: impl Fn(&State) -> bool) -> MutexGuard<'_, State> {
        let mut state = lock(&self.state);
        while !(self.is_turn(job_number) || self.is_stopped.load(Acquire) || is_ready(&state)) {
            state.sleepers += 1;
            state = self.changed.wait(state).unwrap_or_else(PoisonError::into_inner);
            state.sleepers -= 1;
        }
        state
    }

    fn is_turn(&self, job_number: u64) -> bool {
        self.current.load(Acquire) == job_number
    }

    /// In a job's turn, prints its output and that of the finished jobs after it. Otherwise stores it.
    fn finish(
        &self,
        mut job_number: u64,
        bytes: &mut Vec<u8>,
        end: impl Fn(u64, &mut SharedOutput) -> io::Result<ControlFlow<()>>,
    ) {
        let mut state = self.wait(job_number, |state| {
            state.finished.len() < WAITING_JOBS && state.finished_bytes < WAITING_BYTES
        });
        if self.is_stopped.load(Acquire) {
            return;
        }
        if !self.is_turn(job_number) {
            let left = match bytes.len() {
                ..BATCH_BYTES => bytes.to_vec(),
                _ => mem::replace(bytes, state.spares.pop().unwrap_or_default()),
            };
            bytes.clear();
            state.finished_bytes += left.capacity();
            state.finished.insert(job_number, left);
            return;
        }
        let mut left: Option<Vec<u8>> = None;
        loop {
            drop(state);
            let mut shared = lock(&self.shared);
            let printed = shared.print(left.as_ref().unwrap_or(bytes));
            let flow = printed.and_then(|()| end(job_number, &mut shared));
            drop(shared);
            bytes.clear();
            state = lock(&self.state);
            if let Some(mut spare) = left.filter(|left| left.capacity() >= BATCH_BYTES) {
                spare.clear();
                state.spares.push(spare);
            }
            if !matches!(flow, Ok(ControlFlow::Continue(()))) {
                return self.stop(&mut state, flow.err());
            }
            job_number += 1;
            self.current.store(job_number, Release);
            left = state.finished.remove(&job_number);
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

/// What a job writes its output to. Once the run has stopped, flushing fails.
pub struct JobWriter<'a, 'o> {
    sequencer: &'a Sequencer<'o>,
    job_number: u64,
    bytes: Vec<u8>,
    /// Flushing sends on what has been written, if it is this job's turn.
    pub forwards_flush: bool,
}

impl JobWriter<'_, '_> {
    /// Waits for the turn, prints what has been collected, and calls `act` with the output.
    pub fn with_output<T>(
        &mut self,
        act: impl FnOnce(&mut SharedOutput) -> io::Result<T>,
    ) -> io::Result<T> {
        drop(self.sequencer.wait(self.job_number, |_| false));
        self.check()?;
        let mut shared = lock(&self.sequencer.shared);
        let printed = shared.print(&self.bytes);
        self.bytes.clear();
        printed.and_then(|()| act(&mut shared))
    }

    fn check(&self) -> io::Result<()> {
        if self.sequencer.is_stopped.load(Acquire) {
            Err(io::ErrorKind::Other.into())
        } else {
            Ok(())
        }
    }

    #[cold]
    fn write_beyond_batch(&mut self, bytes: &[u8]) -> io::Result<()> {
        let len = self.bytes.len() + bytes.len();
        let is_due = len >= BATCH_BYTES && self.sequencer.is_turn(self.job_number);
        if is_due || len > self.sequencer.share {
            return self.with_output(|shared| shared.print(bytes));
        }
        self.bytes.reserve(bytes.len().max(BATCH_BYTES));
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }
}

impl Write for JobWriter<'_, '_> {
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
        if self.forwards_flush && self.sequencer.is_turn(self.job_number) {
            return self.with_output(|shared| shared.out.flush());
        }
        self.check()
    }
}
