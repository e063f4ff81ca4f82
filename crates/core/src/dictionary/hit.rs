//! An occurrence as the engines report it, and where they send it.

use std::ops::ControlFlow;

use crate::limits::MAX_PATTERNS;

/// A pattern's index, and its length if that is short. Dense matches are those of short patterns,
/// and for them this spares a look-up that would often miss the cache. No pattern's tag is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Tag(pub u32);

impl Tag {
    pub const NONE: Self = Self(0);

    const LEN_BITS: u32 = u32::BITS - MAX_PATTERNS.ilog2();
    /// Stands for this length and all above it.
    const LONG: usize = (1 << Self::LEN_BITS) - 1;

    #[inline(always)]
    pub fn new(index: usize, len: usize) -> Self {
        Self((index << Self::LEN_BITS | len.min(Self::LONG)) as u32)
    }

    /// Whether it could be the tag of one of so many patterns.
    #[inline(always)]
    pub fn is_valid(self, patterns: usize) -> bool {
        (self.index() < patterns) & (self.least_len() > 0)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        (self.0 >> Self::LEN_BITS) as usize
    }

    /// The pattern has this many bytes or, if it is long, more.
    #[inline(always)]
    pub fn least_len(self) -> usize {
        self.0 as usize & Self::LONG
    }

    #[inline(always)]
    pub fn short_len(self) -> Option<usize> {
        Some(self.least_len()).filter(|&len| len < Self::LONG)
    }
}

/// An occurrence: its end and its pattern's [`Tag`]. It is one word, so that vector instructions
/// can write several at once.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Hit(u64);

impl Hit {
    #[inline(always)]
    pub fn new(end: usize, tag: Tag) -> Self {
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

    /// A sink that only counts gives its counter, and an engine may add to it instead of listing.
    fn tally(&mut self) -> Option<&mut u64> {
        None
    }

    /// The first offset from `offset` on where a match that is still to come may start. With
    /// leftmost links the automaton's state depends on where it starts, and only the sink knows.
    /// Offsets in earlier chunks are negative.
    fn next_start(&self, offset: isize) -> isize {
        offset
    }
}
