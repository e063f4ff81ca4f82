//! A first stage that hashes the gram at every `stride`th position.
//!
//! It is scalar on purpose: that measured faster than AVX2 or AVX-512 gathers.

use std::ops::Range;

use super::flags::Flags;
use super::gram::{self, Gram};
use super::marks::{Marks, mark};
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::hash::WORD;
use crate::padded::{AFTER, BEFORE, PaddedWindow};

pub(super) const MAX_STRIDE: usize = 16;

/// A short text is sampled so many at a time, or half as many if they would span more than a window.
const GROUP: usize = 8;

// A short text's grams are read unchecked: from before a window's first byte, and a word from each
// of its 64 bytes and from the rest of the last group.
const _: () = assert!(gram::MAX_LEN <= BEFORE && 64 + (64 - GROUP) + WORD <= AFTER);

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

    /// A bit for each sample of a window, from the gram that ends with its byte at `phase` to the
    /// last that ends within its first `len` bytes, or one beyond.
    #[inline(always)]
    pub fn mark_window(&self, window: &PaddedWindow, len: usize, phase: usize) -> u64 {
        match self.stride {
            ..=GROUP => self.mark_in_groups::<GROUP>(window, len, phase),
            _ => self.mark_in_groups::<{ GROUP / 2 }>(window, len, phase),
        }
    }

    #[inline(always)]
    fn mark_in_groups<const N: usize>(
        &self,
        window: &PaddedWindow,
        len: usize,
        phase: usize,
    ) -> u64 {
        let stride = self.stride;
        assert!(len <= 64 && phase < stride && N * stride <= 64);
        let sample = {
            #[inline(always)]
            |is_wide, has_bits| {
                let shape = Shape { stride, is_wide, has_bits };
                let (mut bits, mut samples, first) = (0, 0, BEFORE + 1 + phase - self.gram.len());
                loop {
                    // SAFETY: the last sample ends less than `N` strides, so 64 bytes, after `len`,
                    // and a `PaddedWindow` has room for a word from there. The assertion above has
                    // these bounds.
                    let group =
                        unsafe { self.test_many::<N>(shape, window, first + samples * stride) };
                    (bits, samples) = (bits | group << samples, samples + N);
                    if phase + samples * stride >= len {
                        return bits;
                    }
                }
            }
        };
        match (self.gram.is_wide(), self.flags.are_bits) {
            (false, false) => sample(false, false),
            (true, false) => sample(true, false),
            (false, true) => sample(false, true),
            (true, true) => sample(true, true),
        }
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
                // SAFETY: the outer loop saw that all 64 samples lie before `whole`.
                bits = (bits | unsafe { self.test_many::<16>(shape, text, at) }).rotate_right(16);
                at += 16 * stride;
            }
            marks.push_if(mark(first, bits));
        }
        while at < starts.end {
            let (first, mut bits, mut samples) = (at, 0, 0);
            while samples < 64 && at + 3 * stride < whole {
                // SAFETY: the loop saw that all four samples lie before `whole`.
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
            // SAFETY: the caller promises a whole gram and a whole word at each sample.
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
        // SAFETY: `mark` and `mark_in_groups` take `has_bits` from these flags.
        unsafe { self.flags.test(shape.has_bits, hash) }
    }
}
