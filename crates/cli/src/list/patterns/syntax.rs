//! How the text of one pattern is read.

use std::ops::Range;

use anyhow::anyhow;
use memchr::memchr2;

use crate::io::input::Encoding;

/// How the text of a pattern is read.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Syntax {
    /// Read \xNN, \n, \r, \t and \\ in patterns as the bytes they stand for
    #[arg(long)]
    pub escapes: bool,

    /// Remove white space and invisible characters from both ends of each pattern
    #[arg(long)]
    pub trim: bool,

    /// Decode pattern files from this encoding, unless they have a byte-order mark
    #[arg(long, value_name = "NAME", default_value = "auto", hide_default_value = true)]
    pub pattern_encoding: Encoding,
}

/// Whether a character takes up no room: a soft hyphen, or a mark of joining or of direction.
pub fn is_invisible(character: char) -> bool {
    matches!(
        character,
        '\u{ad}' | '\u{34f}' | '\u{61c}' | '\u{180e}' | '\u{200b}'..='\u{200f}'
            | '\u{202a}'..='\u{202e}' | '\u{2060}'..='\u{2069}' | '\u{feff}'
    )
}

/// What is left without white space and invisible characters at the ends. Text that is pasted
/// from the web often ends in a no-break or zero-width space.
#[inline(always)]
pub fn trimmed(text: &[u8]) -> Range<usize> {
    // No character that is trimmed starts with one of these bytes.
    let is_kept = |byte: u8| matches!(byte, b'!'..=b'~' | 0xC3..=0xCC | 0xCE..=0xD7 | 0xE4..=0xEE);
    match *text {
        [first, .., b'!'..=b'~'] | [first, .., 0xC3..=0xCC | 0xCE..=0xD7, 0x80..=0xBF]
            if is_kept(first) =>
        {
            0..text.len()
        }
        [first, .., 0xE4..=0xEE, _, 0x80..=0xBF] if is_kept(first) => 0..text.len(),
        _ => trimmed_by_characters(text),
    }
}

fn trimmed_by_characters(text: &[u8]) -> Range<usize> {
    // Windows' `copy` still ends a file with it.
    const DOS_END: char = '\x1A';
    let is_blank = |character: char| {
        character.is_whitespace() || is_invisible(character) || character == DOS_END
    };
    let (rest, kept) = match str::from_utf8(text) {
        Ok(text) => (text.trim_start_matches(is_blank).len(), text.trim_matches(is_blank).len()),
        Err(_) => (text.trim_ascii_start().len(), text.trim_ascii().len()),
    };
    text.len() - rest..text.len() - rest + kept
}

/// The length of the first line, and of its end: LF, CRLF, CR, or CRLF that was converted twice.
#[inline]
pub fn first_line(text: &[u8]) -> (usize, usize) {
    let len = memchr2(b'\n', b'\r', text).unwrap_or(text.len());
    match text[len..] {
        [b'\r', b'\n', ..] => (len, 2),
        [b'\r', b'\r', b'\n', ..] => (len, 3),
        _ => (len, 1),
    }
}

/// The lines of a list, without their ends.
pub fn lines(mut text: &[u8]) -> impl Iterator<Item = &[u8]> {
    std::iter::from_fn(move || {
        let (len, ending) = (!text.is_empty()).then(|| first_line(text))?;
        let line = &text[..len];
        text = text.get(len + ending..).unwrap_or_default();
        Some(line)
    })
}

/// The bytes that `--escapes` makes of `typed`. They are never more.
pub fn unescape(typed: &[u8]) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(typed.len());
    let mut rest = typed;
    while !rest.is_empty() {
        let (byte, after) = first_byte(rest).ok_or_else(|| {
            let place = String::from_utf8_lossy(&rest[..rest.len().min(4)]);
            anyhow!(r#"bad escape at "{place}": the escapes are \xNN, \n, \r, \t and \\"#)
        })?;
        bytes.push(byte);
        rest = after;
    }
    Ok(bytes)
}

/// The first byte that `typed` stands for, and the rest of `typed`.
fn first_byte(typed: &[u8]) -> Option<(u8, &[u8])> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    match typed {
        [b'\\', b'n', rest @ ..] => Some((b'\n', rest)),
        [b'\\', b'r', rest @ ..] => Some((b'\r', rest)),
        [b'\\', b't', rest @ ..] => Some((b'\t', rest)),
        [b'\\', b'\\', rest @ ..] => Some((b'\\', rest)),
        [b'\\', b'x', high, low, rest @ ..] => Some((hex(high)? << 4 | hex(low)?, rest)),
        [b'\\', ..] | [] => None,
        [byte, rest @ ..] => Some((*byte, rest)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_short_cuts_of_trimming_miss_no_character() {
        for character in '\0'..='\u{10000}' {
            for text in [format!("{character}ab"), format!("ab{character}")] {
                let text = text.as_bytes();
                assert_eq!(trimmed(text), trimmed_by_characters(text), "{character:?}");
            }
        }
    }
}
