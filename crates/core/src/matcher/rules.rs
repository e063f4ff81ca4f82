//! The sink that puts a chunk's occurrences through the match rules.

use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::consumer::{Batch, Consumer};
use super::found::{Match, MatchKind};
use super::leftmost::{self, Selector};
use crate::Error;
use crate::dictionary::{Hit, Sink};
use crate::text::{Edge, Edges};

/// Each byte of text pays for this many occurrences that are no matches. Dictionaries of natural
/// words stay below it.
const CREDIT_PER_BYTE: u64 = 8;

/// The debt that a text may run up, and the credit that it may save.
const MAX_DEBT: i64 = 4 << 10;
const MAX_CREDIT: i64 = 1 << 20;

/// Why a search ended early.
#[derive(Clone, Copy, Debug)]
pub(super) enum Halt {
    Callback,
    Failed(Error),
}

impl<E: Into<Error>> From<E> for Halt {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// Why the sink broke.
#[derive(Clone, Copy, Debug)]
pub(super) enum Break {
    Halt(Halt),
    /// Too many occurrences were no matches. This was the last.
    Crowded(Match),
}

/// What the rules remember from one chunk to the next. Offsets are those of the rewritten text.
#[derive(Clone, Debug, Default)]
pub(super) struct Undecided {
    /// Occurrences at the end of the text so far, which wait for what follows them.
    pub waiting: Vec<Match>,
    pub selector: Selector,
    /// No match that is still to come starts before this.
    pub horizon: u64,
    /// For occurrences that are no matches, with the offset up to which the text has paid.
    pub credit: i64,
    pub paid: u64,
    /// Where the last leftmost match ended, in the original text.
    pub released: u64,
}

pub(super) struct Rules<'a, C> {
    pub matcher: &'a Matcher,
    pub undecided: &'a mut Undecided,
    pub edges: Edges<'a>,
    /// The offset of the text that the engine is given.
    pub origin: u64,
    pub consumer: &'a mut C,
    pub broke: Option<Break>,
}

impl<'a, C: Consumer> Rules<'a, C> {
    /// Takes up the occurrences that were waiting for this chunk.
    #[inline]
    pub fn begin(&mut self) -> Result<(), Halt> {
        if self.undecided.waiting.is_empty() {
            return Ok(());
        }
        let waiting = std::mem::take(&mut self.undecided.waiting);
        self.apply(waiting.into_iter())
    }

    /// Releases what is decided now that no later occurrence starts before `horizon`.
    #[inline]
    pub fn settle(&mut self, horizon: u64) -> Result<(), Halt> {
        let starts = self.undecided.waiting.iter().map(|found| found.start);
        self.undecided.horizon = self.undecided.horizon.max(starts.fold(horizon, u64::min));
        self.release(self.undecided.horizon)
    }

    /// Takes an occurrence whose edges are known to pass.
    #[inline(always)]
    pub fn admit(&mut self, found: Match) -> Result<(), Halt> {
        if self.matcher.options.kind == MatchKind::All {
            let found = self.restore(found);
            return self.emit(found);
        }
        self.undecided.selector.reserve(1)?;
        self.undecided.selector.offer(self.matcher.options.kind, found);
        Ok(())
    }

    #[inline(always)]
    fn apply(&mut self, batch: impl ExactSizeIterator<Item = Match>) -> Result<(), Halt> {
        let (kind, tests_edges) = (self.matcher.options.kind, self.matcher.options.tests_edges());
        if kind == MatchKind::All && self.edges.are_plain() {
            return self.consumer.accept_all(batch).continue_value().ok_or(Halt::Callback);
        }
        let mut wasted = batch.len();
        if kind == MatchKind::All {
            for found in batch {
                if let Some(original) = self.judge(found)? {
                    wasted -= 1;
                    self.consumer.accept(original).continue_value().ok_or(Halt::Callback)?;
                }
            }
        } else {
            self.undecided.selector.reserve(batch.len())?;
            for found in batch {
                // An occurrence may start inside a match that was released early.
                let is_open = found.start >= self.undecided.horizon;
                if is_open && (!tests_edges || self.judge(found)?.is_some()) {
                    self.undecided.selector.offer(kind, found);
                }
            }
            let longest = self.matcher.longest() as u64;
            self.release(self.undecided.selector.last_end().saturating_sub(longest))?;
        }
        self.undecided.credit -= if tests_edges { wasted as i64 } else { 0 };
        Ok(())
    }

    /// The occurrence at its original offsets, if its edges pass. One that cannot be judged yet
    /// waits, and so do those behind it, to keep the order.
    #[inline(always)]
    fn judge(&mut self, found: Match) -> Result<Option<Match>, Halt> {
        let waiting = &mut self.undecided.waiting;
        match self.edges.of(found.start..found.end) {
            (Edge::Refused, _) | (_, Edge::Refused) => return Ok(None),
            (Edge::At(start), Edge::At(end)) if waiting.is_empty() => {
                return Ok(Some(Match { start, end, ..found }));
            }
            _ => waiting.try_reserve(1)?,
        }
        waiting.push(found);
        Ok(None)
    }

    #[inline(always)]
    fn release(&mut self, horizon: u64) -> Result<(), Halt> {
        while let Some(found) = self.undecided.selector.release(horizon) {
            let found = self.restore(found);
            // A table from a forged file may find several matches in one original character.
            if found.start >= self.undecided.released {
                self.undecided.released = found.end;
                self.emit(found)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn restore(&mut self, found: Match) -> Match {
        let original = self.edges.restore(found.start..found.end);
        Match { start: original.start, end: original.end, ..found }
    }

    #[inline(always)]
    fn emit(&mut self, found: Match) -> Result<(), Halt> {
        self.consumer.accept(found).continue_value().ok_or(Halt::Callback)
    }

    #[inline(always)]
    fn batch(&self, offset: usize) -> Batch<'a> {
        let dictionary = self.matcher.searcher.dictionary();
        let is_all = self.matcher.options.kind == MatchKind::All;
        let horizon = if is_all { self.undecided.horizon } else { 0 };
        Batch { dictionary, origin: self.origin + offset as u64, horizon }
    }

    /// Whether the text up to `end` has failed to pay for its occurrences.
    fn is_crowded(&mut self, end: u64) -> bool {
        let Undecided { credit, paid, .. } = self.undecided;
        let earned = end.saturating_sub(std::mem::replace(paid, end)) * CREDIT_PER_BYTE;
        *credit = credit.saturating_add_unsigned(earned).min(MAX_CREDIT);
        // The way out begins with sorting the patterns, which a brief crowd must not cause.
        let searcher = &self.matcher.searcher;
        let unsorted = || if searcher.is_sorted() { 0 } else { searcher.dictionary().len() };
        *credit < -MAX_DEBT && *credit < -8 * unsorted() as i64
    }
}

impl<C: Consumer> Sink for Rules<'_, C> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        let batch = self.batch(offset);
        self.broke = match self.apply(batch.matches(hits)) {
            Ok(()) => {
                let last = hits.last().map(|&hit| batch.to_match(hit));
                last.filter(|last| self.is_crowded(last.end)).map(Break::Crowded)
            }
            Err(halt) => Some(Break::Halt(halt)),
        };
        if self.broke.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn take_walked(&mut self, offset: usize, hits: &mut [Hit]) -> ControlFlow<()> {
        if !self.matcher.has_leftmost_links() {
            return self.take(offset, hits);
        }
        let batch = self.batch(offset);
        self.take(offset, leftmost::thin(hits, |hit| batch.to_match(hit)))
    }

    fn tally(&mut self) -> Option<&mut u64> {
        let takes_all = self.matcher.options.kind == MatchKind::All && self.edges.are_plain();
        self.consumer.tally().filter(|_| takes_all || self.matcher.takes_all())
    }

    fn next_start(&self, offset: isize) -> isize {
        if !self.matcher.has_leftmost_links() {
            return offset;
        }
        self.undecided.selector.next_start_from(self.origin, offset)
    }
}
