//! The places in a block where a pattern may end, as bits: in order, and each once.

use std::ops::Range;

use super::marks::Mark;
use crate::budget::MAX_BLOCK;
use crate::buffer::Buffer;

/// So many bits stand for bytes before the block, to spare `insert` a test.
const MARGIN: usize = 128;
const WORDS: usize = (MARGIN + MAX_BLOCK) / 64 + 3;

pub(super) type EndBits = Buffer<u64, WORDS>;

pub(super) struct Ends<'a> {
    block: Range<usize>,
    /// Empty until they are needed, since most short texts have no use for them.
    words: &'a mut EndBits,
    /// A bit for each word that is not zero.
    used: [u64; WORDS.div_ceil(64)],
}

impl<'a> Ends<'a> {
    #[inline(always)]
    pub fn new(block: Range<usize>, words: &'a mut EndBits) -> Self {
        words.truncate(0);
        Self { block, words, used: Default::default() }
    }

    #[inline(always)]
    pub fn block(&self) -> Range<usize> {
        self.block.clone()
    }

    #[inline(always)]
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    /// For each of `found`, a pattern's last byte may be at `first + bit`, for each set bit.
    /// `first` is within the block, the margin before it or 64 bytes after it.
    #[inline(always)]
    pub fn insert(&mut self, found: &[Mark]) {
        if self.words.is_empty() {
            self.words.extend_if((MARGIN + self.block.len()) / 64 + 3, |_| (0, true));
        }
        for &Mark { first, bits } in found {
            let at = first + MARGIN - self.block.start;
            for (word, bits) in
                [(at / 64, bits << (at % 64)), (at / 64 + 1, bits >> 1 >> (63 - at % 64))]
            {
                self.words[word] |= bits;
                self.used[word / 64] |= u64::from(bits != 0) << (word % 64);
            }
        }
    }

    /// Takes the first end that is left. It is exclusive, and its last byte is in the block.
    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        self.used[0] &= u64::MAX << (MARGIN / 64);
        let group = self.used.iter().position(|&used| used != 0)?;
        let word = 64 * group + self.used[group].trailing_zeros() as usize;
        let bits = self.words[word];
        self.words[word] = bits & bits.wrapping_sub(1);
        self.used[group] &= self.used[group] - u64::from(self.words[word] == 0);
        let last = self.block.start + 64 * word + bits.trailing_zeros() as usize - MARGIN;
        (last < self.block.end).then_some(last + 1)
    }
}
