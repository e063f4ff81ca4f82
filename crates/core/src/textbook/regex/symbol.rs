//! What expressions and texts are made of.

use crate::utf8::{self, Decoded};

/// One character of an expression or a text.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Symbol {
    /// A whole UTF-8 character.
    Char(char),
    /// A byte that is not part of one.
    Invalid(u8),
}

impl Symbol {
    /// The symbol that `bytes` starts with, and its length in bytes.
    ///
    /// ```
    /// use pmatch::regex::Symbol;
    ///
    /// assert_eq!(Symbol::first("été".as_bytes()), Some((Symbol::Char('é'), 2)));
    /// assert_eq!(Symbol::first(b"\xE9t\xE9"), Some((Symbol::Invalid(0xE9), 1)));
    /// assert_eq!(Symbol::first(b""), None);
    /// ```
    #[inline(always)]
    pub fn first(bytes: &[u8]) -> Option<(Self, usize)> {
        match utf8::first(bytes) {
            // From the first byte, the length is known sooner than the character is.
            Decoded::Char(it) => Some((Self::Char(it), bytes[0].leading_ones().max(1) as usize)),
            Decoded::Invalid | Decoded::Incomplete => Self::invalid(bytes),
        }
    }

    #[cold]
    fn invalid(bytes: &[u8]) -> Option<(Self, usize)> {
        Some((Self::Invalid(*bytes.first()?), 1))
    }

    /// A number of its own. Invalid bytes take those of surrogates, which no character has.
    #[inline]
    pub(super) fn code(self) -> usize {
        match self {
            Self::Char(character) => character as usize,
            Self::Invalid(byte) => 0xDC00 + usize::from(byte),
        }
    }
}
