//! Searches of a text in memory that carry no state and allocate nothing.
//!
//! They serve a text whose offsets the options do not move: one that is not rewritten, or a short
//! one that only has its ASCII letters lowered. Any other text is left to a stream, and so is one
//! with so many occurrences that only a stream's methods stay linear, or with both an occurrence and
//! an exception. Near matches always need a stream.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::found::Match;
use super::leftmost;
use super::rules::OCCURRENCES_PER_BYTE;
use crate::buffer::Buffer;
use crate::cpu::Cpu;
use crate::dictionary::{Dictionary, Hit, MatchKind, Sink};
use crate::padded;
use crate::simd::with_lanes;
use crate::text::WholeWords;

/// The longest text that is copied to the stack, and whose matches are kept there.
pub(super) const SHORT_TEXT: usize = 2 << 10;

/// Up to this length a table walks a text in one lane, since that can stop at any byte.
const SINGLE_WALK: usize = 256;

/// A match in a short text.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShortMatch {
    pattern: u32,
    start: u16,
    end: u16,
}

pub(super) type ShortMatches = Buffer<ShortMatch, SHORT_TEXT>;

impl From<ShortMatch> for Match {
    #[inline(always)]
    fn from(ShortMatch { pattern, start, end }: ShortMatch) -> Self {
        Self { pattern: pattern as usize, start: start.into(), end: end.into() }
    }
}

impl From<Match> for ShortMatch {
    #[inline(always)]
    fn from(Match { pattern, start, end }: Match) -> Self {
        Self { pattern: pattern as u32, start: start as u16, end: end as u16 }
    }
}

impl Matcher {
    /// Whether a quick test shows that `text` has no match. It spares most lines all the set-up.
    #[inline(always)]
    pub(super) fn rules_out(&self, text: &[u8]) -> bool {
        self.rewriting.is_none() && self.near.is_none() && self.searcher.rules_out(text)
    }

    /// Whether `text` has a match, or `None` if a stream has to tell.
    #[inline]
    pub(super) fn slice_has_match(&self, text: &[u8]) -> Option<bool> {
        if self.rules_out(text) {
            return Some(false);
        }
        if let Some(table) = self.searcher.lone_table()
            && text.len() <= SINGLE_WALK
            && !self.settings.may_refuse
        {
            match &self.rewriting {
                None => return Some(table.reaches_output(text, |byte| byte)),
                Some(rewriting) if rewriting.only_lowers_ascii() && table.steps_by_bytes() => {
                    return Some(table.reaches_output(text, |byte| byte.to_ascii_lowercase()));
                }
                Some(_) => {}
            }
        }
        self.first_occurrence(text).map(|first| first.is_some())
    }

    /// The first occurrence whose edges pass, by its end. `None` if a stream has to tell.
    #[inline]
    pub(super) fn first_occurrence(&self, text: &[u8]) -> Option<Option<Match>> {
        let mut sink = First { edge_test: self.edge_test(text), refused: 0, found: None };
        let flow =
            self.with_rewritten(text, |text| self.searcher.scan_to_first(text, &mut sink))?;
        let is_known = sink.found.map_or(flow.is_continue(), |_| !self.may_have_exception(text));
        is_known.then_some(sink.found)
    }

    /// Puts the matches of a short text in `found`, or returns `None` if a stream has to.
    #[inline(never)]
    pub(super) fn short_matches(&self, text: &[u8], found: &mut ShortMatches) -> Option<()> {
        if text.len() > SHORT_TEXT {
            return None;
        }
        let mut sink = All { edge_test: self.edge_test(text), matcher: self, offered: 0, found };
        self.with_rewritten(text, |text| self.searcher.scan(text, &mut sink))?.continue_value()?;
        (found.is_empty() || !self.may_have_exception(text)).then_some(())
    }

    #[inline(always)]
    fn may_have_exception(&self, text: &[u8]) -> bool {
        self.exceptions.as_deref().is_some_and(|exceptions| exceptions.may_match(text))
    }

    #[inline(never)]
    fn may_match(&self, text: &[u8]) -> bool {
        text.len() > SHORT_TEXT || self.slice_has_match(text) != Some(false)
    }

    /// Calls `search` with the text as the engines are to see it, if that needs no rewriter.
    #[inline(always)]
    fn with_rewritten<R>(&self, text: &[u8], search: impl FnOnce(&[u8]) -> R) -> Option<R> {
        let mut room = [MaybeUninit::uninit(); padded::room_for(SHORT_TEXT)];
        let rewritten = match &self.rewriting {
            _ if self.near.is_some() => return None,
            None => text,
            Some(rewriting) if text.len() > SHORT_TEXT || !rewriting.only_lowers(text) => {
                return None;
            }
            Some(_) if self.settings.ignore_case => lowered(self.searcher.cpu(), text, &mut room),
            Some(_) => text,
        };
        Some(search(rewritten))
    }

    #[inline(always)]
    fn edge_test<'a>(&'a self, text: &'a [u8]) -> EdgeTest<'a> {
        EdgeTest { dictionary: self.searcher.dictionary(), words: self.settings.words(), text }
    }
}

#[inline(always)]
fn lowered<'a>(cpu: Cpu, text: &[u8], room: &'a mut [MaybeUninit<u8>]) -> &'a [u8] {
    let lower = |byte: u8| byte.to_ascii_lowercase();
    // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
    let copy = with_lanes!(cpu, |V| unsafe { padded::copy::<V>(text, room, lower) });
    &copy[padded::BEFORE..][..text.len()]
}

/// Turns hits into occurrences, and tests them for whole words.
#[derive(Clone, Copy)]
struct EdgeTest<'a> {
    dictionary: &'a Dictionary,
    words: Option<WholeWords<'a>>,
    /// The original.
    text: &'a [u8],
}

impl EdgeTest<'_> {
    #[inline(always)]
    fn occurrence(self, offset: usize, hit: Hit) -> Match {
        let end = offset + hit.end();
        // Only a table from a forged file finds a pattern that is longer than the text before it.
        let start = end.saturating_sub(self.dictionary.len_of(hit.tag()));
        Match { pattern: hit.tag().index(), start: start as u64, end: end as u64 }
    }

    #[inline(always)]
    fn passes(self, found: Match) -> bool {
        self.words.is_none_or(|words| words.is_whole(self.text, found.start..found.end))
    }
}

/// Whether so many occurrences up to `end` are too many to look at one by one in linear time.
#[inline(always)]
fn are_too_many(occurrences: usize, end: usize) -> bool {
    occurrences as u64 > OCCURRENCES_PER_BYTE * (end + SHORT_TEXT) as u64
}

/// Breaks at the first occurrence that passes, or after too many that do not.
struct First<'a> {
    edge_test: EdgeTest<'a>,
    refused: usize,
    found: Option<Match>,
}

impl Sink for First<'_> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        hits.iter().try_for_each(|&hit| {
            let found = self.edge_test.occurrence(offset, hit);
            if self.edge_test.passes(found) {
                self.found = Some(found);
                return ControlFlow::Break(());
            }
            self.refused += 1;
            if are_too_many(self.refused, found.range().end) {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        })
    }
}

/// Keeps the matches. It breaks if they do not fit, or there are too many occurrences.
struct All<'a> {
    edge_test: EdgeTest<'a>,
    matcher: &'a Matcher,
    offered: usize,
    found: &'a mut ShortMatches,
}

impl Sink for All<'_> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        let (edge_test, chosen) = (self.edge_test, self.found.len());
        self.offered += hits.len();
        if hits.len() > self.found.room() || are_too_many(self.offered, edge_test.text.len()) {
            return ControlFlow::Break(());
        }
        self.found.extend_if(
            hits.len(),
            #[inline(always)]
            |index| {
                let found = edge_test.occurrence(offset, hits[index]);
                (found.into(), edge_test.passes(found))
            },
        );
        if self.matcher.settings.kind != MatchKind::All {
            let chosen = leftmost::choose(self.matcher.settings.kind, self.found, chosen, 0);
            self.found.truncate(chosen);
        }
        ControlFlow::Continue(())
    }

    fn next_start(&self, offset: isize) -> isize {
        match self.matcher.has_leftmost_links() {
            true => leftmost::next_start(self.found, offset.max(0) as u64) as isize,
            false => offset,
        }
    }
}
