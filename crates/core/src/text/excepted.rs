//! The spans of the original text that are occurrences of exceptions.

use std::ops::Range;

use crate::{Error, memory};

#[derive(Clone, Debug, Default)]
pub(crate) struct Excepted {
    /// None lies inside another, so their starts and their ends are both in order.
    spans: Vec<Range<u64>>,
    /// Every one that starts before this has been added.
    pub known: u64,
}

impl Excepted {
    /// They must come in the order of their ends, and then longest first.
    #[inline]
    pub fn add(&mut self, new: Range<u64>) -> Result<(), Error> {
        if self.spans.last().is_some_and(|last| last.end == new.end) {
            return Ok(());
        }
        while self.spans.pop_if(|last| last.start >= new.start).is_some() {}
        memory::push(&mut self.spans, new)
    }

    /// No range that starts before `offset` will be asked about again.
    pub fn forget_before(&mut self, offset: u64) {
        let past = self.spans.partition_point(|span| span.end <= offset);
        // Moving them only when half can go keeps many small chunks linear.
        if 2 * past >= self.spans.len() {
            self.spans.drain(..past);
        }
    }
}

/// Tests occurrences against the spans. It remembers the last one, which the next test often needs.
pub(super) struct ExceptedCursor<'a> {
    pub excepted: &'a Excepted,
    /// For an occurrence with one of these ends: the least start of a span that reaches as far.
    ends: Range<u64>,
    start: u64,
}

impl<'a> ExceptedCursor<'a> {
    pub fn new(excepted: &'a Excepted) -> Self {
        Self { excepted, ends: 0..0, start: 0 }
    }

    /// Whether `range` lies inside a span, or `None` if that depends on text that has not arrived.
    #[inline(always)]
    pub fn holds(&mut self, range: Range<u64>) -> Option<bool> {
        if !self.ends.contains(&range.end) {
            self.move_to(range.end);
        }
        let is_inside = self.start <= range.start;
        (is_inside | (range.start < self.excepted.known)).then_some(is_inside)
    }

    #[inline(never)]
    fn move_to(&mut self, end: u64) {
        let spans = &self.excepted.spans;
        let (before, after) = spans.split_at(spans.partition_point(|each| each.end < end));
        let first_end = before.last().map_or(0, |last| last.end + 1);
        (self.start, self.ends) = after
            .first()
            .map_or((u64::MAX, first_end..u64::MAX), |next| (next.start, first_end..next.end + 1));
    }
}
