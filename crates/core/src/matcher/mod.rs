//! The front type, and the match rules that sit between the engines and the caller.
//!
//! Text passes through `fold`, an engine, `words` and `leftmost`, in that order. Each is written
//! once, for streams; a text in memory is a stream of one chunk.

mod builder;
mod consumer;
mod fold;
mod iter;
mod leftmost;
#[cfg(feature = "rayon")]
mod parallel;
mod replace;
mod rules;
mod stream;
mod tail;
mod words;

use std::ops::{ControlFlow, Range};
use std::{fmt, io};

pub use self::builder::MatcherBuilder;
use self::consumer::{Consumer, Counter, Plain};
use self::fold::Folding;
pub use self::iter::Matches;
pub use self::replace::{ReplaceStream, Replacer};
pub use self::stream::Stream;
use crate::Error;
use crate::cpu::{Cpu, InstructionSet};
use crate::engine::{Engine, Searcher, Selection};

/// An occurrence of a pattern. Offsets count bytes of the original text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Match {
    /// The pattern's index. Patterns that are equal go by the lowest of their indexes.
    pub pattern: usize,
    /// The offset of the first byte.
    pub start: u64,
    /// The offset just past the last byte.
    pub end: u64,
}

impl Match {
    /// The match's bytes, for slicing a text that is in memory.
    pub fn range(&self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Which occurrences are matches.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum MatchKind {
    /// Every one, overlapping or not, by end and then longest first.
    #[default]
    All,
    /// The one that starts first, the longest on a tie; then the same from its end on.
    LeftmostLongest,
    /// The one that starts first, the lowest index on a tie; then the same from its end on.
    LeftmostFirst,
}

/// A compiled dictionary. It is immutable, so threads may share it.
///
/// Some options need working memory during a search, in proportion to the longest pattern. If
/// that runs out, the `try_` methods and streams return an error and the other methods panic.
///
/// ```
/// let matcher = pmatch::Matcher::new(["he", "she", "hers"])?;
/// let found: Vec<_> = matcher.find_iter(b"ushers").map(|m| (m.pattern, m.range())).collect();
/// assert_eq!(found, [(1, 1..4), (0, 2..4), (2, 2..6)]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Matcher {
    searcher: Searcher,
    kind: MatchKind,
    folding: Option<Folding>,
    whole_words: bool,
    cpu: Cpu,
}

impl Matcher {
    /// A matcher for every occurrence of `patterns`. See [`MatcherBuilder::build`] for the errors.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::builder().build(patterns)
    }

    /// The way to a matcher with options.
    pub fn builder() -> MatcherBuilder {
        MatcherBuilder::default()
    }

    /// Calls `on_match` with each match until it breaks. This is the fastest way to them all.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut ends = Vec::new();
    /// pmatch::Matcher::new(["aa"])?.scan(b"aaaa", |found| {
    ///     ends.push(found.end);
    ///     ControlFlow::Continue(())
    /// });
    /// assert_eq!(ends, [2, 3, 4]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn scan(&self, text: &[u8], on_match: impl FnMut(Match) -> ControlFlow<()>) {
        enough_memory(self.try_scan(text, on_match));
    }

    /// [`scan`](Self::scan), with an error in place of a panic if memory runs out.
    #[inline]
    pub fn try_scan(
        &self,
        text: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.consume(text, &mut on_match)
    }

    /// The number of matches. Unless a leftmost kind or whole words are set, it does not list them.
    ///
    /// ```
    /// assert_eq!(pmatch::Matcher::new(["a", "aa"])?.count(b"aaa"), 5);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn count(&self, text: &[u8]) -> u64 {
        enough_memory(self.try_count(text))
    }

    /// [`count`](Self::count), with an error in place of a panic if memory runs out.
    pub fn try_count(&self, text: &[u8]) -> Result<u64, Error> {
        let mut counter = Counter(0);
        self.consume(text, &mut counter)?;
        Ok(counter.0)
    }

    /// Whether there is a match. It reads little past the first.
    ///
    /// ```
    /// assert!(pmatch::Matcher::new(["WARN", "ERROR"])?.is_match(b"12:00 ERROR disk full"));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn is_match(&self, text: &[u8]) -> bool {
        iter::any(self, text)
    }

    /// The first match, in the order of the matcher's [`MatchKind`]. It reads little past it.
    ///
    /// ```
    /// let found = pmatch::Matcher::new(["cat", "dog"])?.find(b"hot dog");
    /// assert_eq!(found, Some(pmatch::Match { pattern: 1, start: 4, end: 7 }));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<Match> {
        iter::first(self, text)
    }

    /// The matches, found a stretch of text at a time as the iterator is advanced.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::new(["na"])?;
    /// assert_eq!(matcher.find_iter(b"banana").map(|m| m.start).collect::<Vec<_>>(), [2, 4]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn find_iter<'m, 't>(&'m self, text: &'t [u8]) -> Matches<'m, 't> {
        Matches::new(self, text)
    }

    /// A search of a text that arrives in chunks. [`Stream`] has an example.
    pub fn stream(&self) -> Stream<'_> {
        Stream::new(self)
    }

    /// Searches all that `reader` gives, in constant memory, until `on_match` breaks.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut starts = Vec::new();
    /// pmatch::Matcher::new(["GATC"])?.scan_reader(&b"AGATCGATC"[..], |found| {
    ///     starts.push(found.start);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(starts, [1, 5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn scan_reader(
        &self,
        reader: impl io::Read,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> io::Result<()> {
        let mut stream = self.stream();
        stream::read_chunks(reader, |chunk| Ok(stream.feed(chunk, &mut on_match)?))?;
        stream.finish(on_match).map(drop).map_err(io::Error::from)
    }

    /// How many patterns it was built from, repeated ones included.
    pub fn pattern_count(&self) -> usize {
        self.searcher.dictionary().len()
    }

    /// The bytes that it holds on the heap.
    pub fn memory_usage(&self) -> usize {
        self.searcher.heap_bytes()
    }

    /// The engine that a scan begins with. The choice may differ between releases.
    pub fn engine(&self) -> Engine {
        self.searcher.engine()
    }

    /// The engine that takes over when a filter meets too many candidates.
    pub fn automaton_engine(&self) -> Engine {
        self.searcher.automaton_engine()
    }

    /// The vector instructions in use.
    pub fn instruction_set(&self) -> InstructionSet {
        self.cpu.instruction_set()
    }

    /// The length of the longest pattern that can match, after folding.
    fn longest(&self) -> usize {
        self.searcher.longest()
    }

    /// `usual`, or more if chunks that short would spend their time at their edges.
    fn worthwhile_chunk(&self, usual: usize) -> usize {
        usual.max(self.longest().saturating_mul(16))
    }

    /// Whether every occurrence in the folded text is a match.
    fn takes_all(&self) -> bool {
        self.kind == MatchKind::All && !self.whole_words
    }

    fn has_leftmost_links(&self) -> bool {
        self.searcher.selection() != Selection::All
    }

    #[inline]
    fn consume(&self, text: &[u8], consumer: &mut impl Consumer) -> Result<(), Error> {
        if self.takes_all() && self.folding.is_none() {
            let _ = self
                .searcher
                .scan(text, &mut Plain { dictionary: self.searcher.dictionary(), consumer });
            Ok(())
        } else {
            self.consume_by_rules(text, consumer)
        }
    }

    /// Out of line, to keep a plain scan of a short text cheap.
    #[inline(never)]
    fn consume_by_rules(&self, text: &[u8], consumer: &mut impl Consumer) -> Result<(), Error> {
        self.stream().consume(text, true, consumer).map(drop)
    }
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher")
            .field("patterns", &self.pattern_count())
            .field("kind", &self.kind)
            .field("ignore_case", &self.folding.is_some())
            .field("whole_words", &self.whole_words)
            .field("engine", &self.engine())
            .finish_non_exhaustive()
    }
}

#[inline]
fn enough_memory<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("the search failed: {error}"))
}
