//! Where whole words may start and end. This reads the original text.

use std::net::Ipv4Addr;

use super::rewriting::MAX_RUN;
use super::set::CharSet;
use super::tail::Window;
use super::unicode::{Classes, WordPart, is_mark, is_unspaced};
use crate::utf8::{self, Decoded};

/// How many characters before a mark its base may be. No language comes near this, and it bounds
/// the time of a test and the memory of a stream. A mark that is further off is a word character.
const BASE_REACH: usize = 32;

const MAX_ADDRESS: usize = "255.255.255.255".len();

#[derive(Clone, Copy)]
pub(crate) struct WholeWords<'a> {
    pub joiners: &'a CharSet,
    pub unspaced: bool,
    pub hosts: bool,
    pub classes: &'static Classes,
}

/// The tests give `None` if the answer depends on text that has not arrived.
impl WholeWords<'_> {
    /// The most bytes after an offset that the tests read: an IPv4 address, a joiner and the
    /// character after it.
    pub const AFTER: usize = MAX_ADDRESS + 8;

    /// The most bytes before an offset that the tests read.
    pub fn before(self) -> usize {
        // A joiner and the character before it, then the way to that one's base.
        8 + if self.unspaced { MAX_RUN + 4 } else { 4 * BASE_REACH }
    }

    #[inline(always)]
    pub(super) fn may_start(self, text: &Window<'_>, is_last: bool, at: u64) -> Option<bool> {
        match self.ascii_at(text, at.wrapping_sub(1)) {
            Some(is_word) => Some(!is_word),
            None if self.unspaced && is_before_han(text, at) => Some(true),
            None => {
                self.may_start_by_chars(CharReader { text, is_last, classes: self.classes }, at)
            }
        }
    }

    #[inline(always)]
    pub(super) fn may_end(self, text: &Window<'_>, is_last: bool, at: u64) -> Option<bool> {
        match self.ascii_at(text, at) {
            Some(is_word) => Some(!is_word),
            None if is_before_han(text, at) => Some(self.unspaced),
            None => self.may_end_by_chars(CharReader { text, is_last, classes: self.classes }, at),
        }
    }

    pub(super) fn has_word_char_after(self, text: &Window<'_>, at: u64) -> bool {
        let text = CharReader { text, is_last: true, classes: self.classes };
        text.after(at).flatten().is_some_and(|char| text.is_word_char(char, at))
    }

    pub(super) fn has_word_char_before(self, text: &Window<'_>, at: u64) -> bool {
        let text = CharReader { text, is_last: true, classes: self.classes };
        text.before(at).is_some_and(|char| text.is_word_char(char, at - char.len_utf8() as u64))
    }

    /// Whether the byte at `at` is a word character, if it alone decides the test beside it.
    #[inline(always)]
    fn ascii_at(self, text: &Window<'_>, at: u64) -> Option<bool> {
        let at = usize::try_from(at.wrapping_sub(text.chunk_start)).ok()?;
        let byte = *text.chunk.get(at).filter(|byte| byte.is_ascii())?;
        let is_word = is_ascii_word(byte);
        let is_ascii_at = |at: usize| text.chunk.get(at).is_some_and(u8::is_ascii);
        if self.unspaced && !(is_ascii_at(at.wrapping_sub(1)) & is_ascii_at(at + 1)) {
            return None;
        }
        (is_word | !self.joiners.contains(char::from(byte))).then_some(is_word)
    }

    fn may_start_by_chars(self, text: CharReader<'_>, at: u64) -> Option<bool> {
        let Some(before) = text.before(at) else { return Some(true) };
        let start = at - before.len_utf8() as u64;
        if text.is_word_char(before, start) {
            return self.splits_unspaced(text, at);
        }
        if self.hosts && before == '.' && !self.is_address(text, at)? {
            return Some(true);
        }
        Some(!self.joins(text, before, start)?)
    }

    /// Whether the word that starts at `at` is an IPv4 address.
    fn is_address(self, text: CharReader<'_>, at: u64) -> Option<bool> {
        let (mut bytes, mut len, mut dots) = ([0; MAX_ADDRESS], 0, 0);
        while len < MAX_ADDRESS
            && let Some(char @ ('0'..='9' | '.')) = text.after(at + len as u64)?
            && (char != '.' || dots < 3)
        {
            (bytes[len], len, dots) = (char as u8, len + 1, dots + u8::from(char == '.'));
        }
        let is_valid =
            str::from_utf8(&bytes[..len]).is_ok_and(|word| word.parse::<Ipv4Addr>().is_ok());
        Some(is_valid && self.may_end_by_chars(text, at + len as u64)?)
    }

    fn may_end_by_chars(self, text: CharReader<'_>, at: u64) -> Option<bool> {
        let Some(after) = text.after(at)? else { return Some(true) };
        if text.is_word_char(after, at) {
            return self.splits_unspaced(text, at);
        }
        Some(!self.joins(text, after, at)?)
    }

    /// Whether `char`, which starts at `at`, makes one word of its neighbours.
    fn joins(self, text: CharReader<'_>, char: char, at: u64) -> Option<bool> {
        let end = at + char.len_utf8() as u64;
        Some(
            self.joiners.contains(char)
                && text
                    .before(at)
                    .is_some_and(|last| text.is_word_char(last, at - last.len_utf8() as u64))
                && text.after(end)?.is_some_and(|next| text.is_word_char(next, end))
                && !self.splits_unspaced(text, at)?
                && !self.splits_unspaced(text, end)?,
        )
    }

    /// Whether a character of an unspaced script, with its marks, starts or ends at `at`.
    fn splits_unspaced(self, text: CharReader<'_>, at: u64) -> Option<bool> {
        if !self.unspaced {
            return Some(false);
        }
        match text.after(at)? {
            Some(after) if (self.classes.is_mark)(after) => return Some(false),
            Some(after) if is_unspaced(after) => return Some(true),
            _ => {}
        }
        let mut start = at;
        while let Some(before) = text.before(start).filter(|_| at - start <= MAX_RUN as u64) {
            if !(self.classes.is_mark)(before) {
                return Some(is_unspaced(before));
            }
            start -= before.len_utf8() as u64;
        }
        Some(false)
    }
}

/// Whether the empty string is a whole word of `text`: whether some place between its characters,
/// each with its marks, has no word character on either side.
pub fn has_empty_word(text: &[u8]) -> bool {
    let window = Window { earlier: &[], chunk: text, chunk_start: 0 };
    let reader = CharReader { text: &window, is_last: true, classes: &Classes::UNICODE };
    let (mut at, mut follows_word) = (0, false);
    while at < text.len() {
        let char = reader.after(at as u64).flatten();
        let is_word = char.is_some_and(|char| reader.is_word_char(char, at as u64));
        if !(follows_word || is_word || at > 0 && char.is_some_and(is_mark)) {
            return true;
        }
        (at, follows_word) = (at + char.map_or(1, char::len_utf8), is_word);
    }
    !follows_word
}

#[inline(always)]
pub(super) fn is_ascii_word(byte: u8) -> bool {
    static IS_WORD: [bool; 256] = {
        let (mut table, mut byte) = ([false; 256], 0_u8);
        while byte.is_ascii() {
            table[byte as usize] = byte.is_ascii_alphanumeric() || byte == b'_';
            byte += 1;
        }
        table
    };
    IS_WORD[usize::from(byte)]
}

/// The commonest letters of unspaced text need no table.
#[inline(always)]
fn is_before_han(text: &Window<'_>, at: u64) -> bool {
    text.four_at(at).is_some_and(|bytes| (0x4E00..0xA000).contains(&utf8::short_code(bytes)))
}

#[derive(Clone, Copy)]
struct CharReader<'a> {
    text: &'a Window<'a>,
    is_last: bool,
    classes: &'static Classes,
}

impl CharReader<'_> {
    /// For `char`, which starts at `at`.
    #[inline]
    fn is_word_char(self, char: char, at: u64) -> bool {
        match (self.classes.word_part)(char) {
            WordPart::LikeBase => self.has_word_as_base(at),
            part => part == WordPart::Always,
        }
    }

    fn has_word_as_base(self, mut at: u64) -> bool {
        for _ in 0..BASE_REACH {
            let Some(before) = self.before(at) else { return false };
            match (self.classes.word_part)(before) {
                WordPart::LikeBase | WordPart::Transparent => at -= before.len_utf8() as u64,
                base => return base == WordPart::Always,
            }
        }
        true
    }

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
