//! The one error type of building and searching.

use std::collections::TryReserveError;
use std::{fmt, io};

use crate::limits::{MAX_PATTERNS, MAX_STATES};

/// Why a dictionary could not be built or a search could not go on.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// A pattern has no bytes.
    EmptyPattern {
        /// The pattern's index.
        index: usize,
    },
    /// A pattern is not valid UTF-8, while case is ignored or matching is loose in another way.
    InvalidUtf8 {
        /// The pattern's index.
        index: usize,
    },
    /// The patterns need more than [`MAX_STATES`] states.
    TooManyStates,
    /// There are more than [`MAX_PATTERNS`] patterns.
    TooManyPatterns,
    /// An instruction set was forced that this processor lacks.
    UnsupportedInstructionSet,
    /// The replacements are neither one for all patterns nor one for each.
    ReplacementCount {
        /// How many patterns there are.
        patterns: usize,
        /// How many replacements there are.
        replacements: usize,
    },
    /// An allocation failed.
    OutOfMemory,
    /// The options leave nothing of a pattern.
    IgnoredPattern {
        /// The pattern's index.
        index: usize,
    },
    /// The characters to ignore, or the joiners, are too many.
    SetTooLarge {
        /// How many characters outside ASCII a set may have. Consecutive code points that are
        /// given in order count as one.
        limit: usize,
    },
    /// A pattern has [`MAX_STATES`] bytes or more, once the options have rewritten it.
    PatternTooLong {
        /// The pattern's index.
        index: usize,
    },
    /// Text is normalised, and a character to ignore also has a decomposed spelling that would stay.
    ComposedCharInSet {
        /// The character, such as `é`.
        char: char,
    },
    /// Text is normalised, which leaves nothing of a character to equate, or more than a letter and
    /// one mark; or its letter and mark are equal to those of a character in another set.
    CannotEquate {
        /// The character, such as `ﬁ`.
        char: char,
    },
    /// The sets to equate are too large.
    TooManyEquated {
        /// How many bytes they may have in all, with one between each two sets.
        limit: usize,
    },
    /// An exception is empty, is rewritten to nothing, is too long, or must be UTF-8 and is not.
    InvalidException {
        /// The exception's index.
        index: usize,
    },
    /// Both edits and mismatches are allowed.
    EditsAndMismatches,
    /// Too many edits or mismatches are allowed.
    DistanceTooLarge {
        /// The most that may be.
        limit: usize,
    },
    /// A pattern has no more than twice as many characters as there may be mismatches.
    PatternTooShort {
        /// The pattern's index.
        index: usize,
        /// How many characters it needs, once the options have rewritten it.
        least: usize,
    },
}

impl Error {
    /// For an error that came from a list in which the pattern had another index.
    pub(crate) fn at_pattern(self, index: usize) -> Self {
        match self {
            Self::PatternTooLong { .. } => Self::PatternTooLong { index },
            other => other,
        }
    }

    /// For an error that came from the exceptions, which were compiled as patterns.
    pub(crate) fn of_exception(self) -> Self {
        match self {
            Self::EmptyPattern { index }
            | Self::InvalidUtf8 { index }
            | Self::IgnoredPattern { index }
            | Self::PatternTooLong { index } => Self::InvalidException { index },
            other => other,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::EmptyPattern { index } => write!(f, "pattern {index} is empty"),
            Self::InvalidUtf8 { index } => {
                write!(f, "pattern {index} must be valid UTF-8 to ignore case or to match loosely")
            }
            Self::TooManyStates => write!(
                f,
                "the patterns need more than {MAX_STATES} states (one for each distinct prefix)"
            ),
            Self::TooManyPatterns => write!(f, "there are more than {MAX_PATTERNS} patterns"),
            Self::UnsupportedInstructionSet => {
                f.write_str("this processor lacks the instruction set that was asked for")
            }
            Self::ReplacementCount { patterns, replacements } => write!(
                f,
                "{replacements} replacements for {patterns} patterns: give one, or one for each"
            ),
            Self::IgnoredPattern { index } => {
                write!(f, "pattern {index} has only characters that the options ignore")
            }
            Self::SetTooLarge { limit } => write!(
                f,
                "a set has more than {limit} characters outside ASCII \
                 (consecutive code points in order count as one)"
            ),
            Self::PatternTooLong { index } => {
                write!(f, "pattern {index} is too long: it must be under {MAX_STATES} bytes")
            }
            Self::ComposedCharInSet { char } => write!(
                f,
                "cannot ignore {char:?} in normalised text, where it equals several characters \
                 (a letter and its marks, or jamo): ignore all of those too, or do not normalise"
            ),
            Self::CannotEquate { char } => write!(
                f,
                "cannot equate {char:?} in normalised text, where it is not one character of its \
                 own: leave it out, or do not normalise"
            ),
            Self::TooManyEquated { limit } => {
                write!(f, "the sets to equate have more than {limit} bytes")
            }
            Self::InvalidException { index } => write!(
                f,
                "exception {index} is empty or too long, has only characters that the options \
                 ignore, or is not the valid UTF-8 that they need"
            ),
            Self::EditsAndMismatches => f.write_str("allow edits or mismatches, but not both"),
            Self::DistanceTooLarge { limit } => {
                write!(f, "at most {limit} edits or mismatches can be allowed")
            }
            Self::PatternTooShort { index, least } => write!(
                f,
                "pattern {index} is too short for so many mismatches: it needs {least} characters"
            ),
            Self::OutOfMemory => f.write_str("out of memory"),
        }
    }
}

impl std::error::Error for Error {}

impl From<TryReserveError> for Error {
    fn from(_: TryReserveError) -> Self {
        Self::OutOfMemory
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            // Wrapping the error would allocate.
            Error::OutOfMemory => io::ErrorKind::OutOfMemory.into(),
            _ => Self::new(io::ErrorKind::InvalidInput, error),
        }
    }
}
