//! A buffer that slides over a text of any length.

use std::io::{self, Read};
use std::ops::Range;

/// Large enough to make system calls rare, small enough to be searched while still in cache.
const READ_BYTES: usize = 128 << 10;
/// A buffer that outgrows this holds a very long line or pattern, and is likely to grow much more.
const SMALL_BYTES: usize = 4 * READ_BYTES;
const LARGE_BYTES: usize = 16 << 20;

/// The part of a text that has been read and is still needed.
pub struct Window<R> {
    source: R,
    buffer: Vec<u8>,
    /// The offset in the text of `buffer[0]`.
    origin: u64,
    /// `buffer[start..end]` is held, and `buffer[fresh..end]` has not been handed out yet.
    start: usize,
    fresh: usize,
    end: usize,
}

impl<R: Read> Window<R> {
    /// A window before the first byte of `source`.
    pub fn new(source: R) -> Self {
        Self::resume(Vec::new(), 0, 0..0, source)
    }

    /// A window on `buffer[held]` and then `source`, where `buffer` begins at offset `origin`.
    pub fn resume(buffer: Vec<u8>, origin: u64, held: Range<usize>, source: R) -> Self {
        Self { source, buffer, origin, start: held.start, fresh: held.start, end: held.end }
    }

    /// Gives up the buffer, for another window to use.
    pub fn into_buffer(self) -> Vec<u8> {
        self.buffer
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

    /// Waits for more text, and returns how many bytes at the end of [`Self::held`] are new.
    /// That is 0 only at the end of the text.
    pub fn advance(&mut self) -> io::Result<usize> {
        if self.fresh == self.end {
            self.make_room()?;
            self.end += self.source.read(&mut self.buffer[self.end..][..READ_BYTES])?;
        }
        Ok(self.end - std::mem::replace(&mut self.fresh, self.end))
    }

    /// The next bytes, as soon as there are any. The ones before are released.
    pub fn next_chunk(&mut self) -> io::Result<Option<&[u8]>> {
        self.start = self.fresh;
        Ok((self.advance()? > 0).then(|| self.held().bytes))
    }

    /// The next run of whole lines, as soon as there is one. Only the last may lack its line feed.
    pub fn next_lines(&mut self) -> io::Result<Option<&[u8]>> {
        let end = loop {
            let new = self.advance()?;
            match memchr::memrchr(b'\n', &self.buffer[self.end - new..self.end]) {
                Some(last) => break self.end - new + last + 1,
                None if new == 0 => break self.end,
                None => {}
            }
        };
        let start = std::mem::replace(&mut self.start, end);
        Ok((start < end).then(|| &self.buffer[start..end]))
    }

    fn make_room(&mut self) -> io::Result<()> {
        // Moving no more than was released keeps the cost linear, however much is held.
        if self.start >= self.end - self.start {
            self.buffer.copy_within(self.start..self.end, 0);
            self.origin += self.start as u64;
            self.end -= self.start;
            (self.start, self.fresh) = (0, self.end);
        }
        let needed = self.end + READ_BYTES;
        if needed > self.buffer.capacity() {
            let capacity =
                if needed <= SMALL_BYTES { SMALL_BYTES } else { needed.max(LARGE_BYTES) };
            self.buffer.try_reserve(capacity - self.buffer.len())?;
            #[cfg(target_os = "linux")]
            if capacity >= LARGE_BYTES {
                prefer_huge_pages(&mut self.buffer);
            }
        }
        self.buffer.resize(self.buffer.len().max(needed), 0);
        Ok(())
    }
}

/// Faulting in a long line 4 KiB at a time takes longer than searching it.
#[cfg(target_os = "linux")]
fn prefer_huge_pages(buffer: &mut Vec<u8>) {
    // SAFETY: `sysconf` has no precondition. The advice changes neither the contents nor the
    // protection of any page, and if the kernel refuses it, nothing is lost but speed.
    unsafe {
        let lead = buffer.as_ptr().addr() % libc::sysconf(libc::_SC_PAGESIZE) as usize;
        let first_page = buffer.as_mut_ptr().wrapping_sub(lead);
        libc::madvise(first_page.cast(), lead + buffer.capacity(), libc::MADV_HUGEPAGE);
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
