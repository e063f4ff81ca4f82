//! Numbers for the bytes or the characters that patterns hold, the most frequent first, so that
//! their entries share cache lines. All others are the [`BARRIER`], which leads to the root.

use std::cmp::Reverse;
use std::mem::MaybeUninit;

use crate::error::Error;
use crate::memory;
use crate::utf8::{self, Decoded};

pub(super) const BARRIER: u16 = 0;

/// Turns how often each label occurs into its symbol. Returns how many symbols there are, the
/// barrier included, or `None` if 16 bits are too few.
fn rank(uses: &[u32], symbols: &mut [u16]) -> Result<Option<usize>, Error> {
    let mut used = memory::with_capacity(uses.iter().filter(|&&uses| uses > 0).count())?;
    used.extend((0..uses.len()).filter(|&label| uses[label] > 0));
    used.sort_unstable_by_key(|&label| (Reverse(uses[label]), label));
    used.iter().zip(1..=u16::MAX).for_each(|(&label, symbol)| symbols[label] = symbol);
    Ok(u16::try_from(used.len()).ok().map(|_| used.len() + 1))
}

/// Invariant: every symbol is less than `count`.
#[derive(Clone, Debug)]
pub(super) struct ByteSymbols {
    pub of: [u16; 256],
    pub count: usize,
}

impl ByteSymbols {
    pub fn new(labels: &[u8]) -> Result<Self, Error> {
        let (mut uses, mut of) = ([0; 256], [BARRIER; 256]);
        labels.iter().for_each(|&label| uses[usize::from(label)] += 1);
        let count = rank(&uses, &mut of)?.expect("bytes are few");
        Ok(Self { of, count })
    }
}

/// Invariant: every symbol is less than `count`.
#[derive(Clone, Debug)]
pub(super) struct CharSymbols {
    /// By code point, up to the highest in use, and for all of ASCII.
    pub of: Vec<u16>,
    pub count: usize,
}

/// The most symbols that are decoded at a time.
pub(super) const PIECE: usize = 4352;

impl CharSymbols {
    /// `None` if there are too many characters.
    pub fn new(labels: &[char]) -> Result<Option<Self>, Error> {
        let len = labels.iter().fold(128, |len, &label| len.max(label as usize + 1));
        let (mut uses, mut of) = (memory::filled(0, len)?, memory::filled(BARRIER, len)?);
        labels.iter().for_each(|&label| uses[label as usize] += 1);
        Ok(rank(&uses, &mut of)?.map(|count| Self { of, count }))
    }

    #[inline(always)]
    pub fn of(&self, code: usize) -> u16 {
        self.of.get(code).copied().unwrap_or(BARRIER)
    }

    /// Decodes `text` from `at`, until the buffers are full or no whole character is left. An
    /// invalid byte is a barrier, and a run of barriers is one. Returns the symbols, where each
    /// ends as an offset from `origin`, and where decoding stopped.
    #[inline(always)]
    pub fn decode<'a, const N: usize>(
        &self,
        text: &[u8],
        mut at: usize,
        origin: usize,
        symbols: &'a mut [MaybeUninit<u16>; N],
        ends: &'a mut [MaybeUninit<u16>; N],
    ) -> (&'a [u16], &'a [u16], usize) {
        let text = &text[..text.len().min(origin + usize::from(u16::MAX))];
        let ascii: &[u16; 128] = self.of.first_chunk().expect("ASCII is always there");
        let (mut len, mut last) = (0, !BARRIER);
        let mut push = |len: &mut usize, symbol: u16, end: usize| {
            symbols[*len].write(symbol);
            ends[*len].write(end.saturating_sub(origin) as u16);
            *len += usize::from(symbol | last != BARRIER);
            last = symbol;
        };
        while len < N {
            // Each script gets a loop of its own, with no test of the length in it.
            while let (Some(&byte @ ..0x80), true) = (text.get(at), len < N) {
                at += 1;
                push(&mut len, ascii[usize::from(byte)], at);
            }
            while let (Some(code), true) = (three_byte_char(text, at), len < N) {
                at += 3;
                push(&mut len, self.of(code), at);
            }
            if len == N || text.get(at).is_some_and(u8::is_ascii) {
                continue;
            }
            let (symbol, width) = match utf8::first(&text[at..]) {
                Decoded::Char(char) => (self.of(char as usize), char.len_utf8()),
                Decoded::Invalid => (BARRIER, 1),
                Decoded::Incomplete => break,
            };
            at += width;
            push(&mut len, symbol, at);
        }
        // SAFETY: `len` only moves past items that were written.
        let written = |items: &'a [MaybeUninit<u16>; N]| unsafe {
            std::slice::from_raw_parts(items.as_ptr().cast(), len)
        };
        (written(symbols), written(ends), at)
    }
}

/// The code point at `at`, if it takes three bytes and the text goes on. It may be a surrogate,
/// which no pattern holds.
#[inline(always)]
fn three_byte_char(text: &[u8], at: usize) -> Option<usize> {
    let word = u32::from_be_bytes(*text.get(at..)?.first_chunk()?) as usize;
    let code = (word >> 12 & 0xF000) | (word >> 10 & 0xFC0) | (word >> 8 & 0x3F);
    (word & 0xF0C0_C000 == 0xE080_8000 && code >= 0x800).then_some(code)
}

/// Where the character that `at` cuts begins, or `at` if it cuts none.
#[inline(always)]
pub(super) fn start_of_cut_char(text: &[u8], at: usize) -> usize {
    let is_cut = |&start: &usize| utf8::first(&text[start..at]) == Decoded::Incomplete;
    (at.saturating_sub(3)..at).find(is_cut).unwrap_or(at)
}
