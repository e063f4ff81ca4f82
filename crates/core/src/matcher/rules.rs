//! The sink that puts a chunk's occurrences through the match rules.
//!
//! An occurrence must pass the test of edges and exceptions, and then the choice of the
//! [`MatchKind`]. What is left goes to the consumer at its original offsets. [`Rules`] lasts for
//! one chunk, and [`Undecided`] carries what needs more text to the next.

use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::consumer::{Consumer, HitDecoder};
use super::found::Match;
use super::leftmost::Selector;
use crate::dictionary::MatchKind;
use crate::dictionary::{Hit, Sink};
use crate::steps::count_steps;
use crate::text::{Edge, Edges};
use crate::{Error, memory};

/// A text may have this many occurrences that are no matches for each of its bytes. Dictionaries of
/// natural words stay below it. Past it, looking at each occurrence is no longer linear.
pub(super) const OCCURRENCES_PER_BYTE: u64 = 8;

/// A text may exceed that allowance by the first, and carry forward as much as the second.
const MAX_EXCESS: i64 = 4 << 10;
const MAX_SAVED: i64 = 1 << 20;

/// Why a search ended early, or left its engine.
#[derive(Clone, Copy, Debug)]
pub(super) enum Stop {
    Callback,
    Failed(Error),
    /// Too many occurrences were no matches, and this was the last. `nested` takes over.
    TooMany(Match),
}

impl Stop {
    /// A callback that breaks is no failure.
    pub fn into_result(self) -> Result<(), Error> {
        if let Self::Failed(error) = self { Err(error) } else { Ok(()) }
    }
}

impl<E: Into<Error>> From<E> for Stop {
    fn from(error: E) -> Self {
        Self::Failed(error.into())
    }
}

/// What the rules remember from one chunk to the next. Offsets are those of the rewritten text.
#[derive(Clone, Debug, Default)]
pub(super) struct Undecided {
    /// The matcher's own, or any other if its engines report every occurrence.
    pub kind: MatchKind,
    /// For the kind `All`: whether an occurrence may be left out if a longer one has the same end.
    pub needs_only_longest: bool,
    /// Occurrences at the end of the text so far, which wait for what follows them.
    pub waiting: Vec<Match>,
    pub selector: Selector,
    /// No match that is still to come starts before this.
    pub horizon: u64,
    /// How many more occurrences that are no matches are allowed by the text before `counted`.
    pub allowance: i64,
    pub counted: u64,
    /// Where the last leftmost match ended, in the original text.
    pub released: u64,
    /// For cover: where the match that spans the horizon starts, in the original text. The way back
    /// to that offset is not kept, since the match may be endless.
    pub open_start: Option<u64>,
}

pub(super) struct Rules<'m, 'a, C> {
    pub matcher: &'m Matcher,
    pub undecided: &'a mut Undecided,
    pub edges: Edges<'a>,
    /// The offset of the text that the engine is given.
    pub origin: u64,
    pub consumer: &'a mut C,
    pub stop: Option<Stop>,
}

impl<'m, C: Consumer> Rules<'m, '_, C> {
    /// Takes up the occurrences that were waiting for this chunk.
    #[inline]
    pub fn begin(&mut self) -> Result<(), Stop> {
        if self.undecided.waiting.is_empty() {
            return Ok(());
        }
        let waiting = std::mem::take(&mut self.undecided.waiting);
        self.apply(waiting.into_iter())
    }

    /// Releases what is decided now that no later occurrence starts before `horizon`.
    #[inline]
    pub fn settle(&mut self, horizon: u64) -> Result<(), Stop> {
        let starts = self.undecided.waiting.iter().map(|found| found.start);
        self.undecided.horizon = self.undecided.horizon.max(starts.fold(horizon, u64::min));
        self.release(self.undecided.horizon)?;
        let Undecided { selector, horizon, open_start, .. } = self.undecided;
        if let Some(open) = selector.waiting().first().filter(|first| first.start < *horizon) {
            open_start.get_or_insert_with(|| self.edges.source_of(open.start));
        }
        Ok(())
    }

    /// Takes an occurrence whose edges are known to pass.
    #[inline(always)]
    pub fn admit(&mut self, found: Match) -> Result<(), Stop> {
        if self.undecided.kind == MatchKind::All {
            let flow = self.consumer.accept(restore(&mut self.edges, found));
            return flow.continue_value().ok_or(Stop::Callback);
        }
        Ok(self.undecided.selector.offer_one(self.undecided.kind, found)?)
    }

    #[inline(always)]
    fn apply(&mut self, batch: impl ExactSizeIterator<Item = Match>) -> Result<(), Stop> {
        let (kind, may_refuse) = (self.undecided.kind, self.matcher.settings.may_refuse);
        if self.undecided.needs_only_longest {
            self.undecided.allowance -= batch.len() as i64;
        }
        if kind == MatchKind::All && self.edges.are_plain() {
            return self.consumer.accept_all(batch).continue_value().ok_or(Stop::Callback);
        }
        let Undecided { waiting, selector, horizon, .. } = self.undecided;
        let (edges, mut wasted) = (&mut self.edges, batch.len());
        if kind == MatchKind::All {
            for found in batch {
                if let Some(original) = test_edges(edges, waiting, found)? {
                    wasted -= 1;
                    self.consumer.accept(original).continue_value().ok_or(Stop::Callback)?;
                }
            }
        } else {
            selector.offer(kind, batch.len(), |list| {
                for found in batch {
                    // An occurrence may start inside a match that was released early.
                    let is_open = found.start >= *horizon;
                    if is_open && (!may_refuse || test_edges(edges, waiting, found)?.is_some()) {
                        list.push(found);
                    }
                }
                Ok::<_, Stop>(())
            })?;
            let last_end = selector.waiting().last().map_or(0, |last| last.end);
            self.release(last_end.saturating_sub(self.matcher.longest() as u64))?;
        }
        self.undecided.allowance -=
            if self.matcher.has_leftmost_links() { 0 } else { wasted as i64 };
        Ok(())
    }

    #[inline(always)]
    fn release(&mut self, horizon: u64) -> Result<(), Stop> {
        let Undecided { kind, selector, released, open_start, .. } = self.undecided;
        let mut certain = selector.release(*kind, horizon).iter().copied();
        if let Some(start) = *open_start
            && let Some(open) = certain.next()
        {
            let last_byte = restore(&mut self.edges, Match { start: open.end - 1, ..open });
            (*open_start, *released) = (None, last_byte.end);
            let flow = self.consumer.accept(Match { start, ..last_byte });
            flow.continue_value().ok_or(Stop::Callback)?;
        }
        let flow = match self.edges.keep_offsets() {
            _ if certain.len() == 0 => ControlFlow::Continue(()),
            true => self.consumer.accept_all(certain),
            false => certain.try_for_each(|found| {
                let found = restore(&mut self.edges, found);
                // A table from a forged file may find several matches in one original character.
                if found.start < *released {
                    return ControlFlow::Continue(());
                }
                *released = found.end;
                self.consumer.accept(found)
            }),
        };
        flow.continue_value().ok_or(Stop::Callback)
    }

    #[inline(always)]
    fn decoder(&self, offset: usize) -> HitDecoder<'m> {
        let dictionary = self.matcher.searcher.dictionary();
        let is_all = self.undecided.kind == MatchKind::All;
        let horizon = if is_all { self.undecided.horizon } else { 0 };
        HitDecoder { dictionary, origin: self.origin + offset as u64, horizon }
    }

    /// Whether the text up to `end` has had too many occurrences that are no matches.
    fn exceeds_allowance(&mut self, end: u64) -> bool {
        let Undecided { allowance, counted, .. } = self.undecided;
        let more = end.saturating_sub(std::mem::replace(counted, end)) * OCCURRENCES_PER_BYTE;
        *allowance = allowance.saturating_add_unsigned(more).min(MAX_SAVED);
        // `nested` needs the patterns sorted, which a brief excess does not justify.
        let searcher = &self.matcher.searcher;
        let unsorted = || if searcher.is_sorted() { 0 } else { searcher.dictionary().len() };
        *allowance < -MAX_EXCESS && *allowance < -8 * unsorted() as i64
    }
}

/// The occurrence at its original offsets, if its edges pass. One that cannot be judged yet joins
/// `waiting`, and so do those behind it, to keep the order.
#[inline(always)]
fn test_edges(
    edges: &mut Edges<'_>,
    waiting: &mut Vec<Match>,
    found: Match,
) -> Result<Option<Match>, Error> {
    match edges.of(found.start..found.end) {
        (Edge::Refused, _) | (_, Edge::Refused) => Ok(None),
        (Edge::At(start), Edge::At(end)) if waiting.is_empty() => {
            Ok(Some(Match { start, end, ..found }))
        }
        _ => memory::push(waiting, found).map(|()| None),
    }
}

#[inline(always)]
fn restore(edges: &mut Edges<'_>, found: Match) -> Match {
    let original = edges.restore(found.start..found.end);
    Match { start: original.start, end: original.end, ..found }
}

impl<C: Consumer> Sink for Rules<'_, '_, C> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        count_steps(hits.len());
        let decoder = self.decoder(offset);
        self.stop = self.apply(decoder.matches(hits)).err().or_else(|| {
            let last = hits.last().map(|&hit| decoder.to_match(hit));
            last.filter(|last| self.exceeds_allowance(last.end)).map(Stop::TooMany)
        });
        if self.stop.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    }

    fn tally(&mut self) -> Option<&mut u64> {
        let all_pass = self.edges.are_plain() || !self.matcher.settings.may_refuse;
        self.consumer.tally().filter(|_| all_pass && self.undecided.kind == MatchKind::All)
    }

    fn next_start(&self, offset: isize) -> isize {
        if !self.matcher.has_leftmost_links() {
            return offset;
        }
        self.undecided.selector.next_start_from(self.origin, offset)
    }
}
