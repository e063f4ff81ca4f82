//! What a search needs to know about the patterns as a whole.

use memchr::memchr;

use crate::io::input::Expectation;

/// Facts that are gathered while a list is read, so that no search goes through it again.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    /// What the patterns take for granted about the text. Escapes are bytes, and take nothing.
    pub expectation: Expectation,
    /// The length of the longest.
    pub longest: usize,
    /// One of them holds a line feed.
    pub has_line_feed: bool,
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
        self.has_line_feed |= memchr(b'\n', pattern).is_some();
    }
}
