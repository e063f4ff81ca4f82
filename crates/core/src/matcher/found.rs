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

impl MatchKind {
    /// The kind for replacing, where matches must not overlap.
    pub(crate) fn leftmost(self) -> Self {
        if self == Self::All { Self::LeftmostLongest } else { self }
    }
}
