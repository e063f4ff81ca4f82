//! Picks the leftmost matches out of occurrences that come in order of their ends.
//!
//! It holds the matches that would be the answer if the text ended now. A new occurrence is
//! dropped if it starts inside one of them, and otherwise replaces those that it overlaps. A table
//! with leftmost links offers only occurrences that are kept, one a byte at most, so that search
//! is linear in the text. The filters, and a search that tests edges, offer every occurrence.

use std::collections::VecDeque;
use std::hint::select_unpredictable;

use super::found::{Match, MatchKind};
use crate::Error;

/// Of the offers of a table with leftmost links, those that no later one among them replaces.
/// Going backwards finds them with no branch to mispredict.
#[inline(always)]
pub(super) fn thin<T: Copy>(offers: &mut [T], to_match: impl Fn(T) -> Match) -> &[T] {
    let (mut first, mut limit) = (offers.len(), u64::MAX);
    for at in (0..offers.len()).rev() {
        let (offer, found) = (offers[at], to_match(offers[at]));
        let lasts = found.end <= limit;
        offers[first - 1] = offer;
        first -= usize::from(lasts);
        limit = select_unpredictable(lasts, found.start, limit);
    }
    &offers[first..]
}

#[derive(Clone, Debug, Default)]
pub(super) struct Selector {
    /// In order, and not overlapping.
    tentative: VecDeque<Match>,
    /// The end of the last match that was released.
    floor: u64,
}

impl Selector {
    /// Makes sure that `count` offers need no allocation.
    pub fn reserve(&mut self, count: usize) -> Result<(), Error> {
        Ok(self.tentative.try_reserve(count)?)
    }

    #[inline(always)]
    pub fn offer(&mut self, kind: MatchKind, found: Match) {
        if found.start >= self.last_end() {
            return self.tentative.push_back(found);
        }
        let overlapped = self.first_ending_after(found.start);
        let wins = match self.tentative.get(overlapped) {
            Some(rival) if rival.start == found.start => {
                kind == MatchKind::LeftmostLongest || found.pattern < rival.pattern
            }
            Some(rival) => rival.start > found.start,
            None => true,
        };
        if wins && found.start >= self.floor {
            self.tentative.truncate(overlapped);
            self.tentative.push_back(found);
        }
    }

    /// The next match, if it starts before `horizon`, where every later offer starts or beyond.
    #[inline(always)]
    pub fn release(&mut self, horizon: u64) -> Option<Match> {
        self.floor = self.tentative.front().filter(|first| first.start < horizon)?.end;
        self.tentative.pop_front()
    }

    /// Drops the matches that are not released, and returns the offset that the next may start at.
    pub fn start_over(&mut self) -> u64 {
        self.tentative.clear();
        self.floor
    }

    /// The end of the latest occurrence that was kept.
    #[inline(always)]
    pub fn last_end(&self) -> u64 {
        self.tentative.back().map_or(self.floor, |last| last.end)
    }

    /// Whether a match is waiting to be released.
    pub fn is_waiting(&self) -> bool {
        !self.tentative.is_empty()
    }

    /// The first offset from `offset` on that is not inside a match. Both count from `origin`.
    pub fn next_start_from(&self, origin: u64, offset: isize) -> isize {
        let offset = origin.saturating_add_signed(offset as i64).max(self.floor);
        let around = self.tentative.get(self.first_ending_after(offset));
        let next =
            around.filter(|around| around.start < offset).map_or(offset, |around| around.end);
        next.wrapping_sub(origin) as isize
    }

    /// Gallops from the back, so the cost is the logarithm of the number passed over.
    #[inline(always)]
    fn first_ending_after(&self, offset: u64) -> usize {
        let (mut first, mut step) = (self.tentative.len(), 1);
        while step > 0 {
            if first >= step && self.tentative[first - step].end > offset {
                first -= step;
                step *= 2;
            } else {
                step /= 2;
            }
        }
        first
    }
}
