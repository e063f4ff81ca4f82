//! The stretches of the original text that are occurrences of exceptions.

use std::collections::VecDeque;
use std::ops::Range;

use crate::Error;

#[derive(Clone, Debug, Default)]
pub(crate) struct Excepted {
    /// None lies inside another, so their starts and their ends are both in order.
    stretches: VecDeque<Range<u64>>,
    /// Every one that starts before this has been added.
    pub known: u64,
}

impl Excepted {
    /// They must come in the order of their ends, and then longest first.
    #[inline]
    pub fn add(&mut self, new: Range<u64>) -> Result<(), Error> {
        if self.stretches.back().is_some_and(|last| last.end == new.end) {
            return Ok(());
        }
        while self.stretches.back().is_some_and(|last| last.start >= new.start) {
            self.stretches.pop_back();
        }
        self.stretches.try_reserve(1)?;
        self.stretches.push_back(new);
        Ok(())
    }

    /// Whether `range` lies inside one, or `None` if that depends on text that has not arrived.
    #[inline]
    pub fn holds(&self, range: Range<u64>) -> Option<bool> {
        let first = self.stretches.partition_point(|stretch| stretch.end < range.end);
        let is_inside = self.stretches.get(first).is_some_and(|first| first.start <= range.start);
        (is_inside || range.start < self.known).then_some(is_inside)
    }

    /// No range that starts before `offset` will be asked about again.
    pub fn forget_before(&mut self, offset: u64) {
        self.stretches.drain(..self.stretches.partition_point(|stretch| stretch.end <= offset));
    }
}
