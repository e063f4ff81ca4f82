//! Decides whether the filter or the table reads the next part of a text.
//!
//! The filter reads until its [`Budget`] runs out. Then the table takes a *turn* of some length,
//! and the filter tries again.

use std::ops::{ControlFlow, Range};

use super::prefilter::Prefilter;
use crate::budget::{Budget, MAX_BLOCK};
use crate::dictionary::{Dictionary, Sink};
use crate::filter::SieveStates;

/// Blocks start at this length and double, so that a filter that has to stop has wasted little.
const MIN_BLOCK: usize = 2 << 10;

/// Unused credit is kept for a burst of matches, up to the allowance for this much text.
const SAVED_BYTES: isize = 128 << 10;

/// A turn has this length, and doubles whenever the filter stops again within less text than that.
const MIN_TABLE_LEN: usize = 8 << 10;
const MAX_TABLE_LEN: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Handover {
    /// Once a table is built, the filter's allowance no longer includes the cost of building it.
    pub has_table: bool,
    sieves: SieveStates,
    /// Blocks are `MIN_BLOCK << doublings` long.
    doublings: u8,
    budget: isize,
    /// In bytes: the latest turn, what is left of it, and what the filter has read since.
    table_len: usize,
    table_left: usize,
    filtered: usize,
}

/// The part of a text that the table is to read.
pub(crate) struct TableRange {
    pub range: Range<usize>,
    /// If not, it goes on where the table left off.
    pub is_new: bool,
}

impl Handover {
    /// Gives `sink` the occurrences that end after `at`, up to the table's next turn. If the filter
    /// gets through, that turn is empty and at the end of the text. `may_stop` is as in [`Budget`].
    #[inline]
    pub fn filter_until_handover(
        &mut self,
        filter: &Prefilter,
        dictionary: &Dictionary,
        text: &[u8],
        mut at: usize,
        may_stop: &dyn Fn(usize) -> bool,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), TableRange> {
        let (allowance, mut is_new) = (filter.allowance(self.has_table), false);
        while self.table_left == 0 && at < text.len() {
            let block = at..text.len().min(at + (MIN_BLOCK << self.doublings));
            let cycles = self.budget + block.len() as isize * allowance / 16;
            let mut budget = Budget { cycles: cycles.min(SAVED_BYTES * allowance / 16), may_stop };
            let stop = filter
                .scan_block(dictionary, text, block.clone(), &mut self.sieves, &mut budget, sink)?
                .or_else(|| (block.end < text.len() && budget.must_stop()).then_some(block.end));
            (at, self.budget) = (stop.unwrap_or(block.end), budget.cycles);
            self.filtered = self.filtered.saturating_add(at - block.start);
            self.doublings += u8::from(MIN_BLOCK << self.doublings < MAX_BLOCK);
            if stop.is_some() {
                self.hand_over(filter.longest);
                is_new = true;
            }
        }
        let len = self.table_left.min(text.len() - at);
        self.table_left -= len;
        ControlFlow::Continue(TableRange { range: at..at + len, is_new })
    }

    /// The table finds its state by reading the `longest` pattern's length again, so a turn is
    /// several times that long.
    fn hand_over(&mut self, longest: usize) {
        let was_quick = std::mem::take(&mut self.filtered) < self.table_len;
        self.table_len =
            if was_quick { MAX_TABLE_LEN.min(2 * self.table_len) } else { MIN_TABLE_LEN };
        (self.table_left, self.doublings) = (self.table_len.max(4 * longest), 0);
    }
}
