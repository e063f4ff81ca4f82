//! A buffer that slides over a text of any length.

use std::io::{self, Read};
use std::ops::Range;

use crate::io::buffer::Buffer;

/// Large enough to make system calls rare, small enough to be searched while still in cache.
const READ_BYTES: usize = 128 << 10;
/// A byte keeps the place within a page that it has in the file. Some processors copy it out of
/// the kernel at a fifth of the speed otherwise.
pub const PAGE_BYTES: usize = 4 << 10;

/// The part of a text that has been read and is still needed.
pub struct Window<'a> {
    source: &'a mut dyn Read,
    buffer: &'a mut Buffer,
    /// The offset in the text of `buffer[0]`.
    origin: u64,
    /// `buffer[start..end]` is held, and `buffer[fresh..end]` has not been handed out yet.
    start: usize,
    fresh: usize,
    end: usize,
}

impl<'a> Window<'a> {
    /// A window before the first byte of `source`.
    pub fn new(buffer: &'a mut Buffer, source: &'a mut dyn Read) -> Self {
        Self::resume(buffer, 0, 0..0, source)
    }

    /// A window on `buffer[held]` and then `source`, where `buffer` begins at offset `origin`.
    pub fn resume(
        buffer: &'a mut Buffer,
        origin: u64,
        held: Range<usize>,
        source: &'a mut dyn Read,
    ) -> Self {
        Self { source, buffer, origin, start: held.start, fresh: held.start, end: held.end }
    }

    /// The bytes that are held.
    pub fn held(&self) -> Excerpt<'_> {
        let offset = self.origin + self.start as u64;
        Excerpt { offset, bytes: &self.buffer[self.start..self.end] }
    }

    /// Lets go of the bytes before `offset`, which must be held or at the end of what is.
    pub fn release(&mut self, offset: u64) {
        self.start = (offset - self.origin) as usize;
    }

    /// Waits for more text, and returns what is new at the end of [`Self::held`]. That is
    /// nothing only at the end of the text.
    pub fn advance(&mut self) -> io::Result<&mut [u8]> {
        if self.fresh == self.end {
            self.make_room()?;
            self.end += self.source.read(&mut self.buffer[self.end..][..READ_BYTES])?;
        }
        let fresh = std::mem::replace(&mut self.fresh, self.end);
        Ok(&mut self.buffer[fresh..self.end])
    }

    /// The next run of whole lines, as soon as there is one. Only the last may lack its line feed.
    pub fn next_lines(&mut self) -> io::Result<Option<&[u8]>> {
        let end = loop {
            let new = self.advance()?;
            let (len, last) = (new.len(), memchr::memrchr(b'\n', new));
            match last {
                Some(last) => break self.end - len + last + 1,
                None if len == 0 => break self.end,
                None => {}
            }
        };
        let start = std::mem::replace(&mut self.start, end);
        Ok((start < end).then(|| &self.buffer[start..end]))
    }

    fn make_room(&mut self) -> io::Result<()> {
        // Moving no more than was released keeps the cost linear, however much is held.
        let shift = self.start - self.start % PAGE_BYTES;
        if shift > 0 && shift >= self.end - self.start {
            self.buffer.copy_within(self.start..self.end, self.start - shift);
            self.origin += shift as u64;
            (self.start, self.end) = (self.start - shift, self.end - shift);
            self.fresh = self.end;
        }
        self.buffer.grow_to(self.end + READ_BYTES)
    }
}

/// Some bytes of a text, and where they are in it.
#[derive(Clone, Copy)]
pub struct Excerpt<'a> {
    /// The offset of the first byte.
    pub offset: u64,
    /// The bytes.
    pub bytes: &'a [u8],
}

impl<'a> Excerpt<'a> {
    /// The offset after the last byte.
    pub fn end(self) -> u64 {
        self.offset + self.bytes.len() as u64
    }

    /// The bytes between two offsets of the text.
    #[inline]
    pub fn get(self, range: Range<u64>) -> &'a [u8] {
        &self.bytes[(range.start - self.offset) as usize..(range.end - self.offset) as usize]
    }
}
