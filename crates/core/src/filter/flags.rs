//! The set of the grams' hashes that `samples` tests: a Bloom filter with one flag for each gram.

use crate::array::Array;
use crate::cpu::prefetch;
use crate::error::Error;
use crate::hash::table_shape;

/// A byte for each flag makes a test four instructions, and is best while this many will do.
const MAX_BYTES: usize = 32 << 10;

/// Each gram gets 128 flags while that makes no more bits than this, which leaves most of the level
/// 2 cache to other things.
const CACHED_BITS: usize = 1 << 20;

/// Flags are set this many grams late, so that their cache misses overlap.
const DELAY: usize = 32;

/// How many flags so many grams get, and whether they are bits.
pub(super) fn shape(grams: usize) -> (usize, bool) {
    let are_bits = grams * 16 > MAX_BYTES;
    let plenty = (grams * 128).clamp(4096, if are_bits { CACHED_BITS } else { MAX_BYTES });
    (plenty.max(grams * 12).next_power_of_two(), are_bits)
}

#[derive(Clone, Debug)]
pub(super) struct Flags {
    /// Invariant: a hash shifted by `shift` is the index of a byte, or if `are_bits` of a bit.
    words: Array<u32>,
    shift: u32,
    pub are_bits: bool,
}

pub(super) struct FlagsBuilder {
    flags: Flags,
    /// The latest bits, which are not set yet.
    delayed: [usize; DELAY],
    count: usize,
}

impl FlagsBuilder {
    pub fn new(grams: usize) -> Result<Self, Error> {
        let (count, are_bits) = shape(grams);
        let (shift, count) = table_shape(count);
        let words = Array::zeroed(count / if are_bits { 32 } else { 4 })?;
        Ok(Self { flags: Flags { words, shift, are_bits }, delayed: [0; DELAY], count: 0 })
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64) {
        let index = (hash >> self.flags.shift) as usize;
        let bit = if self.flags.are_bits { index } else { (8 * index) ^ FIRST_BYTE };
        prefetch(self.flags.words.as_ptr().wrapping_add(bit / 32));
        let due = std::mem::replace(&mut self.delayed[self.count % DELAY], bit);
        self.flags.words[due / 32] |= u32::from(self.count >= DELAY) << (due % 32);
        self.count += 1;
    }

    pub fn finish(mut self) -> Flags {
        for &bit in self.delayed.iter().take(self.count) {
            self.flags.words[bit / 32] |= 1 << (bit % 32);
        }
        self.flags
    }
}

/// The lowest bit of the byte that a word has first in memory.
const FIRST_BYTE: usize = if cfg!(target_endian = "little") { 0 } else { 24 };

impl Flags {
    /// 1 if the hash may be a gram's, else 0.
    ///
    /// # Safety
    /// `are_bits` equals the field of that name. It is an argument so that it can be a constant.
    #[inline(always)]
    pub unsafe fn test(&self, are_bits: bool, hash: u64) -> u64 {
        let (words, index) = (self.words.as_ptr(), (hash >> self.shift) as usize);
        // SAFETY: `FlagsBuilder::new` sized `words` for every hash that is shifted by `shift`.
        unsafe {
            if are_bits {
                u64::from((*words.add(index / 32)).wrapping_shr(index as u32) & 1)
            } else {
                u64::from(*words.cast::<u8>().add(index))
            }
        }
    }

    pub fn heap_bytes(&self) -> usize {
        self.words.heap_bytes()
    }
}
