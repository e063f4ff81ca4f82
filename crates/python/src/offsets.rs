//! From offsets in UTF-8 to Python's, which count code points.

use pmatch::{Error, Match};
use smallvec::SmallVec;

const BLOCK: usize = 64;

#[derive(Clone, Copy, Default)]
struct Block {
    /// The code points in all earlier blocks.
    before: u64,
    /// A bit for each byte that starts a code point.
    starts: u64,
}

/// An index of the text so far. It converts any offset in constant time, however matches overlap.
#[derive(Default)]
pub struct CodePoints {
    full: SmallVec<[Block; 4]>,
    last: Block,
    /// How many blocks were dropped from the front of `full`.
    forgotten: u64,
    len: u64,
}

impl CodePoints {
    /// Takes the next bytes of the text.
    pub fn extend(&mut self, bytes: &[u8]) -> Result<(), Error> {
        self.full.try_reserve(bytes.len().div_ceil(BLOCK)).map_err(|_| Error::OutOfMemory)?;
        let missing = self.len.wrapping_neg() as usize % BLOCK;
        let (head, rest) = bytes.split_at(missing.min(bytes.len()));
        self.fill(head);
        let (blocks, tail) = rest.as_chunks::<BLOCK>();
        self.full.extend(blocks.iter().map(|block| {
            let full = Block { before: self.last.before, starts: starts(block) };
            self.last.before += u64::from(full.starts.count_ones());
            full
        }));
        self.len += (blocks.len() * BLOCK) as u64;
        self.fill(tail);
        Ok(())
    }

    /// Adds bytes that fit in the last block.
    fn fill(&mut self, bytes: &[u8]) {
        if bytes.is_empty() {
            return;
        }
        let mut padded = [0x80; BLOCK];
        padded[self.len as usize % BLOCK..][..bytes.len()].copy_from_slice(bytes);
        self.last.starts |= starts(&padded);
        self.len += bytes.len() as u64;
        if self.len.is_multiple_of(BLOCK as u64) {
            self.full.push(self.last);
            let before = self.last.before + u64::from(self.last.starts.count_ones());
            self.last = Block { before, starts: 0 };
        }
    }

    /// Converts matches in a text that is all in memory, and reads it only as far as they reach.
    #[inline]
    pub fn convert_in(&mut self, text: &[u8], found: &mut [Match]) -> Result<(), Error> {
        if let Some(end) = found.iter().map(|found| found.range().end).max() {
            self.extend(text.get(self.len as usize..end).unwrap_or_default())?;
            self.convert(found);
        }
        Ok(())
    }

    pub fn convert(&self, found: &mut [Match]) {
        for found in found {
            (found.start, found.end) = (self.before(found.start), self.before(found.end));
        }
    }

    #[inline]
    fn before(&self, offset: u64) -> u64 {
        let index = (offset / BLOCK as u64).saturating_sub(self.forgotten);
        let block = self.full.get(index as usize).unwrap_or(&self.last);
        block.before + u64::from((block.starts & !(u64::MAX << (offset % 64))).count_ones())
    }

    /// Says that no earlier offset will be converted.
    pub fn forget_before(&mut self, offset: u64) {
        let unused = (offset.min(self.len) / BLOCK as u64).saturating_sub(self.forgotten);
        if unused as usize > self.full.len() / 2 {
            self.full.drain(..unused as usize);
            self.forgotten += unused;
        }
    }
}

/// A bit for each byte that is not of the form `10xxxxxx`.
#[inline]
fn starts(block: &[u8; BLOCK]) -> u64 {
    let words = block.as_chunks::<8>().0.iter().map(|&word| u64::from_le_bytes(word));
    words.rev().fold(0, |bits, word| {
        let flags = (!word >> 7 | word >> 6) & 0x0101_0101_0101_0101;
        // The product gathers the eight flags in its top byte.
        bits << 8 | flags.wrapping_mul(0x0102_0408_1020_4080) >> 56
    })
}
