//! Rewrites 64 bytes at once.
//!
//! A [`Block`] holds the result in the places of the original bytes, with masks of the bytes to
//! drop. A byte is *solid* if it is neither ignored nor a loose space. `block_writer` appends what
//! is kept.

use std::ops::RangeInclusive;

use super::appender::Appender;
use super::row::Row;
use crate::cpu::{Cpu, InstructionSet};
use crate::dictionary::ByteSet;
use crate::simd::{ByteTable, Lanes, WideLanes, if_wide, lanes_of, members, sweep};

pub(super) const BLOCK: usize = 64;

/// With the rest of the block's last character.
pub(super) const PADDED_BLOCK: usize = BLOCK + 3;

/// The commonest characters of Han, which have no other spelling.
pub(super) const HAN: RangeInclusive<char> = '\u{4000}'..='\u{9FFF}';

const CONTINUATION: RangeInclusive<u8> = 0x80..=0xBF;

/// Stands for an ignored character in [`Ascii::table`].
const IGNORED: u8 = 0x80;

/// What the options do to ASCII.
#[derive(Clone, Debug)]
pub(super) struct Ascii {
    /// What each byte becomes.
    table: ByteTable,
    /// The same as arithmetic, for processors that cannot look a vector up in the table.
    case_bit: u8,
    loose_spaces: bool,
    ignored: Option<ByteSet>,
    /// Whether a character becomes an equal one, which only the table can do.
    pub equates: bool,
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
    /// `kept` gives what stands for a character, unless that is ignored.
    pub fn new(ignore_case: bool, loose_spaces: bool, kept: impl Fn(char) -> Option<char>) -> Self {
        let (mut table, mut equates) = ([0; 128], false);
        for byte in 0..128_u8 {
            let folded = char::from(if ignore_case { byte.to_ascii_lowercase() } else { byte });
            equates |= kept(folded).is_some_and(|equal| equal != folded);
            table[usize::from(byte)] = match kept(folded) {
                None => IGNORED,
                Some(char) if loose_spaces && char.is_whitespace() => b' ',
                Some(char) => char as u8,
            };
        }
        let ignored = table
            .contains(&IGNORED)
            .then(|| ByteSet::from(std::array::from_fn(|byte| table.get(byte) == Some(&IGNORED))));
        Self {
            table: ByteTable(table),
            case_bit: if ignore_case { 0x20 } else { 0 },
            loose_spaces,
            ignored,
            equates,
        }
    }

    #[inline(always)]
    pub fn ignores(&self, byte: u8) -> bool {
        self.table.0[usize::from(byte)] == IGNORED
    }
}

/// The vector operations. Invariant: the processor has the instruction set, since only
/// [`run`](Self::run) makes one, from a [`Cpu`].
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
        // SAFETY: `Kernel::run` took the instruction set from a `Cpu`.
        if_wide!(self.0, |V| unsafe {
            let text = V::from_bytes(text);
            let is_ascii = text.within(0, 0x7F);
            let bytes = text.look_up(&ascii.table).blend(!is_ascii, text);
            return Block {
                bytes: bytes.to_bytes(),
                ignored: bytes.within(IGNORED, u8::MAX) & is_ascii,
                spaces: if ascii.loose_spaces { bytes.within(b' ', b' ') } else { 0 },
                leads: 0,
                absorbed: 0,
            };
        });
        let mut block = Block { bytes: *text, ignored: 0, spaces: 0, leads: 0, absorbed: 0 };
        if let Some(ignored) = &ascii.ignored {
            // SAFETY: `Kernel::run` took the instruction set from a `Cpu`.
            block.ignored = lanes_of!(self.0, |V| unsafe { members::<V>(ignored, text, 0) });
        }
        for byte in &mut block.bytes {
            *byte |= if byte.is_ascii_uppercase() { ascii.case_bit } else { 0 };
        }
        if ascii.equates {
            block.bytes = text.map(|byte| *ascii.table.0.get(usize::from(byte)).unwrap_or(&byte));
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
    pub fn rewrite_rows<'r>(
        self,
        block: &mut Block,
        text: &[u8; PADDED_BLOCK],
        row_of: impl Fn(u8) -> Option<&'r Row>,
    ) {
        // SAFETY: `Kernel::run` took the instruction set from a `Cpu`.
        if_wide!(self.0, |V| unsafe {
            let (here, next) = (V::from_bytes(shifted(text, 0)), V::from_bytes(shifted(text, 1)));
            let mut pairs = here.within(0xC0, 0xDF) & self.among(shifted(text, 1), CONTINUATION);
            let mut bytes = V::from_bytes(&block.bytes);
            while pairs != 0 {
                let lead = text[pairs.trailing_zeros() as usize];
                let own = pairs & here.within(lead, lead);
                let Some(row) = row_of(lead) else { break };
                let first = next.look_up_six_bits(&row.firsts);
                let known = first.within(0, Row::UNKNOWN - 1);
                // A character that ends in the next block can only stay as it is.
                let stays =
                    first.equals(here).and(next.look_up_six_bits(&row.seconds).equals(next));
                let done = own & known & (stays.non_zero() | u64::MAX >> 1);
                bytes =
                    bytes.blend(done, first).blend(done << 1, here.look_up_six_bits(&row.seconds));
                block.absorbed |= (done & first.within(0, 0x7F)) << 1;
                (block.leads, pairs) = (block.leads & !done, pairs & !own);
            }
            block.bytes = bytes.to_bytes();
        });
    }

    /// The first bytes of the characters in [`HAN`].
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
        // SAFETY: `Kernel::run` took the instruction set from a `Cpu`.
        if_wide!(self.0, |V| unsafe {
            // Repeated and turned so that its first byte is at `at`. The block stays in a register.
            let words = [(u64::from_le_bytes(bytes) as u32).rotate_left(8 * at as u32); BLOCK / 4];
            let new = V::from_bytes(shifted(words.map(u32::to_le_bytes).as_flattened(), 0));
            block.bytes = V::from_bytes(&block.bytes).blend(place(len), new).to_bytes();
            return;
        });
        for index in [0, 1, len - 1] {
            block.bytes[at + index] = bytes[index];
        }
    }

    /// Appends the bytes that are `kept`, to `out`, which has room for a block more than those.
    #[inline(always)]
    pub fn compress(self, bytes: &[u8; BLOCK], kept: u64, out: &mut Appender<'_, u8>) {
        let len = kept.count_ones() as usize;
        // SAFETY: `Kernel::run` took the instruction set from a `Cpu`. `compress` writes `len`
        // bytes, and at most a block past them.
        unsafe {
            out.push_with(
                len,
                len + BLOCK,
                #[inline(always)]
                |out| lanes_of!(self.0, |V| V::compress(bytes, kept, out)),
            );
        }
    }

    #[inline(always)]
    fn among(self, bytes: &[u8; BLOCK], range: RangeInclusive<u8>) -> u64 {
        let (first, last) = range.into_inner();
        lanes_of!(self.0, |V| sweep::<V>(
            0,
            BLOCK,
            // SAFETY: `Kernel::run` took the instruction set from a `Cpu`. `sweep` stays within the
            // block.
            #[inline(always)]
            |at, len| unsafe { V::load(bytes.as_ptr().add(at), len).within(first, last) },
        ))
    }
}

#[inline(always)]
fn shifted(text: &[u8], by: usize) -> &[u8; BLOCK] {
    &text[by..].as_chunks().0[0]
}

impl Block {
    /// The bytes that are neither ignored nor loose spaces, and so end a run of those.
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
