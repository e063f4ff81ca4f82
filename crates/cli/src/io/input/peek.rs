//! Looking at the start of a file without using it up.

use std::io::{self, Chain, Cursor, Read};

const HEAD_BYTES: usize = 4 << 10;

/// A reader whose first bytes are known.
pub struct Peeked<R>(Chain<Cursor<Vec<u8>>, R>);

impl<R: Read> Peeked<R> {
    /// Reads once, and again only while the bytes leave the caller undecided, so that a slow pipe
    /// is not held up.
    pub fn new(mut source: R, is_undecided: impl Fn(&[u8]) -> bool) -> io::Result<Self> {
        let mut head = vec![0; HEAD_BYTES];
        let mut len = 0;
        loop {
            let read = source.read(&mut head[len..])?;
            len += read;
            if read == 0 || !is_undecided(&head[..len]) {
                head.truncate(len);
                return Ok(Self(Cursor::new(head).chain(source)));
            }
        }
    }

    /// The first bytes.
    pub fn head(&self) -> &[u8] {
        self.0.get_ref().0.get_ref()
    }
}

impl<R: Read> Read for Peeked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.0.read(buffer)
    }
}
