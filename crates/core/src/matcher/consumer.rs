//! Where finished matches go: to a callback or to a counter.

use std::ops::ControlFlow;

use super::found::Match;
use crate::dictionary::{Dictionary, Hit, Sink};

pub(super) trait Consumer {
    fn accept(&mut self, found: Match) -> ControlFlow<()>;

    /// Out of line the consumer is known to have no alias, so its state can stay in registers.
    #[inline(never)]
    fn accept_all(&mut self, mut batch: impl ExactSizeIterator<Item = Match>) -> ControlFlow<()> {
        batch.try_for_each(|found| self.accept(found))
    }

    /// As [`Sink::tally`].
    fn tally(&mut self) -> Option<&mut u64> {
        None
    }
}

impl<F: FnMut(Match) -> ControlFlow<()>> Consumer for F {
    #[inline(always)]
    fn accept(&mut self, found: Match) -> ControlFlow<()> {
        self(found)
    }
}

pub(super) struct Counter(pub u64);

impl Consumer for Counter {
    fn accept(&mut self, _: Match) -> ControlFlow<()> {
        self.0 += 1;
        ControlFlow::Continue(())
    }

    fn tally(&mut self) -> Option<&mut u64> {
        Some(&mut self.0)
    }
}

/// What turns the hits of a batch into matches.
#[derive(Clone, Copy)]
pub(super) struct HitDecoder<'a> {
    pub dictionary: &'a Dictionary,
    pub origin: u64,
    /// No match starts before this. Only a table from a forged file could say otherwise.
    pub horizon: u64,
}

impl HitDecoder<'_> {
    #[inline(always)]
    pub fn to_match(self, hit: Hit) -> Match {
        let (pattern, end) = (hit.tag().index(), self.origin + hit.end() as u64);
        let len = self.dictionary.len_of(hit.tag()) as u64;
        Match { pattern, start: end - len.min(end - self.horizon), end }
    }

    #[inline(always)]
    pub fn matches(self, hits: &[Hit]) -> impl ExactSizeIterator<Item = Match> {
        hits.iter().map(move |&hit| self.to_match(hit))
    }
}

/// The sink for a whole text when every occurrence is a match, at its original offsets.
pub(super) struct Plain<'a, C> {
    pub dictionary: &'a Dictionary,
    pub consumer: &'a mut C,
}

impl<C: Consumer> Sink for Plain<'_, C> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        let decoder = HitDecoder { dictionary: self.dictionary, origin: offset as u64, horizon: 0 };
        self.consumer.accept_all(decoder.matches(hits))
    }

    fn tally(&mut self) -> Option<&mut u64> {
        self.consumer.tally()
    }
}
