//! Rewrites the ASCII among 64 bytes at once.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
#[cfg(target_arch = "x86_64")]
use std::mem::transmute;

use crate::cpu::{Cpu, InstructionSet};

pub(super) const BLOCK: usize = 64;

/// Stands for an ignored character in [`Ascii::table`].
const IGNORED: u8 = 0x80;

/// What the options do to ASCII.
#[derive(Clone, Debug)]
pub(super) struct Ascii {
    /// What each byte becomes.
    #[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
    table: [u8; 128],
    /// The same as arithmetic, for processors that cannot look a vector up in the table.
    case_bit: u8,
    loose_spaces: bool,
    /// Each is a first byte and how many follow it.
    ignored: [(u8, u8); 64],
    ignored_len: usize,
}

/// The masks have a bit for each byte.
pub(super) struct Block {
    pub bytes: [u8; BLOCK],
    pub ignored: u64,
    /// White space that is loose and not ignored.
    pub spaces: u64,
    /// The first bytes of characters outside ASCII.
    pub leads: u64,
}

impl Ascii {
    pub fn new(ignore_case: bool, loose_spaces: bool, is_ignored: impl Fn(char) -> bool) -> Self {
        let (mut table, mut ignored, mut ignored_len) = ([0; 128], [(0, 0); 64], 0);
        for byte in 0..128_u8 {
            let folded = if ignore_case { byte.to_ascii_lowercase() } else { byte };
            table[usize::from(byte)] = match char::from(folded) {
                char if is_ignored(char) => IGNORED,
                char if loose_spaces && char.is_whitespace() => b' ',
                _ => folded,
            };
            if table[usize::from(byte)] == IGNORED {
                match ignored[..ignored_len].last_mut() {
                    Some((first, more)) if *first + *more + 1 == byte => *more += 1,
                    _ => (ignored[ignored_len], ignored_len) = ((byte, 0), ignored_len + 1),
                }
            }
        }
        Self {
            table,
            case_bit: if ignore_case { 0x20 } else { 0 },
            loose_spaces,
            ignored,
            ignored_len,
        }
    }
}

/// The vector operations. Invariant: the processor has the instruction set.
#[derive(Clone, Copy)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code))]
pub(super) struct Kernel(InstructionSet);

impl Kernel {
    /// As [`Cpu::run`].
    #[inline(always)]
    pub fn run<R>(cpu: Cpu, body: impl FnOnce(Self) -> R) -> R {
        cpu.run(
            #[inline(always)]
            |set| body(Self(set)),
        )
    }

    #[inline(always)]
    pub fn rewrite(self, ascii: &Ascii, text: &[u8; BLOCK]) -> Block {
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx512 {
            // SAFETY: the invariant; and any bytes are a vector, and the reverse.
            return unsafe {
                let text = transmute::<[u8; BLOCK], __m512i>(*text);
                let [low, high] = transmute::<[u8; 128], [__m512i; 2]>(ascii.table);
                let is_ascii = !_mm512_movepi8_mask(text);
                let bytes = _mm512_mask2_permutex2var_epi8(low, text, is_ascii, high);
                let spaces = _mm512_cmpeq_epi8_mask(bytes, _mm512_set1_epi8(b' ' as i8));
                Block {
                    bytes: transmute::<__m512i, [u8; BLOCK]>(bytes),
                    ignored: _mm512_movepi8_mask(bytes) & is_ascii,
                    spaces: if ascii.loose_spaces { spaces } else { 0 },
                    leads: _mm512_cmpge_epu8_mask(text, _mm512_set1_epi8(0xC0_u8 as i8)),
                }
            };
        }
        let mut block = Block { bytes: *text, ignored: 0, spaces: 0, leads: 0 };
        block.leads = self.mask(text, |byte| byte >= 0xC0);
        for &(first, more) in &ascii.ignored[..ascii.ignored_len] {
            block.ignored |= self.mask(text, |byte| byte.wrapping_sub(first) <= more);
        }
        for byte in &mut block.bytes {
            *byte |= if byte.is_ascii_uppercase() { ascii.case_bit } else { 0 };
        }
        if ascii.loose_spaces {
            for byte in &mut block.bytes {
                *byte = if matches!(*byte, b'\t'..=b'\r') { b' ' } else { *byte };
            }
            block.spaces = self.mask(&block.bytes, |byte| byte == b' ') & !block.ignored;
        }
        block
    }

    /// Moves the bytes that are not `dropped` to the front.
    #[inline(always)]
    pub fn compress(self, bytes: [u8; BLOCK], mut dropped: u64) -> [u8; BLOCK] {
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx512 {
            // SAFETY: the invariant; and any bytes are a vector, and the reverse.
            return unsafe {
                let bytes = transmute::<[u8; BLOCK], __m512i>(bytes);
                transmute::<__m512i, [u8; BLOCK]>(_mm512_maskz_compress_epi8(!dropped, bytes))
            };
        }
        if dropped == 0 {
            return bytes;
        }
        // Each stretch is copied with all that follows it, since a fixed length needs no loop.
        let (source, mut kept) = ([bytes, [0; BLOCK]], [bytes, [0; BLOCK]]);
        let mut lost = 0;
        while dropped != 0 {
            let start = dropped.trailing_zeros() as usize;
            let end = start + (dropped >> start).trailing_ones() as usize;
            kept.as_flattened_mut()[start - lost..][..BLOCK]
                .copy_from_slice(&source.as_flattened()[end..][..BLOCK]);
            lost += end - start;
            dropped &= u64::MAX.unbounded_shl(end as u32);
        }
        kept[0]
    }

    #[inline(always)]
    fn mask(self, bytes: &[u8; BLOCK], test: impl Fn(u8) -> bool) -> u64 {
        let mut flags = [0; BLOCK];
        for (flag, &byte) in flags.iter_mut().zip(bytes) {
            *flag = if test(byte) { u8::MAX } else { 0 };
        }
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx2 {
            // SAFETY: the invariant; and any bytes are a vector.
            return unsafe {
                let [low, high] = transmute::<[u8; BLOCK], [__m256i; 2]>(flags);
                let (low, high) = (_mm256_movemask_epi8(low), _mm256_movemask_epi8(high));
                u64::from(low as u32) | u64::from(high as u32) << 32
            };
        }
        // Each byte keeps its own bit, and the product adds the eight bytes up.
        flags.as_chunks().0.iter().rev().fold(0, |mask, &word| {
            let bits = u64::from_le_bytes(word) & 0x8040_2010_0804_0201;
            mask << 8 | bits.wrapping_mul(0x0101_0101_0101_0101) >> 56
        })
    }
}

impl Block {
    /// The ignored bytes, and each space that comes after a space once those are gone.
    #[inline(always)]
    pub fn dropped(&self, follows_space: bool) -> u64 {
        let next = self.spaces << 1 | u64::from(follows_space);
        // The carry of an addition runs through the ignored bytes to the one after them.
        let next_kept = next | (next & self.ignored).wrapping_add(self.ignored);
        self.ignored | self.spaces & next_kept
    }
}
