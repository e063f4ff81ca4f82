//! A set of characters that needs no heap, so that the builder stays `Copy`.

use std::fmt;

use crate::Error;

/// The most ranges of consecutive characters, outside ASCII, that a set holds.
const MAX_RANGES: usize = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct CharSet {
    ascii: u128,
    /// The first `len` are in order, and do not touch.
    ranges: [(char, char); MAX_RANGES],
    len: usize,
    is_too_large: bool,
}

impl Default for CharSet {
    fn default() -> Self {
        Self { ascii: 0, ranges: [('\0', '\0'); MAX_RANGES], len: 0, is_too_large: false }
    }
}

impl CharSet {
    /// If they do not fit, [`check`](Self::check) says so.
    pub fn new(members: &str) -> Self {
        let mut set = Self::default();
        members.chars().for_each(|char| set.insert(char));
        set
    }

    pub fn check(&self) -> Result<(), Error> {
        if self.is_too_large { Err(Error::SetTooLarge { limit: MAX_RANGES }) } else { Ok(()) }
    }

    pub fn is_empty(&self) -> bool {
        self.ascii == 0 && self.len == 0
    }

    #[inline]
    pub fn contains(&self, char: char) -> bool {
        if char.is_ascii() {
            return self.ascii >> u32::from(char) & 1 == 1;
        }
        self.ranges[..self.len].iter().any(|&(first, last)| first <= char && char <= last)
    }

    /// The members, in order.
    pub fn chars(&self) -> impl Iterator<Item = char> {
        let others = self.ranges[..self.len].iter().flat_map(|&(first, last)| first..=last);
        ('\0'..='\x7f').filter(|&char| self.contains(char)).chain(others)
    }

    pub fn to_string(self) -> Result<String, Error> {
        let mut members = String::new();
        if !self.is_empty() {
            members.try_reserve_exact(self.chars().map(char::len_utf8).sum())?;
            members.extend(self.chars());
        }
        Ok(members)
    }

    pub fn insert(&mut self, char: char) {
        if char.is_ascii() {
            self.ascii |= 1 << u32::from(char);
            return;
        }
        let (ranges, code) = (&self.ranges[..self.len], u32::from(char));
        // The ranges from `from` to `to` hold the character or touch it, and become one.
        let from = ranges.partition_point(|&(_, last)| u32::from(last) + 1 < code);
        let to = ranges.partition_point(|&(first, _)| u32::from(first) <= code + 1);
        let joined =
            ranges[from..to].iter().fold((char, char), |a, b| (a.0.min(b.0), a.1.max(b.1)));
        let len = self.len + 1 - (to - from);
        if len > MAX_RANGES {
            self.is_too_large = true;
            return;
        }
        self.ranges.copy_within(to..self.len, from + 1);
        self.ranges[from] = joined;
        self.ranges[len..].fill(('\0', '\0'));
        self.len = len;
    }
}

impl fmt::Debug for CharSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_set().entries(self.chars()).finish()
    }
}
