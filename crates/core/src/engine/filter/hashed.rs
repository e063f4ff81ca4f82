//! The hashed filter: looks up the gram at every `stride`th position in a table of flags.
//!
//! It is scalar on purpose. With a byte for each flag a sample is four instructions, which
//! measured faster than AVX2 or AVX-512 gathers. When that table would leave the cache, it is a
//! Bloom filter instead, with two bits of one byte for each gram.

use std::iter;
use std::ops::Range;

use super::anchors::Anchor;
use super::candidates::{Candidates, Defeated, push_bits};
use super::gram::{Gram, WORD, table_shape};
use crate::cpu::{Cpu, PREFETCH_DISTANCE, prefetch};
use crate::engine::dictionary::Dictionary;
use crate::{Error, memory};

/// A sparser table raises fewer false candidates, but past this it strains the level 2 cache.
const CACHED_BYTES: usize = 256 << 10;

/// The most grams that get a byte each.
const MAX_UNPACKED: usize = CACHED_BYTES / 24;

#[derive(Clone, Debug)]
pub(super) struct Hashed {
    /// Invariant: a hash shifted by `shift` is an index.
    flags: Vec<u8>,
    shift: u32,
    is_packed: bool,
    gram: Gram,
    stride: usize,
    cpu: Cpu,
}

/// The choices that the inner loop is compiled for.
#[derive(Clone, Copy)]
struct Shape {
    stride: usize,
    is_wide: bool,
    is_packed: bool,
}

impl Hashed {
    pub fn new(
        dictionary: &Dictionary,
        anchors: &[Anchor],
        gram: Gram,
        stride: usize,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let is_packed = anchors.len() > MAX_UNPACKED;
        let wanted = anchors.len() * if is_packed { 4 } else { 32 };
        let (shift, len) = table_shape(wanted.clamp(4096, CACHED_BYTES).max(anchors.len()));
        let mut flags = memory::filled(0, len)?;
        for anchor in anchors {
            let hash = gram.hash(anchor.bytes(dictionary), 0);
            flags[(hash >> shift) as usize] |= if is_packed { bloom_bits(hash, shift) } else { 1 };
        }
        Ok(Self { flags, shift, is_packed, gram, stride, cpu })
    }

    /// Whether `text` has no candidate. Only tried where samples are few.
    pub fn rules_out(&self, text: &[u8]) -> bool {
        let shape = Shape { stride: self.stride, is_wide: self.gram.is_wide(), is_packed: false };
        let mut samples = iter::successors(Some(0), |at| Some(at + self.stride))
            .take_while(|at| at + self.gram.len() <= text.len());
        self.stride >= WORD
            && !self.is_packed
            && samples.all(|at| self.test(shape, self.gram.hash(text, at)) == 0)
    }

    /// Tests the multiples of the stride in `block`, where each gram lies within the text.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        let (stride, is_wide, is_packed) = (self.stride, self.gram.is_wide(), self.is_packed);
        let shape = |stride, is_wide, is_packed| Shape { stride, is_wide, is_packed };
        self.cpu.run(
            #[inline(always)]
            |_| match (stride, is_wide, is_packed) {
                (1, false, false) => self.sample(shape(1, false, false), text, block, out),
                (2, false, false) => self.sample(shape(2, false, false), text, block, out),
                (_, false, false) => self.sample(shape(stride, false, false), text, block, out),
                (_, false, true) => self.sample(shape(stride, false, true), text, block, out),
                (_, true, false) => self.sample(shape(stride, true, false), text, block, out),
                (_, true, true) => self.sample(shape(stride, true, true), text, block, out),
            },
        )
    }

    #[inline(always)]
    fn sample(
        &self,
        shape: Shape,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        let stride = shape.stride;
        // Before this position, a gram's words lie within the text.
        let whole = block.end.min((text.len() + 1).saturating_sub(self.gram.len().max(WORD)));
        let mut at = if block.start == 0 { 0 } else { block.start.next_multiple_of(stride) };
        while at + 63 * stride < whole {
            for line in (0..64 * stride).step_by(64) {
                prefetch(text.as_ptr().wrapping_add(at + line + PREFETCH_DISTANCE));
            }
            let mut bits = 0_u64;
            for _ in 0..4 {
                // SAFETY: all 64 samples lie before `whole`.
                bits = (bits | unsafe { self.test_many::<16>(shape, text, at) }).rotate_right(16);
                at += 16 * stride;
            }
            push_bits::<3>(out, bits, at - 64 * stride - block.start, stride)?;
        }
        while at < block.end {
            let (first, mut bits, mut samples) = (at, 0, 0);
            while samples < 64 && at + 3 * stride < whole {
                // SAFETY: all four samples lie before `whole`.
                bits |= unsafe { self.test_many::<4>(shape, text, at) } << samples;
                (samples, at) = (samples + 4, at + 4 * stride);
            }
            while samples < 64 && at < block.end {
                bits |= self.test(shape, self.gram.hash(text, at)) << samples;
                (samples, at) = (samples + 1, at + stride);
            }
            push_bits::<2>(out, bits, first - block.start, stride)?;
        }
        Ok(())
    }

    /// A bit for each of `N` samples.
    ///
    /// # Safety
    /// At each sample, the text holds a whole gram and a whole word.
    #[inline(always)]
    unsafe fn test_many<const N: usize>(&self, shape: Shape, text: &[u8], first: usize) -> u64 {
        let mut bits = 0;
        for sample in (0..N).rev() {
            // SAFETY: the caller vouches for these bytes.
            let word = |offset: usize| unsafe {
                let word = text.as_ptr().add(first).add(sample * shape.stride).add(offset);
                u64::from_le(word.cast::<u64>().read_unaligned())
            };
            bits = 2 * bits + self.test(shape, self.gram.hash_words(shape.is_wide, word));
        }
        bits
    }

    /// 1 if the hash may be a gram's, else 0.
    #[inline(always)]
    fn test(&self, shape: Shape, hash: u64) -> u64 {
        // SAFETY: the invariant of `flags`.
        let flags = unsafe { *self.flags.get_unchecked((hash >> self.shift) as usize) };
        if shape.is_packed {
            u64::from(!flags & bloom_bits(hash, self.shift) == 0)
        } else {
            u64::from(flags)
        }
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.flags)
    }
}

/// Two bits of a byte, picked by the six bits of `hash` below its index.
#[inline(always)]
fn bloom_bits(hash: u64, shift: u32) -> u8 {
    const PAIRS: [u8; 64] = {
        let (mut pairs, mut at) = ([0; 64], 0);
        while at < 64 {
            pairs[at] = 1 << (at % 8) | 1 << ((at + 1 + at / 8 % 7) % 8);
            at += 1;
        }
        pairs
    };
    PAIRS[(hash >> (shift - 6)) as usize % 64]
}
