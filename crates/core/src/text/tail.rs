//! The end of a stream's earlier chunks, kept for as long as a match may still need it.

use std::ops::Range;

use crate::Error;
use crate::utf8::{self, Decoded};

#[derive(Clone, Debug, Default)]
pub(crate) struct Tail {
    /// They end where the current chunk starts.
    bytes: Vec<u8>,
}

/// The current chunk and what is kept before it, by offsets into the whole text.
#[derive(Clone, Copy)]
pub(crate) struct Window<'a> {
    pub(super) earlier: &'a [u8],
    pub chunk: &'a [u8],
    pub chunk_start: u64,
}

impl Tail {
    pub fn window<'a>(&'a self, chunk: &'a [u8], chunk_start: u64) -> Window<'a> {
        Window { earlier: &self.bytes, chunk, chunk_start }
    }

    /// Moves past `chunk`, keeping at least the last `len` bytes of the text.
    pub fn keep(&mut self, chunk: &[u8], len: usize) -> Result<(), Error> {
        let needed = len.saturating_sub(chunk.len());
        // Moving bytes only when half can go keeps many small chunks linear.
        if self.bytes.len() >= 2 * needed {
            self.bytes.drain(..self.bytes.len() - needed);
        }
        let new = &chunk[chunk.len().saturating_sub(len)..];
        self.bytes.try_reserve(new.len())?;
        self.bytes.extend_from_slice(new);
        Ok(())
    }
}

impl<'a> Window<'a> {
    pub fn end(&self) -> u64 {
        self.chunk_start + self.chunk.len() as u64
    }

    /// The bytes of `range`, which lies within the window, in two parts.
    #[inline]
    pub fn get(&self, range: Range<u64>) -> [&'a [u8]; 2] {
        let in_earlier =
            |at: u64| self.earlier.len() - self.chunk_start.saturating_sub(at) as usize;
        let in_chunk = |at: u64| at.saturating_sub(self.chunk_start) as usize;
        [
            &self.earlier[in_earlier(range.start)..in_earlier(range.end)],
            &self.chunk[in_chunk(range.start)..in_chunk(range.end)],
        ]
    }

    #[inline(always)]
    pub(super) fn char_before(&self, at: u64) -> Option<char> {
        let start = self.chunk_start - self.earlier.len() as u64;
        match self.four_at(at.wrapping_sub(4)) {
            Some(bytes) => utf8::last(bytes),
            None => utf8::last(self.gather(at.saturating_sub(4).max(start)..at, &mut [0; 4])),
        }
    }

    #[inline(always)]
    pub(super) fn char_after(&self, at: u64) -> Decoded {
        match self.four_at(at) {
            Some(bytes) => utf8::first(bytes),
            None => utf8::first(self.gather(at..self.end().min(at + 4), &mut [0; 4])),
        }
    }

    /// If they lie in the chunk.
    #[inline(always)]
    pub(super) fn four_at(&self, at: u64) -> Option<&'a [u8; 4]> {
        self.chunk.get(usize::try_from(at.wrapping_sub(self.chunk_start)).ok()?..)?.first_chunk()
    }

    #[cold]
    fn gather<'b>(&'b self, range: Range<u64>, buffer: &'b mut [u8; 4]) -> &'b [u8] {
        let [earlier, later] = self.get(range);
        if earlier.is_empty() {
            return later;
        }
        let joined = &mut buffer[..earlier.len() + later.len()];
        joined[..earlier.len()].copy_from_slice(earlier);
        joined[earlier.len()..].copy_from_slice(later);
        joined
    }
}
