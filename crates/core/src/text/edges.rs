//! Where in the rewritten text a match may start and end, and what those offsets were.

use std::ops::Range;

use super::excepted::{Excepted, ExceptedCursor};
use super::offsets::Segment;
use super::output::Output;
use super::rewriter::Rewriter;
use super::tail::Window;
use super::words::{WholeWords, is_ascii_word};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    /// With the offset in the original.
    At(u64),
    Refused,
    /// It depends on text that has not arrived.
    Unknown,
}

/// Tests the ends of occurrences in one chunk: they must lie between whole characters, at the edges
/// of words if that is asked for, and not both inside one exception.
pub(crate) struct Edges<'a> {
    /// `None` while offsets are their own originals.
    rewritten: Option<&'a Output>,
    words: Option<WholeWords<'a>>,
    excepted: Option<ExceptedCursor<'a>>,
    original: Window<'a>,
    is_last: bool,
    /// The segment that was last looked up for a start, and for an end. The next match often lies
    /// in the same one.
    recent: [Segment; 2],
    /// Within this range, a rewritten offset plus `shift` is its original.
    even: Range<u64>,
    shift: u64,
}

impl<'a> Edges<'a> {
    #[inline]
    pub fn new(
        rewriter: &'a Rewriter,
        words: Option<WholeWords<'a>>,
        excepted: Option<&'a Excepted>,
        original: Window<'a>,
        is_last: bool,
    ) -> Self {
        let rewritten = Some(&rewriter.output).filter(|output| !output.offsets.is_identity());
        let even = 0..if rewritten.is_none() { u64::MAX } else { 0 };
        let (recent, excepted) = (Default::default(), excepted.map(ExceptedCursor::new));
        Self { rewritten, words, excepted, original, is_last, recent, even, shift: 0 }
    }

    /// Whether every offset is its own original.
    #[inline(always)]
    pub fn keep_offsets(&self) -> bool {
        self.rewritten.is_none()
    }

    /// Whether every occurrence passes, and has its original offsets.
    #[inline(always)]
    pub fn are_plain(&self) -> bool {
        self.rewritten.is_none() && self.words.is_none() && self.excepted.is_none()
    }

    #[inline(always)]
    pub fn start(&mut self, offset: u64) -> Edge {
        self.original_start(offset).map_or(Edge::Refused, |start| self.word_start(start))
    }

    /// It is known only once [`is_excepted`](Self::is_excepted) can tell for all that ends there.
    #[inline(always)]
    pub fn end(&mut self, offset: u64) -> Edge {
        match self.original_end(offset).map_or(Edge::Refused, |end| self.word_end(end)) {
            Edge::At(end)
                if self.excepted.as_ref().is_some_and(|each| each.excepted.known < end) =>
            {
                Edge::Unknown
            }
            edge => edge,
        }
    }

    /// Whether an occurrence whose edges have passed lies inside an exception.
    #[inline(always)]
    pub fn is_excepted(&mut self, rewritten: Range<u64>) -> bool {
        let original = self.excepted.is_some().then(|| self.restore(rewritten));
        self.excepted.as_mut().zip(original).and_then(|(each, range)| each.holds(range))
            == Some(true)
    }

    /// Whether a match may start with the character at this original offset in place of its pattern's.
    pub fn may_be_first(&self, start: u64) -> bool {
        self.words.is_none_or(|words| words.has_word_char_after(&self.original, start))
    }

    /// The same for the character that ends at this original offset.
    pub fn may_be_last(&self, end: u64) -> bool {
        self.words.is_none_or(|words| words.has_word_char_before(&self.original, end))
    }

    /// Where the original of the character around `offset` starts.
    pub fn source_of(&mut self, offset: u64) -> u64 {
        self.segment(0, offset).map_or(offset, |segment| segment.source_start(offset))
    }

    /// The start and the end of an occurrence. Inside an exception it is refused.
    #[inline(always)]
    pub fn of(&mut self, rewritten: Range<u64>) -> (Edge, Edge) {
        let whole = self.shifted(&rewritten).or_else(|| self.whole_chars(rewritten));
        let Some(Range { start, end }) = whole else { return (Edge::Refused, Edge::Refused) };
        match self.word_end(end) {
            Edge::Refused => (Edge::Refused, Edge::Refused),
            last => match self.excepted.as_mut().map_or(Some(false), |each| each.holds(start..end))
            {
                Some(false) => (self.word_start(start), last),
                Some(true) => (Edge::Refused, Edge::Refused),
                None => (self.word_start(start), Edge::Unknown),
            },
        }
    }

    /// The original offsets of an occurrence whose edges have passed.
    #[inline(always)]
    pub fn restore(&mut self, rewritten: Range<u64>) -> Range<u64> {
        self.shifted(&rewritten).unwrap_or_else(|| {
            let Range { start, end } = rewritten;
            let end = self.segment(1, end - 1).map_or(end, |segment| segment.source_end(end - 1));
            self.segment(0, start).map_or(start, |segment| segment.source_start(start))..end
        })
    }

    #[inline(always)]
    fn shifted(&self, &Range { start, end }: &Range<u64>) -> Option<Range<u64>> {
        ((self.even.start <= start) & (end <= self.even.end))
            .then(|| start.wrapping_add(self.shift)..end.wrapping_add(self.shift))
    }

    #[inline(never)]
    fn whole_chars(&mut self, Range { start, end }: Range<u64>) -> Option<Range<u64>> {
        let end = self.original_end(end)?;
        Some(self.original_start(start)?..end)
    }

    #[inline(always)]
    fn word_start(&self, start: u64) -> Edge {
        let Some(words) = self.words else { return Edge::At(start) };
        edge(start, words.may_start(&self.original, self.is_last, start))
    }

    #[inline(always)]
    fn word_end(&self, end: u64) -> Edge {
        let Some(words) = self.words else { return Edge::At(end) };
        edge(end, words.may_end(&self.original, self.is_last, end))
    }

    /// `None` inside a character.
    #[inline(always)]
    fn original_start(&mut self, offset: u64) -> Option<u64> {
        let Some(segment) = self.segment(0, offset) else { return Some(offset) };
        (!segment.is_char || offset == segment.rewritten.start)
            .then(|| segment.source_start(offset))
    }

    /// `None` inside a character.
    #[inline(always)]
    fn original_end(&mut self, offset: u64) -> Option<u64> {
        let Some(segment) = self.segment(1, offset - 1) else { return Some(offset) };
        (!segment.is_char || offset == segment.rewritten.end)
            .then(|| segment.source_end(offset - 1))
    }

    #[inline(always)]
    fn segment(&mut self, side: usize, offset: u64) -> Option<&Segment> {
        let output = self.rewritten?;
        if !self.recent[side].rewritten.contains(&offset) {
            let other = &self.recent[1 - side];
            self.recent[side] = if other.rewritten.contains(&offset) {
                other.clone()
            } else {
                output.segment(offset)
            };
            if side == 1 {
                (self.even, self.shift) = self.recent[side].even_part();
            }
        }
        Some(&self.recent[side])
    }
}

impl WholeWords<'_> {
    /// Whether `range` of a whole text starts and ends at the edges of words.
    #[inline(always)]
    pub fn is_whole(self, text: &[u8], Range { start, end }: Range<u64>) -> bool {
        // A branch on whether a match is at an end of its line would be mispredicted.
        let byte_at = |at: u64| {
            let byte = text[(at as usize).min(text.len() - 1)];
            std::hint::select_unpredictable(at < text.len() as u64, byte, b' ')
        };
        let (before, after) = (byte_at(start.wrapping_sub(1)), byte_at(end));
        if self.unspaced || !self.joiners.is_empty() || !(before | after).is_ascii() {
            return self.is_whole_by_chars(text, start..end);
        }
        !(is_ascii_word(before) | is_ascii_word(after))
    }

    #[inline(never)]
    fn is_whole_by_chars(self, text: &[u8], Range { start, end }: Range<u64>) -> bool {
        let window = Window { earlier: &[], chunk: text, chunk_start: 0 };
        (end == window.end() || self.may_end(&window, true, end) == Some(true))
            && (start == 0 || self.may_start(&window, true, start) == Some(true))
    }
}

#[inline(always)]
fn edge(offset: u64, is_allowed: Option<bool>) -> Edge {
    match is_allowed {
        Some(true) => Edge::At(offset),
        Some(false) => Edge::Refused,
        None => Edge::Unknown,
    }
}
