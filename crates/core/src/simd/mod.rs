//! The few vector operations that the engines are written in. Each instruction set is one thin
//! implementation of [`Lanes`].

mod lanes;
#[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
mod neon;
mod portable;
mod wide;
#[cfg(target_arch = "x86_64")]
mod x86;

pub(crate) use lanes::{ByteTable, Lanes, NIBBLE, index_mask, low_bits, members, sweep};
pub(crate) use wide::WideLanes;

/// Evaluates `$body` with `$lanes` naming the [`Lanes`] of an `InstructionSet`.
macro_rules! lanes_of {
    ($set:expr, |$lanes:ident| $body:expr) => {
        match $set {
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
            #[cfg(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"))]
            $crate::cpu::InstructionSet::Neon => {
                type $lanes = std::arch::aarch64::uint8x16_t;
                $body
            }
            _ => {
                type $lanes = [u8; 64];
                $body
            }
        }
    };
}

/// Evaluates `$body` with `$lanes` naming the [`WideLanes`] of an `InstructionSet`, if it has them.
/// The portable ones are slower than the code that does without, so only debug builds use them.
/// That lets the tests run `$body` on every processor.
macro_rules! if_wide {
    ($set:expr, |$lanes:ident| $body:expr) => {
        match $set {
            #[cfg(target_arch = "x86_64")]
            $crate::cpu::InstructionSet::Avx512 => {
                type $lanes = std::arch::x86_64::__m512i;
                $body
            }
            $crate::cpu::InstructionSet::Portable if cfg!(debug_assertions) => {
                type $lanes = [u8; 64];
                $body
            }
            _ => {}
        }
    };
}

/// As `lanes_of` for a `Cpu`, with `$body` compiled for that processor.
macro_rules! with_lanes {
    ($cpu:expr, |$lanes:ident| $body:expr) => {
        $cpu.run(
            #[inline(always)]
            move |set| $crate::simd::lanes_of!(set, |$lanes| $body),
        )
    };
}
pub(crate) use {if_wide, lanes_of, with_lanes};
