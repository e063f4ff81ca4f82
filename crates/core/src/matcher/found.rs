//! What a search finds.

use std::ops::Range;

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
