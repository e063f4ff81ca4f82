//! How a function of `pmatch.h` fails: with a status, and never by unwinding into C.

use std::ffi::{c_char, c_int};
use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use pmatch::{Error, saved};

/// Success. A function that returns any other status has written none of its outputs.
pub const PMATCH_OK: c_int = 0;
/// A pointer is NULL that must not be, or a length is larger than any object.
pub const PMATCH_ERROR_ARGUMENT: c_int = 1;
/// The flags are unknown, or hold both leftmost kinds.
pub const PMATCH_ERROR_FLAGS: c_int = 2;
/// A pattern is empty, or has only characters that the options ignore.
/// `pmatch_refused_pattern` or `pmatch_builder_refused` says which.
pub const PMATCH_ERROR_EMPTY_PATTERN: c_int = 3;
/// A pattern is not UTF-8, while case is ignored or matching is loose in another way.
/// `pmatch_refused_pattern` or `pmatch_builder_refused` says which.
pub const PMATCH_ERROR_INVALID_UTF8: c_int = 4;
/// There are more than 2^28 patterns, or they have more than 2^28 distinct prefixes.
pub const PMATCH_ERROR_TOO_LARGE: c_int = 5;
/// An allocation failed.
pub const PMATCH_ERROR_NO_MEMORY: c_int = 6;
/// The processor lacks the instruction set that the flags force.
pub const PMATCH_ERROR_UNSUPPORTED: c_int = 7;
/// The replacements are neither one for all patterns nor one for each.
pub const PMATCH_ERROR_REPLACEMENT_COUNT: c_int = 8;
/// The function that writes the output returned non-zero.
pub const PMATCH_ERROR_WRITE: c_int = 9;
/// A bug in the library.
pub const PMATCH_ERROR_INTERNAL: c_int = 10;
/// A set of characters is not UTF-8, or has more than 64 ranges of characters outside ASCII. Or
/// text is normalised, and a composed character is to be ignored without all of its parts. Or
/// the sets to equate are too large, or have a character that normalising splits or drops.
pub const PMATCH_ERROR_SET: c_int = 11;
/// The bytes are not a saved dictionary.
pub const PMATCH_ERROR_FOREIGN: c_int = 12;
/// A saved dictionary ends too soon.
pub const PMATCH_ERROR_CUT: c_int = 13;
/// A saved dictionary is not as it was written.
pub const PMATCH_ERROR_DAMAGED: c_int = 14;
/// A saved dictionary needs a later release.
pub const PMATCH_ERROR_TOO_NEW: c_int = 15;
/// There is no match to give. The search itself did not fail.
pub const PMATCH_NO_MATCH: c_int = 16;
/// A builder's option is unknown, or its value is out of range or conflicts with another's.
pub const PMATCH_ERROR_OPTION: c_int = 17;
/// An exception is empty or too long, has only characters that the options ignore, or is not the
/// UTF-8 that they need. `pmatch_builder_refused` says which.
pub const PMATCH_ERROR_EXCEPTION: c_int = 18;
/// A pattern is too short for so many mismatches. `pmatch_builder_refused` says which.
pub const PMATCH_ERROR_SHORT_PATTERN: c_int = 19;

/// Explains a status, or says that it is unknown. The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn pmatch_strerror(status: c_int) -> *const c_char {
    match status {
        PMATCH_OK => c"success",
        PMATCH_ERROR_ARGUMENT => c"a pointer is NULL or a length is impossible",
        PMATCH_ERROR_FLAGS => c"the flags are unknown or conflict",
        PMATCH_ERROR_EMPTY_PATTERN => c"a pattern is empty, or the options ignore all of it",
        PMATCH_ERROR_INVALID_UTF8 => {
            c"a pattern must be valid UTF-8 to ignore case or to match loosely"
        }
        PMATCH_ERROR_TOO_LARGE => c"the dictionary is past the limit of 2^28 states or patterns",
        PMATCH_ERROR_NO_MEMORY => c"out of memory",
        PMATCH_ERROR_UNSUPPORTED => c"this processor lacks the instruction set that was asked for",
        PMATCH_ERROR_REPLACEMENT_COUNT => c"give one replacement, or one for each pattern",
        PMATCH_ERROR_WRITE => c"the output could not be written",
        PMATCH_ERROR_INTERNAL => c"internal error in pmatch",
        PMATCH_ERROR_SET => c"a set of characters is not valid UTF-8, or is too large, or has a character that normalising splits or drops",
        PMATCH_ERROR_FOREIGN => c"not a dictionary saved by pmatch",
        PMATCH_ERROR_CUT => c"the saved dictionary is cut short",
        PMATCH_ERROR_DAMAGED => c"the saved dictionary is damaged",
        PMATCH_ERROR_TOO_NEW => c"the saved dictionary needs a later release of pmatch",
        PMATCH_NO_MATCH => c"no match",
        PMATCH_ERROR_OPTION => c"an option is unknown, out of range, or in conflict with another",
        PMATCH_ERROR_EXCEPTION => c"an exception is empty, too long, all ignored, or not valid UTF-8",
        PMATCH_ERROR_SHORT_PATTERN => c"a pattern must have more than twice as many characters as mismatches",
        _ => c"unknown status",
    }
    .as_ptr()
}

/// The library's version, such as "1.2.3". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn pmatch_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

pub(super) struct Status(pub c_int);

impl From<Error> for Status {
    fn from(error: Error) -> Self {
        Self(match error {
            Error::EmptyPattern { .. } | Error::IgnoredPattern { .. } => PMATCH_ERROR_EMPTY_PATTERN,
            Error::SetTooLarge { .. } | Error::ComposedCharInSet { .. } => PMATCH_ERROR_SET,
            Error::TooManyEquated { .. } | Error::CannotEquate { .. } => PMATCH_ERROR_SET,
            Error::EditsAndMismatches | Error::DistanceTooLarge { .. } => PMATCH_ERROR_OPTION,
            Error::InvalidException { .. } => PMATCH_ERROR_EXCEPTION,
            Error::PatternTooShort { .. } => PMATCH_ERROR_SHORT_PATTERN,
            Error::InvalidUtf8 { .. } => PMATCH_ERROR_INVALID_UTF8,
            Error::TooManyStates | Error::TooManyPatterns => PMATCH_ERROR_TOO_LARGE,
            Error::PatternTooLong { .. } => PMATCH_ERROR_TOO_LARGE,
            Error::UnsupportedInstructionSet => PMATCH_ERROR_UNSUPPORTED,
            Error::ReplacementCount { .. } => PMATCH_ERROR_REPLACEMENT_COUNT,
            Error::OutOfMemory => PMATCH_ERROR_NO_MEMORY,
            _ => PMATCH_ERROR_INTERNAL,
        })
    }
}

/// The index of the string that `error` is about.
pub(super) fn refused_index(error: &Error) -> Option<usize> {
    match *error {
        Error::EmptyPattern { index }
        | Error::IgnoredPattern { index }
        | Error::InvalidUtf8 { index }
        | Error::InvalidException { index }
        | Error::PatternTooShort { index, .. }
        | Error::PatternTooLong { index } => Some(index),
        _ => None,
    }
}

impl From<saved::Error> for Status {
    fn from(error: saved::Error) -> Self {
        Self(match error {
            saved::Error::Build(error) => return error.into(),
            saved::Error::Foreign => PMATCH_ERROR_FOREIGN,
            saved::Error::Cut { .. } => PMATCH_ERROR_CUT,
            saved::Error::Damaged(_) => PMATCH_ERROR_DAMAGED,
            saved::Error::TooNew(_) => PMATCH_ERROR_TOO_NEW,
            saved::Error::NoReplacements => PMATCH_ERROR_REPLACEMENT_COUNT,
            saved::Error::StringTooLong => PMATCH_ERROR_TOO_LARGE,
            _ => PMATCH_ERROR_INTERNAL,
        })
    }
}

impl From<io::Error> for Status {
    fn from(error: io::Error) -> Self {
        let is_memory = error.kind() == io::ErrorKind::OutOfMemory;
        Self(if is_memory { PMATCH_ERROR_NO_MEMORY } else { PMATCH_ERROR_WRITE })
    }
}

#[inline(always)]
pub(super) fn guarded(body: impl FnOnce() -> Result<(), Status>) -> c_int {
    match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => PMATCH_OK,
        Ok(Err(Status(status))) => status,
        Err(_) => PMATCH_ERROR_INTERNAL,
    }
}
