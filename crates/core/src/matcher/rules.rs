//! The sink that puts a chunk's occurrences through the match rules.

use std::ops::ControlFlow;

use super::consumer::{Consumer, matches, to_match};
use super::fold::Offsets;
use super::leftmost::{self, Selector};
use super::tail::Window;
use super::{Match, MatchKind, Matcher, words};
use crate::Error;
use crate::engine::{Hit, Sink};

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

/// What the rules remember from one chunk to the next. Offsets are those of the folded text.
#[derive(Clone, Debug, Default)]
pub(super) struct Undecided {
    /// Occurrences at the end of the text so far, which wait for the character after them.
    waiting: Vec<Match>,
    selector: Selector,
    pub offsets: Offsets,
}

pub(super) struct Rules<'a, C> {
    pub matcher: &'a Matcher,
    pub undecided: &'a mut Undecided,
    pub text: Window<'a>,
    pub is_last: bool,
    pub consumer: &'a mut C,
    /// Set when the sink breaks.
    pub halt: Option<Halt>,
}

impl<C: Consumer> Rules<'_, C> {
    /// Takes up the occurrences that were waiting for this chunk.
    #[inline]
    pub fn begin(&mut self) -> Result<(), Halt> {
        if self.undecided.waiting.is_empty() {
            return Ok(());
        }
        let waiting = std::mem::take(&mut self.undecided.waiting);
        self.apply(waiting.into_iter())
    }

    /// Releases what is decided now that no later occurrence starts before `horizon`. Returns the
    /// offset before which no match is still to come.
    #[inline]
    pub fn end(&mut self, horizon: u64) -> Result<u64, Halt> {
        let horizon =
            self.undecided.waiting.iter().map(|found| found.start).fold(horizon, u64::min);
        self.release(horizon)?;
        Ok(horizon)
    }

    #[inline(always)]
    fn apply(&mut self, batch: impl ExactSizeIterator<Item = Match>) -> Result<(), Halt> {
        let (kind, whole_words) = (self.matcher.kind, self.matcher.whole_words);
        if self.matcher.takes_all() && self.undecided.offsets.is_identity() {
            return self.consumer.accept_all(batch).continue_value().ok_or(Halt::Callback);
        }
        if kind != MatchKind::All {
            self.undecided.selector.reserve(batch.len())?;
        }
        for found in batch {
            if whole_words && !self.passes_as_word(found)? {
                continue;
            }
            match kind {
                MatchKind::All => self.emit(found)?,
                _ => self.undecided.selector.offer(kind, found),
            }
        }
        self.release(
            self.undecided.selector.last_end().saturating_sub(self.matcher.longest() as u64),
        )
    }

    /// An occurrence that cannot be judged yet waits, and so do those behind it, to keep the order.
    #[inline(always)]
    fn passes_as_word(&mut self, found: Match) -> Result<bool, Halt> {
        let waiting = &mut self.undecided.waiting;
        match words::is_whole_word(&self.text, self.is_last, found) {
            Some(false) => return Ok(false),
            Some(true) if waiting.is_empty() => return Ok(true),
            _ => waiting.try_reserve(1)?,
        }
        waiting.push(found);
        Ok(false)
    }

    #[inline(always)]
    fn release(&mut self, horizon: u64) -> Result<(), Halt> {
        while let Some(found) = self.undecided.selector.release(horizon) {
            self.emit(found)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn emit(&mut self, found: Match) -> Result<(), Halt> {
        self.consumer
            .accept(self.undecided.offsets.restore(found))
            .continue_value()
            .ok_or(Halt::Callback)
    }
}

impl<C: Consumer> Sink for Rules<'_, C> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        let batch = matches(
            self.matcher.searcher.dictionary(),
            self.text.chunk_start + offset as u64,
            hits,
        );
        self.halt = self.apply(batch).err();
        if self.halt.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn take_walked(&mut self, offset: usize, hits: &mut [Hit]) -> ControlFlow<()> {
        if !self.matcher.has_leftmost_links() {
            return self.take(offset, hits);
        }
        let origin = self.text.chunk_start + offset as u64;
        let lasting =
            leftmost::thin(hits, |hit| to_match(self.matcher.searcher.dictionary(), origin, hit));
        self.take(offset, lasting)
    }

    fn tally(&mut self) -> Option<&mut u64> {
        self.consumer.tally().filter(|_| self.matcher.takes_all())
    }

    fn next_start(&self, offset: usize) -> usize {
        if !self.matcher.has_leftmost_links() {
            return offset;
        }
        let start = self.text.chunk_start;
        (self.undecided.selector.next_start(start + offset as u64) - start) as usize
    }
}
