//! A buffer that slides over a text of any length.

use std::io::{self, Read};

/// Large enough to make system calls rare, small enough to be searched while still in cache.
const READ_BYTES: usize = 128 << 10;

/// The part of a text that has been read and is still needed.
pub struct Window<R> {
    source: R,
    buffer: Vec<u8>,
    /// `buffer[start..end]` is held.
    start: usize,
    end: usize,
}

impl<R: Read> Window<R> {
    /// A window before the first byte of `source`.
    pub fn new(source: R) -> Self {
        Self { source, buffer: Vec::new(), start: 0, end: 0 }
    }

    /// The next run of whole lines, as soon as there is one. Only the last may lack its line feed.
    pub fn next_lines(&mut self) -> io::Result<Option<&[u8]>> {
        let end = loop {
            let read = self.read()?;
            let fresh = self.end - read;
            match memchr::memrchr(b'\n', &self.buffer[fresh..self.end]) {
                Some(last) => break fresh + last + 1,
                None if read == 0 => break self.end,
                None => {}
            }
        };
        let start = std::mem::replace(&mut self.start, end);
        Ok((start < end).then(|| &self.buffer[start..end]))
    }

    fn read(&mut self) -> io::Result<usize> {
        if self.start > 0 {
            self.buffer.copy_within(self.start..self.end, 0);
            (self.start, self.end) = (0, self.end - self.start);
        }
        self.buffer.resize(self.buffer.len().max(self.end + READ_BYTES), 0);
        let read = self.source.read(&mut self.buffer[self.end..])?;
        self.end += read;
        Ok(read)
    }
}
