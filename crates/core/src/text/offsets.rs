//! Leads from offsets in the rewritten text back to the original's.

use std::ops::Range;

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
    /// Byte for byte, but for those of the first 64 that have a bit here.
    Bytes { dropped: u64 },
    /// One character with its marks, up to this offset. It can only be matched whole.
    Char { to: u64 },
}

/// Rewritten bytes that came from consecutive bytes of the original.
#[derive(Clone, Debug, Default)]
pub(super) struct Stretch {
    pub rewritten: Range<u64>,
    pub from: u64,
    /// Where the original ends, if this is one character that can only be matched whole.
    pub char_end: Option<u64>,
}

impl Stretch {
    /// The start of what the byte at `offset` came from.
    #[inline(always)]
    pub fn source_start(&self, offset: u64) -> u64 {
        self.from + if self.char_end.is_some() { 0 } else { offset - self.rewritten.start }
    }

    /// The end of what the byte at `offset` came from.
    #[inline(always)]
    pub fn source_end(&self, offset: u64) -> u64 {
        self.char_end.unwrap_or(self.source_start(offset) + 1)
    }
}

/// Before the first span, offsets are their own originals.
#[derive(Clone, Debug, Default)]
pub(super) struct Offsets {
    spans: Vec<Span>,
    /// What the last span adds to the offsets of further bytes, unless it is a character.
    shift: u64,
    /// If the last span is a character, where it starts.
    last_char: Option<u64>,
}

impl Offsets {
    pub fn clear(&mut self) {
        self.spans.clear();
        (self.shift, self.last_char) = (0, None);
    }

    #[inline(always)]
    pub fn is_identity(&self) -> bool {
        self.spans.is_empty()
    }

    pub fn last_char(&self) -> Option<u64> {
        self.last_char
    }

    /// Bytes that begin at `from`, but for the `dropped` ones, were written at `at`. Some were kept.
    #[inline(always)]
    pub fn push_bytes(&mut self, at: u64, from: u64, dropped: u64) -> Result<(), Error> {
        let shift = from.wrapping_sub(at);
        let is_new = (dropped != 0) | (shift != self.shift) | self.last_char.is_some();
        if is_new {
            self.push(Span { at, from, source: Source::Bytes { dropped } })?;
        }
        (self.shift, self.last_char) = (shift.wrapping_add(dropped.count_ones().into()), None);
        Ok(())
    }

    /// The character at `original` is being written at `at`.
    #[inline(always)]
    pub fn push_char(&mut self, at: u64, original: Range<u64>) -> Result<(), Error> {
        self.last_char = Some(at);
        self.push(Span { at, from: original.start, source: Source::Char { to: original.end } })
    }

    /// The last character, which was written at `at`, turns out to go on until `to`.
    pub fn extend_char(&mut self, at: u64, to: u64) -> Result<(), Error> {
        let from = self.stretch(at, u64::MAX).source_start(at);
        while self.spans.pop_if(|span| span.at >= at).is_some() {}
        self.push_char(at, from..to)
    }

    #[inline(always)]
    fn push(&mut self, span: Span) -> Result<(), Error> {
        self.spans.try_reserve(1)?;
        self.spans.push(span);
        Ok(())
    }

    /// The stretch that holds the byte at `offset`, in a rewritten text of `len` bytes.
    pub fn stretch(&self, offset: u64, len: u64) -> Stretch {
        let next = self.spans_up_to(offset);
        let end = self.spans.get(next).map_or(len, |span| span.at);
        let Some(&Span { mut at, mut from, source }) = self.spans[..next].last() else {
            return Stretch { rewritten: 0..end, from: 0, char_end: None };
        };
        let mut dropped = match source {
            Source::Char { to } => return Stretch { rewritten: at..end, from, char_end: Some(to) },
            Source::Bytes { dropped } => dropped,
        };
        while dropped != 0 {
            let kept = dropped.trailing_zeros();
            if offset < at + u64::from(kept) {
                return Stretch {
                    rewritten: at..end.min(at + u64::from(kept)),
                    from,
                    char_end: None,
                };
            }
            let passed = kept + (dropped >> kept).trailing_ones();
            (at, from) = (at + u64::from(kept), from + u64::from(passed));
            dropped = dropped.unbounded_shr(passed);
        }
        Stretch { rewritten: at..end, from, char_end: None }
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
