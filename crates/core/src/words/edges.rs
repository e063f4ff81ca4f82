//! Where a whole word may start and end.
//!
//! A *letter* is a character that no match has just before or after it. A start follows no letter,
//! and an end precedes none. Patterns and text are marked by the same rule, which reads only the
//! two characters at a place. So an occurrence has the same starts inside it as its pattern has.

use crate::dictionary::{ByteSet, Dictionary};
use crate::error::Error;
use crate::simd::{Lanes, members};
use crate::utf8::{self, Decoded};
use crate::{hash, memory};

/// Whether a character outside ASCII is a letter. A wrong `false` costs time, and never a match.
pub(crate) type IsLetter = fn(char) -> bool;

/// The longest token.
pub(super) const MAX_TOKEN: usize = 16;

/// The bytes that are marked at a time.
pub(super) const GROUP: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct EdgeRule {
    ascii_letters: ByteSet,
    /// A bit for each code point. It has the letters of two or three bytes that the patterns hold.
    other_letters: Vec<u64>,
    /// Their first bytes.
    leads: Option<ByteSet>,
    /// The bytes, other than letters, that patterns begin with, and those that they end with.
    punctuation: Option<[ByteSet; 2]>,
}

/// A bit for each offset of a group.
#[derive(Clone, Copy)]
pub(super) struct EdgeBits {
    pub starts: u64,
    pub ends: u64,
}

/// What marking one group tells about the next. Each is a mask of that group's first bits.
#[derive(Clone, Copy, Default)]
pub(super) struct Carry {
    rest_of_letter: u64,
    follows_letter: u64,
    follows_last_byte: u64,
}

impl EdgeRule {
    pub fn new(dictionary: &Dictionary, is_letter: IsLetter) -> Result<Self, Error> {
        let is_ascii_letter = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
        let ascii_letters = std::array::from_fn(|byte| is_ascii_letter(byte as u8)).into();
        let (mut other_letters, mut leads) = (Vec::new(), [false; 256]);
        // A pattern that is not UTF-8 may begin or end inside a letter of the text.
        let is_utf8 = || dictionary.patterns().all(|pattern| str::from_utf8(pattern).is_ok());
        if !dictionary.bytes().is_ascii() && is_utf8() {
            let mut seen = memory::filled(0_u64, (1 << 16) / 64)?;
            other_letters = memory::filled(0, seen.len())?;
            let chars = str::from_utf8(dictionary.bytes()).unwrap_or_default().chars();
            for char in chars.filter(|char| matches!(char.len_utf8(), 2 | 3)) {
                let (word, bit) = (char as usize / 64, 1 << (char as usize % 64));
                if seen[word] & bit == 0 && is_letter(char) {
                    other_letters[word] |= bit;
                    leads[usize::from(char.encode_utf8(&mut [0; 4]).as_bytes()[0])] = true;
                }
                seen[word] |= bit;
            }
        }
        let leads = leads.contains(&true).then(|| leads.into());
        let mut rule = Self { ascii_letters, other_letters, leads, punctuation: None };

        let (mut firsts, mut lasts) = ([false; 256], [false; 256]);
        for pattern in dictionary.patterns() {
            let begins_with_letter =
                matches!(utf8::first(pattern), Decoded::Char(char) if rule.is_letter(char));
            let ends_with_letter = utf8::last(pattern).is_some_and(|char| rule.is_letter(char));
            firsts[usize::from(pattern[0])] |= !begins_with_letter;
            lasts[usize::from(pattern[pattern.len() - 1])] |= !ends_with_letter;
        }
        let has_punctuation = firsts.contains(&true) || lasts.contains(&true);
        rule.punctuation = has_punctuation.then(|| [firsts.into(), lasts.into()]);
        Ok(rule)
    }

    fn is_letter(&self, char: char) -> bool {
        match char.is_ascii() {
            true => self.ascii_letters.contains(char as u8),
            false => self.is_other_letter(char.into()),
        }
    }

    #[inline(always)]
    fn is_other_letter(&self, code: u32) -> bool {
        self.other_letters.get(code as usize / 64).is_some_and(|word| word >> (code % 64) & 1 == 1)
    }

    /// Marks the next group of a text, which is at `at`. The text's first byte is a start.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn mark<V: Lanes>(&self, text: &[u8], at: usize, carry: &mut Carry) -> EdgeBits {
        let those_in = {
            #[inline(always)]
            // SAFETY: the caller promises `V`'s instruction set.
            |set| unsafe { members::<V>(set, text, at) }
        };
        let mut letters = those_in(&self.ascii_letters);
        if let Some(leads) = &self.leads {
            let (mut leads, mut of_two, mut of_three) = (those_in(leads), 0, 0);
            while leads != 0 {
                let lead = leads.trailing_zeros() as usize;
                let bytes = hash::word(text, at + lead).to_le_bytes();
                let code = utf8::short_code(&bytes);
                // A longer form than the code needs is no character.
                let is_short = bytes[0] < 0xE0;
                let is_letter = self.is_other_letter(code) & (is_short == (code < 0x800));
                let bit = u64::from(is_letter) << lead;
                of_two |= bit;
                of_three |= if is_short { 0 } else { bit };
                leads &= leads - 1;
            }
            letters |= carry.rest_of_letter | of_two | of_two << 1 | of_three << 2;
            carry.rest_of_letter = of_two >> 63 | of_three >> 62;
        }
        let (mut firsts, mut lasts) = (letters, letters);
        if let Some([first_bytes, last_bytes]) = &self.punctuation {
            (firsts, lasts) = (letters | those_in(first_bytes), letters | those_in(last_bytes));
        }
        let starts = firsts & !(letters << 1 | carry.follows_letter) | u64::from(at == 0);
        let ends = (lasts << 1 | carry.follows_last_byte) & !letters;
        (carry.follows_letter, carry.follows_last_byte) = (letters >> 63, lasts >> 63);
        EdgeBits { starts, ends }
    }

    /// Whether some pattern ends with a byte that is no letter's.
    pub fn ends_in_punctuation(&self) -> bool {
        self.punctuation.is_some_and(|[_, lasts]| lasts.len() > 0)
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.other_letters)
    }
}
