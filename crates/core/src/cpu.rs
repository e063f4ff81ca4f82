//! Which vector instructions the processor has.

use std::fmt;

/// Where the target has NEON, every processor does.
const HAS_NEON: bool =
    cfg!(all(target_arch = "aarch64", target_feature = "neon", target_endian = "little"));

/// The vector instructions that a [`Matcher`](crate::Matcher) uses. It takes the best that the
/// processor has; forcing one is for tests and benchmarks, and never changes the matches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InstructionSet {
    /// Only what the build target guarantees.
    Portable,
    /// AVX2, with BMI1, BMI2, LZCNT and POPCNT.
    Avx2,
    /// All of that, and AVX-512 F, BW, VBMI and VBMI2.
    Avx512,
    /// NEON, on 64-bit ARM.
    Neon,
}

impl InstructionSet {
    /// Every instruction set, slowest first.
    pub const ALL: &[Self] = &[Self::Portable, Self::Neon, Self::Avx2, Self::Avx512];

    /// Whether this processor can run it.
    pub fn is_available(self) -> bool {
        #[cfg(target_arch = "x86_64")]
        {
            use std::arch::is_x86_feature_detected as has;
            let avx2 =
                has!("avx2") && has!("bmi1") && has!("bmi2") && has!("lzcnt") && has!("popcnt");
            match self {
                Self::Portable => true,
                Self::Neon => false,
                Self::Avx2 => avx2,
                Self::Avx512 => {
                    avx2 && has!("avx512f")
                        && has!("avx512bw")
                        && has!("avx512vbmi")
                        && has!("avx512vbmi2")
                }
            }
        }
        #[cfg(not(target_arch = "x86_64"))]
        {
            self == Self::Portable || (self == Self::Neon && HAS_NEON)
        }
    }
}

impl fmt::Display for InstructionSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Portable => "portable",
            Self::Avx2 => "avx2",
            Self::Avx512 => "avx512",
            Self::Neon => "neon",
        })
    }
}

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cpu(InstructionSet);

impl Cpu {
    pub fn new(set: InstructionSet) -> Option<Self> {
        set.is_available().then_some(Self(set))
    }

    pub fn best() -> Self {
        let available = InstructionSet::ALL.iter().rev().find_map(|&set| Self::new(set));
        available.unwrap_or(Self(InstructionSet::Portable))
    }

    pub fn instruction_set(self) -> InstructionSet {
        self.0
    }

    /// Runs `body`, which if marked `#[inline(always)]` is compiled once for each set.
    #[inline(always)]
    pub fn run<R>(self, body: impl FnOnce(InstructionSet) -> R) -> R {
        #[cfg(target_arch = "x86_64")]
        {
            #[target_feature(enable = "avx2,bmi1,bmi2,lzcnt,popcnt")]
            fn avx2<R>(body: impl FnOnce(InstructionSet) -> R) -> R {
                body(InstructionSet::Avx2)
            }
            #[target_feature(
                enable = "avx2,bmi1,bmi2,lzcnt,popcnt,avx512f,avx512bw,avx512vbmi,avx512vbmi2"
            )]
            fn avx512<R>(body: impl FnOnce(InstructionSet) -> R) -> R {
                body(InstructionSet::Avx512)
            }
            match self.0 {
                InstructionSet::Portable | InstructionSet::Neon => {}
                // SAFETY: `Cpu::new` saw that the processor has these features.
                InstructionSet::Avx2 => return unsafe { avx2(body) },
                // SAFETY: `Cpu::new` saw that the processor has these features.
                InstructionSet::Avx512 => return unsafe { avx512(body) },
            }
        }
        if HAS_NEON && self.0 == InstructionSet::Neon {
            return body(InstructionSet::Neon);
        }
        #[inline(never)]
        fn portable<R>(body: impl FnOnce(InstructionSet) -> R) -> R {
            body(InstructionSet::Portable)
        }
        portable(body)
    }
}

/// How far ahead a text is fetched. The processor's own prefetching stops at the end of each page.
pub(crate) const PREFETCH_DISTANCE: usize = 6144;

/// How many items ahead a loop fetches, where each item leads to a random place.
pub(crate) const LOOKAHEAD: usize = 16;

/// Starts loading the cache line at `address`, which need not be valid.
#[inline(always)]
pub(crate) fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 processor has SSE, and a prefetch never faults.
    unsafe {
        std::arch::x86_64::_mm_prefetch::<{ std::arch::x86_64::_MM_HINT_T0 }>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, and changes nothing that a program can see.
    unsafe {
        std::arch::asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}
