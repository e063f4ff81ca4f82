//! Runs jobs on several threads, and hands them back in order on the calling thread.
//!
//! Jobs go in rounds. While the other threads work on one round, the calling thread delivers the
//! round before it, prepares the round after it, and then joins the work. No thread ever waits for
//! a job, so the threads may be those of a pool that the caller's own code uses too.

use std::sync::{Mutex, PoisonError};
use std::{iter, mem};

use crate::Error;

/// The first round has one job for each thread, so that results begin early. Each later round is
/// twice as long, up to this many jobs for each thread.
pub(super) const JOBS_PER_THREAD: usize = 16;

/// A source of threads. The C library and the Python package each bring their own.
pub trait Threads {
    /// How many may work at once, the calling thread included.
    fn count(&self) -> usize;

    /// Runs `work` on up to `others` other threads, while this one runs `first` and then `work`.
    /// Returns when all have ended.
    fn run(&self, others: usize, work: &(dyn Fn() + Sync), first: &mut dyn FnMut());
}

/// The threads of the current `rayon` pool.
#[cfg(feature = "rayon")]
pub(super) struct Pool;

#[cfg(feature = "rayon")]
impl Threads for Pool {
    fn count(&self) -> usize {
        rayon::current_num_threads()
    }

    fn run(&self, others: usize, work: &(dyn Fn() + Sync), first: &mut dyn FnMut()) {
        rayon::in_place_scope(|scope| {
            (0..others).for_each(|_| scope.spawn(|_| work()));
            first();
            work();
        });
    }
}

/// Puts each job through `prepare`, `work` and `deliver`. Only `work` runs on other threads.
///
/// `prepare` returns `false` when there are no more jobs. It is given a new job or one that has
/// been delivered, whose buffers it may reuse. The first error ends the run.
pub fn run_in_order<Job: Default + Send, E: From<Error>>(
    threads: &dyn Threads,
    mut prepare: impl FnMut(&mut Job) -> Result<bool, E>,
    work: impl Fn(&mut Job) + Sync,
    mut deliver: impl FnMut(&mut Job) -> Result<(), E>,
) -> Result<(), E> {
    let count = threads.count().max(1);
    let longest_round = if count == 1 { 1 } else { count * JOBS_PER_THREAD };
    let (mut round_len, mut has_more) = (count, true);
    let mut refill = |round: &mut Vec<Job>| -> Result<(), E> {
        let mut len = 0;
        while has_more && len < round_len {
            if len == round.len() {
                crate::memory::push(round, Job::default())?;
            }
            has_more = prepare(&mut round[len])?;
            len += usize::from(has_more);
        }
        round.truncate(len);
        round_len = longest_round.min(2 * round_len);
        Ok(())
    };

    let (mut current, mut previous) = (Vec::new(), Vec::new());
    refill(&mut current)?;
    while !current.is_empty() {
        // With nothing to deliver, this thread is free to take a job at once.
        let others = (count - 1).min(current.len() - usize::from(previous.is_empty()));
        let (queue, mut result) = (Mutex::new(current.iter_mut()), Ok(()));
        let take = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
        threads.run(others, &|| iter::from_fn(take).for_each(&work), &mut || {
            result = previous.iter_mut().try_for_each(&mut deliver);
            if result.is_ok() {
                result = refill(&mut previous);
            }
            if result.is_err() {
                iter::from_fn(take).for_each(drop);
            }
        });
        result?;
        mem::swap(&mut current, &mut previous);
    }
    previous.iter_mut().try_for_each(deliver)
}
