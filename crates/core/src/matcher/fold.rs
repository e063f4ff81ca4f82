//! Case folding. The text is folded a piece at a time, so the engines know nothing of case.

use std::collections::VecDeque;

use super::Match;
use crate::Error;
use crate::cpu::Cpu;
use crate::utf8::{self, Decoded};

/// A piece and its folded copy stay in the level 1 cache.
pub(super) const PIECE: usize = 12 << 10;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Folding {
    /// All patterns are ASCII, so no other character needs folding.
    Ascii,
    Unicode,
}

/// Unicode folds the Kelvin sign to `k` and the long s to `s`. Those stay apart here.
fn fold(char: char) -> char {
    if char.is_ascii() {
        return char.to_ascii_lowercase();
    }
    let folded =
        unicode_case_mapping::case_folded(char).and_then(|code| char::from_u32(code.get()));
    folded.filter(|folded| !folded.is_ascii()).unwrap_or(char)
}

/// The most that `len` bytes become when folded, or were before: some characters of two bytes
/// fold to three, and some of three to two.
pub(super) fn max_len(len: usize) -> usize {
    len.saturating_add(len / 2)
}

pub(super) fn fold_pattern(pattern: &str, folded: &mut Vec<u8>) -> Result<(), Error> {
    folded.clear();
    folded.try_reserve(max_len(pattern.len()))?;
    for char in pattern.chars() {
        folded.extend_from_slice(fold(char).encode_utf8(&mut [0; 4]).as_bytes());
    }
    Ok(())
}

/// Folds the pieces of one text.
#[derive(Clone, Debug, Default)]
pub(super) struct Folder {
    folded: Vec<u8>,
    /// The beginning of a character that the last piece cut, then the next piece.
    unfolded: Vec<u8>,
}

impl Folder {
    /// Folds `piece`, whose folded form begins at offset `at` of the folded text.
    pub fn fold(
        &mut self,
        folding: Folding,
        cpu: Cpu,
        piece: &[u8],
        is_last: bool,
        at: u64,
        offsets: &mut Offsets,
    ) -> Result<&[u8], Error> {
        self.folded.clear();
        if folding == Folding::Ascii {
            self.folded.try_reserve(piece.len())?;
            cpu.run(
                #[inline(always)]
                |_| {
                    for (folded, byte) in self.folded.spare_capacity_mut().iter_mut().zip(piece) {
                        folded.write(byte.to_ascii_lowercase());
                    }
                },
            );
            // SAFETY: there was room for the piece, and each of its bytes was written.
            unsafe { self.folded.set_len(piece.len()) };
        } else {
            self.unfolded.try_reserve(piece.len())?;
            self.unfolded.extend_from_slice(piece);
            self.fold_unicode(is_last, at, offsets)?;
        }
        Ok(&self.folded)
    }

    fn fold_unicode(&mut self, is_last: bool, at: u64, offsets: &mut Offsets) -> Result<(), Error> {
        self.folded.try_reserve(max_len(self.unfolded.len()))?;
        self.unfolded.make_ascii_lowercase();
        let (text, mut copied, mut read) = (&self.unfolded[..], 0, 0);
        while read < text.len() {
            if text[read].is_ascii() {
                let whole_words = text[read..].as_chunks::<8>().0.iter();
                read += (8 * whole_words.take_while(|word| word.is_ascii()).count()).max(1);
                continue;
            }
            let char = match utf8::first(&text[read..]) {
                Decoded::Char(char) => char,
                Decoded::Incomplete if !is_last => break,
                Decoded::Incomplete | Decoded::Invalid => {
                    read += 1;
                    continue;
                }
            };
            let folded = fold(char);
            if folded != char {
                self.folded.extend_from_slice(&text[copied..read]);
                self.folded.extend_from_slice(folded.encode_utf8(&mut [0; 4]).as_bytes());
                copied = read + char.len_utf8();
                let shrinkage = char.len_utf8() as i64 - folded.len_utf8() as i64;
                offsets.record(at + self.folded.len() as u64, shrinkage)?;
            }
            read += char.len_utf8();
        }
        self.folded.extend_from_slice(&text[copied..read]);
        self.unfolded.drain(..read);
        Ok(())
    }
}

/// Leads from offsets in the folded text back to the original's.
#[derive(Clone, Debug, Default)]
pub(super) struct Offsets {
    /// The shift that holds before the first of `shifts`.
    shift: i64,
    /// From this folded offset on, this is added.
    shifts: VecDeque<(u64, i64)>,
}

impl Offsets {
    /// The character that ends at the folded offset `end` lost `shrinkage` bytes.
    fn record(&mut self, end: u64, shrinkage: i64) -> Result<(), Error> {
        if shrinkage != 0 {
            let shift = self.shifts.back().map_or(self.shift, |&(_, shift)| shift);
            self.shifts.try_reserve(1)?;
            self.shifts.push_back((end, shift + shrinkage));
        }
        Ok(())
    }

    #[inline(always)]
    pub fn is_identity(&self) -> bool {
        self.shift == 0 && self.shifts.is_empty()
    }

    pub fn original(&self, folded: u64) -> u64 {
        let passed = self.shifts.partition_point(|&(from, _)| from <= folded);
        folded.wrapping_add_signed(passed.checked_sub(1).map_or(self.shift, |at| self.shifts[at].1))
    }

    #[inline(always)]
    pub fn restore(&self, found: Match) -> Match {
        if self.is_identity() {
            return found;
        }
        Match { start: self.original(found.start), end: self.original(found.end), ..found }
    }

    /// No offset before `folded` will be asked for again.
    pub fn forget_before(&mut self, folded: u64) {
        while let Some(&(_, shift)) = self.shifts.front().filter(|&&(from, _)| from <= folded) {
            self.shift = shift;
            self.shifts.pop_front();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::matcher::words::is_word_char;

    #[test]
    fn folding_keeps_what_the_other_rules_rely_on() {
        for char in '\0'..=char::MAX {
            let folded = fold(char);
            assert_eq!(fold(folded), folded, "{char:?}");
            assert_eq!(folded.is_ascii(), char.is_ascii(), "{char:?}");
            // Whole words are judged on the folded text.
            assert_eq!(is_word_char(folded), is_word_char(char), "{char:?}");
            assert!(folded.len_utf8() <= max_len(char.len_utf8()), "{char:?}");
            assert!(char.len_utf8() <= max_len(folded.len_utf8()), "{char:?}");
        }
    }
}
