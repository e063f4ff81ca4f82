//! Makes matches that do not overlap out of occurrences that come in order of their ends: by
//! choosing for the leftmost kinds, and by merging for cover.
//!
//! It holds the matches that would be the answer if the text ended now. For a leftmost kind, a new
//! occurrence is dropped if it starts inside one of them, and otherwise replaces those that it
//! overlaps. For cover it is merged with them. A table with leftmost links offers only occurrences
//! that are kept, one a byte at most, so that search is linear in the text. The filters, and a
//! search that may refuse an occurrence, offer every one.

use std::hint::select_unpredictable;

use super::found::Match;
use crate::dictionary::MatchKind;
use crate::{Error, memory};

/// The first `chosen` of `items` are the matches so far, and the rest are new occurrences. Moves the
/// matches to the front and returns their number. None may start before `floor`.
#[inline(always)]
pub(super) fn choose<T: Copy + From<Match> + Into<Match>>(
    kind: MatchKind,
    items: &mut [T],
    mut chosen: usize,
    floor: u64,
) -> usize {
    let mut last_end = items[..chosen].last().map_or(floor, |&last| last.into().end);
    let merged = if kind == MatchKind::Cover { merge(&mut items[chosen..]) } else { 0 };
    let first_new = chosen + merged;
    for at in first_new..items.len() {
        let found: Match = items[at].into();
        if found.start < last_end {
            let overlapped = first_ending_after(&items[..chosen], found.start);
            let wins = items[..chosen].get(overlapped).is_none_or(|&rival| {
                let rival: Match = rival.into();
                let wins_tie = kind != MatchKind::LeftmostFirst || found.pattern < rival.pattern;
                found.start < rival.start || found.start == rival.start && wins_tie
            });
            if found.start < floor || !wins && kind != MatchKind::Cover {
                continue;
            }
            if !wins {
                items[at] = Match { end: found.end, ..items[overlapped].into() }.into();
            }
            chosen = overlapped;
        }
        items[chosen] = items[at];
        (chosen, last_end) = (chosen + 1, found.end);
    }
    chosen
}

/// Merges the occurrences that overlap, and moves the results to the back. Returns where they begin.
/// From the back an occurrence can only join the latest result, so this needs no branch.
#[inline]
fn merge<T: Copy + From<Match> + Into<Match>>(items: &mut [T]) -> usize {
    let Some(mut span): Option<Match> = items.last().map(|&last| last.into()) else { return 0 };
    let mut first = items.len() - 1;
    for at in (0..first).rev() {
        let found: Match = items[at].into();
        let is_apart = found.end <= span.start;
        items[first] = span.into();
        first -= usize::from(is_apart);
        span = Match {
            pattern: select_unpredictable(found.start < span.start, found.pattern, span.pattern),
            start: span.start.min(found.start),
            end: select_unpredictable(is_apart, found.end, span.end),
        };
    }
    items[first] = span.into();
    first
}

/// The first offset from `offset` on that is not inside one of `matches`.
pub(super) fn next_start<T: Copy + Into<Match>>(matches: &[T], offset: u64) -> u64 {
    let around = matches.get(first_ending_after(matches, offset)).map(|&around| around.into());
    around.filter(|around| around.start < offset).map_or(offset, |around| around.end)
}

/// Gallops from the back, so the cost is the logarithm of the number passed over.
#[inline(always)]
fn first_ending_after<T: Copy + Into<Match>>(matches: &[T], offset: u64) -> usize {
    let (mut first, mut step) = (matches.len(), 1);
    while step > 0 {
        if first >= step && matches[first - step].into().end > offset {
            first -= step;
            step *= 2;
        } else {
            step /= 2;
        }
    }
    first
}

/// [`choose`] over a text of any length. It releases matches once they are certain.
#[derive(Clone, Debug, Default)]
pub(super) struct Selector {
    /// In order, and not overlapping. The first `released` are kept only until they can be dropped.
    matches: Vec<Match>,
    released: usize,
    /// The end of the last match that was released.
    floor: u64,
}

impl Selector {
    /// `add` appends at most `count` occurrences to the list that it is given.
    #[inline(always)]
    pub fn offer<E: From<Error>>(
        &mut self,
        kind: MatchKind,
        count: usize,
        add: impl FnOnce(&mut Vec<Match>) -> Result<(), E>,
    ) -> Result<(), E> {
        // Moving matches only when half can go keeps it linear.
        if 2 * self.released >= self.matches.len() {
            self.matches.drain(..std::mem::take(&mut self.released));
        }
        self.matches.try_reserve(count).map_err(Error::from)?;
        let chosen = self.waiting().len();
        add(&mut self.matches)?;
        let chosen = choose(kind, &mut self.matches[self.released..], chosen, self.floor);
        self.matches.truncate(self.released + chosen);
        Ok(())
    }

    pub fn offer_one(&mut self, kind: MatchKind, found: Match) -> Result<(), Error> {
        self.offer(kind, 1, |list| memory::push(list, found))
    }

    /// The next matches that are certain, given that every later offer starts at `horizon` or beyond.
    #[inline(always)]
    pub fn release(&mut self, kind: MatchKind, horizon: u64) -> &[Match] {
        let first = self.released;
        self.released += self.waiting().partition_point(|found| match kind {
            MatchKind::Cover => found.end <= horizon,
            _ => found.start < horizon,
        });
        let released = &self.matches[first..self.released];
        self.floor = released.last().map_or(self.floor, |last| last.end);
        released
    }

    /// Drops the matches that are not released, and returns the offset that the next may start at.
    pub fn start_over(&mut self) -> u64 {
        self.matches.truncate(self.released);
        self.floor
    }

    /// The matches that a later occurrence may still replace.
    #[inline(always)]
    pub fn waiting(&self) -> &[Match] {
        &self.matches[self.released..]
    }

    /// The first offset from `offset` on that is not inside a match. Both count from `origin`.
    pub fn next_start_from(&self, origin: u64, offset: isize) -> isize {
        let offset = origin.saturating_add_signed(offset as i64).max(self.floor);
        next_start(self.waiting(), offset).wrapping_sub(origin) as isize
    }
}
