//! Visible spellings of bytes and characters, for tables, traces and pictures.
//!
//! No spelling holds a blank, so blanks can part them without quotes.

use std::iter;

use pmatch::regex::Symbol;
pub use textwrap::core::display_width as width;

/// `a`, `␣`, `\n`, `\\` or `\xc3`.
pub fn of_byte(byte: u8) -> String {
    match byte {
        b' ' => "␣".to_owned(),
        b'"' | b'\'' => char::from(byte).to_string(),
        _ => byte.escape_ascii().to_string(),
    }
}

/// As [`of_byte`], or `é`, or `\u{202e}` for a character that does not show on its own.
pub fn of_symbol(symbol: Symbol) -> String {
    match symbol {
        Symbol::Invalid(byte) => of_byte(byte),
        Symbol::Char(character) if character.is_ascii() => of_byte(character as u8),
        Symbol::Char(character) => character.escape_debug().to_string(),
    }
}

/// The characters of `bytes`, each with its offset.
pub fn symbols(bytes: &[u8]) -> impl Iterator<Item = (usize, Symbol)> {
    let mut end = 0;
    iter::from_fn(move || {
        let (symbol, len) = Symbol::first(&bytes[end..])?;
        end += len;
        Some((end - len, symbol))
    })
}

/// A string, cut short with `…` if it is long.
pub fn of_string(bytes: &[u8]) -> String {
    const MOST_CHARACTERS: usize = 32;
    let mut glyphs = symbols(bytes).map(|(_, symbol)| of_symbol(symbol));
    let shown: String = glyphs.by_ref().take(MOST_CHARACTERS).collect();
    if glyphs.next().is_some() { shown + "…" } else { shown }
}

/// A byte inside a sentence.
pub fn quoted(byte: u8) -> String {
    format!("‘{}’", of_byte(byte))
}

/// A string inside a sentence.
pub fn quoted_string(bytes: &[u8]) -> String {
    format!("‘{}’", of_string(bytes))
}

/// `a ≠ b`.
pub fn unequal(seen: u8, expected: u8) -> String {
    format!("{} ≠ {}", of_byte(seen), of_byte(expected))
}

/// `{a, b}`.
pub fn set(items: impl IntoIterator<Item: ToString>) -> String {
    let items: Vec<String> = items.into_iter().map(|item| item.to_string()).collect();
    format!("{{{}}}", items.join(", "))
}

/// `1 shift` or `2 shifts`.
pub fn count(number: u64, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

/// The different bytes of `pattern`, ascending.
pub fn alphabet(pattern: &[u8]) -> Vec<u8> {
    (0..=u8::MAX).filter(|byte| pattern.contains(byte)).collect()
}

/// `A` to `Z`, then `AA`: DFA states go by letters, since their sets hold numbers.
pub fn dfa_state(index: usize) -> String {
    let letter = char::from(b'A' + (index % 26) as u8);
    if index < 26 { letter.to_string() } else { format!("{}{letter}", dfa_state(index / 26 - 1)) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn everything_shows_and_nothing_is_blank() {
        assert_eq!(of_string(b"a b\t\\\"\x1b\xff"), r#"a␣b\t\\"\x1b\xff"#);
        assert_eq!(of_string("é語\u{a0}\u{202e}\u{ffff}".as_bytes()), r"é語\u{a0}\u{202e}\u{ffff}");
        assert_eq!(of_string(&[b'a'; 33]), "a".repeat(32) + "…");
    }

    #[test]
    fn dfa_states_are_named_as_spreadsheet_columns() {
        assert_eq!([0, 25, 26, 27, 701, 702].map(dfa_state), ["A", "Z", "AA", "AB", "ZZ", "AAA"]);
    }
}
