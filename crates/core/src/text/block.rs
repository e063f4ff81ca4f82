//! Rewrites 64 bytes at once.

#[cfg(target_arch = "x86_64")]
use std::arch::x86_64::*;
#[cfg(target_arch = "x86_64")]
use std::mem::transmute;
use std::ops::RangeInclusive;

use super::appender::Appender;
use crate::cpu::{Cpu, InstructionSet};
use crate::dictionary::ByteSet;
use crate::simd::{lanes_of, members};

pub(super) const BLOCK: usize = 64;

/// With the rest of the block's last character.
pub(super) const PADDED_BLOCK: usize = BLOCK + 3;

const CONTINUATION: RangeInclusive<u8> = 0x80..=0xBF;

/// Stands for an ignored character in [`Ascii::table`].
const IGNORED: u8 = 0x80;

/// For each byte, the places of its set bits.
#[cfg(target_arch = "x86_64")]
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

/// What the options do to ASCII.
#[derive(Clone, Debug)]
pub(super) struct Ascii {
    /// What each byte becomes.
    table: [u8; 128],
    /// The same as arithmetic, for processors that cannot look a vector up in the table.
    case_bit: u8,
    loose_spaces: bool,
    ignored: Option<ByteSet>,
}

/// What the 64 characters of two bytes that share their first become, by their second.
#[derive(Debug)]
#[repr(align(64))]
pub(super) struct Row {
    /// ASCII for a result of one byte, and [`Row::UNKNOWN`] where the row does not have it.
    pub firsts: [u8; 64],
    pub seconds: [u8; 64],
}

impl Row {
    pub const UNKNOWN: u8 = 0xFF;
}

/// The masks have a bit for each byte.
pub(super) struct Block {
    pub bytes: [u8; BLOCK],
    pub ignored: u64,
    /// White space that is loose and not ignored.
    pub spaces: u64,
    /// The first bytes of characters outside ASCII that are yet to be rewritten.
    pub leads: u64,
    /// What is left over where a character's result is shorter than it.
    pub absorbed: u64,
}

impl Ascii {
    pub fn new(ignore_case: bool, loose_spaces: bool, is_ignored: impl Fn(char) -> bool) -> Self {
        let mut table = [0; 128];
        for byte in 0..128_u8 {
            let folded = if ignore_case { byte.to_ascii_lowercase() } else { byte };
            table[usize::from(byte)] = match char::from(folded) {
                char if is_ignored(char) => IGNORED,
                char if loose_spaces && char.is_whitespace() => b' ',
                _ => folded,
            };
        }
        let ignored = table
            .contains(&IGNORED)
            .then(|| ByteSet::from(std::array::from_fn(|byte| table.get(byte) == Some(&IGNORED))));
        Self { table, case_bit: if ignore_case { 0x20 } else { 0 }, loose_spaces, ignored }
    }

    #[inline(always)]
    pub fn ignores(&self, byte: u8) -> bool {
        self.table[usize::from(byte)] == IGNORED
    }
}

/// The vector operations. Invariant: the processor has the instruction set.
#[derive(Clone, Copy)]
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

    /// The first bytes of the characters outside ASCII.
    #[inline(always)]
    pub fn leads(self, text: &[u8; PADDED_BLOCK]) -> u64 {
        self.among(shifted(text, 0), 0xC0..=0xFF)
    }

    /// Rewrites the ASCII alone.
    #[inline(always)]
    pub fn rewrite(self, ascii: &Ascii, text: &[u8; PADDED_BLOCK]) -> Block {
        let text = shifted(text, 0);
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
                    leads: 0,
                    absorbed: 0,
                }
            };
        }
        let mut block = Block { bytes: *text, ignored: 0, spaces: 0, leads: 0, absorbed: 0 };
        if let Some(ignored) = &ascii.ignored {
            // SAFETY: the invariant.
            block.ignored = lanes_of!(self.0, |V| unsafe { members::<V>(ignored, text, 0) });
        }
        for byte in &mut block.bytes {
            *byte |= if byte.is_ascii_uppercase() { ascii.case_bit } else { 0 };
        }
        if ascii.loose_spaces {
            for byte in &mut block.bytes {
                *byte = if matches!(*byte, b'\t'..=b'\r') { b' ' } else { *byte };
            }
            block.spaces = self.among(&block.bytes, b' '..=b' ') & !block.ignored;
        }
        block
    }

    /// Rewrites the characters of two bytes that their rows know, if the processor can look a
    /// vector up in a table. An alphabet has only a few rows.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    pub fn rewrite_rows<'r>(
        self,
        block: &mut Block,
        text: &[u8; PADDED_BLOCK],
        row_of: impl Fn(u8) -> Option<&'r Row>,
    ) {
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx512 {
            let mut pairs = self.among(shifted(text, 0), 0xC0..=0xDF)
                & self.among(shifted(text, 1), CONTINUATION);
            // SAFETY: the invariant; and any bytes are a vector, and the reverse.
            unsafe {
                let vector = |bytes: &[u8; BLOCK]| transmute::<[u8; BLOCK], __m512i>(*bytes);
                let (here, next) = (vector(shifted(text, 0)), vector(shifted(text, 1)));
                let mut bytes = vector(&block.bytes);
                while pairs != 0 {
                    let lead = text[pairs.trailing_zeros() as usize];
                    let own =
                        _mm512_mask_cmpeq_epi8_mask(pairs, here, _mm512_set1_epi8(lead as i8));
                    let Some(row) = row_of(lead) else { break };
                    let (firsts, seconds) = (vector(&row.firsts), vector(&row.seconds));
                    let first = _mm512_permutexvar_epi8(next, firsts);
                    let known =
                        _mm512_cmpneq_epi8_mask(first, _mm512_set1_epi8(Row::UNKNOWN as i8));
                    // A character that ends in the next block can only stay as it is.
                    let stays = _mm512_cmpeq_epi8_mask(first, here)
                        & _mm512_cmpeq_epi8_mask(_mm512_permutexvar_epi8(next, seconds), next);
                    let done = own & known & (stays | u64::MAX >> 1);
                    bytes = _mm512_mask_mov_epi8(bytes, done, first);
                    bytes = _mm512_mask_permutexvar_epi8(bytes, done << 1, here, seconds);
                    block.absorbed |= (done & !_mm512_movepi8_mask(first)) << 1;
                    (block.leads, pairs) = (block.leads & !done, pairs & !own);
                }
                block.bytes = transmute::<__m512i, [u8; BLOCK]>(bytes);
            }
        }
    }

    /// The first bytes of the characters from U+4000 to U+9FFF: Han, which has no other spelling.
    #[inline(always)]
    pub fn han(self, text: &[u8; PADDED_BLOCK]) -> u64 {
        self.among(shifted(text, 0), 0xE4..=0xE9)
            & self.among(shifted(text, 1), CONTINUATION)
            & self.among(shifted(text, 2), CONTINUATION)
    }

    /// Puts `result` in the place of the character at `at`, which has two or three bytes.
    #[inline(always)]
    pub fn replace(self, block: &mut Block, at: usize, len: usize, result: ([u8; 8], usize)) {
        let (bytes, kept) = result;
        let place = |len: usize| ((1_u64 << len) - 1) << at;
        block.absorbed |= place(len) & !place(kept);
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx512 {
            let word = (u64::from_le_bytes(bytes) as u32).rotate_left(8 * at as u32);
            // SAFETY: the invariant; and any bytes are a vector, and the reverse.
            return unsafe {
                let old = transmute::<[u8; BLOCK], __m512i>(block.bytes);
                let new = _mm512_mask_mov_epi8(old, place(len), _mm512_set1_epi32(word as i32));
                block.bytes = transmute::<__m512i, [u8; BLOCK]>(new);
            };
        }
        for index in [0, 1, len - 1] {
            block.bytes[at + index] = bytes[index];
        }
    }

    /// Appends the bytes that are `kept`, to `out`, which has room for a block more than those.
    #[inline(always)]
    pub fn compress(self, bytes: &[u8; BLOCK], mut kept: u64, out: &mut Appender<'_, u8>) {
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx512 {
            // SAFETY: the invariant; and any bytes are a vector, and the reverse.
            let packed = unsafe {
                let bytes = transmute::<[u8; BLOCK], __m512i>(*bytes);
                transmute::<__m512i, [u8; BLOCK]>(_mm512_maskz_compress_epi8(kept, bytes))
            };
            return out.push_some(packed, kept.count_ones() as usize);
        }
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx2 {
            for (&eight, kept) in bytes.as_chunks().0.iter().zip(kept.to_le_bytes()) {
                // SAFETY: the invariant.
                let packed = unsafe {
                    let vector = |eight| _mm_cvtsi64_si128(i64::from_le_bytes(eight));
                    let order = vector(SET_BITS[usize::from(kept)]);
                    _mm_cvtsi128_si64(_mm_shuffle_epi8(vector(eight), order))
                };
                out.push_some(packed.to_le_bytes(), kept.count_ones() as usize);
            }
            return;
        }
        // Each stretch is copied with all that follows it, since a fixed length needs no loop.
        let padded = [*bytes, [0; BLOCK]];
        while kept != 0 {
            let start = kept.trailing_zeros();
            let len = (kept >> start).trailing_ones();
            out.push_some(*shifted(padded.as_flattened(), start as usize), len as usize);
            kept &= u64::MAX.unbounded_shl(start + len);
        }
    }

    #[inline(always)]
    fn among(self, bytes: &[u8; BLOCK], range: RangeInclusive<u8>) -> u64 {
        let (first, more) = (*range.start(), range.end() - range.start());
        #[cfg(target_arch = "x86_64")]
        if self.0 == InstructionSet::Avx512 {
            // SAFETY: the invariant; and any bytes are a vector.
            return unsafe {
                let bytes = transmute::<[u8; BLOCK], __m512i>(*bytes);
                let past = _mm512_sub_epi8(bytes, _mm512_set1_epi8(first as i8));
                _mm512_cmple_epu8_mask(past, _mm512_set1_epi8(more as i8))
            };
        }
        let mut flags = [0; BLOCK];
        for (flag, &byte) in flags.iter_mut().zip(bytes) {
            *flag = if byte.wrapping_sub(first) <= more { u8::MAX } else { 0 };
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

#[inline(always)]
fn shifted(text: &[u8], by: usize) -> &[u8; BLOCK] {
    &text[by..].as_chunks().0[0]
}

impl Block {
    /// The bytes that end a run.
    #[inline(always)]
    pub fn solid(&self) -> u64 {
        !(self.ignored | self.spaces)
    }

    /// The ignored and absorbed bytes, and each space that comes after a space once those are gone.
    #[inline(always)]
    pub fn dropped(&self, follows_space: bool) -> u64 {
        let next = self.spaces << 1 | u64::from(follows_space);
        // The carry of an addition runs through the ignored bytes to the one after them.
        let next_kept = next | (next & self.ignored).wrapping_add(self.ignored);
        self.ignored | self.absorbed | self.spaces & next_kept
    }
}
