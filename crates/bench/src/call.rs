//! The calls that programs make, and how pmatch makes them through its Rust interface.

use anyhow::Result;
use pmatch::{MatchKind, Matcher};

use crate::entrant::{Entrant, Tally};

/// What [`Call::Replace`] puts in the place of every match.
pub const REPLACEMENT: &[u8] = b"[redacted]";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Call {
    IsMatch,
    /// Whether there is a match in any letter case.
    IgnoreCase,
    /// The leftmost longest matches.
    Longest,
    /// Every match that stands as a whole word.
    Words,
    /// The text with its leftmost longest matches replaced.
    Replace,
}

impl Call {
    pub const ALL: [Self; 5] =
        [Self::IsMatch, Self::IgnoreCase, Self::Longest, Self::Words, Self::Replace];

    pub fn name(self) -> &'static str {
        match self {
            Self::IsMatch => "is-match",
            Self::IgnoreCase => "ignore-case",
            Self::Longest => "longest",
            Self::Words => "words",
            Self::Replace => "replace",
        }
    }

    /// Such a call reads next to nothing of a whole text.
    pub fn stops_at_first_match(self) -> bool {
        matches!(self, Self::IsMatch | Self::IgnoreCase)
    }

    /// The peers know nothing of case or words in other scripts.
    pub fn needs_ascii_patterns(self) -> bool {
        matches!(self, Self::IgnoreCase | Self::Words)
    }

    pub fn our_entrant(self, patterns: &[Vec<u8>]) -> Result<Entrant> {
        const NAME: &str = "pmatch";
        let builder = Matcher::builder();
        let is_match = |matcher: Matcher| {
            Entrant::for_call(NAME, move |text| Tally::verdict(text, matcher.is_match(text)))
        };
        let find_iter = |matcher: Matcher| {
            Entrant::for_call(NAME, move |text| {
                Tally::of(matcher.find_iter(text).map(|found| (found.pattern, found.end as usize)))
            })
        };
        Ok(match self {
            Self::IsMatch => is_match(builder.build(patterns)?),
            Self::IgnoreCase => is_match(builder.ignore_case(true).build(patterns)?),
            Self::Longest => find_iter(builder.kind(MatchKind::LeftmostLongest).build(patterns)?),
            Self::Words => find_iter(builder.whole_words(true).build(patterns)?),
            Self::Replace => {
                let replacer = builder.build_replacer(patterns, [REPLACEMENT])?;
                Entrant::for_call(NAME, move |text| replacer.replace(text))
            }
        })
    }
}
