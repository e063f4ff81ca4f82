//! Why a dictionary could not be saved or loaded.

use std::collections::TryReserveError;
use std::{fmt, io};

/// Why a dictionary could not be saved or loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Error {
    /// The bytes do not begin as a saved dictionary does.
    Foreign,
    /// The bytes end too soon.
    Cut {
        /// How many there are.
        len: u64,
    },
    /// The bytes are not as they were written. This says how that shows.
    Damaged(&'static str),
    /// A later release wrote it, with something that this one cannot do without. This says what.
    TooNew(&'static str),
    /// A replacer was asked for, and the dictionary has no replacements.
    NoReplacements,
    /// There is not one label for each pattern.
    LabelCount {
        /// How many patterns there are.
        patterns: usize,
        /// How many labels there are.
        labels: usize,
    },
    /// A pattern, label or replacement has 4 GiB or more.
    StringTooLong,
    /// The dictionary could not be built, or memory ran out.
    Build(crate::Error),
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Foreign => f.write_str("not a dictionary saved by pmatch"),
            Self::Cut { len } => write!(f, "the saved dictionary is cut short, at {len} bytes"),
            Self::Damaged(sign) => write!(f, "the saved dictionary is damaged: {sign}"),
            Self::TooNew(unknown) => {
                write!(f, "the saved dictionary needs a later release of pmatch, for {unknown}")
            }
            Self::NoReplacements => f.write_str("the saved dictionary has no replacements"),
            Self::LabelCount { patterns, labels } => {
                write!(f, "{labels} labels for {patterns} patterns: give one for each")
            }
            Self::StringTooLong => f.write_str("a string of 4 GiB or more cannot be saved"),
            Self::Build(error) => error.fmt(f),
        }
    }
}

impl std::error::Error for Error {}

impl From<crate::Error> for Error {
    fn from(error: crate::Error) -> Self {
        Self::Build(error)
    }
}

impl From<TryReserveError> for Error {
    fn from(error: TryReserveError) -> Self {
        Self::Build(error.into())
    }
}

impl From<Error> for io::Error {
    fn from(error: Error) -> Self {
        match error {
            Error::Build(error) => error.into(),
            _ => Self::new(io::ErrorKind::InvalidData, error),
        }
    }
}
