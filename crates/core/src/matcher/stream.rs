//! A search of a text that arrives in chunks.

use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::{fmt, mem};

use super::compiled::Matcher;
use super::consumer::{Consumer, Counter};
use super::found::Match;
use super::nested::Nested;
use super::rules::{Rules, Stop, Undecided};
use crate::engine::Scan;
use crate::text::{Edges, Rewriter, Tail, Window};
use crate::{Error, memory};

/// A search that may stop early gives a stream stretches of a text, from the first length up to the
/// second. So the work past the last match that is wanted stays in proportion to that before it.
pub(super) const FIRST_STRETCH: usize = 512;
const MAX_STRETCH: usize = 16 << 10;

/// A search in progress. Feed it chunks of any size, then finish it: the matches are those of the
/// whole text. Each is reported as soon as no later byte can change it or, within a partial match
/// of 255 bytes or more, at most the longest pattern later. Memory depends on the patterns, not on the
/// text.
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
    undecided: Undecided,
    /// How much of the rewritten text has been searched.
    searched: u64,
    /// Whether a match that has become certain is worth some work to report at once.
    is_prompt: bool,
    /// For whole words: the original text that matches still to come may lie in or next to.
    tail: Tail,
    /// Offsets of the original: how much has arrived, and before which all is reported.
    fed: u64,
    settled: u64,
    stop: Option<Stop>,
}

impl<'m> Stream<'m> {
    #[inline]
    pub(super) fn new(matcher: &'m Matcher) -> Self {
        Self {
            matcher,
            rewriter: Rewriter::default(),
            scan: Scan::new(&matcher.searcher),
            nested: None,
            undecided: Undecided::default(),
            searched: 0,
            is_prompt: false,
            tail: Tail::default(),
            fed: 0,
            settled: 0,
            stop: None,
        }
    }

    /// A stream that takes up a text after `before`, which counts only as context. What that holds
    /// from `lead_in` on is enough to rewrite the rest.
    #[cfg(feature = "rayon")]
    pub(super) fn after(
        matcher: &'m Matcher,
        before: &[u8],
        lead_in: usize,
    ) -> Result<Self, Error> {
        let mut stream = Self::new(matcher);
        stream.fed = before.len() as u64;
        let mut position = stream.fed;
        if let Some(rewriting) = &matcher.rewriting {
            stream.rewriter = Rewriter::starting_at(lead_in as u64);
            stream.rewriter.push(rewriting, &before[lead_in..], false)?;
            position = stream.rewriter.end();
        }
        (stream.searched, stream.undecided.horizon, stream.undecided.counted) =
            (position, position, position);
        if let Some(words) = matcher.options.words() {
            stream.tail.keep(before, before.len() - lead_in + words.before())?;
        }
        Ok(stream)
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

    /// Searches the next chunk, and counts as [`Matcher::count`] does. A match may be counted with
    /// a later chunk. After the last one the stream must not be used again.
    #[doc(hidden)]
    pub fn count(&mut self, chunk: &[u8], is_last: bool) -> Result<u64, Error> {
        let mut counter = Counter(0);
        self.consume(chunk, is_last, &mut counter).map(|_| counter.0)
    }

    /// No match that is still to come starts before this offset, so a caller that keeps the text
    /// may drop what lies before it. It trails the text by about the longest match at most.
    pub fn settled(&self) -> u64 {
        self.settled
    }

    /// After a last chunk the stream must not be used again.
    pub(super) fn consume(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<ControlFlow<()>, Error> {
        if self.stop.is_none() {
            self.stop = self.search(chunk, is_last, consumer).err();
        }
        match self.stop {
            None => Ok(ControlFlow::Continue(())),
            Some(Stop::Failed(error)) => Err(error),
            Some(_) => Ok(ControlFlow::Break(())),
        }
    }

    fn search(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<(), Stop> {
        let Self { matcher, rewriter, scan, nested, undecided, .. } = self;
        let (original, words) = (self.tail.window(chunk, self.fed), matcher.options.words());
        let mut rest = chunk;
        loop {
            let mut text = original;
            if let Some(rewriting) = &matcher.rewriting {
                let piece;
                (piece, rest) =
                    rest.split_at(rest.len().min(matcher.worthwhile_chunk(Rewriter::PIECE)));
                let ready = rewriter.push(rewriting, piece, is_last && rest.is_empty())?;
                text = rewriter.window(self.searched..ready.max(self.searched));
            } else {
                rest = &[];
            }
            self.searched = text.end();
            let edges = Edges::new(rewriter, words, original, is_last);
            let rules = &mut Rules {
                matcher,
                undecided,
                edges,
                origin: text.chunk_start,
                consumer,
                stop: None,
            };
            let ends = is_last && rest.is_empty();
            let horizon = search_piece(scan, nested, &text, ends, rules)?;
            let is_engines_turn = !nested.as_ref().is_some_and(Nested::has_turn);
            let is_closed = ends || is_engines_turn && rewriter.ends_all_matches();
            rules.settle(if is_closed { self.searched } else { horizon })?;
            let selector = &rules.undecided.selector;
            if self.is_prompt && is_engines_turn && !selector.waiting().is_empty() {
                let pending = scan.least_pending(|at| selector.next_start_from(self.searched, at));
                rules.settle(self.searched - pending as u64)?;
            }
            self.settled = match &matcher.rewriting {
                None => undecided.horizon,
                Some(rewriting) => rewriter.forget_before(rewriting, undecided.horizon),
            };
            if rest.is_empty() {
                break;
            }
        }
        self.fed = original.end();
        if let Some(words) = words.filter(|_| !is_last) {
            self.tail.keep(chunk, (self.fed - self.settled) as usize + words.before())?;
        }
        Ok(())
    }
}

/// Puts the chunk of `text` through `rules`, by the engine and by [`Nested`] in turn. Returns the
/// offset before which no occurrence is still to come.
#[inline]
fn search_piece<'m>(
    scan: &mut Scan<'m>,
    nested: &mut Option<Nested<'m>>,
    text: &Window<'_>,
    is_last: bool,
    rules: &mut Rules<'m, '_, impl Consumer>,
) -> Result<u64, Stop> {
    rules.begin()?;
    loop {
        if let Some(nested) = nested.as_mut().filter(|nested| nested.has_turn()) {
            let horizon = nested.walk(text, rules)?;
            if nested.has_turn() {
                return Ok(horizon);
            }
            (rules.origin, *scan) = (horizon, Scan::new(&rules.matcher.searcher));
        }
        let chunk = &text.chunk[(rules.origin - text.chunk_start) as usize..];
        if scan.feed(chunk, is_last, rules)?.is_continue() {
            return Ok(text.end().saturating_sub(scan.pending() as u64));
        }
        let last = match rules.stop.take().unwrap_or(Stop::Callback) {
            Stop::TooMany(last) => last,
            stop => return Err(stop),
        };
        match &mut *nested {
            Some(nested) => nested,
            none => none.insert(Nested::new(rules.matcher)?),
        }
        .take_over(last, rules)?;
    }
}

impl Matcher {
    /// The length of the stretch after one of `len` bytes.
    pub(super) fn next_stretch(&self, len: usize) -> usize {
        len.saturating_mul(4).min(self.worthwhile_chunk(MAX_STRETCH))
    }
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
