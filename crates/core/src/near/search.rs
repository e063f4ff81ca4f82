//! The search for near occurrences, a batch of starts at a time.
//!
//! Whether a candidate is an occurrence depends on those that overlap it. So each batch reads a
//! margin on both sides, and needs nothing from the batch before.

use std::cmp::Reverse;

use super::candidates::{Candidate, CodedText, Criteria, Verifier};
use super::codes::Coded;
use super::distance::Metric;
use super::filter::{Filter, Suspect};
use super::index::Index;
use crate::dictionary::{Dictionary, MatchKind};
use crate::engine::Searcher;
use crate::limits::MAX_STATES;
use crate::steps::count_steps;
use crate::text::{Edges, Window};
use crate::{Error, memory};

/// A batch has about this many bytes, so that its codes stay in the cache.
const BATCH: u64 = 64 << 10;

/// With its margins, which are three times the longest occurrence, it fits a [`Suspect`]'s offset.
const MAX_BATCH: u64 = 1 << 30;
const _: () = assert!(MAX_BATCH + 3 * (MAX_STATES as u64 + 64) < i32::MAX as u64);

/// A batch with more suspects is made smaller, which keeps memory in proportion to the patterns.
const MAX_SUSPECTS: usize = 64 << 10;

/// The most bytes in a character.
const CHAR: usize = 4;

/// A dictionary that is ready for near matches. The engines for its pieces are kept beside it.
///
/// It is made and used through pointers, so that a program without these options has no code for them.
#[derive(Clone, Debug)]
pub(crate) struct Near {
    /// As they were rewritten.
    pub patterns: Dictionary,
    /// No occurrence has more bytes.
    pub longest: usize,
    criteria: Criteria,
    index: Index,
    next_batch: NextBatch,
    distance: Distance,
}

/// [`Near::new`].
pub(crate) type NewNear = fn(Dictionary, Criteria) -> Result<(Near, Dictionary), Error>;
type Distance = fn(Metric, &[u8], &[u8]) -> Result<Option<usize>, Error>;
type NextBatch =
    fn(&mut NearSearch, &Near, &Searcher, &Window<'_>, bool, &mut Edges<'_>) -> Result<bool, Error>;

impl Near {
    /// Also returns the pieces, for the exact engines to find.
    pub fn new(mut patterns: Dictionary, criteria: Criteria) -> Result<(Self, Dictionary), Error> {
        patterns.shrink();
        let metric = criteria.metric;
        let (index, pieces) = Index::new(&patterns, metric, criteria.coding)?;
        let longest = patterns.patterns().map(|each| most_bytes(each, metric)).max().unwrap_or(0);
        let (next_batch, distance) = (NearSearch::search_batch, Metric::distance);
        Ok((Self { patterns, longest, criteria, index, next_batch, distance }, pieces))
    }

    /// How much text before an occurrence can decide it, and how much after its start.
    pub fn margins(&self) -> (usize, usize) {
        (self.longest + CHAR, 2 * self.longest + CHAR)
    }

    /// `None` if `text` is not within the pattern's allowance.
    pub fn distance(&self, pattern: usize, text: &[u8]) -> Result<Option<usize>, Error> {
        (self.distance)(self.criteria.metric, self.patterns.pattern(pattern), text)
    }

    pub fn heap_bytes(&self) -> usize {
        self.patterns.heap_bytes() + self.index.heap_bytes()
    }
}

/// No occurrence of `pattern` is longer, since it has no more characters than bytes.
fn most_bytes(pattern: &[u8], metric: Metric) -> usize {
    pattern.len() + CHAR * metric.allowance(pattern.len())
}

/// Which occurrences a search gives. They come in the order of their ends, then longest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Selection {
    #[default]
    All,
    /// For each start, the pattern that leftmost longest would take, with the furthest end.
    Spans,
    Leftmost(MatchKind),
}

/// How far the search of one text has got. Offsets are those of the rewritten text.
#[derive(Clone, Debug, Default)]
pub(crate) struct NearSearch {
    selection: Selection,
    /// No text before `floor` is read again. All occurrences that start before `decided` are found.
    floor: u64,
    decided: u64,
    /// No occurrence is wanted that starts before this offset of the original.
    first_start: u64,
    /// Where the last leftmost match ended.
    resume: u64,
    batch_len: u64,
    /// After a batch that could not be decided whole: how far the next must reach.
    retry_end: u64,
    /// In order. The first `ready` end no later than any that is still to be found.
    found: Vec<Candidate>,
    ready: usize,
    // The rest is scratch space, kept to spare allocations.
    joined: Vec<u8>,
    coded: Coded,
    suspects: Vec<Suspect>,
    verifier: Verifier,
}

impl NearSearch {
    /// For the occurrences that start at `start` or later, in a text that is known from `floor` on.
    /// `first_start` is the same place in the original, or a later one if that cuts a character.
    pub fn new(selection: Selection, floor: u64, start: u64, first_start: u64) -> Self {
        Self { selection, floor, decided: start, first_start, batch_len: BATCH, ..Self::default() }
    }

    /// The next occurrences, or `None` if `text` decides no more. `is_closed` says that no
    /// occurrence goes on past its end.
    pub fn next(
        &mut self,
        near: &Near,
        pieces: &Searcher,
        text: &Window<'_>,
        is_closed: bool,
        edges: &mut Edges<'_>,
    ) -> Result<Option<&[Candidate]>, Error> {
        let has_batch = (near.next_batch)(self, near, pieces, text, is_closed, edges)?;
        Ok(has_batch.then(|| &self.found[..self.ready]))
    }

    /// No text before this offset will be read again, and no later occurrence starts there.
    pub fn horizon(&self) -> u64 {
        self.floor
    }

    fn search_batch(
        &mut self,
        near: &Near,
        pieces: &Searcher,
        text: &Window<'_>,
        is_closed: bool,
        edges: &mut Edges<'_>,
    ) -> Result<bool, Error> {
        self.found.drain(..std::mem::take(&mut self.ready));
        let (longest, (before, after)) = (near.longest as u64, near.margins());
        let last = if is_closed { text.end() } else { text.end().saturating_sub(after as u64) };
        // A batch that is shorter than its margins would spend its time on them.
        let worthwhile = self.retry_end.max(self.decided + longest);
        if last < if is_closed { self.decided + 1 } else { worthwhile } {
            return Ok(false);
        }
        let (first_new, mut end) = (self.found.len(), last);
        loop {
            end = end.min(self.decided + self.batch_len.max(longest));
            let limit = if self.batch_len > longest { MAX_SUSPECTS } else { usize::MAX };
            let window = text.get(self.floor..text.end().min(end + after as u64));
            if self.find(near, pieces, window, limit, edges)? {
                break;
            }
            self.batch_len /= 4;
        }
        if self.suspects.len() < MAX_SUSPECTS / 4 {
            self.batch_len = (2 * self.batch_len).clamp(1, (16 * longest).clamp(BATCH, MAX_BATCH));
        }
        // What is undecided may hide any candidate that overlaps it.
        let unsure = self.verifier.undecided.take().map(|start| start.saturating_sub(longest));
        let starts = self.decided..unsure.map_or(end, |unsure| unsure.clamp(self.decided, end));
        if starts.end < end {
            // Waiting for as much new text as will be read again keeps small chunks linear.
            self.retry_end = last + (last - starts.end);
        }
        let is_unwanted = |found: &mut Candidate| {
            !starts.contains(&found.start)
                || edges.is_excepted(found.start..found.end)
                || self.first_start > 0 && edges.source_of(found.start) < self.first_start
        };
        self.found.extract_if(first_new.., is_unwanted).for_each(drop);
        self.select(first_new);
        self.decided = starts.end;
        self.found.sort_unstable_by_key(|found| (found.end, found.start, found.pattern));
        self.ready = self.found.partition_point(|found| found.end <= starts.end);
        let margin = if is_closed && starts.end == last { 0 } else { before as u64 };
        self.floor = self.floor.max(starts.end.saturating_sub(margin));
        Ok(!starts.is_empty())
    }

    /// Adds the occurrences in `window`, which starts at the floor. Returns false, and adds none,
    /// if there are more suspects than `limit`.
    fn find(
        &mut self,
        near: &Near,
        pieces: &Searcher,
        window: [&[u8]; 2],
        limit: usize,
        edges: &mut Edges<'_>,
    ) -> Result<bool, Error> {
        let Self { joined, coded, suspects, verifier, found, .. } = self;
        let bytes = match window {
            [[], bytes] | [bytes, []] => bytes,
            [earlier, later] => {
                joined.clear();
                joined.try_reserve(earlier.len() + later.len())?;
                window.into_iter().for_each(|part| joined.extend_from_slice(part));
                &joined[..]
            }
        };
        let Near { criteria, index, .. } = near;
        coded.read(criteria.coding, bytes)?;
        count_steps(bytes.len());
        suspects.clear();
        let (codes, metric) = (coded.codes(bytes), criteria.metric);
        if pieces
            .scan(codes, &mut Filter { index, pieces, metric, codes, suspects, limit })
            .is_break()
        {
            return if suspects.len() > limit { Ok(false) } else { Err(Error::OutOfMemory) };
        }
        suspects.sort_unstable_by_key(|&(pattern, start)| {
            (i64::from(pattern) << 32) + i64::from(start)
        });
        let text = CodedText { bytes, origin: self.floor, coded };
        for suspects in suspects.chunk_by(|a, b| a.0 == b.0) {
            let pattern = near.patterns.pattern(suspects[0].0 as usize);
            verifier.verify(*criteria, pattern, suspects, text, edges)?;
            let mut occurrences = verifier.occurrences(metric, most_bytes(pattern, metric) as u64);
            occurrences.try_for_each(|each| memory::push(found, each))?;
        }
        Ok(true)
    }

    /// Chooses among the occurrences from the index `first` on, which are all those of their starts.
    fn select(&mut self, first: usize) {
        let kind = match self.selection {
            Selection::All => return,
            Selection::Spans => MatchKind::LeftmostLongest,
            Selection::Leftmost(kind) => kind,
        };
        self.found[first..].sort_unstable_by_key(|found| {
            let score = if kind == MatchKind::LeftmostFirst { 0 } else { found.score };
            (found.start, Reverse(score), found.distance, found.pattern)
        });
        let mut kept = first;
        for at in first..self.found.len() {
            let found = self.found[at];
            match self.found[first..kept].last_mut() {
                Some(best) if self.selection == Selection::Spans && best.start == found.start => {
                    best.end = best.end.max(found.end);
                }
                _ if self.selection != Selection::Spans && found.start < self.resume => {}
                _ => (self.found[kept], kept, self.resume) = (found, kept + 1, found.end),
            }
        }
        self.found.truncate(kept);
    }
}
