//! A matcher's options as one plain value.

use crate::dictionary::MatchKind;

/// With the patterns, all that decides the matches. [`MatcherBuilder`](crate::MatcherBuilder)
/// explains each option, at the method of its name.
///
/// ```
/// let mut options = pmatch::Options::default();
/// options.ignore_case = true;
/// let matcher = options.builder().build(["Oslo"])?;
/// assert_eq!(matcher.options(), options);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Options<'a> {
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub whole_words: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub loose_spaces: bool,
    pub unspaced: bool,
    pub ignore_chars: &'a str,
    pub joiners: &'a str,
    pub hosts: bool,
    pub loose_punctuation: bool,
    /// The sets, parted by line feeds.
    pub equate: &'a str,
    pub edits: u8,
    pub mismatches: u8,
}

impl Options<'_> {
    /// Whether text is normalised, which ignoring accents also does.
    #[inline]
    pub fn normalizes(&self) -> bool {
        self.normalize | self.ignore_accents
    }

    /// Whether edits or mismatches are allowed.
    #[inline]
    pub fn is_near(&self) -> bool {
        self.edits | self.mismatches != 0
    }

    /// Whether characters are dropped, so that a match can be far longer than its pattern.
    pub fn drops_chars(&self) -> bool {
        self.normalizes() || self.loose_spaces || !self.ignore_chars.is_empty()
    }
}
