//! Reads UTF-8 as the symbols of a table that takes one step for each character.

use super::symbols::{BARRIER, rank};
use crate::buffer::Buffer;
use crate::dictionary::ByteSet;
use crate::error::Error;
use crate::memory;
use crate::simd::{Lanes, members};
use crate::utf8::{self, Decoded};

/// Invariant: every symbol is less than `count`.
#[derive(Clone, Debug)]
pub(super) struct CharSymbols {
    /// By code point, up to the highest in use.
    pub of: Vec<u16>,
    pub count: usize,
    /// The first bytes of the characters in use.
    leads: ByteSet,
}

/// Symbols, and where each ends as an offset from some origin.
pub(super) struct Piece<'a, const N: usize> {
    pub symbols: &'a mut Buffer<u16, N>,
    pub ends: &'a mut Buffer<u16, N>,
}

impl CharSymbols {
    /// `None` if there are too many characters.
    pub fn new(labels: &[char]) -> Result<Option<Self>, Error> {
        let len = labels.iter().fold(0, |len, &label| len.max(label as usize + 1));
        let (mut uses, mut of) = (memory::filled(0, len)?, memory::filled(BARRIER, len)?);
        labels.iter().for_each(|&label| uses[label as usize] += 1);
        Ok(rank(&uses, &mut of)?.map(|count| Self::from_parts(of, count)))
    }

    pub fn from_parts(of: Vec<u16>, count: usize) -> Self {
        let mut leads = [false; 256];
        let used = (0..).zip(&of).filter(|&(_, &symbol)| symbol != BARRIER);
        for char in used.filter_map(|(code, _)| char::from_u32(code)) {
            leads[usize::from(char.encode_utf8(&mut [0; 4]).as_bytes()[0])] = true;
        }
        Self { of, count, leads: leads.into() }
    }

    #[inline(always)]
    pub fn of(&self, code: usize) -> u16 {
        *self.of.get(code).unwrap_or(&BARRIER)
    }

    /// Fills `piece` from `text[at..]`, and returns where it stopped: where `piece` was full, or
    /// no whole character was left. Each stretch that no pattern can hold becomes one barrier.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn decode<V: Lanes, const N: usize>(
        &self,
        text: &[u8],
        at: usize,
        origin: usize,
        piece: &mut Piece<'_, N>,
    ) -> usize {
        let text = &text[..text.len().min(origin + usize::from(u16::MAX))];
        let text = &text[..start_of_cut_char(text, text.len())];
        let (symbols, ends) = (piece.symbols.spare(), piece.ends.spare());
        let (mut len, mut done) = (0, at);
        let mut push = |len: &mut usize, symbol: u16, end: usize, keep: bool| {
            symbols[*len].write(symbol);
            ends[*len].write(end.wrapping_sub(origin) as u16);
            *len += usize::from(keep);
        };
        'text: {
            for first in (at..text.len()).step_by(64) {
                // SAFETY: the same contract.
                let mut leads = unsafe { members::<V>(&self.leads, text, first) };
                while leads != 0 {
                    if len >= N - 2 {
                        break 'text;
                    }
                    let start = first + leads.trailing_zeros() as usize;
                    leads &= leads - 1;
                    let (code, width) = char_at(text, start);
                    push(&mut len, BARRIER, start, start != done);
                    done = start + width;
                    push(&mut len, self.of(code), done, true);
                }
            }
            push(&mut len, BARRIER, text.len(), done < text.len());
            done = done.max(text.len());
        }
        // SAFETY: `len` only moves past items that were written.
        unsafe {
            piece.symbols.set_len(len);
            piece.ends.set_len(len);
        }
        done
    }
}

/// The code point at a byte that may begin one, and its width. It has no branch on the width, which
/// in mixed text cannot be guessed. An invalid sequence gives a width of 1 and a code that no
/// pattern holds.
#[inline(always)]
fn char_at(text: &[u8], at: usize) -> (usize, usize) {
    /// By the lead's ones: the width, the bits that continue, the payload, and the least code.
    const SHAPES: [[u32; 4]; 8] = {
        let mut shapes = [[1, 0, 0x7F, 0]; 8];
        shapes[2] = [2, 0xC0, 0x1F3F, 0x80];
        shapes[3] = [3, 0xC0C0, 0x0F_3F3F, 0x800];
        shapes[4] = [4, 0xC0_C0C0, 0x073F_3F3F, 0x1_0000];
        shapes
    };
    let word = match text[at..].first_chunk() {
        Some(bytes) => u32::from_be_bytes(*bytes),
        None => u32::from_be_bytes([0, 1, 2, 3].map(|n| *text.get(at + n).unwrap_or(&0))),
    };
    let [width, continuing, payload, least] = SHAPES[word.leading_ones() as usize % 8];
    let bytes = word >> (32 - 8 * width);
    let bits = bytes & payload;
    let code = bits & 0x7F | bits >> 2 & 0xFC0 | bits >> 4 & 0x3_F000 | bits >> 6 & 0x1C_0000;
    if (bytes ^ 0x80_8080) & continuing == 0 && code >= least {
        (code as usize, width as usize)
    } else {
        (usize::MAX, 1)
    }
}

/// Where the character that `at` cuts begins, or `at` if it cuts none.
#[inline(always)]
pub(super) fn start_of_cut_char(text: &[u8], at: usize) -> usize {
    // A lead byte says how many follow it.
    let wants_more = |back: usize| at >= back && text[at - back].leading_ones() as usize > back;
    if !(wants_more(1) | wants_more(2) | wants_more(3)) {
        return at;
    }
    let is_cut = |&start: &usize| utf8::first(&text[start..at]) == Decoded::Incomplete;
    (at.saturating_sub(3)..at).find(is_cut).unwrap_or(at)
}
