//! What a search needs to know about the patterns as a whole.

use memchr::{memchr, memchr2};

use crate::io::input::Expectation;

/// The last byte of a curly apostrophe in UTF-8. Other characters have it too.
const CURLY_END: u8 = 0x99;

/// Facts that are gathered while a list is read, so that no search goes through it again.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    /// What the patterns take for granted about the text. An escape names a byte, so it
    /// implies no encoding.
    pub expectation: Expectation,
    /// The length of the longest.
    pub longest: usize,
    /// One of them holds a line feed.
    pub has_line_feed: bool,
    /// If not, none has an apostrophe, straight or curly.
    pub may_have_apostrophe: bool,
    /// grep's empty pattern was given. It takes no place in the list.
    pub has_empty: bool,
}

impl Profile {
    /// Takes one more pattern into account, and the way that it was written.
    #[inline]
    pub fn add(&mut self, pattern: &[u8], typed: &[u8]) {
        self.expectation.add(typed);
        self.expectation.utf16_mark |= matches!(pattern, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        self.longest = self.longest.max(pattern.len());
        // Patterns are short, so one loop is quicker than a search for each byte.
        let (mut line_feed, mut space, mut apostrophe) = (false, false, false);
        for &byte in pattern {
            line_feed |= byte == b'\n';
            space |= byte == b' ';
            apostrophe |= (byte == b'\'') | (byte == CURLY_END);
        }
        self.has_line_feed |= line_feed;
        self.expectation.phrases |= space;
        self.may_have_apostrophe |= apostrophe;
    }

    /// Notes the spaces and apostrophes of a whole list of lines at once.
    pub(super) fn add_punctuation(&mut self, lines: &[u8]) {
        self.expectation.phrases |= memchr(b' ', lines).is_some();
        self.may_have_apostrophe |= memchr2(b'\'', CURLY_END, lines).is_some();
    }
}
