//! A search of a text that arrives in chunks.
//!
//! Each chunk is searched for exceptions, rewritten, searched for patterns and put through the
//! rules. The *horizon* is the offset before which no later occurrence can start. Text before it is
//! dropped, but for what the edges of words need.

use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::{fmt, mem};

use super::chunk::{search_chunk, search_near, settle_early};
use super::compiled::Matcher;
use super::consumer::{Consumer, Counter};
use super::found::Match;
use super::nested::Nested;
use super::rules::{Rules, Stop, Undecided};
use crate::dictionary::MatchKind;
use crate::engine::Scan;
use crate::near::NearSearch;
use crate::text::{Edges, Excepted, Rewriter, Tail};
use crate::{Error, memory};

/// A search that may stop early gives a stream growing chunks of a text, from the first length up
/// to the second. So the work past the last match that is wanted stays in proportion to that before
/// it.
pub(super) const FIRST_CHUNK: usize = 512;
const MAX_CHUNK: usize = 16 << 10;

/// Text is searched for exceptions and then for patterns this much at a time, while it is cached.
const STEP: usize = 64 << 10;

/// A search in progress. Feed it chunks of any size, then finish it: the matches are those of the
/// whole text. Each is reported as soon as no later byte can change it or, within a partial match
/// of 255 bytes or more, at most the longest pattern later. A near match comes up to three times the
/// longest occurrence after its start, or later if an exception may yet hold it. Memory depends on
/// the patterns, not on the text.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let matcher = pmatch::Matcher::new(["needle"])?;
/// let mut found = Vec::new();
/// let mut collect = |m: pmatch::Match| {
///     found.push(m.start..m.end);
///     ControlFlow::Continue(())
/// };
/// let mut stream = matcher.stream();
/// for chunk in ["a nee", "dle here"] {
///     let _ = stream.feed(chunk.as_bytes(), &mut collect)?;
/// }
/// let _ = stream.finish(&mut collect)?;
/// assert_eq!(found, [2..8]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream<'m> {
    matcher: &'m Matcher,
    rewriter: Rewriter,
    scan: Scan<'m>,
    /// Stands in for the engine where occurrences are too many. It is made when first needed.
    nested: Option<Nested<'m>>,
    /// None, or what stands in for the engine for near matches. It is made when first needed.
    near: Vec<NearSearch>,
    undecided: Undecided,
    /// None, or the search for the exceptions and what that has found. It is made when first needed.
    exceptions: Vec<(Stream<'m>, Excepted)>,
    /// How much of the rewritten text has been searched.
    searched: u64,
    /// Whether to report each match as soon as it is certain, at some cost. Only `feed` sets it.
    is_prompt: bool,
    /// The original text that occurrences still to come may lie in or next to, if the rules read it.
    tail: Tail,
    /// Offsets of the original: how much has arrived, and before which no later occurrence starts.
    fed: u64,
    horizon: u64,
    stop: Option<Stop>,
}

impl<'m> Stream<'m> {
    #[inline]
    pub(super) fn new(matcher: &'m Matcher) -> Self {
        Self::of_kind(matcher, matcher.settings.kind)
    }

    /// `kind` may differ from the matcher's own if its engines report every occurrence.
    #[inline]
    pub(super) fn of_kind(matcher: &'m Matcher, kind: MatchKind) -> Self {
        Self {
            matcher,
            rewriter: Rewriter::default(),
            scan: Scan::new(&matcher.searcher),
            nested: None,
            near: Vec::new(),
            undecided: Undecided { kind, ..Undecided::default() },
            exceptions: Vec::new(),
            searched: 0,
            is_prompt: false,
            tail: Tail::default(),
            fed: 0,
            horizon: 0,
            stop: None,
        }
    }

    /// A stream for callers that need only the text that occurrences span. It may leave out an
    /// occurrence that lies inside another.
    pub(super) fn of_longest(matcher: &'m Matcher) -> Self {
        let mut stream = Self::of_kind(matcher, MatchKind::All);
        stream.undecided.needs_only_longest = true;
        stream
    }

    /// Makes a new stream take up a text after `before`, which counts only as context.
    pub(super) fn after(mut self, before: &[u8]) -> Result<Self, Error> {
        let (matcher, mut position) = (self.matcher, before.len() as u64);
        let lead_in = matcher.lead_in(before, before.len());
        self.fed = position;
        if let Some(rewriting) = &matcher.rewriting {
            self.rewriter = Rewriter::starting_at(lead_in as u64);
            self.rewriter.push(rewriting, &before[lead_in..], false)?;
            position = self.rewriter.end();
        }
        (self.searched, self.undecided.horizon, self.undecided.counted) =
            (position, position, position);
        if matcher.near.is_some() {
            (self.undecided.horizon, self.undecided.released) = (lead_in as u64, self.fed);
        }
        if let Some(more) = self.context_len() {
            self.tail.keep(before, before.len() - lead_in + more)?;
        }
        if let Some(exceptions) = matcher.exceptions.as_deref() {
            let from = exceptions.margin_before(before, lead_in, exceptions.longest());
            let stream = Self::of_longest(exceptions).after(&before[..from])?;
            memory::push(&mut self.exceptions, (stream, Excepted::default()))?;
            self.find_exceptions(exceptions, &before[from..], false)?;
        }
        Ok(self)
    }

    /// Searches the next chunk. Once `on_match` has broken, or memory has run out, the rest of the
    /// text is ignored, and this and [`finish`](Self::finish) keep saying so.
    pub fn feed(
        &mut self,
        chunk: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.is_prompt = true;
        self.consume(chunk, false, &mut on_match)
    }

    /// Ends the text and reports the matches that were waiting for what follows them. The stream
    /// is then ready for another text, from offset 0.
    pub fn finish(
        &mut self,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        mem::replace(self, Self::new(self.matcher)).consume(&[], true, &mut on_match)
    }

    /// [`consume`](Self::consume) for a caller that only counts.
    pub(crate) fn count(&mut self, chunk: &[u8], is_last: bool) -> Result<u64, Error> {
        let mut counter = Counter(0);
        self.consume(chunk, is_last, &mut counter).map(|_| counter.0)
    }

    /// No match that is still to come starts before this offset, so a caller that keeps the text
    /// may drop what lies before it. It trails the text by about the longest match at most, and a
    /// match of the kind [`Cover`](MatchKind::Cover) can have any length.
    pub fn settled(&self) -> u64 {
        self.undecided.open_start.unwrap_or(self.horizon)
    }

    /// The text from [`settled`](Self::settled) to this offset is known to lie in the next match.
    pub(super) fn horizon(&self) -> u64 {
        self.horizon
    }

    /// After a last chunk the stream must not be used again.
    pub(super) fn consume(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<ControlFlow<()>, Error> {
        if self.stop.is_none() {
            self.stop = self.search_in_steps(chunk, is_last, consumer).err();
        }
        match self.stop {
            None => Ok(ControlFlow::Continue(())),
            Some(stop) => stop.into_result().map(ControlFlow::Break),
        }
    }

    /// The search for exceptions keeps a step ahead, so that few of their occurrences are held.
    #[inline]
    fn search_in_steps(
        &mut self,
        mut rest: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<(), Stop> {
        loop {
            let mut step = mem::take(&mut rest);
            if let Some(exceptions) = self.matcher.exceptions.as_deref() {
                let len = self.matcher.worthwhile_chunk(exceptions.worthwhile_chunk(STEP));
                (step, rest) = step.split_at(step.len().min(len));
                self.find_exceptions(exceptions, step, is_last && rest.is_empty())?;
            }
            self.search(step, is_last && rest.is_empty(), consumer)?;
            if rest.is_empty() {
                return Ok(());
            }
        }
    }

    #[inline(never)]
    fn find_exceptions(
        &mut self,
        exceptions: &'m Matcher,
        chunk: &[u8],
        is_last: bool,
    ) -> Result<(), Error> {
        if self.exceptions.is_empty() {
            let stream = Self::of_longest(exceptions);
            memory::push(&mut self.exceptions, (stream, Excepted::default()))?;
        }
        let (stream, excepted) = &mut self.exceptions[0];
        excepted.forget_before(self.horizon);
        stream.is_prompt = self.is_prompt;
        let flow = stream.consume(chunk, is_last, excepted)?;
        excepted.known = if is_last { u64::MAX } else { stream.horizon };
        flow.continue_value().ok_or(Error::OutOfMemory)
    }

    /// How much of the original is kept before the horizon, or `None` if none of it is read again.
    fn context_len(&self) -> Option<usize> {
        let (matcher, undecided) = (self.matcher, &self.undecided);
        let reports_all = undecided.kind == MatchKind::All
            && !(undecided.needs_only_longest || matcher.settings.may_refuse);
        let may_nest = !reports_all && !matcher.has_leftmost_links();
        let for_nested = (may_nest && matcher.rewriting.is_none()).then_some(0);
        matcher.settings.words().map(|words| words.before()).or(for_nested)
    }

    fn search(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<(), Stop> {
        let Self { matcher, rewriter, scan, nested, near, undecided, .. } = self;
        let (original, words) = (self.tail.window(chunk, self.fed), matcher.settings.words());
        let excepted = self.exceptions.first().map(|(_, excepted)| excepted);
        let mut rest = chunk;
        loop {
            let mut text = original;
            if let Some(rewriting) = &matcher.rewriting {
                let part;
                (part, rest) =
                    rest.split_at(rest.len().min(matcher.worthwhile_chunk(Rewriter::CHUNK)));
                let ready = rewriter.push(rewriting, part, is_last && rest.is_empty())?;
                text = rewriter.window(self.searched..ready.max(self.searched));
            } else {
                rest = &[];
            }
            self.searched = text.end();
            let edges = Edges::new(rewriter, words, excepted, original, is_last);
            let rules = &mut Rules {
                matcher,
                undecided,
                edges,
                origin: text.chunk_start,
                consumer,
                stop: None,
            };
            let ends = is_last && rest.is_empty();
            if let Some(dictionary) = &matcher.near {
                let is_closed =
                    ends || matcher.settings.has_barriers() && rewriter.ends_all_matches();
                search_near(dictionary, near, &text, is_closed, rules)?;
            } else {
                let horizon = search_chunk(scan, nested, &text, ends, rules)?;
                let uses_engine = !nested.as_ref().is_some_and(Nested::is_active);
                let is_closed = ends || uses_engine && rewriter.ends_all_matches();
                rules.settle(if is_closed { self.searched } else { horizon })?;
                if self.is_prompt && uses_engine {
                    settle_early(scan, self.searched, rules)?;
                }
            }
            self.horizon = match &matcher.rewriting {
                None => undecided.horizon,
                Some(rewriting) => rewriter.forget_before(rewriting, undecided.horizon),
            };
            if rest.is_empty() {
                break;
            }
        }
        self.fed = original.end();
        if !is_last && let Some(more) = self.context_len() {
            self.tail.keep(chunk, (self.fed - self.horizon) as usize + more)?;
        }
        Ok(())
    }
}

/// Breaks if memory runs out.
impl Consumer for Excepted {
    #[inline]
    fn accept(&mut self, found: Match) -> ControlFlow<()> {
        self.add(found.start..found.end).map_or(ControlFlow::Break(()), ControlFlow::Continue)
    }
}

impl Matcher {
    /// The length of the chunk after one of `len` bytes.
    pub(super) fn next_chunk_len(&self, len: usize) -> usize {
        len.saturating_mul(4).min(self.worthwhile_chunk(MAX_CHUNK))
    }
}

/// The part of a cover that is certain so far. It is reported whole once it has ended.
pub fn open_match(stream: &Stream) -> Option<Match> {
    let Undecided { open_start, selector, .. } = &stream.undecided;
    Some(Match { start: (*open_start)?, end: stream.horizon, ..*selector.waiting().first()? })
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("settled", &self.settled()).finish_non_exhaustive()
    }
}

/// Gives `on_chunk` the result of each read, until the input ends or it breaks.
pub(super) fn read_chunks(
    mut reader: impl Read,
    mut on_chunk: impl FnMut(&[u8]) -> io::Result<ControlFlow<()>>,
) -> io::Result<()> {
    let mut buffer = memory::filled(0, 64 << 10)?;
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) if on_chunk(&buffer[..len])?.is_break() => return Ok(()),
            Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
    }
}

#[inline]
pub(super) fn enough_memory<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("the search failed: {error}"))
}
