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
    #[inline]
    pub fn first(bytes: &[u8]) -> Option<(Self, usize)> {
        Some(match utf8::first(bytes) {
            Decoded::Char(character) => (Self::Char(character), character.len_utf8()),
            Decoded::Invalid | Decoded::Incomplete => (Self::Invalid(*bytes.first()?), 1),
        })
    }
}
