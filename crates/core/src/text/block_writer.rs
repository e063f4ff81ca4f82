//! Appends rewritten blocks to the output, from state that can stay in registers.

use super::appender::Appender;
use super::block::{BLOCK, Block, Kernel};
use super::offsets::SpanWriter;
use super::output::Output;
use crate::Error;

pub(super) struct BlockWriter<'a> {
    kernel: Kernel,
    bytes: Appender<'a, u8>,
    /// The offset of the first of `bytes`.
    start: u64,
    span_writer: SpanWriter<'a>,
    /// The original offset of the next block.
    read: u64,
    /// The original offset of the last block with solid bytes, and those.
    last_solid: (u64, u64),
    follows_space: bool,
}

impl<'a> BlockWriter<'a> {
    /// For up to `len` bytes from the original offset `read` on. Only the last block may be short.
    #[inline(always)]
    pub fn new(
        output: &'a mut Output,
        kernel: Kernel,
        read: u64,
        len: usize,
    ) -> Result<Self, Error> {
        Ok(Self {
            kernel,
            follows_space: output.ends_with(b' '),
            bytes: Appender::new(&mut output.bytes, len + BLOCK)?,
            start: output.start,
            span_writer: output.offsets.span_writer(len / BLOCK + 1)?,
            read,
            last_solid: (read, 0),
        })
    }

    /// Writes the first `len` bytes of `block`.
    #[inline(always)]
    pub fn write(&mut self, block: &Block, len: usize) {
        let within = !u64::MAX.unbounded_shl(len as u32);
        let (dropped, solid) = (block.dropped(self.follows_space) & within, block.solid() & within);
        let original = self.read..self.read + len as u64;
        self.read = original.end;
        if solid != 0 {
            self.last_solid = (original.start, solid);
        } else if dropped == within {
            return;
        }
        self.span_writer.push(
            self.start + self.bytes.len() as u64,
            original,
            dropped,
            block.absorbed,
        );
        self.kernel.compress(&block.bytes, within & !dropped, &mut self.bytes);
        self.follows_space = block.spaces > solid;
    }

    /// Writes blocks of solid bytes for as long as there is one at the next offset, from 0 on.
    /// Returns their length.
    #[inline(always)]
    pub fn copy(&mut self, block_at: impl Fn(usize) -> Option<[u8; BLOCK]>) -> usize {
        let (at, mut len) = (self.start + self.bytes.len() as u64, 0);
        while let Some(bytes) = block_at(len) {
            self.bytes.push_some(bytes, BLOCK);
            len += BLOCK;
        }
        if len > 0 {
            self.span_writer.push(at, self.read..self.read + len as u64, 0, 0);
            self.read += len as u64;
            (self.last_solid, self.follows_space) = ((self.read - 1, 1), false);
        }
        len
    }

    #[inline(always)]
    pub fn read(&self) -> u64 {
        self.read
    }

    /// Where in the original the last solid byte that was written ends.
    #[inline(always)]
    pub fn solid_end(&self) -> Option<u64> {
        let (start, solid) = self.last_solid;
        solid.checked_ilog2().map(|last| start + u64::from(last) + 1)
    }
}
