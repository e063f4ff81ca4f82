//! Leads from offsets in the rewritten text back to the original's.
//!
//! A [`Span`] is stored only where the distance between the two changes, so text that keeps its
//! length needs none. A look-up returns the [`Segment`] around an offset.

use std::ops::Range;

use super::appender::Appender;
use crate::Error;

/// Where the rewritten text from `at` to the next span came from.
#[derive(Clone, Copy, Debug)]
struct Span {
    at: u64,
    from: u64,
    source: Source,
}

#[derive(Clone, Copy, Debug)]
enum Source {
    /// Byte for byte, but for those of the first 64 that are `dropped`. Some of those are
    /// `absorbed`: the last bytes of a character whose result is shorter.
    Bytes { dropped: u64, absorbed: u64 },
    /// One character with its marks, up to this offset. It can only be matched whole.
    Char { to: u64 },
}

/// Rewritten bytes that came from consecutive bytes of the original.
#[derive(Clone, Debug, Default)]
pub(super) struct Segment {
    pub rewritten: Range<u64>,
    pub from: u64,
    /// Where the original of the last byte ends.
    pub to: u64,
    /// Whether this is one character that can only be matched whole.
    pub is_char: bool,
}

impl Segment {
    /// The rewritten bytes that stand for one byte each, and what to add to their offsets to get
    /// the originals.
    #[inline(always)]
    pub fn even_part(&self) -> (Range<u64>, u64) {
        let (Range { start, end }, shift) =
            (self.rewritten.clone(), self.from.wrapping_sub(self.rewritten.start));
        let is_last_shorter = end.wrapping_add(shift) != self.to;
        (start..if self.is_char { start } else { end - u64::from(is_last_shorter) }, shift)
    }

    /// The start of what the byte at `offset` came from.
    #[inline(always)]
    pub fn source_start(&self, offset: u64) -> u64 {
        self.from + if self.is_char { 0 } else { offset - self.rewritten.start }
    }

    /// The end of what the byte at `offset` came from.
    #[inline(always)]
    pub fn source_end(&self, offset: u64) -> u64 {
        let is_last = self.is_char | (offset + 1 == self.rewritten.end);
        if is_last { self.to } else { self.source_start(offset) + 1 }
    }
}

/// Before the first span, offsets are their own originals.
#[derive(Clone, Debug, Default)]
pub(super) struct Offsets {
    spans: Vec<Span>,
    /// The original of the next byte if the last span goes on, which a character does not.
    next: u64,
}

/// Notes where bytes came from, in a loop that has reserved the room.
pub(super) struct SpanWriter<'a> {
    spans: Appender<'a, Span>,
    /// A copy that can stay in a register, and its place.
    next: u64,
    home: &'a mut u64,
}

impl Drop for SpanWriter<'_> {
    #[inline(always)]
    fn drop(&mut self) {
        *self.home = self.next;
    }
}

impl SpanWriter<'_> {
    /// The bytes of `original`, but for the `dropped` ones, were written at `at`. Some were kept.
    #[inline(always)]
    pub fn push(&mut self, at: u64, original: Range<u64>, dropped: u64, absorbed: u64) {
        let is_new = (dropped != 0) | (original.start != self.next);
        let span = Span { at, from: original.start, source: Source::Bytes { dropped, absorbed } };
        self.spans.push_some([span], is_new.into());
        self.next = original.end;
    }

    /// The character at `original` was written at `at`.
    #[inline(always)]
    pub fn push_char(&mut self, at: u64, original: Range<u64>) {
        let span = Span { at, from: original.start, source: Source::Char { to: original.end } };
        self.spans.push_some([span], 1);
        self.next = u64::MAX;
    }
}

impl Offsets {
    /// Begins a text at `offset`.
    pub fn restart(&mut self, offset: u64) {
        self.spans.clear();
        self.next = offset;
    }

    #[inline(always)]
    pub fn is_identity(&self) -> bool {
        self.spans.is_empty()
    }

    /// If the last span is a character, where it starts.
    pub fn last_char(&self) -> Option<u64> {
        let last = self.spans.last()?;
        matches!(last.source, Source::Char { .. }).then_some(last.at)
    }

    /// It has room for so many pushes.
    #[inline(always)]
    pub fn span_writer(&mut self, pushes: usize) -> Result<SpanWriter<'_>, Error> {
        Ok(SpanWriter {
            spans: Appender::new(&mut self.spans, pushes)?,
            next: self.next,
            home: &mut self.next,
        })
    }

    /// The character at `original` is being written at `at`.
    #[inline(always)]
    pub fn push_char(&mut self, at: u64, original: Range<u64>) -> Result<(), Error> {
        self.span_writer(1)?.push_char(at, original);
        Ok(())
    }

    /// The last character, which was written at `at`, turns out to go on until `to`.
    pub fn extend_char(&mut self, at: u64, to: u64) -> Result<(), Error> {
        let from = self.segment(at, u64::MAX).source_start(at);
        while self.spans.pop_if(|span| span.at >= at).is_some() {}
        self.push_char(at, from..to)
    }

    /// The segment that holds the byte at `offset`, in a rewritten text of `len` bytes.
    pub fn segment(&self, offset: u64, len: u64) -> Segment {
        let next = self.spans_up_to(offset);
        let end = self.spans.get(next).map_or(len, |span| span.at);
        let whole = |at: u64, from: u64| Segment {
            rewritten: at..end,
            from,
            to: from.wrapping_add(end - at),
            is_char: false,
        };
        let Some(&Span { mut at, mut from, source }) = self.spans[..next].last() else {
            return whole(0, 0);
        };
        let (mut dropped, mut absorbed) = match source {
            Source::Char { to } => return Segment { rewritten: at..end, from, to, is_char: true },
            Source::Bytes { dropped, absorbed } => (dropped, absorbed),
        };
        while dropped != 0 {
            let kept = dropped.trailing_zeros();
            let kept_end = at + u64::from(kept);
            if end < kept_end {
                break;
            }
            if offset < kept_end {
                let to = from + u64::from(kept + (absorbed >> kept).trailing_ones());
                return Segment { rewritten: at..kept_end, from, to, is_char: false };
            }
            let passed = kept + (dropped >> kept).trailing_ones();
            (at, from) = (kept_end, from + u64::from(passed));
            (dropped, absorbed) = (dropped.unbounded_shr(passed), absorbed.unbounded_shr(passed));
        }
        whole(at, from)
    }

    /// No offset before `offset` will be asked for again.
    pub fn forget_before(&mut self, offset: u64) {
        let past = self.spans_up_to(offset).saturating_sub(1);
        // Moving spans only when half can go keeps many small chunks linear.
        if 2 * past >= self.spans.len() {
            self.spans.drain(..past);
        }
    }

    #[inline(always)]
    fn spans_up_to(&self, offset: u64) -> usize {
        match self.spans.last() {
            Some(last) if last.at > offset => self.spans.partition_point(|span| span.at <= offset),
            _ => self.spans.len(),
        }
    }
}
