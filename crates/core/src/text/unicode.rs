//! The classes of characters that the options speak of. The tests hold the lists of ranges to
//! Unicode's own files.

use std::ops::RangeInclusive;

use unicode_general_category::{GeneralCategory as Category, get_general_category};

/// The look-ups that words need, as pointers for the reason that `linked` gives.
pub(crate) struct Classes {
    pub(super) word_part: fn(char) -> WordPart,
    pub(super) is_mark: fn(char) -> bool,
    pub is_letter: fn(char) -> bool,
}

impl Classes {
    pub(super) const UNICODE: Self = Self { word_part, is_mark, is_letter };
}

/// What a character means to a word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum WordPart {
    /// A letter, a digit or `_`.
    Always,
    /// A mark, which is a word character if its base is.
    LikeBase,
    /// No word character, but it can stand between a mark and its base.
    Transparent,
    Never,
}

#[inline]
fn word_part(char: char) -> WordPart {
    match get_general_category(char) {
        Category::UppercaseLetter
        | Category::LowercaseLetter
        | Category::TitlecaseLetter
        | Category::ModifierLetter
        | Category::OtherLetter
        | Category::DecimalNumber => WordPart::Always,
        Category::NonspacingMark | Category::SpacingMark => WordPart::LikeBase,
        Category::EnclosingMark => WordPart::Transparent,
        _ => match char {
            '_' => WordPart::Always,
            // The zero-width non-joiner and joiner.
            '\u{200C}' | '\u{200D}' => WordPart::Transparent,
            _ => WordPart::Never,
        },
    }
}

/// Whether `char` is a word character wherever it stands, even if it is the result of folding case.
fn is_letter(char: char) -> bool {
    // The mark U+0345 folds to an iota.
    word_part(char) == WordPart::Always && !is_mark(char) && char != 'ι'
}

/// With the half-width voicing marks of kana, which Unicode files as letters.
#[inline]
pub(super) fn is_mark(char: char) -> bool {
    matches!(char, '\u{FF9E}' | '\u{FF9F}')
        || matches!(
            get_general_category(char),
            Category::NonspacingMark | Category::SpacingMark | Category::EnclosingMark
        )
}

/// The vowels and final consonants of a decomposed Hangul syllable.
pub(super) fn is_trailing_jamo(char: char) -> bool {
    matches!(char, '\u{1161}'..='\u{11FF}' | '\u{D7B0}'..='\u{D7FB}')
}

/// The composed syllables of Hangul.
pub(super) const SYLLABLES: RangeInclusive<char> = '\u{AC00}'..='\u{D7A3}';

/// The two or three jamo of one of the [`SYLLABLES`] in UTF-8, and their length. Unlike the
/// library's decomposition it has no branch on the final consonant, which is hard to predict.
#[inline(always)]
pub(super) fn jamo_of(syllable: char) -> ([u8; 16], usize) {
    let index = u32::from(syllable) - u32::from(*SYLLABLES.start());
    let (initial, vowel, last) = (index / (21 * 28), index / 28 % 21, index % 28);
    let encode = |code: u32| u128::from(0x80_80E1 | (code >> 6 & 0x3F) << 8 | (code & 0x3F) << 16);
    let bytes =
        encode(0x1100 + initial) | encode(0x1161 + vowel) << 24 | encode(0x11A7 + last) << 48;
    (bytes.to_le_bytes(), 6 + 3 * usize::from(last != 0))
}

/// The combining diacritical marks, then the points of Hebrew and of Arabic.
pub(super) fn is_accent(char: char) -> bool {
    matches!(
        u32::from(char),
        0x300..=0x36F
            | 0x591..=0x5BD | 0x5BF | 0x5C1 | 0x5C2 | 0x5C4 | 0x5C5 | 0x5C7
            | 0x64B..=0x65F | 0x670
    )
}

/// The property `Default_Ignorable_Code_Point`.
pub(super) fn is_default_ignorable(char: char) -> bool {
    matches!(
        u32::from(char),
        0xAD | 0x34F | 0x61C | 0x115F | 0x1160 | 0x17B4 | 0x17B5 | 0x180B..=0x180F
            | 0x200B..=0x200F | 0x202A..=0x202E | 0x2060..=0x206F | 0x3164 | 0xFE00..=0xFE0F
            | 0xFEFF | 0xFFA0 | 0xFFF0..=0xFFF8 | 0x1BCA0..=0x1BCA3 | 0x1D173..=0x1D17A
            | 0xE0000..=0xE0FFF
    )
}

/// The blocks of the scripts that are written without spaces.
#[inline]
pub fn is_unspaced(char: char) -> bool {
    let code = u32::from(char);
    let is_han = matches!(
        code,
        0x2E80..=0x2FDF | 0x3005..=0x3007 | 0x3021..=0x3029 | 0x3038..=0x303C | 0x3400..=0x4DBF
            | 0x4E00..=0x9FFF | 0xF900..=0xFAFF | 0x16FE2 | 0x16FE3 | 0x20000..=0x3FFFF
    );
    let is_kana = matches!(
        code,
        0x3031..=0x3035 | 0x3040..=0x30FF | 0x31F0..=0x31FF | 0x32D0..=0x32FE | 0x3300..=0x3357
            | 0xFF66..=0xFF9F | 0x1AFF0..=0x1B16F | 0x1F200
    );
    let is_thai_or_lao = matches!(code, 0xE00..=0xEFF);
    let is_khmer = matches!(code, 0x1780..=0x17FF | 0x19E0..=0x19FF);
    let is_myanmar =
        matches!(code, 0x1000..=0x109F | 0xA9E0..=0xA9FF | 0xAA60..=0xAA7F | 0x116D0..=0x116FF);
    is_han || is_kana || is_thai_or_lao || is_khmer || is_myanmar
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_character_that_folds_to_a_letter_is_a_word_character() {
        for char in ('\0'..=char::MAX).filter(|&char| word_part(char) != WordPart::Always) {
            let folded = caseless::default_case_fold_str(char.encode_utf8(&mut [0; 4]));
            assert!(!folded.chars().any(is_letter), "{char:?}");
        }
    }
}
