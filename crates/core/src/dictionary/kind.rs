//! The kinds of match. An engine that knows the kind may leave out occurrences that cannot win.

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
    /// Occurrences that overlap are one match, which spans them all and has the pattern of the
    /// leftmost longest. Those that only touch stay apart. So no byte of any occurrence is left out.
    Cover,
}

impl MatchKind {
    #[inline(always)]
    pub(crate) fn is_leftmost(self) -> bool {
        matches!(self, Self::LeftmostLongest | Self::LeftmostFirst)
    }

    /// The kind for replacing, where matches must not overlap.
    pub(crate) fn disjoint(self) -> Self {
        if self == Self::All { Self::LeftmostLongest } else { self }
    }
}
