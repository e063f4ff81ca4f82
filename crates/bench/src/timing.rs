//! The two ways that anything is timed.

use std::hint::black_box;
use std::time::{Duration, Instant};

/// A piece of work whose result shows that it was done.
pub type Job<'a, T> = Box<dyn FnMut() -> T + 'a>;

/// The shortest time that a job took, and what it returned.
pub struct Timed<T> {
    pub time: Duration,
    pub value: T,
}

impl<T> Timed<T> {
    /// How many times as fast as `other` this was.
    pub fn speedup_over<U>(&self, other: &Timed<U>) -> f64 {
        other.time.div_duration_f64(self.time)
    }
}

/// Times one run.
pub fn once<T>(work: impl FnOnce() -> T) -> Timed<T> {
    let start = Instant::now();
    let value = black_box(work());
    Timed { time: start.elapsed(), value }
}

/// Runs the jobs in turn, `rounds` times over, so that a noisy spell slows them all alike.
/// Results are compared and dropped outside the timing.
///
/// # Panics
/// If a job's result changes between rounds.
pub fn interleaved<T: PartialEq>(rounds: usize, jobs: Vec<Job<'_, T>>) -> Vec<Timed<T>> {
    interleaved_while(rounds, jobs, |_, _| true)
}

/// [`interleaved`], where a job takes part in a round after the first only if `goes_on` says so,
/// given its index and all results so far.
pub fn interleaved_while<T: PartialEq>(
    rounds: usize,
    mut jobs: Vec<Job<'_, T>>,
    goes_on: impl Fn(usize, &[Timed<T>]) -> bool,
) -> Vec<Timed<T>> {
    let mut best: Vec<_> = jobs.iter_mut().map(once).collect();
    for round in 1..rounds {
        let mut turns: Vec<_> = (0..jobs.len()).filter(|&job| goes_on(job, &best)).collect();
        // A job finds the caches as the one before left them, so each gets both its neighbours.
        // None may follow itself, which would give it alone warm caches.
        if round % 2 == 1 && !turns.is_empty() {
            turns.reverse();
            turns.rotate_left(1);
        }
        for job in turns {
            let (again, best) = (once(&mut jobs[job]), &mut best[job]);
            assert!(again.value == best.value, "a job gave two different results");
            best.time = best.time.min(again.time);
        }
    }
    best
}

/// Times a build: the best of five, or of as many as start within half a second. A very quick one
/// is repeated for 10 ms, so that it does not matter what ran before.
pub fn build<T, E>(mut build: impl FnMut() -> Result<T, E>) -> Result<Timed<T>, E> {
    let start = Instant::now();
    let mut best = Duration::MAX;
    let mut runs = 0;
    loop {
        let Timed { time, value } = once(&mut build);
        let value = value?;
        best = best.min(time);
        runs += 1;
        if start.elapsed() > Duration::from_millis(if runs < 5 { 500 } else { 10 }) {
            return Ok(Timed { time: best, value });
        }
    }
}
