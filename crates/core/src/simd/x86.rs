//! AVX2 and AVX-512.

#![expect(unsafe_op_in_unsafe_fn, reason = "each body is sound by the trait's contract alone")]

use std::arch::x86_64::*;

use super::lanes::{ByteTable, Lanes, ROW_BITS, few_bytes};
use super::wide::WideLanes;
use crate::dictionary::ByteSet;

/// For each byte, the places of its set bits.
static SET_BITS: [[u8; 8]; 256] = {
    let (mut table, mut at) = ([[0; 8]; 256], 0);
    while at < 256 * 8 {
        let (byte, bit) = (at / 8, at % 8);
        let below = (byte & ((1 << bit) - 1_usize)).count_ones() as usize;
        table[byte][below] = bit as u8;
        at += 1;
    }
    table
};

/// The first 16 bytes, in both halves of a vector.
#[inline(always)]
unsafe fn twice(bytes: &[u8]) -> __m256i {
    _mm256_broadcastsi128_si256(_mm_loadu_si128(bytes[..16].as_ptr().cast()))
}

#[inline(always)]
unsafe fn four_times(bytes: &[u8; 16]) -> __m512i {
    _mm512_broadcast_i32x4(_mm_loadu_si128(bytes.as_ptr().cast()))
}

impl Lanes for __m256i {
    const COUNT: usize = 32;
    const HAS_NIBBLES: bool = true;

    #[inline(always)]
    unsafe fn load(bytes: *const u8, len: usize) -> Self {
        match len {
            32 => _mm256_loadu_si256(bytes.cast()),
            // The last 16 bytes move down to where they belong.
            17.. => {
                let lanes = _mm_setr_epi8(0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15);
                let down = _mm_add_epi8(lanes, _mm_set1_epi8(32 - len as i8));
                let high = _mm_shuffle_epi8(_mm_loadu_si128(bytes.add(len - 16).cast()), down);
                _mm256_set_m128i(high, _mm_loadu_si128(bytes.cast()))
            }
            _ => {
                let few = few_bytes(bytes, len);
                _mm256_zextsi128_si256(_mm_set_epi64x((few >> 64) as i64, few as i64))
            }
        }
    }

    /// A shuffle has 16 entries. Bit 4 of the index picks between two.
    #[inline(always)]
    unsafe fn look_up(self, table: &ByteTable) -> Self {
        let index = self.and(Self::splat(15));
        let (low, high) =
            (index.look_up_nibble(table), _mm256_shuffle_epi8(twice(&table.0[16..]), index));
        _mm256_blendv_epi8(low, high, _mm256_slli_epi16::<3>(self))
    }

    #[inline(always)]
    unsafe fn look_up_nibble(self, table: &ByteTable) -> Self {
        _mm256_shuffle_epi8(twice(&table.0), self)
    }

    /// A shuffle gives zero for an index with its top bit set, so each byte gets one half's row.
    #[inline(always)]
    unsafe fn is_in(self, set: &ByteSet) -> Self {
        let low = _mm256_shuffle_epi8(twice(&set.rows[0]), self);
        let high =
            _mm256_shuffle_epi8(twice(&set.rows[1]), _mm256_xor_si256(self, Self::splat(128)));
        let column = _mm256_srli_epi16::<4>(self).and(Self::splat(15));
        _mm256_or_si256(low, high).and(_mm256_shuffle_epi8(twice(&ROW_BITS), column))
    }

    #[inline(always)]
    unsafe fn equals(self, other: Self) -> Self {
        _mm256_cmpeq_epi8(self, other)
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        _mm256_set1_epi8(byte as i8)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        _mm256_and_si256(self, other)
    }

    #[inline(always)]
    unsafe fn non_zero(self) -> u64 {
        u64::from(!_mm256_movemask_epi8(self.equals(Self::splat(0))) as u32)
    }

    #[inline(always)]
    unsafe fn within(self, first: u8, last: u8) -> u64 {
        let past = _mm256_sub_epi8(self, Self::splat(first));
        let clamped = _mm256_min_epu8(past, Self::splat(last - first));
        u64::from(_mm256_movemask_epi8(past.equals(clamped)) as u32)
    }

    #[inline(always)]
    unsafe fn compress(bytes: &[u8; 64], kept: u64, mut out: *mut u8) {
        for (eight, kept) in bytes.as_chunks::<8>().0.iter().zip(kept.to_le_bytes()) {
            let order = _mm_loadu_si64(SET_BITS[usize::from(kept)].as_ptr());
            _mm_storeu_si64(out, _mm_shuffle_epi8(_mm_loadu_si64(eight.as_ptr()), order));
            out = out.add(kept.count_ones() as usize);
        }
    }
}

impl Lanes for __m512i {
    const COUNT: usize = 64;
    const HAS_MASKS: bool = true;

    /// A masked load does not fault on the bytes that it leaves out.
    #[inline(always)]
    unsafe fn load(bytes: *const u8, len: usize) -> Self {
        _mm512_maskz_loadu_epi8(_bzhi_u64(u64::MAX, len as u32), bytes.cast())
    }

    #[inline(always)]
    unsafe fn look_up(self, table: &ByteTable) -> Self {
        let half = table.0.as_ptr();
        _mm512_permutex2var_epi8(Self::load(half, 64), self, Self::load(half.add(64), 64))
    }

    /// As with AVX2.
    #[inline(always)]
    unsafe fn is_in(self, set: &ByteSet) -> Self {
        let low = _mm512_shuffle_epi8(four_times(&set.rows[0]), self);
        let high =
            _mm512_shuffle_epi8(four_times(&set.rows[1]), _mm512_xor_si512(self, Self::splat(128)));
        let column = _mm512_srli_epi16::<4>(self).and(Self::splat(15));
        _mm512_or_si512(low, high).and(_mm512_shuffle_epi8(four_times(&ROW_BITS), column))
    }

    #[inline(always)]
    unsafe fn equals(self, other: Self) -> Self {
        _mm512_movm_epi8(_mm512_cmpeq_epi8_mask(self, other))
    }

    #[inline(always)]
    unsafe fn splat(byte: u8) -> Self {
        _mm512_set1_epi8(byte as i8)
    }

    #[inline(always)]
    unsafe fn and(self, other: Self) -> Self {
        _mm512_and_si512(self, other)
    }

    #[inline(always)]
    unsafe fn non_zero(self) -> u64 {
        _mm512_test_epi8_mask(self, self)
    }

    #[inline(always)]
    unsafe fn within(self, first: u8, last: u8) -> u64 {
        _mm512_cmple_epu8_mask(_mm512_sub_epi8(self, Self::splat(first)), Self::splat(last - first))
    }

    #[inline(always)]
    unsafe fn compress(bytes: &[u8; 64], kept: u64, out: *mut u8) {
        _mm512_storeu_si512(out.cast(), _mm512_maskz_compress_epi8(kept, Self::from_bytes(bytes)));
    }
}

impl WideLanes for __m512i {
    #[inline(always)]
    unsafe fn from_bytes(bytes: &[u8; 64]) -> Self {
        std::mem::transmute(*bytes)
    }

    #[inline(always)]
    unsafe fn to_bytes(self) -> [u8; 64] {
        std::mem::transmute(self)
    }

    #[inline(always)]
    unsafe fn look_up_six_bits(self, table: &[u8; 64]) -> Self {
        _mm512_permutexvar_epi8(self, Self::from_bytes(table))
    }

    #[inline(always)]
    unsafe fn blend(self, mask: u64, other: Self) -> Self {
        _mm512_mask_mov_epi8(self, mask, other)
    }
}
