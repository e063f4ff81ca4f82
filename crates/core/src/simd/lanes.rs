//! [`Lanes`], a vector of bytes, and the loops that run one over a text.

use crate::cpu::InstructionSet;
use crate::dictionary::ByteSet;

/// What [`Lanes::look_up`] reads: a byte for each index. A table for fewer than seven bits repeats,
/// so that an instruction set that goes by more bits gets the same answer.
#[derive(Clone, Copy, Debug)]
#[repr(align(64))]
pub(crate) struct ByteTable(pub [u8; 128]);

/// The bits of a byte that [`Lanes::look_up_nibble`] goes by.
pub(crate) const NIBBLE: u8 = 15;

/// The bits of a byte that [`Lanes::look_up`] goes by.
pub(crate) fn index_mask(set: InstructionSet) -> u8 {
    match set {
        InstructionSet::Avx2 => 31,
        InstructionSet::Neon => 63,
        InstructionSet::Avx512 | InstructionSet::Portable => 127,
    }
}

/// # Safety
/// Every method needs the processor to have the implementation's instruction set.
pub(crate) trait Lanes: Copy {
    /// It divides 64.
    const COUNT: usize;
    /// Whether `look_up_nibble` is faster than `look_up`.
    const HAS_NIBBLES: bool = false;
    /// Whether it is 64 bytes wide, and `load` also takes a `len` of 0 and zeroes the other lanes.
    const HAS_MASKS: bool = false;

    /// Also needs `len` readable bytes, from 1 to `COUNT`. The other lanes hold anything.
    unsafe fn load(bytes: *const u8, len: usize) -> Self;

    unsafe fn look_up(self, table: &ByteTable) -> Self;

    /// For a byte that is not ASCII it may give zero.
    #[inline(always)]
    unsafe fn look_up_nibble(self, table: &ByteTable) -> Self {
        // SAFETY: the caller promises the instruction set, as for every method.
        unsafe { self.look_up(table) }
    }

    /// Not zero in the lanes whose byte is in `set`.
    unsafe fn is_in(self, set: &ByteSet) -> Self;

    /// All ones in the lanes that are equal.
    unsafe fn equals(self, other: Self) -> Self;

    unsafe fn splat(byte: u8) -> Self;
    unsafe fn and(self, other: Self) -> Self;

    /// A bit for each lane that is not zero.
    unsafe fn non_zero(self) -> u64;

    /// A bit for each lane from `first` to `last`, which is not less.
    unsafe fn within(self, first: u8, last: u8) -> u64;

    /// Writes at `out` the bytes whose bit is set in `kept`. Also needs room there for 64 more than
    /// those, which it may overwrite.
    #[inline(always)]
    unsafe fn compress(bytes: &[u8; 64], mut kept: u64, mut out: *mut u8) {
        // Each run of kept bytes is copied with all that follows it, since a fixed length needs no
        // loop.
        let padded = [*bytes, [0; 64]];
        while kept != 0 {
            let start = kept.trailing_zeros();
            let len = (kept >> start).trailing_ones();
            // SAFETY: `start` is below 64 and `padded` has 128 bytes. `out` has moved by no more
            // than the kept bytes, and the caller promises room for 64 more.
            unsafe {
                out.copy_from_nonoverlapping(
                    padded.as_flattened().as_ptr().add(start as usize),
                    64,
                );
                out = out.add(len as usize);
            }
            kept &= u64::MAX.unbounded_shl(start + len);
        }
    }
}

/// A mask of `count` bits, or of all 64.
#[inline(always)]
pub(crate) fn low_bits(count: usize) -> u64 {
    std::hint::select_unpredictable(count < 64, 1_u64.wrapping_shl(count as u32), 0).wrapping_sub(1)
}

/// A bit for each of `count` positions from `at`, 64 at most. `test` gives those of `len` positions
/// from one on, a vector of them at most. It may be asked for earlier positions, never for later.
#[inline(always)]
pub(crate) fn sweep<V: Lanes>(at: usize, count: usize, test: impl Fn(usize, usize) -> u64) -> u64 {
    if V::HAS_MASKS {
        return test(at, count) & low_bits(count);
    }
    let (mut bits, whole) = (0, count / V::COUNT * V::COUNT);
    for lane in (0..whole).step_by(V::COUNT) {
        bits |= test(at + lane, V::COUNT) << lane;
    }
    let left = count - whole;
    match (at + count).checked_sub(V::COUNT) {
        _ if left == 0 => bits,
        Some(overlapping) => bits | test(overlapping, V::COUNT) >> (V::COUNT - left) << whole,
        None => test(at, left) & ((1 << left) - 1),
    }
}

/// A bit for each of up to 64 bytes from `at` that is in `set`.
///
/// # Safety
/// The processor has `V`'s instruction set.
#[inline(always)]
pub(crate) unsafe fn members<V: Lanes>(set: &ByteSet, text: &[u8], at: usize) -> u64 {
    sweep::<V>(
        at,
        text[at..].len().min(64),
        // SAFETY: the caller promises `V`'s instruction set, and `sweep` stays before the end of
        // the text.
        #[inline(always)]
        |at, len| unsafe { V::load(text.as_ptr().add(at), len).is_in(set).non_zero() },
    )
}

/// From 1 to 16 bytes as a little-endian number, with anything above them.
///
/// # Safety
/// `len` bytes are readable.
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
#[inline(always)]
pub(super) unsafe fn few_bytes(bytes: *const u8, len: usize) -> u128 {
    // SAFETY: each arm reads only within the `len` bytes that the caller promises.
    unsafe {
        let long = |at: usize| bytes.add(at).cast::<u64>().read_unaligned();
        let short = |at: usize| u64::from(bytes.add(at).cast::<u32>().read_unaligned());
        match len {
            9.. => u128::from(long(0)) | u128::from(long(len - 8) >> (8 * (16 - len))) << 64,
            4.. => (short(0) | short(len - 4) << (8 * (len - 4))).into(),
            _ => u32::from_le_bytes([*bytes, *bytes.add(len / 2), *bytes.add(len - 1), 0]).into(),
        }
    }
}

/// For each high half of a byte, its bit in a row of a [`ByteSet`].
#[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
pub(super) const ROW_BITS: [u8; 16] = [1, 2, 4, 8, 16, 32, 64, 128, 1, 2, 4, 8, 16, 32, 64, 128];
