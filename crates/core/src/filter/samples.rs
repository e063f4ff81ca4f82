//! A first stage that hashes the gram at every `stride`th position.
//!
//! It is scalar on purpose: that measured faster than AVX2 or AVX-512 gathers.

use std::ops::Range;

use super::flags::Flags;
use super::gram::Gram;
use super::marks::{Mark, Marks, mark};
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::hash::WORD;

pub(super) const MAX_STRIDE: usize = 16;

/// A short text is sampled so many at a time.
const GROUP: usize = 6;

#[derive(Clone, Debug)]
pub(super) struct Samples {
    pub flags: Flags,
    pub gram: Gram,
    pub stride: usize,
}

/// The choices that the inner loop is compiled for. Invariant: they are those of the samples.
#[derive(Clone, Copy)]
struct Shape {
    stride: usize,
    is_wide: bool,
    has_bits: bool,
}

impl Samples {
    /// Marks among `starts`, where each gram lies within the text, in steps of the stride.
    #[inline(always)]
    pub fn mark(&self, text: &[u8], starts: Range<usize>, marks: &mut Marks) {
        let shape = |stride, is_wide, has_bits| Shape { stride, is_wide, has_bits };
        match (self.stride, self.gram.is_wide(), self.flags.are_bits) {
            (1, false, false) => self.sample(shape(1, false, false), text, starts, marks),
            (2, false, false) => self.sample(shape(2, false, false), text, starts, marks),
            (1, false, true) => self.sample(shape(1, false, true), text, starts, marks),
            (2, false, true) => self.sample(shape(2, false, true), text, starts, marks),
            (any, false, false) => self.sample(shape(any, false, false), text, starts, marks),
            (any, true, false) => self.sample(shape(any, true, false), text, starts, marks),
            (any, false, true) => self.sample(shape(any, false, true), text, starts, marks),
            (any, true, true) => self.sample(shape(any, true, true), text, starts, marks),
        }
    }

    /// The same for all of a short text, whose length no branch could guess. It goes backwards in
    /// whole groups, so places before the text stand for its start.
    #[inline(always)]
    pub fn scan_short(&self, text: &[u8], take: impl FnMut(Mark)) {
        let shape = |is_wide, has_bits| Shape { stride: self.stride, is_wide, has_bits };
        match (self.gram.is_wide(), self.flags.are_bits) {
            (false, false) => self.sample_backwards(shape(false, false), text, take),
            (true, false) => self.sample_backwards(shape(true, false), text, take),
            (false, true) => self.sample_backwards(shape(false, true), text, take),
            (true, true) => self.sample_backwards(shape(true, true), text, take),
        }
    }

    #[inline(always)]
    fn sample_backwards(&self, shape: Shape, text: &[u8], mut take: impl FnMut(Mark)) {
        let (len, stride) = (text.len() as isize, shape.stride as isize);
        let (mut last, mut bits, mut samples) = (len + 1 - self.gram.len() as isize, 0, 0);
        while last >= stride && last - stride + WORD as isize > len {
            (last, samples) = (last - stride, samples + 1);
            bits = 2 * bits + self.test(shape, self.gram.hash(text, last as usize));
        }
        while last >= stride {
            if samples > 64 - GROUP {
                take(Mark { first: last as usize, bits });
                (bits, samples) = (0, 0);
            }
            let mut at = last as usize;
            for _ in 0..GROUP {
                at = at.saturating_sub(shape.stride);
                // SAFETY: the first loop has passed the samples with no whole word.
                bits = 2 * bits + unsafe { self.test_many::<1>(shape, text, at) };
            }
            (last, samples) = (last - GROUP as isize * stride, samples + GROUP);
        }
        take(Mark { first: last as usize, bits });
    }

    #[inline(always)]
    fn sample(&self, shape: Shape, text: &[u8], starts: Range<usize>, marks: &mut Marks) {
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
        // SAFETY: the shape's invariant.
        unsafe { self.flags.test(shape.has_bits, hash) }
    }
}
