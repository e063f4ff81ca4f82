//! Reads UTF-8 as the symbols of a table that takes one step for each character.

use std::marker::PhantomData;
use std::ops::Range;

use super::symbols::{OTHER, rank};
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

impl CharSymbols {
    /// `None` if there are too many characters.
    pub fn new(labels: &[char]) -> Result<Option<Self>, Error> {
        let len = labels.iter().fold(0, |len, &label| len.max(label as usize + 1));
        let (mut uses, mut of) = (memory::filled(0, len)?, memory::filled(OTHER, len)?);
        labels.iter().for_each(|&label| uses[label as usize] += 1);
        Ok(rank(&uses, &mut of)?.map(|count| Self::from_parts(of, count)))
    }

    pub fn from_parts(of: Vec<u16>, count: usize) -> Self {
        let mut leads = [false; 256];
        let used = (0..).zip(&of).filter(|&(_, &symbol)| symbol != OTHER);
        for char in used.filter_map(|(code, _)| char::from_u32(code)) {
            leads[usize::from(char.encode_utf8(&mut [0; 4]).as_bytes()[0])] = true;
        }
        Self { of, count, leads: leads.into() }
    }

    #[inline(always)]
    pub fn of(&self, code: usize) -> u16 {
        *self.of.get(code).unwrap_or(&OTHER)
    }

    /// The character at `at`, if a pattern may hold it.
    #[inline(always)]
    pub fn at(&self, text: &[u8], at: usize) -> Option<Char> {
        text.get(at).filter(|&&byte| self.leads.contains(byte))?;
        let (code, width) = char_at(text, at);
        Some(Char { follows_gap: false, symbol: self.of(code), end: at + width })
    }

    /// The characters of `text[at..]` that a pattern may hold.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn read<'a, V: Lanes>(&'a self, text: &'a [u8], at: usize) -> Chars<'a, V> {
        Chars { alphabet: self, text, leads: 0, next: at, done: at, lanes: PhantomData }
    }
}

pub(super) struct Char {
    /// Whether something that no pattern holds lies between the last one and this.
    pub follows_gap: bool,
    pub symbol: u16,
    pub end: usize,
}

/// Invariant: the processor has `V`'s instruction set.
pub(super) struct Chars<'a, V> {
    alphabet: &'a CharSymbols,
    text: &'a [u8],
    /// A bit for each character still to come in the 64 bytes before `next`.
    leads: u64,
    next: usize,
    /// Where the last one ended.
    pub done: usize,
    lanes: PhantomData<V>,
}

impl<V: Lanes> Iterator for Chars<'_, V> {
    type Item = Char;

    #[inline(always)]
    fn next(&mut self) -> Option<Char> {
        while self.leads == 0 {
            if self.next >= self.text.len() {
                return None;
            }
            // SAFETY: only `read` makes a `Chars`, and its caller promises `V`'s instruction set.
            self.leads = unsafe { members::<V>(&self.alphabet.leads, self.text, self.next) };
            self.next += 64;
        }
        let start = self.next - 64 + self.leads.trailing_zeros() as usize;
        self.leads &= self.leads - 1;
        let (code, width) = char_at(self.text, start);
        let follows_gap = std::mem::replace(&mut self.done, start + width) != start;
        Some(Char { follows_gap, symbol: self.alphabet.of(code), end: self.done })
    }
}

impl<V: Lanes> Chars<'_, V> {
    /// Lists symbols, with [`OTHER`] for each gap, and their ends as offsets from `origin`. Returns
    /// up to where it has read the text: all of it, unless the lists are full.
    #[inline(always)]
    pub fn list<const N: usize>(
        mut self,
        origin: usize,
        symbols: &mut Buffer<u16, N>,
        ends: &mut Buffer<u16, N>,
    ) -> usize {
        let (symbol_room, end_room, mut len) = (symbols.spare(), ends.spare(), 0);
        let mut push = |len: &mut usize, symbol: u16, end: usize, keep: bool| {
            symbol_room[*len].write(symbol);
            end_room[*len].write(end.saturating_sub(origin) as u16);
            *len += usize::from(keep);
        };
        while len < N - 2 {
            let Some(Char { follows_gap, symbol, end }) = self.next() else {
                push(&mut len, OTHER, self.text.len(), self.done < self.text.len());
                self.done = self.text.len();
                break;
            };
            push(&mut len, OTHER, end, follows_gap);
            push(&mut len, symbol, end, true);
        }
        // SAFETY: `push` writes both items before it moves `len` past them.
        unsafe {
            symbols.set_len(len);
            ends.set_len(len);
        }
        self.done
    }
}

/// The code point at a byte that may begin one, and its width. An invalid sequence gives a width of
/// 1 and a code that no pattern holds. So does a surrogate, but for its width.
#[inline(always)]
fn char_at(text: &[u8], at: usize) -> (usize, usize) {
    if let Some(&bytes) = text[at..].first_chunk() {
        let word = u32::from_be_bytes(bytes) as usize;
        let three = (word >> 12 & 0xF000) | (word >> 10 & 0xFC0) | (word >> 8 & 0x3F);
        if word & 0xF0C0_C000 == 0xE080_8000 && three >= 0x800 {
            return (three, 3);
        }
        let two = (word >> 18 & 0x7C0) | (word >> 16 & 0x3F);
        if word & 0xE0C0_0000 == 0xC080_0000 && two >= 0x80 {
            return (two, 2);
        }
    }
    if text[at].is_ascii() {
        return (text[at].into(), 1);
    }
    match utf8::first(&text[at..]) {
        Decoded::Char(char) => (char as usize, char.len_utf8()),
        _ => (usize::MAX, 1),
    }
}

/// The text up to the last whole character that ends in `range`, and where the first begins.
#[inline(always)]
pub(super) fn whole_chars(text: &[u8], range: Range<usize>) -> (&[u8], usize) {
    (&text[..start_of_cut_char(text, range.end)], start_of_cut_char(text, range.start))
}

/// Where the character that `at` cuts begins, or `at` if it cuts none.
#[inline(always)]
fn start_of_cut_char(text: &[u8], at: usize) -> usize {
    // A lead byte says how many follow it.
    let wants_more = |back: usize| at >= back && text[at - back].leading_ones() as usize > back;
    if !(wants_more(1) | wants_more(2) | wants_more(3)) {
        return at;
    }
    let is_cut = |&start: &usize| utf8::first(&text[start..at]) == Decoded::Incomplete;
    (at.saturating_sub(3)..at).find(is_cut).unwrap_or(at)
}
