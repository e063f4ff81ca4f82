//! Where finished matches go: to a callback or to a counter.

use std::ops::ControlFlow;

use super::found::Match;
use crate::dictionary::Dictionary;
use crate::engine::{Hit, Sink};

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

/// A hit of a batch at `origin`, as a match.
#[inline(always)]
pub(super) fn to_match(dictionary: &Dictionary, origin: u64, hit: Hit) -> Match {
    let (pattern, end) = (hit.tag().index(), origin + hit.end() as u64);
    let len = hit.tag().short_len().unwrap_or_else(|| dictionary.pattern(pattern).len() as u32);
    Match { pattern, start: end - u64::from(len), end }
}

#[inline(always)]
pub(super) fn matches(
    dictionary: &Dictionary,
    origin: u64,
    hits: &[Hit],
) -> impl ExactSizeIterator<Item = Match> {
    hits.iter().map(move |&hit| to_match(dictionary, origin, hit))
}

/// The sink for a whole text and no options.
pub(super) struct Plain<'a, C> {
    pub dictionary: &'a Dictionary,
    pub consumer: &'a mut C,
}

impl<C: Consumer> Sink for Plain<'_, C> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        self.consumer.accept_all(matches(self.dictionary, offset as u64, hits))
    }

    fn tally(&mut self) -> Option<&mut u64> {
        self.consumer.tally()
    }
}
