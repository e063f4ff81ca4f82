//! The plain twin of the vector instructions. It is as wide as the widest, so that every machine
//! runs the kernels at that width. The longer loops are not inlined: a call costs little beside
//! them, and each kernel would hold many unrolled copies.

use super::lanes::{ByteTable, Lanes};
use super::wide::WideLanes;
use crate::dictionary::ByteSet;

impl Lanes for [u8; 64] {
    const COUNT: usize = 64;
    const HAS_MASKS: bool = true;

    #[inline(always)]
    unsafe fn load(bytes: *const u8, len: usize) -> Self {
        let mut lanes = [0; 64];
        // SAFETY: the contract of `load` gives `len` readable bytes, 64 at most.
        unsafe { bytes.copy_to_nonoverlapping(lanes.as_mut_ptr(), len) };
        lanes
    }

    #[inline(never)]
    unsafe fn look_up(self, table: &ByteTable) -> Self {
        self.map(|byte| table.0[usize::from(byte & 127)])
    }

    #[inline(never)]
    unsafe fn is_in(self, set: &ByteSet) -> Self {
        self.map(|byte| set.contains(byte).into())
    }

    #[inline]
    unsafe fn equals(self, other: Self) -> Self {
        std::array::from_fn(|lane| if self[lane] == other[lane] { u8::MAX } else { 0 })
    }

    #[inline]
    unsafe fn splat(byte: u8) -> Self {
        [byte; 64]
    }

    #[inline]
    unsafe fn and(self, other: Self) -> Self {
        std::array::from_fn(|lane| self[lane] & other[lane])
    }

    #[inline(never)]
    unsafe fn non_zero(self) -> u64 {
        if self == [0; 64] {
            return 0;
        }
        self.iter().rfold(0, |bits, &lane| bits << 1 | u64::from(lane != 0))
    }

    #[inline]
    unsafe fn within(mut self, first: u8, last: u8) -> u64 {
        for lane in &mut self {
            *lane = if lane.wrapping_sub(first) <= last - first { u8::MAX } else { 0 };
        }
        // Each byte keeps its own bit, and the product adds the eight bytes up.
        self.as_chunks().0.iter().rev().fold(0, |mask, &word| {
            let bits = u64::from_le_bytes(word) & 0x8040_2010_0804_0201;
            mask << 8 | bits.wrapping_mul(0x0101_0101_0101_0101) >> 56
        })
    }
}

impl WideLanes for [u8; 64] {
    #[inline(always)]
    unsafe fn from_bytes(bytes: &[u8; 64]) -> Self {
        *bytes
    }

    #[inline(always)]
    unsafe fn to_bytes(self) -> [u8; 64] {
        self
    }

    #[inline]
    unsafe fn look_up_six_bits(self, table: &[u8; 64]) -> Self {
        self.map(|byte| table[usize::from(byte & 63)])
    }

    #[inline]
    unsafe fn blend(mut self, mut mask: u64, other: Self) -> Self {
        while mask != 0 {
            let lane = mask.trailing_zeros() as usize;
            (self[lane], mask) = (other[lane], mask & (mask - 1));
        }
        self
    }
}
