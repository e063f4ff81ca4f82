//! Reads single characters out of bytes that need not be UTF-8.

use std::hint::select_unpredictable;

/// What some bytes begin with.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Decoded {
    Char(char),
    /// The first byte is part of no character.
    Invalid,
    /// No bytes, or the beginning of a character.
    Incomplete,
}

#[inline(always)]
pub(crate) fn first(bytes: &[u8]) -> Decoded {
    let join = |high: u8, rest: &[u8]| {
        rest.iter().fold(u32::from(high), |code, byte| code << 6 | u32::from(byte & 0x3F))
    };
    // A code below `least` has a shorter form, which makes this one invalid.
    let (code, least) = match *bytes {
        [a @ ..0x80, ..] => return Decoded::Char(char::from(a)),
        [a @ 0xC0..0xE0, b @ 0x80..0xC0, ..] => (join(a & 0x1F, &[b]), 0x80),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => (join(a & 0x0F, &[b, c]), 0x800),
        [a @ 0xF0..0xF8, b @ 0x80..0xC0, c @ 0x80..0xC0, d @ 0x80..0xC0, ..] => {
            (join(a & 0x07, &[b, c, d]), 0x1_0000)
        }
        [_, _, _, _, ..] => return Decoded::Invalid,
        _ => return cut_short(bytes),
    };
    char::from_u32(code).filter(|_| code >= least).map_or(Decoded::Invalid, Decoded::Char)
}

/// The code of the character of two or three bytes that `bytes` begin with, with no branch on
/// which it is, and with no test for a shorter form. For anything else it is past every code.
#[inline(always)]
pub(crate) fn short_code(bytes: &[u8]) -> u32 {
    let word = bytes.first_chunk().map_or(0, |&bytes| u32::from_be_bytes(bytes));
    let of_two = (word >> 18 & 0x7C0) | (word >> 16 & 0x3F);
    let of_three = (word >> 12 & 0xF000) | (word >> 10 & 0xFC0) | (word >> 8 & 0x3F);
    let longer = select_unpredictable(word & 0xF0C0_C000 == 0xE080_8000, of_three, u32::MAX);
    select_unpredictable(word & 0xE0C0_0000 == 0xC080_0000, of_two, longer)
}

/// The character of three bytes that `bytes` begin with, if a byte follows it. Where most are such,
/// this is faster than [`first`].
#[inline(always)]
pub(crate) fn first_of_three(bytes: &[u8]) -> Option<char> {
    let word = u32::from_le_bytes(*bytes.first_chunk()?);
    let code = (word & 0x0F) << 12 | (word >> 2 & 0xFC0) | (word >> 16 & 0x3F);
    char::from_u32(code).filter(|_| (word & 0xC0_C0F0 == 0x80_80E0) & (code >= 0x800))
}

/// For fewer than four bytes that do not begin with a character.
#[cold]
fn cut_short(bytes: &[u8]) -> Decoded {
    match str::from_utf8(bytes) {
        Err(error) if error.error_len().is_some() => Decoded::Invalid,
        _ => Decoded::Incomplete,
    }
}

/// The character that `bytes` end with, if they end with a whole one.
#[inline]
pub(crate) fn last(bytes: &[u8]) -> Option<char> {
    let is_continuation = |byte: &u8| byte.leading_ones() == 1;
    let len = 1 + bytes.iter().rev().take(4).position(|byte| !is_continuation(byte))?;
    match first(&bytes[bytes.len() - len..]) {
        Decoded::Char(char) if char.len_utf8() == len => Some(char),
        _ => None,
    }
}
