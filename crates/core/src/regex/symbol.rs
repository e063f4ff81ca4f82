//! What expressions and texts are made of.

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
        let join = |high: u8, rest: &[u8]| {
            rest.iter().fold(u32::from(high), |code, byte| code << 6 | u32::from(byte & 0x3F))
        };
        // A code below `least` has a shorter form, which makes this one invalid.
        let (code, least, len) = match *bytes {
            [] => return None,
            [a @ ..0x80, ..] => return Some((Self::Char(char::from(a)), 1)),
            [a @ 0xC0..0xE0, b @ 0x80..0xC0, ..] => (join(a & 0x1F, &[b]), 0x80, 2),
            [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => {
                (join(a & 0x0F, &[b, c]), 0x800, 3)
            }
            [a @ 0xF0..0xF8, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
                (join(a & 0x07, &[b, c, d]), 0x1_0000, 4)
            }
            [a, ..] => return Some((Self::Invalid(a), 1)),
        };
        Some(match char::from_u32(code) {
            Some(character) if code >= least => (Self::Char(character), len),
            _ => (Self::Invalid(bytes[0]), 1),
        })
    }
}
