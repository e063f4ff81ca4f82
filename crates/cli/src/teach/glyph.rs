//! Visible spellings of bytes and characters, for tables, traces and pictures.
//!
//! No spelling holds a blank, so blanks can part them without quotes. One with right-to-left letters
//! stands between Unicode's directional isolates, so that it reads forwards and leaves the signs and
//! numbers around it in their places.

use std::iter;
use std::ops::Range;

use pmatch::regex::Symbol;
pub use textwrap::core::display_width as width;

const FIRST_STRONG_ISOLATE: char = '\u{2068}';
const LEFT_TO_RIGHT_ISOLATE: char = '\u{2066}';
const POP_ISOLATE: char = '\u{2069}';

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
    joined(vec![bare(symbol)])
}

fn bare(symbol: Symbol) -> String {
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

/// What a reader takes for the characters of `bytes`: each with its accents or vowel points, and
/// with the offsets of its bytes. They are not isolated.
pub fn characters(bytes: &[u8]) -> Vec<(Range<usize>, String)> {
    let mut characters: Vec<(Range<usize>, String)> = Vec::new();
    let mut symbols = symbols(bytes).peekable();
    while let Some((start, symbol)) = symbols.next() {
        let end = symbols.peek().map_or(bytes.len(), |&(next, _)| next);
        match (symbol, characters.last_mut()) {
            (Symbol::Char(mark), Some((span, base))) if is_mark(mark) && !is_escape(base) => {
                span.end = end;
                base.push(mark);
            }
            _ => characters.push((start..end, bare(symbol))),
        }
    }
    characters
}

/// Whether `character` shows only on top of another, which is when a string leaves it unescaped.
fn is_mark(character: char) -> bool {
    !character.is_ascii()
        && character.escape_debug().len() > 1
        && format!("a{character}").escape_debug().count() == 2
}

fn is_escape(glyph: &str) -> bool {
    glyph.starts_with('\\')
}

/// A string, however long.
pub fn of_whole_string(bytes: &[u8]) -> String {
    joined(characters(bytes).into_iter().map(|(_, glyph)| glyph).collect())
}

/// A string, cut short with `…` if it is long.
pub fn of_string(bytes: &[u8]) -> String {
    const MOST_CHARACTERS: usize = 32;
    let Some((end, _)) = symbols(bytes).nth(MOST_CHARACTERS) else { return of_whole_string(bytes) };
    let shown = characters(&bytes[..end]).into_iter().map(|(_, glyph)| glyph);
    joined(shown.chain(["…".to_owned()]).collect())
}

fn joined(glyphs: Vec<String>) -> String {
    if !glyphs.iter().any(|glyph| glyph.contains(is_right_to_left)) {
        return glyphs.concat();
    }
    // Or `\xd7` would show as `xd7\`.
    let kept_whole = |glyph: String| match is_escape(&glyph) {
        true => format!("{LEFT_TO_RIGHT_ISOLATE}{glyph}{POP_ISOLATE}"),
        false => glyph,
    };
    let glyphs: String = glyphs.into_iter().map(kept_whole).collect();
    format!("{FIRST_STRONG_ISOLATE}{glyphs}{POP_ISOLATE}")
}

/// Whether it is in one of the ranges that Unicode keeps for right-to-left scripts.
fn is_right_to_left(character: char) -> bool {
    matches!(
        u32::from(character),
        0x590..=0x8ff | 0xfb1d..=0xfdff | 0xfe70..=0xfeff | 0x10800..=0x10fff | 0x1e800..=0x1efff
    )
}

/// For terminals and Graphviz, which may show isolates as boxes. Those in users' text are
/// already escaped.
pub fn without_isolates(text: &str) -> String {
    text.replace([FIRST_STRONG_ISOLATE, LEFT_TO_RIGHT_ISOLATE, POP_ISOLATE], "")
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
    fn a_mark_stays_on_its_letter() {
        assert_eq!(of_string("हिंदी e\u{301}".as_bytes()), "हिंदी␣e\u{301}");
        assert_eq!(of_string("\u{301}\n\u{301}".as_bytes()), r"\u{301}\n\u{301}");
        assert_eq!(
            characters("e\u{301}語".as_bytes()),
            [(0..3, "e\u{301}".into()), (3..6, "語".into())]
        );
    }

    #[test]
    fn only_right_to_left_strings_are_isolated() {
        let spelled = of_string(&"של".as_bytes()[..3]);
        assert_eq!(spelled, "\u{2068}ש\u{2066}\\xd7\u{2069}\u{2069}");
        assert_eq!(without_isolates(&spelled), r"ש\xd7");
        assert_eq!(without_isolates(&of_string("\u{2068}".as_bytes())), r"\u{2068}");
    }

    #[test]
    fn dfa_states_are_named_as_spreadsheet_columns() {
        assert_eq!([0, 25, 26, 27, 701, 702].map(dfa_state), ["A", "Z", "AA", "AB", "ZZ", "AAA"]);
    }
}
