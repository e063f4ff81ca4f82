//! The whole-word test.

use std::ops::Range;

use unicode_general_category::{GeneralCategory as Category, get_general_category};

use super::Match;
use super::tail::Window;
use crate::utf8::{self, Decoded};

/// The most bytes on either side of a match that the test reads.
pub(super) const CONTEXT: usize = 4;

pub(super) fn is_word_char(char: char) -> bool {
    char == '_'
        || matches!(
            get_general_category(char),
            Category::UppercaseLetter
                | Category::LowercaseLetter
                | Category::TitlecaseLetter
                | Category::ModifierLetter
                | Category::OtherLetter
                | Category::DecimalNumber
                | Category::NonspacingMark
                | Category::SpacingMark
        )
}

/// `None` if that depends on text that has not arrived.
#[inline(always)]
pub(super) fn is_whole_word(text: &Window<'_>, is_last: bool, found: Match) -> Option<bool> {
    let ascii_at = |at: u64| {
        let at = usize::try_from(at.wrapping_sub(text.chunk_start)).ok()?;
        text.chunk.get(at).filter(|byte| byte.is_ascii())
    };
    let is_word_byte = |byte: &u8| byte.is_ascii_alphanumeric() | (*byte == b'_');
    match (ascii_at(found.start.wrapping_sub(1)), ascii_at(found.end)) {
        (Some(before), Some(after)) => Some(!(is_word_byte(before) | is_word_byte(after))),
        _ => is_whole_word_by_chars(text, is_last, found),
    }
}

fn is_whole_word_by_chars(text: &Window<'_>, is_last: bool, found: Match) -> Option<bool> {
    let mut buffer = [0; CONTEXT];
    let before = found.start.saturating_sub(CONTEXT as u64)..found.start;
    if utf8::last(gather(text, before, &mut buffer)).is_some_and(is_word_char) {
        return Some(false);
    }
    let after = found.end..text.end().min(found.end + CONTEXT as u64);
    match utf8::first(gather(text, after, &mut buffer)) {
        Decoded::Char(char) => Some(!is_word_char(char)),
        Decoded::Incomplete if !is_last => None,
        Decoded::Incomplete | Decoded::Invalid => Some(true),
    }
}

fn gather<'a>(text: &Window<'a>, range: Range<u64>, buffer: &'a mut [u8; CONTEXT]) -> &'a [u8] {
    let [earlier, later] = text.get(range);
    if earlier.is_empty() {
        return later;
    }
    let joined = &mut buffer[..earlier.len() + later.len()];
    joined[..earlier.len()].copy_from_slice(earlier);
    joined[earlier.len()..].copy_from_slice(later);
    joined
}
