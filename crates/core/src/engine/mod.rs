//! The engines: an automaton in, a scanner out.

mod buffer;
mod choose;
mod dictionary;
mod filter;
mod rarity;
mod searcher;
mod table;

use std::fmt;
use std::ops::ControlFlow;

pub(crate) use searcher::{Scan, Searcher, Selection};
pub use table::Scanner;

use crate::automaton::MAX_PATTERNS;

/// A way to scan. A [`Matcher`](crate::Matcher) picks its own; forcing one is for tests and
/// benchmarks, and never changes the matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Engine {
    /// A filter that tests a few byte offsets of a whole vector of text at once.
    Vector,
    /// A filter that looks up the hashes of sampled q-grams.
    Hashed,
    /// The automaton as a full table. It holds 65,536 states; past that, `Compact` stands in.
    Dfa,
    /// The automaton as a double array.
    Compact,
}

impl Engine {
    /// Every engine.
    pub const ALL: &[Self] = &[Self::Vector, Self::Hashed, Self::Dfa, Self::Compact];
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Vector => "vector",
            Self::Hashed => "hashed",
            Self::Dfa => "dfa",
            Self::Compact => "compact",
        })
    }
}

/// A pattern's index, and its length if that is short. Dense matches are those of short patterns,
/// and for them this spares a look-up that would often miss the cache.
///
/// Two private buffers keep a bare number in a tag's place: a run's length, in `table::outputs`, and
/// a member of the dictionary, in `filter::verify`.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tag(u32);

impl Tag {
    const LEN_BITS: u32 = u32::BITS - MAX_PATTERNS.ilog2();

    fn new(index: u32, len: usize) -> Self {
        Self(index << Self::LEN_BITS | if len < 1 << Self::LEN_BITS { len as u32 } else { 0 })
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 >> Self::LEN_BITS) as usize
    }

    #[inline(always)]
    pub fn short_len(self) -> Option<u32> {
        Some(self.0 % (1 << Self::LEN_BITS)).filter(|&len| len > 0)
    }
}

/// A match as the engines report it. As one word, hits sort by end and are made a vector at a time.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Hit(u64);

impl Hit {
    #[inline(always)]
    fn new(end: usize, tag: Tag) -> Self {
        Self((end as u64) << 32 | u64::from(tag.0))
    }

    /// Exclusive, and relative to the offset of its batch.
    #[inline(always)]
    pub fn end(self) -> usize {
        (self.0 >> 32) as usize
    }

    #[inline(always)]
    pub fn tag(self) -> Tag {
        Tag(self.0 as u32)
    }
}

/// Where the engines send their matches. They come in batches, so that an engine is compiled
/// once and not once for each callback.
pub(crate) trait Sink {
    /// Takes the next matches, ordered by end and then longest first.
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()>;

    /// The same for matches from a table, which with leftmost links are not every occurrence.
    fn take_walked(&mut self, offset: usize, hits: &mut [Hit]) -> ControlFlow<()> {
        self.take(offset, hits)
    }

    /// A sink that only counts gives its counter, and an engine may add to it instead of listing.
    fn tally(&mut self) -> Option<&mut u64> {
        None
    }

    /// The first offset from `offset` on where a match that is still to come may start. With
    /// leftmost links the automaton's state depends on where it starts, and only the sink knows.
    fn next_start(&self, offset: usize) -> usize {
        offset
    }
}
