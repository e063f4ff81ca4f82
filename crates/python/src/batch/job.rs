//! Searches rows, a run of them at a time, and hands over the findings in order.

use std::cell::Cell;
use std::num::NonZero;
use std::ops::ControlFlow;
use std::{mem, thread};

use pmatch::__private::run_in_order;
use pmatch::{Error, Match, Matcher};
use pyo3::prelude::*;

use super::threads::{ScopedThreads, Stop};
use crate::error::exception;
use crate::offsets::CodePoints;
use crate::search::{self, Found, ROUND_MATCHES, Rounds, Unit};

/// A row costs its bytes and this many more.
pub const ROW_COST: usize = 16;

/// A job's rows cost at most about the first, and down to the second where matches are so dense
/// that a job would have more than `JOB_MATCHES`.
const LARGEST_JOB: usize = 128 << 10;
const SMALLEST_JOB: usize = 8 << 10;
const JOB_MATCHES: usize = 8 << 10;

/// One thread writes all the results, so more would only wait for it.
const MOST_THREADS: usize = 64;

/// Where only a row's first match is wanted, and rows have about this many more, it is faster to
/// ask each row on its own.
const SURPLUS_PER_ROW: usize = 2;
const SPARE_SURPLUS: usize = 64;

pub type OnMatch<'a> = &'a mut dyn FnMut(usize, Match) -> ControlFlow<()>;

/// A run of rows, which any thread can read without the GIL. A missing row is an empty text.
///
/// A reader stops with the row that uses up its budget, so only the last row can be very long.
pub trait Rows: Default + Send {
    fn len(&self) -> usize;

    fn cost(&self) -> usize;

    fn text(&self, row: usize) -> &[u8];

    /// Reports the matches of the first `count` rows, in order.
    fn scan(&self, matcher: &Matcher, count: usize, on_match: OnMatch<'_>) -> Result<(), Error>;
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    /// Only which rows have a match.
    Any,
    Count,
    Matches(Unit),
}

/// What a run of rows holds.
#[derive(Default)]
pub struct Findings {
    /// Each row that has matches, with their number. For `Wanted::Any` that may be too low.
    pub counts: Vec<(usize, u64)>,
    /// Empty unless matches are wanted.
    pub matches: Found,
    /// One for each match, if they are wanted. A match of the kind cover may have none.
    pub distances: Vec<Option<u8>>,
}

impl Findings {
    /// Each row that has matches, with them.
    pub fn by_row(&self) -> impl Iterator<Item = (usize, &[Match])> {
        self.counts.iter().scan(&self.matches[..], |rest, &(row, count)| {
            Some((row, rest.split_off(..count as usize)?))
        })
    }
}

#[derive(Default)]
struct Job<R> {
    rows: R,
    found: Findings,
}

/// The run has ended early. Its `Stop` holds the reason, unless the scheduler itself failed.
struct Stopped(Option<Error>);

impl From<Error> for Stopped {
    fn from(error: Error) -> Self {
        Self(Some(error))
    }
}

#[derive(Clone, Copy)]
pub struct Search<'a> {
    pub matcher: &'a Matcher,
    pub wanted: Wanted,
    pub wants_distances: bool,
    /// `None` for all cores.
    pub threads: Option<usize>,
}

impl Search<'_> {
    /// `read` puts the next rows in its argument, up to a budget of cost, and none after the last.
    /// It and `write` run on this thread, with the GIL if `gil` is given.
    pub fn run<R: Rows>(
        self,
        gil: Option<Python<'_>>,
        mut read: impl FnMut(&mut R, usize) -> PyResult<()>,
        mut write: impl FnMut(&R, &Findings) -> PyResult<()>,
    ) -> PyResult<()> {
        // Counting the cores takes longer than searching a few rows, so look ahead first.
        let mut ahead = [R::default(), R::default()];
        ahead.iter_mut().try_for_each(|rows| read(rows, LARGEST_JOB))?;
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        let count = if ahead[1].len() == 0 { 1 } else { self.threads.unwrap_or_else(cores) };
        let (stop, gil) = (Stop::new(), gil.filter(|_| search::is_long(ahead[0].cost())));
        let threads = ScopedThreads { count: count.min(MOST_THREADS), stop: &stop, gil };

        let fail = |error| {
            stop.set(error);
            Stopped(None)
        };
        let (mut ahead, budget) = (ahead.into_iter(), Cell::new(LARGEST_JOB));
        let prepare = |job: &mut Job<R>| {
            match ahead.next() {
                Some(rows) => job.rows = rows,
                None => read(&mut job.rows, budget.get()).map_err(fail)?,
            }
            Ok(job.rows.len() > 0)
        };
        let work = |job: &mut Job<R>| {
            // Jobs are neighbours in memory, so pushing to one in place would slow the others.
            let mut found = mem::take(&mut job.found);
            if let Err(error) = self.search(&job.rows, &mut found, &stop) {
                stop.set(exception(error));
            }
            job.found = found;
        };
        let deliver = |Job { rows, found }: &mut Job<R>| {
            if stop.poll() {
                return Err(Stopped(None));
            }
            let fitting = rows.cost().saturating_mul(JOB_MATCHES) / found.matches.len().max(1);
            budget.set(fitting.clamp(SMALLEST_JOB, LARGEST_JOB));
            write(rows, found).map_err(fail)
        };
        if let Err(Stopped(Some(error))) = run_in_order(&threads, prepare, work, deliver) {
            return Err(exception(error));
        }
        stop.into_result()
    }

    /// If `stop` is set, the findings may be incomplete.
    fn search(self, rows: &impl Rows, found: &mut Findings, stop: &Stop) -> Result<(), Error> {
        found.counts.clear();
        found.matches.clear();
        found.distances.clear();
        found.counts.try_reserve(rows.len())?;
        if stop.poll() {
            return Ok(());
        }
        let last = rows.len() - 1;
        let is_last_long = search::takes_rounds(rows.text(last));
        self.search_short(rows, rows.len() - usize::from(is_last_long), found)?;
        if is_last_long {
            let count = self.search_long(rows.text(last), &mut found.matches, stop)?;
            found.counts.extend((count > 0).then_some((last, count)));
        }
        if self.wants_distances {
            self.measure(rows, found)?;
        }
        if self.wanted == Wanted::Matches(Unit::CodePoints) {
            let mut rest = &mut found.matches[..];
            for &(row, count) in &found.counts {
                let matches = rest.split_off_mut(..count as usize).unwrap_or_default();
                if !rows.text(row).is_ascii() {
                    CodePoints::default().convert_in(rows.text(row), matches)?;
                }
            }
        }
        Ok(())
    }

    /// Fills in the distances, while offsets still count bytes.
    fn measure(self, rows: &impl Rows, found: &mut Findings) -> Result<(), Error> {
        let mut distances = mem::take(&mut found.distances);
        distances.try_reserve(found.matches.len())?;
        for (row, matches) in found.by_row() {
            for next in matches {
                let matched = &rows.text(row)[next.range()];
                distances
                    .push(self.matcher.try_distance(next.pattern, matched)?.map(|it| it as u8));
            }
        }
        found.distances = distances;
        Ok(())
    }

    /// Searches the first `len` rows together.
    fn search_short(self, rows: &impl Rows, len: usize, found: &mut Findings) -> Result<(), Error> {
        let Findings { counts, matches, .. } = found;
        let (mut surplus, mut flow) = (0, ControlFlow::Continue(()));
        rows.scan(self.matcher, len, &mut |row, next| {
            match counts.last_mut() {
                Some((last, count)) if *last == row => {
                    (*count, surplus) = (*count + 1, surplus + 1)
                }
                _ => counts.push((row, 1)),
            }
            flow = match self.wanted {
                Wanted::Matches(_) => search::keep(matches)(next),
                Wanted::Any if surplus > SURPLUS_PER_ROW * row + SPARE_SURPLUS => {
                    ControlFlow::Break(())
                }
                Wanted::Any | Wanted::Count => ControlFlow::Continue(()),
            };
            flow
        })?;
        if self.wanted != Wanted::Any {
            return flow.continue_value().ok_or(Error::OutOfMemory);
        }
        let unsearched = counts.last().filter(|_| flow.is_break()).map_or(len, |(row, _)| row + 1);
        for row in unsearched..len {
            counts.extend(self.matcher.try_is_match(rows.text(row))?.then_some((row, 1)));
        }
        Ok(())
    }

    /// Searches one row in rounds, and returns its number of matches.
    fn search_long(self, text: &[u8], matches: &mut Found, stop: &Stop) -> Result<u64, Error> {
        let (mut rounds, mut count) = (Rounds::new(self.matcher, Unit::Bytes), 0);
        let earlier = matches.len();
        loop {
            let is_done = match self.wanted {
                Wanted::Count => rounds.count(text, &mut count)?,
                Wanted::Any => rounds.advance(text, true, 1, matches)? || !matches.is_empty(),
                Wanted::Matches(_) => {
                    rounds.advance(text, true, matches.len() + ROUND_MATCHES, matches)?
                }
            };
            if is_done {
                return Ok(count + (matches.len() - earlier) as u64);
            }
            if stop.poll() {
                return Ok(0);
            }
        }
    }
}
