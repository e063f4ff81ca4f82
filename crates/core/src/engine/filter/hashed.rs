//! The hashed filter: looks up the gram at every `stride`th position in a table of flags.
//!
//! It is scalar on purpose. A byte for each flag makes a sample four instructions, which
//! measured faster than a bitmap, and than AVX2 or AVX-512 gathers.

use std::ops::Range;

use super::anchors::Anchor;
use super::candidates::{Candidates, Defeated, push_bits};
use super::gram::{Gram, WORD, table_shape};
use crate::cpu::Cpu;
use crate::engine::dictionary::Dictionary;
use crate::{Error, memory};

/// A sparser table raises fewer false candidates, but past this it leaves the level 2 cache.
const CACHED_FLAGS: usize = 256 << 10;

#[derive(Clone, Debug)]
pub(super) struct Hashed {
    /// 0 or 1. Invariant: a hash shifted by `shift` is an index.
    flags: Vec<u8>,
    shift: u32,
    gram: Gram,
    stride: usize,
    cpu: Cpu,
}

impl Hashed {
    pub fn new(
        dictionary: &Dictionary,
        anchors: &[Anchor],
        gram: Gram,
        stride: usize,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let slots = (anchors.len() * 128).clamp(4096, CACHED_FLAGS).max(anchors.len() * 6);
        let (shift, len) = table_shape(slots);
        let mut flags = memory::filled(0, len)?;
        for anchor in anchors {
            flags[(gram.hash(anchor.bytes(dictionary), 0) >> shift) as usize] = 1;
        }
        Ok(Self { flags, shift, gram, stride, cpu })
    }

    /// Tests the multiples of the stride in `block`, where each gram lies within the text.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        self.cpu.run(
            #[inline(always)]
            |_| match (self.stride, self.gram.is_wide()) {
                (1, false) => self.sample(1, false, text, block, out),
                (2, false) => self.sample(2, false, text, block, out),
                (stride, false) => self.sample(stride, false, text, block, out),
                (stride, true) => self.sample(stride, true, text, block, out),
            },
        )
    }

    /// Inlining makes the first two arguments constants.
    #[inline(always)]
    fn sample(
        &self,
        stride: usize,
        is_wide: bool,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        let flag = |hash: u64| {
            // SAFETY: the invariant of `flags`.
            u64::from(unsafe { *self.flags.get_unchecked((hash >> self.shift) as usize) })
        };
        // Before this position, a gram's words lie within the text.
        let whole = block.end.min((text.len() + 1).saturating_sub(self.gram.len().max(WORD)));
        let eight_flags = |first: usize| {
            (0..8).rfold(0, |bits, sample| {
                // SAFETY: the callers keep all eight samples before `whole`.
                let word = |offset: usize| unsafe {
                    let word = text.as_ptr().add(first).add(sample * stride).add(offset);
                    u64::from_le(word.cast::<u64>().read_unaligned())
                };
                2 * bits + flag(self.gram.hash_words(is_wide, word))
            })
        };

        let mut at = if block.start == 0 { 0 } else { block.start.next_multiple_of(stride) };
        while at + 63 * stride < whole {
            let mut bits = 0_u64;
            for group in 0..8 {
                bits = (bits | eight_flags(at + 8 * group * stride)).rotate_right(8);
            }
            push_bits::<4>(out, bits, at - block.start, stride)?;
            at += 64 * stride;
        }
        while at < block.end {
            let (first, mut bits, mut samples) = (at, 0, 0);
            while samples < 64 && at + 7 * stride < whole {
                bits |= eight_flags(at) << samples;
                (samples, at) = (samples + 8, at + 8 * stride);
            }
            while samples < 64 && at < block.end {
                bits |= flag(self.gram.hash(text, at)) << samples;
                (samples, at) = (samples + 1, at + stride);
            }
            push_bits::<2>(out, bits, first - block.start, stride)?;
        }
        Ok(())
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.flags)
    }
}
