//! The engines by name.

use std::fmt;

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
    /// A filter that looks up each word of the text. It serves only whole words, and not with
    /// `normalize`, `ignore_accents` or `ignore_chars`; there the matcher picks another.
    Words,
}

impl Engine {
    /// Every engine that serves all options.
    pub const ALL: &[Self] = &[Self::Vector, Self::Hashed, Self::Dfa, Self::Compact];
}

impl fmt::Display for Engine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Vector => "vector",
            Self::Hashed => "hashed",
            Self::Dfa => "dfa",
            Self::Compact => "compact",
            Self::Words => "words",
        })
    }
}
