//! The plain twin of the vector instructions. It is as wide as the widest, so that every machine
//! runs the kernels at that width.

use super::lanes::{Lanes, Table};
use crate::dictionary::ByteSet;

impl Lanes for [u8; 64] {
    const COUNT: usize = 64;

    #[inline(always)]
    unsafe fn load(bytes: *const u8, len: usize) -> Self {
        let mut lanes = [0; 64];
        // SAFETY: the caller vouches for the bytes.
        lanes[..len].copy_from_slice(unsafe { std::slice::from_raw_parts(bytes, len) });
        lanes
    }

    #[inline]
    unsafe fn look_up(self, table: &Table) -> Self {
        self.map(|byte| table.0[usize::from(byte & 127)])
    }

    #[inline]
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

    #[inline]
    unsafe fn non_zero(self) -> u64 {
        if self == [0; 64] {
            return 0;
        }
        self.iter().rfold(0, |bits, &lane| bits << 1 | u64::from(lane != 0))
    }
}
