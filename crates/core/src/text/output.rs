//! The rewritten text that is still needed, and where it came from.

use std::ops::Range;

use unicode_normalization::char::{canonical_combining_class, decompose_canonical};

use super::appender::Appender;
use super::equated::Equated;
use super::offsets::{Offsets, Segment};
use super::spelling::CodePoint;
use super::tail::Window;
use crate::{Error, utf8};

#[derive(Clone, Debug, Default)]
pub(super) struct Output {
    pub bytes: Vec<u8>,
    /// The offset of the first of `bytes`.
    pub start: u64,
    pub offsets: Offsets,
    /// The marks at the very end wait here to be sorted: by class, then by their order of arrival.
    marks: Vec<(u8, usize, char)>,
}

impl Output {
    /// Begins a text at `offset`, in the same memory.
    pub fn restart(&mut self, offset: u64) {
        self.bytes.clear();
        self.start = offset;
        self.offsets.restart(offset);
    }

    #[inline(always)]
    pub fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    #[inline(always)]
    pub fn has_waiting_marks(&self) -> bool {
        !self.marks.is_empty()
    }

    #[inline(always)]
    pub fn ends_with(&self, byte: u8) -> bool {
        self.marks.is_empty() && self.bytes.last() == Some(&byte)
    }

    #[inline(always)]
    pub fn segment(&self, offset: u64) -> Segment {
        self.offsets.segment(offset, self.end())
    }

    /// The bytes of `range`, with those that are held before them.
    pub fn window(&self, range: Range<u64>) -> Window<'_> {
        let index = |offset: u64| self.bytes.len().min((offset - self.start) as usize);
        let (earlier, chunk) = self.bytes[..index(range.end)].split_at(index(range.start));
        Window { earlier, chunk, chunk_start: range.start }
    }

    /// Where the last character starts, if a mark would join it. A line feed takes none, so that
    /// a line is complete without the next.
    pub fn open_char(&self) -> Option<u64> {
        if self.has_waiting_marks() {
            return self.offsets.last_char();
        }
        let last = utf8::last(&self.bytes).filter(|&char| char != '\n')?;
        Some(self.offsets.last_char().unwrap_or(self.end() - last.len_utf8() as u64))
    }

    /// Appends the first `len` of `bytes`. To copy them all is faster than to copy that many.
    #[inline(always)]
    pub fn push_some<const N: usize>(&mut self, bytes: [u8; N], len: usize) -> Result<(), Error> {
        Appender::new(&mut self.bytes, N)?.push_some(bytes, len);
        Ok(())
    }

    /// Appends as many of `bytes` as `original` has, to stand for it byte for byte.
    #[inline(always)]
    pub fn push_in_place(&mut self, bytes: [u8; 8], original: Range<u64>) -> Result<(), Error> {
        let (at, len) = (self.end(), (original.end - original.start) as usize);
        self.offsets.span_writer(1)?.push(at, original, 0, 0);
        self.push_some(bytes, len)
    }

    /// Appends to the last character.
    pub fn push_point(
        &mut self,
        CodePoint { class, char }: CodePoint,
        equated: &Equated,
    ) -> Result<(), Error> {
        if class == 0 {
            self.sort_marks(equated)?;
            return self.push_char(char);
        }
        if self.marks.is_empty() {
            self.take_marks_back()?;
        }
        self.marks.try_reserve(1)?;
        self.marks.push((class, usize::MAX / 2 + self.marks.len(), char));
        Ok(())
    }

    /// The marks that a letter brought with it are sorted with those that follow.
    fn take_marks_back(&mut self) -> Result<(), Error> {
        let mut order = usize::MAX / 2;
        while let Some(last) = self.last_of_char() {
            let (mut parts, mut len) = ([last; 4], 0);
            decompose_canonical(last, |part| (parts[len], len) = (part, len + 1));
            let class @ 1.. = canonical_combining_class(parts[len - 1]) else { break };
            order -= 1;
            self.marks.try_reserve(1)?;
            self.marks.push((class, order, parts[len - 1]));
            self.bytes.truncate(self.bytes.len() - last.len_utf8());
            parts[..len - 1].iter().try_for_each(|&part| self.push_char(part))?;
        }
        Ok(())
    }

    /// Writes the marks that wait, since no more will join them.
    pub fn sort_marks(&mut self, equated: &Equated) -> Result<(), Error> {
        self.marks.sort_unstable_by(|a, b| b.cmp(a));
        while let Some((class, _, mut char)) = self.marks.pop() {
            if let Some(last) = self.last_of_char()
                && let Some(composed) = equated
                    .equal_with_mark(last, char)
                    .or_else(|| CodePoint { class, char }.composed_with(last))
            {
                self.bytes.truncate(self.bytes.len() - last.len_utf8());
                char = composed;
            }
            self.push_char(char)?;
        }
        Ok(())
    }

    /// The last code point that was written for the character that is being written.
    fn last_of_char(&self) -> Option<char> {
        let start = self.offsets.last_char()?;
        utf8::last(&self.bytes).filter(|_| self.end() > start)
    }

    fn push_char(&mut self, char: char) -> Result<(), Error> {
        let mut bytes = [0; 4];
        let len = char.encode_utf8(&mut bytes).len();
        self.push_some(bytes, len)
    }

    /// No byte before `offset` will be asked for again.
    pub fn forget_before(&mut self, offset: u64) {
        let past = offset.saturating_sub(self.start) as usize;
        // Moving bytes only when half can go keeps many small chunks linear.
        if 2 * past >= self.bytes.len() {
            self.bytes.drain(..past);
            self.start += past as u64;
        }
    }
}
