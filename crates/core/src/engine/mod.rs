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

pub(crate) use dictionary::Dictionary;
pub(crate) use searcher::{Scan, Searcher};
pub use table::Scanner;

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

/// A match as the engines report it.
#[derive(Clone, Copy, Debug)]
#[repr(C)]
pub(crate) struct Hit {
    /// Exclusive, and relative to the offset of its batch.
    pub end: u32,
    pub pattern: u32,
}

/// Where the engines send their matches. They come in batches, so that an engine is compiled
/// once and not once for each callback.
pub(crate) trait Sink {
    /// Takes the next matches, ordered by end and then longest first.
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()>;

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
