//! How much text around an offset decides the matches there, for a search of a part of a text.

use std::ops::Range;

use super::compiled::Matcher;
use crate::text::{LinkedRewriting, WholeWords};

impl Matcher {
    /// Where a match that ends at `at` starts at the earliest, if it has `len` bytes when rewritten.
    pub(super) fn margin_before(&self, text: &[u8], at: usize, len: usize) -> usize {
        let reach = |rewriting: &LinkedRewriting| rewriting.reach_back(&text[..at], len);
        at.saturating_sub(self.rewriting.as_ref().map_or(len, reach))
    }

    /// Where a search must begin to read, to find the occurrences that start at `at` or later.
    pub(super) fn lead_in(&self, text: &[u8], at: usize) -> usize {
        self.margin_before(text, at, self.near.as_ref().map_or(0, |near| near.margins().0))
    }

    /// The end of all that decides the matches that start before `at`.
    pub(super) fn margin_after(&self, text: &[u8], at: usize) -> usize {
        let len = self.near.as_ref().map_or(self.longest(), |near| near.margins().1);
        let reach = |rewriting: &LinkedRewriting| rewriting.reach(&text[at..], len);
        let own = at + self.rewriting.as_ref().map_or(len, reach) + WholeWords::AFTER;
        let of_exceptions = self.exceptions.as_deref().map(|each| each.margin_after(text, at));
        text.len().min(own.max(of_exceptions.unwrap_or(0)))
    }
}

/// The part of `text` that decides [`Matcher::match_at`], for a caller that must first convert it.
pub fn deciding_range(matcher: &Matcher, text: &[u8], at: usize) -> Range<usize> {
    let mut start = matcher.lead_in(text, at);
    if let Some(exceptions) = matcher.exceptions.as_deref() {
        start = exceptions.margin_before(text, start, exceptions.longest());
    }
    let for_edges = matcher.settings.words().map_or(0, WholeWords::before);
    start.saturating_sub(for_edges)..matcher.margin_after(text, at)
}
