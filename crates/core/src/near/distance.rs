//! The two distances, and how much of them a pattern is allowed.

use crate::Error;
use crate::utf8::{self, Decoded};

pub(super) const MAX_DISTANCE: usize = 3;

/// A code point, or this plus a byte that is not UTF-8.
pub(super) type Char = u32;
pub(super) const INVALID: Char = 0x11_0000;

/// The character that `bytes` begin with, and its length.
#[inline(always)]
pub(super) fn first_char(bytes: &[u8]) -> (Char, usize) {
    match utf8::first(bytes) {
        Decoded::Char(char) => (char.into(), char.len_utf8()),
        _ => (INVALID + Char::from(bytes[0]), 1),
    }
}

#[inline(always)]
pub(super) fn chars_of(mut bytes: &[u8]) -> impl Iterator<Item = Char> {
    std::iter::from_fn(move || {
        let (char, len) = (!bytes.is_empty()).then(|| first_char(bytes))?;
        bytes = &bytes[len..];
        Some(char)
    })
}

/// Puts the characters of `bytes` in `chars`.
#[inline]
pub(super) fn decode(bytes: &[u8], chars: &mut Vec<Char>) -> Result<(), Error> {
    chars.clear();
    chars.try_reserve(bytes.len())?;
    match bytes.is_ascii() {
        true => chars.extend(bytes.iter().map(|&byte| Char::from(byte))),
        false => chars.extend(chars_of(bytes)),
    }
    Ok(())
}

/// Each with the most that is allowed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Metric {
    Mismatches(usize),
    /// Insertions, deletions, substitutions and swaps of neighbours: optimal string alignment.
    Edits(usize),
}

/// The distances from a pattern of m characters to the first m − 3, …, m + 3 of a text, for those
/// that are within the allowance.
pub(super) type Distances = [Option<u8>; 2 * MAX_DISTANCE + 1];

impl Metric {
    /// `None` for an exact search.
    pub fn new(edits: u8, mismatches: u8) -> Result<Option<Self>, Error> {
        match (usize::from(edits), usize::from(mismatches)) {
            (0, 0) => Ok(None),
            (edits @ ..=MAX_DISTANCE, 0) => Ok(Some(Self::Edits(edits))),
            (0, mismatches @ ..=MAX_DISTANCE) => Ok(Some(Self::Mismatches(mismatches))),
            (0, _) | (_, 0) => Err(Error::DistanceTooLarge { limit: MAX_DISTANCE }),
            _ => Err(Error::EditsAndMismatches),
        }
    }

    /// Refuses a pattern of which half could be wrong, since that would match nearly anywhere.
    pub fn check(self, pattern: &[u8], index: usize) -> Result<(), Error> {
        match self {
            Self::Mismatches(most) if chars_of(pattern).nth(2 * most).is_none() => {
                Err(Error::PatternTooShort { index, least: 2 * most + 1 })
            }
            _ => Ok(()),
        }
    }

    /// For a pattern of `len` characters.
    #[inline(always)]
    pub(super) fn allowance(self, len: usize) -> usize {
        match self {
            Self::Mismatches(most) => most,
            Self::Edits(most) => most.min((len - 1) / 4),
        }
    }

    /// How far the length of an occurrence may be from the pattern's.
    #[inline(always)]
    pub(super) fn drift(self, len: usize) -> usize {
        if matches!(self, Self::Edits(_)) { self.allowance(len) } else { 0 }
    }

    #[inline]
    pub(super) fn distances(self, pattern: &[Char], text: &[Char]) -> Distances {
        let (allowance, mut distances) = (self.allowance(pattern.len()), Distances::default());
        if self.drift(pattern.len()) > 0 {
            return edit_distances(pattern, text, allowance);
        }
        if let Some(text) = text.get(..pattern.len()) {
            let wrong = pattern.iter().zip(text).filter(|(a, b)| a != b).count();
            distances[MAX_DISTANCE] = (wrong <= allowance).then_some(wrong as u8);
        }
        distances
    }

    /// The distance between two whole strings, if it is within the pattern's allowance.
    pub(super) fn distance(self, pattern: &[u8], text: &[u8]) -> Result<Option<usize>, Error> {
        let (mut pattern_chars, mut chars) = (Vec::new(), Vec::new());
        decode(pattern, &mut pattern_chars)?;
        decode(text, &mut chars)?;
        let at = (chars.len() + MAX_DISTANCE).checked_sub(pattern_chars.len());
        let distances = self.distances(&pattern_chars, &chars);
        Ok(at.and_then(|at| *distances.get(at)?).map(usize::from))
    }
}

/// Ukkonen's method: for each number of edits, and each diagonal of the usual table, it works out
/// how much of the pattern those edits can account for.
#[inline]
fn edit_distances(pattern: &[Char], text: &[Char], allowance: usize) -> Distances {
    const NEVER: isize = isize::MIN / 2;
    let agree = |row: isize, column: isize| {
        pattern.get(row as usize).is_some_and(|char| text.get(column as usize) == Some(char))
    };
    // The diagonals have a spare one on each side.
    let (mut distances, mut rows) = (Distances::default(), [NEVER; 2 * MAX_DISTANCE + 3]);
    rows[MAX_DISTANCE + 1] = -1;
    for edits in 0..=allowance {
        let before = rows;
        for at in MAX_DISTANCE - edits..=MAX_DISTANCE + edits {
            let (diagonal, row) = (at as isize - MAX_DISTANCE as isize, before[at + 1]);
            let swaps = agree(row, row + diagonal + 1) && agree(row + 1, row + diagonal);
            let mut row = (row + 1 + isize::from(swaps))
                .max(before[at])
                .max(before[at + 2] + 1)
                .min(pattern.len() as isize)
                .min(text.len() as isize - diagonal);
            while agree(row, row + diagonal) {
                row += 1;
            }
            rows[at + 1] = if row < 0 { NEVER } else { row };
            if row == pattern.len() as isize {
                distances[at].get_or_insert(edits as u8);
            }
        }
    }
    distances
}
