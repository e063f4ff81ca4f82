//! A first stage that hashes the gram at every `stride`th position.
//!
//! It is scalar on purpose. With a byte for each flag a sample is four instructions, which
//! measured faster than AVX2 or AVX-512 gathers. Where flags would leave the cache, a sample goes
//! straight to the tails.

use std::ops::Range;

use super::gram::{Gram, WORD, table_shape};
use super::marks::{Marks, mark};
use super::tails::Tails;
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::error::Error;
use crate::memory;

pub(super) const MAX_STRIDE: usize = 16;

/// More flags raise fewer false marks, but past this they strain the level 2 cache.
const MAX_FLAGS: usize = 256 << 10;

/// How many flags so many grams get, if any.
pub(super) fn flag_count(grams: usize) -> Option<usize> {
    (grams <= MAX_FLAGS / 4).then(|| (grams * 32).next_power_of_two().clamp(4096, MAX_FLAGS))
}

#[derive(Clone, Debug)]
pub(super) struct Samples {
    /// 1 for the hash of each gram. Invariant: if there are any, a hash shifted by `shift` is an index.
    flags: Vec<u8>,
    shift: u32,
    gram: Gram,
    pub stride: usize,
}

/// The choices that the inner loop is compiled for.
#[derive(Clone, Copy)]
struct Shape<'a> {
    stride: usize,
    is_wide: bool,
    /// What stands in for flags.
    tails: Option<&'a Tails>,
}

impl Samples {
    pub fn new(gram: Gram, stride: usize, grams: usize) -> Result<Self, Error> {
        let (shift, len) = flag_count(grams).map_or((0, 0), table_shape);
        Ok(Self { flags: memory::filled(0, len)?, shift, gram, stride })
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64) {
        if let Some(flag) = self.flags.get_mut((hash >> self.shift) as usize) {
            *flag = 1;
        }
    }

    /// Marks among `starts`, where each gram lies within the text, in steps of the stride.
    #[inline(always)]
    pub fn mark(&self, tails: &Tails, text: &[u8], starts: Range<usize>, marks: &mut Marks) {
        let shape = |stride, is_wide, tails| Shape { stride, is_wide, tails };
        match (self.stride, self.gram.is_wide(), self.flags.is_empty()) {
            (1, false, false) => self.sample(shape(1, false, None), text, starts, marks),
            (2, false, false) => self.sample(shape(2, false, None), text, starts, marks),
            (any, false, false) => self.sample(shape(any, false, None), text, starts, marks),
            (any, true, false) => self.sample(shape(any, true, None), text, starts, marks),
            (any, false, true) => self.sample(shape(any, false, Some(tails)), text, starts, marks),
            (any, true, true) => self.sample(shape(any, true, Some(tails)), text, starts, marks),
        }
    }

    #[inline(always)]
    fn sample(&self, shape: Shape<'_>, text: &[u8], starts: Range<usize>, marks: &mut Marks) {
        let stride = shape.stride;
        // Before this position, a gram's words lie within the text.
        let whole = starts.end.min((text.len() + 1).saturating_sub(self.gram.len().max(WORD)));
        let mut at = starts.start + stride - 1;
        while at + 63 * stride < whole {
            for line in (0..64 * stride).step_by(64) {
                prefetch(text.as_ptr().wrapping_add(at + line + PREFETCH_DISTANCE));
            }
            let (first, mut bits) = (at, 0_u64);
            for _ in 0..4 {
                // SAFETY: all 64 samples lie before `whole`.
                bits = (bits | unsafe { self.test_many::<16>(shape, text, at) }).rotate_right(16);
                at += 16 * stride;
            }
            marks.push_if(mark(first, bits));
        }
        while at < starts.end {
            let (first, mut bits, mut samples) = (at, 0, 0);
            while samples < 64 && at + 3 * stride < whole {
                // SAFETY: all four samples lie before `whole`.
                bits |= unsafe { self.test_many::<4>(shape, text, at) } << samples;
                (samples, at) = (samples + 4, at + 4 * stride);
            }
            while samples < 64 && at < starts.end {
                bits |= self.test(shape, self.gram.hash(text, at)) << samples;
                (samples, at) = (samples + 1, at + stride);
            }
            marks.push_if(mark(first, bits));
        }
    }

    /// A bit for each of `N` samples.
    ///
    /// # Safety
    /// At each sample, the text holds a whole gram and a whole word.
    #[inline(always)]
    unsafe fn test_many<const N: usize>(&self, shape: Shape<'_>, text: &[u8], first: usize) -> u64 {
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
    fn test(&self, shape: Shape<'_>, hash: u64) -> u64 {
        match shape.tails {
            Some(tails) => u64::from(tails.of(hash) & tails.known != 0),
            // SAFETY: `mark` gives tails unless there are flags, and those have their invariant.
            None => u64::from(unsafe { *self.flags.get_unchecked((hash >> self.shift) as usize) }),
        }
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.flags)
    }
}
