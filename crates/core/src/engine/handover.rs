//! Decides whether the filter or the table reads the next part of a text.
//!
//! The filter reads blocks until its [`Budget`] runs out. Then the table reads a set length of
//! text, and the filter tries again.

use std::ops::{ControlFlow, Range};

use super::prefilter::Prefilter;
use crate::budget::{Budget, MAX_BLOCK};
use crate::dictionary::{Dictionary, Sink};
use crate::filter::SieveStates;

/// Blocks start at this length and double, so that a filter that has to stop has wasted little.
const MIN_BLOCK: usize = 2 << 10;

/// Unused budget is kept for a burst of matches, up to the allowance for this much text.
const SAVED_BYTES: isize = 128 << 10;

/// After a hand-over the table reads this much text. The length doubles, up to the most, each time
/// that the filter stops again before it has read as much as the table did.
const MIN_TABLE_LEN: usize = 8 << 10;
const MAX_TABLE_LEN: usize = 1 << 20;

/// Which engine is reading one text, and for how long.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Handover {
    /// Once a table is built, the filter's allowance no longer includes the cost of building it.
    pub has_table: bool,
    sieves: SieveStates,
    /// Blocks are `MIN_BLOCK << doublings` long.
    doublings: u8,
    budget: isize,
    /// In bytes: what the table was last given, what is left of that, and what the filter has read
    /// since.
    table_len: usize,
    table_left: usize,
    filtered: usize,
}

/// The part of a text that the table is to read.
pub(crate) struct TableRange {
    pub range: Range<usize>,
    /// Whether the filter has just stopped, so that the table must find its state again. If not,
    /// the table goes on where it left off.
    pub is_new: bool,
}

impl Handover {
    /// Filters the text from `at` until the table has to take over, and returns what the table is
    /// to read. That is empty if the filter reaches the end. `may_stop` is as in [`Budget`].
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

    /// The table finds its state by reading the `longest` pattern's length again, so it is given
    /// several times that much.
    fn hand_over(&mut self, longest: usize) {
        let was_quick = std::mem::take(&mut self.filtered) < self.table_len;
        self.table_len =
            if was_quick { MAX_TABLE_LEN.min(2 * self.table_len) } else { MIN_TABLE_LEN };
        (self.table_left, self.doublings) = (self.table_len.max(4 * longest), 0);
    }
}
