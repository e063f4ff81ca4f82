//! NEON.

#![expect(unsafe_op_in_unsafe_fn, reason = "each body is sound by the trait's contract alone")]

use std::arch::aarch64::*;

use super::lanes::{ByteTable, Lanes, ROW_BITS, few_bytes};
use crate::dictionary::ByteSet;

impl Lanes for uint8x16_t {
    const COUNT: usize = 16;

    #[inline(always)]
    unsafe fn load(bytes: *const u8, len: usize) -> Self {
        if len == 16 {
            vld1q_u8(bytes)
        } else {
            vld1q_u8(few_bytes(bytes, len).to_le_bytes().as_ptr())
        }
    }

    #[inline(always)]
    unsafe fn look_up(self, table: &ByteTable) -> Self {
        vqtbl4q_u8(vld1q_u8_x4(table.0.as_ptr()), self.and(Self::splat(63)))
    }

    #[inline(always)]
    unsafe fn is_in(self, set: &ByteSet) -> Self {
        // The top bit moves down to bit 4, where it picks the half.
        let row = vbslq_u8(Self::splat(15), self, vshrq_n_u8::<3>(self).and(Self::splat(16)));
        let rows = vqtbl2q_u8(vld1q_u8_x2(set.rows.as_flattened().as_ptr()), row);
        rows.and(vqtbl1q_u8(vld1q_u8(ROW_BITS.as_ptr()), vshrq_n_u8::<4>(self)))
    }

    #[inline(always)]
    unsafe fn equals(self, other: Self) -> Self {
        vceqq_u8(self, other)
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        vdupq_n_u8(byte)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        vandq_u8(self, other)
    }

    /// Each lane keeps its own bit of a byte, and the halves are summed side by side.
    #[inline(always)]
    unsafe fn non_zero(self) -> u64 {
        let bits = vtstq_u8(self, self).and(vld1q_u8(ROW_BITS.as_ptr()));
        vaddvq_u16(vreinterpretq_u16_u8(vzip1q_u8(bits, vextq_u8::<8>(bits, bits)))).into()
    }

    #[inline(always)]
    unsafe fn within(self, first: u8, last: u8) -> u64 {
        vcleq_u8(vsubq_u8(self, Self::splat(first)), Self::splat(last - first)).non_zero()
    }
}
