//! The few vector operations that the vector filter is written in, for each instruction set.

use crate::cpu::InstructionSet;

/// A byte for each value of [`index_mask`]'s bits.
#[derive(Clone, Copy, Debug)]
#[repr(align(16))]
pub(super) struct Table(pub [u8; 128]);

/// The bits of a text byte that a look-up goes by.
pub(super) fn index_mask(set: InstructionSet) -> u8 {
    if set == InstructionSet::Avx2 { 31 } else { 127 }
}

/// Evaluates `$body` with `$lanes` naming the [`Lanes`] of a `Cpu`, compiled for that processor.
macro_rules! with_lanes {
    ($cpu:expr, |$lanes:ident| $body:expr) => {
        $cpu.run(
            #[inline(always)]
            move |set| match set {
                #[cfg(target_arch = "x86_64")]
                $crate::cpu::InstructionSet::Avx512 => {
                    type $lanes = std::arch::x86_64::__m512i;
                    $body
                }
                #[cfg(target_arch = "x86_64")]
                $crate::cpu::InstructionSet::Avx2 => {
                    type $lanes = std::arch::x86_64::__m256i;
                    $body
                }
                _ => {
                    type $lanes = u8;
                    $body
                }
            },
        )
    };
}
pub(super) use with_lanes;

/// # Safety
/// Every method needs the processor to have the implementation's instruction set.
pub(super) trait Lanes: Copy {
    /// At most 64.
    const COUNT: usize;

    /// Also needs `COUNT` readable bytes.
    unsafe fn load(bytes: *const u8) -> Self;

    /// Also needs `len` readable bytes, fewer than `COUNT`. The other lanes are zero.
    #[inline(always)]
    unsafe fn load_partial(bytes: *const u8, len: usize) -> Self {
        let mut padded = [0; 64];
        // SAFETY: the caller vouches for `bytes`, and `padded` is long enough for any vector.
        unsafe {
            bytes.copy_to_nonoverlapping(padded.as_mut_ptr(), len);
            Self::load(padded.as_ptr())
        }
    }

    unsafe fn look_up(self, table: &Table) -> Self;

    /// Not zero in the lanes that are equal.
    unsafe fn equals(self, other: Self) -> Self;

    unsafe fn splat(byte: u8) -> Self;
    unsafe fn and(self, other: Self) -> Self;

    /// A bit for each lane that is not zero.
    unsafe fn non_zero(self) -> u64;
}

/// The plain twin of the others: a single lane.
impl Lanes for u8 {
    const COUNT: usize = 1;

    unsafe fn load(bytes: *const u8) -> Self {
        // SAFETY: the caller vouches for the byte.
        unsafe { *bytes }
    }

    #[inline(always)]
    unsafe fn look_up(self, table: &Table) -> Self {
        table.0[usize::from(self & 127)]
    }

    unsafe fn equals(self, other: Self) -> Self {
        u8::from(self == other)
    }

    unsafe fn splat(byte: u8) -> Self {
        byte
    }

    unsafe fn and(self, other: Self) -> Self {
        self & other
    }

    unsafe fn non_zero(self) -> u64 {
        u64::from(self != 0)
    }
}

#[cfg(target_arch = "x86_64")]
#[expect(unsafe_op_in_unsafe_fn, reason = "each body is sound by the trait's contract alone")]
mod x86 {
    use std::arch::x86_64::*;

    use super::{Lanes, Table};

    impl Lanes for __m256i {
        const COUNT: usize = 32;

        #[inline(always)]
        unsafe fn load(bytes: *const u8) -> Self {
            _mm256_loadu_si256(bytes.cast())
        }

        /// A shuffle has 16 entries. Bit 4 of the index picks between two.
        #[inline(always)]
        unsafe fn look_up(self, table: &Table) -> Self {
            let halves = table.0.as_ptr().cast::<__m128i>();
            let low = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves));
            let high = _mm256_broadcastsi128_si256(_mm_loadu_si128(halves.add(1)));
            let index = _mm256_and_si256(self, _mm256_set1_epi8(15));
            let (low, high) = (_mm256_shuffle_epi8(low, index), _mm256_shuffle_epi8(high, index));
            _mm256_blendv_epi8(low, high, _mm256_slli_epi16::<3>(self))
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
            let zeros = _mm256_movemask_epi8(_mm256_cmpeq_epi8(self, _mm256_setzero_si256()));
            u64::from(!zeros as u32)
        }
    }

    impl Lanes for __m512i {
        const COUNT: usize = 64;

        #[inline(always)]
        unsafe fn load(bytes: *const u8) -> Self {
            _mm512_loadu_si512(bytes.cast())
        }

        /// A masked load does not fault on the bytes that it leaves out.
        #[inline(always)]
        unsafe fn load_partial(bytes: *const u8, len: usize) -> Self {
            _mm512_maskz_loadu_epi8((1 << len) - 1, bytes.cast())
        }

        #[inline(always)]
        unsafe fn look_up(self, table: &Table) -> Self {
            let (low, high) = (Self::load(table.0.as_ptr()), Self::load(table.0.as_ptr().add(64)));
            _mm512_permutex2var_epi8(low, self, high)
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
    }
}
