//! Where whole words may start and end. This reads the original text.

use super::rewriting::MAX_RUN;
use super::set::CharSet;
use super::tail::Window;
use super::unicode::{is_mark, is_unspaced, is_word_char};
use crate::utf8::{self, Decoded};

#[derive(Clone, Copy)]
pub(crate) struct Words<'a> {
    pub joiners: &'a CharSet,
    pub unspaced: bool,
}

/// The tests give `None` if the answer depends on text that has not arrived.
impl Words<'_> {
    /// The most bytes after an offset that the tests read: a joiner and the character after it.
    pub const AFTER: usize = 8;

    /// The most bytes before an offset that the tests read.
    pub fn before(self) -> usize {
        Self::AFTER + if self.unspaced { MAX_RUN + 4 } else { 0 }
    }

    #[inline(always)]
    pub(super) fn may_start(self, text: &Window<'_>, is_last: bool, at: u64) -> Option<bool> {
        match self.ascii_at(text, at.wrapping_sub(1)) {
            Some(is_word) => Some(!is_word),
            None if self.unspaced && is_before_han(text, at) => Some(true),
            None => self.may_start_by_chars(Reader { text, is_last }, at),
        }
    }

    #[inline(always)]
    pub(super) fn may_end(self, text: &Window<'_>, is_last: bool, at: u64) -> Option<bool> {
        match self.ascii_at(text, at) {
            Some(is_word) => Some(!is_word),
            None if is_before_han(text, at) => Some(self.unspaced),
            None => self.may_end_by_chars(Reader { text, is_last }, at),
        }
    }

    /// Whether the byte at `at` is a word character, if it alone decides the test beside it.
    #[inline(always)]
    fn ascii_at(self, text: &Window<'_>, at: u64) -> Option<bool> {
        let at = usize::try_from(at.wrapping_sub(text.chunk_start)).ok()?;
        let byte = *text.chunk.get(at).filter(|byte| byte.is_ascii())?;
        let is_word = byte.is_ascii_alphanumeric() | (byte == b'_');
        let is_ascii_at = |at: usize| text.chunk.get(at).is_some_and(u8::is_ascii);
        if self.unspaced && !(is_ascii_at(at.wrapping_sub(1)) & is_ascii_at(at + 1)) {
            return None;
        }
        (is_word | !self.joiners.contains(char::from(byte))).then_some(is_word)
    }

    fn may_start_by_chars(self, text: Reader<'_>, at: u64) -> Option<bool> {
        let Some(before) = text.before(at) else { return Some(true) };
        if is_word_char(before) {
            return self.splits_unspaced(text, at);
        }
        Some(!self.joins(text, before, at - before.len_utf8() as u64)?)
    }

    fn may_end_by_chars(self, text: Reader<'_>, at: u64) -> Option<bool> {
        let Some(after) = text.after(at)? else { return Some(true) };
        if is_word_char(after) {
            return self.splits_unspaced(text, at);
        }
        Some(!self.joins(text, after, at)?)
    }

    /// Whether `char`, which starts at `at`, makes one word of its neighbours.
    fn joins(self, text: Reader<'_>, char: char, at: u64) -> Option<bool> {
        let end = at + char.len_utf8() as u64;
        Some(
            self.joiners.contains(char)
                && text.before(at).is_some_and(is_word_char)
                && text.after(end)?.is_some_and(is_word_char)
                && !self.splits_unspaced(text, at)?
                && !self.splits_unspaced(text, end)?,
        )
    }

    /// Whether a character of an unspaced script, with its marks, starts or ends at `at`.
    fn splits_unspaced(self, text: Reader<'_>, at: u64) -> Option<bool> {
        if !self.unspaced {
            return Some(false);
        }
        match text.after(at)? {
            Some(after) if is_mark(after) => return Some(false),
            Some(after) if is_unspaced(after) => return Some(true),
            _ => {}
        }
        let mut start = at;
        while let Some(before) = text.before(start).filter(|_| at - start <= MAX_RUN as u64) {
            if !is_mark(before) {
                return Some(is_unspaced(before));
            }
            start -= before.len_utf8() as u64;
        }
        Some(false)
    }
}

/// The commonest letters of unspaced text need no table.
#[inline(always)]
fn is_before_han(text: &Window<'_>, at: u64) -> bool {
    text.four_at(at).is_some_and(|bytes| (0x4E00..0xA000).contains(&utf8::short_code(bytes)))
}

#[derive(Clone, Copy)]
struct Reader<'a> {
    text: &'a Window<'a>,
    is_last: bool,
}

impl Reader<'_> {
    fn before(self, at: u64) -> Option<char> {
        self.text.char_before(at)
    }

    /// `Some(None)` at an invalid byte or the end of the text.
    fn after(self, at: u64) -> Option<Option<char>> {
        match self.text.char_after(at) {
            Decoded::Char(char) => Some(Some(char)),
            Decoded::Incomplete if !self.is_last => None,
            Decoded::Incomplete | Decoded::Invalid => Some(None),
        }
    }
}
