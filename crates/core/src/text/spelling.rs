//! What one character becomes under case folding, normalisation and the dropping of accents.
//!
//! Asking Unicode's tables takes several look-ups, so each answer is remembered for the life of the
//! process. That costs a matcher nothing to build, and only the pages of scripts that are met are
//! ever touched.

use std::iter;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use caseless::Caseless;
use unicode_normalization::char::{canonical_combining_class, decompose_compatible};

use super::unicode::{is_accent, is_default_ignorable, is_mark, is_trailing_jamo};

/// The one mark that folds to a letter. It must be sorted among the marks first.
const IOTA_SUBSCRIPT: char = '\u{345}';

/// The Basic Multilingual Plane.
const REMEMBERED: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    AsWritten,
    /// NFKD, without default-ignorable characters.
    Normalized,
    /// The same, without accents.
    Unaccented,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    pub form: Form,
    pub ignore_case: bool,
}

/// A character of the result, with the combining class that it is sorted by.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Piece {
    pub class: u8,
    pub char: char,
}

/// Up to six bytes of a character's result, then their number, then flags. Zero is no answer yet.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

impl Entry {
    const MAX_LEN: usize = 6;
    const KNOWN: u64 = 1 << 56;
    /// The bytes are the whole result.
    pub const FITS: u64 = 1 << 57;
    /// The result is one character of the same length.
    pub const SAME_SHAPE: u64 = 1 << 58;
    pub const UNCHANGED: u64 = 1 << 59;
    /// The result is not empty, and is no part of the character before.
    pub const STANDS_ALONE: u64 = 1 << 60;
    pub const NO_SPACE: u64 = 1 << 61;

    #[inline(always)]
    pub fn has(self, flags: u64) -> bool {
        self.0 & flags == flags
    }

    /// The result with padding after it, and its length.
    #[inline(always)]
    pub fn bytes(self) -> ([u8; 8], usize) {
        let bytes = self.0.to_le_bytes();
        (bytes, usize::from(bytes[Self::MAX_LEN]))
    }
}

/// The answers so far for one spelling. Threads that race store the same value.
#[derive(Clone, Copy)]
pub(super) struct Memo(&'static [AtomicU64; REMEMBERED]);

impl Memo {
    /// An entry with no flags, if the character is yet to be asked for.
    #[inline(always)]
    pub fn get(self, code: u32) -> Entry {
        Entry(self.0.get(code as usize).map_or(0, |entry| entry.load(Relaxed)))
    }
}

impl Spelling {
    pub fn normalizes(self) -> bool {
        self.form != Form::AsWritten
    }

    #[inline(always)]
    pub(super) fn memo(self) -> Memo {
        static MEMOS: [[AtomicU64; REMEMBERED]; 6] =
            [const { [const { AtomicU64::new(0) }; REMEMBERED] }; 6];
        Memo(&MEMOS[2 * self.form as usize + usize::from(self.ignore_case)])
    }

    #[inline(always)]
    pub(super) fn entry(self, char: char) -> Entry {
        let entry = self.memo().get(char.into());
        if entry.has(Entry::KNOWN) { entry } else { self.learn(char) }
    }

    /// Whether `char`, whose result begins with `first`, is part of the character before it.
    pub(super) fn attaches(self, char: char, first: Option<char>) -> bool {
        self.normalizes() && (is_mark(char) || is_trailing_jamo(char) || first.is_some_and(is_mark))
    }

    /// Gives `emit` the result for `char`, from the memo as far as it can.
    pub(super) fn spell(self, char: char, emit: &mut dyn FnMut(Piece)) {
        let mut recall = |char: char| {
            let entry = self.entry(char);
            if !entry.has(Entry::FITS) {
                return self.work_out(char, emit);
            }
            let (bytes, len) = entry.bytes();
            for char in bytes[..len].utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
                let has_class = self.normalizes() && !char.is_ascii();
                emit(Piece {
                    class: if has_class { canonical_combining_class(char) } else { 0 },
                    char,
                });
            }
        };
        if self.entry(char).has(Entry::FITS) {
            recall(char)
        } else {
            decompose_compatible(char, recall)
        }
    }

    #[cold]
    fn learn(self, char: char) -> Entry {
        let (mut bytes, mut len, mut count, mut first) = ([0; 8], 0, 0, None);
        let mut flags = Entry::KNOWN | Entry::FITS | Entry::NO_SPACE;
        self.work_out(char, &mut |piece| {
            let end = len + piece.char.len_utf8();
            if end > Entry::MAX_LEN || (piece.class != 0 && !is_mark(piece.char)) {
                flags &= !Entry::FITS;
            } else {
                len += piece.char.encode_utf8(&mut bytes[len..]).len();
            }
            if piece.char.is_whitespace() {
                flags &= !Entry::NO_SPACE;
            }
            first = first.or(Some(piece.char));
            count += 1;
        });
        bytes[Entry::MAX_LEN] = len as u8;
        let flag = |flag: u64, is_set: bool| if is_set { flag } else { 0 };
        flags |= flag(Entry::SAME_SHAPE, count == 1 && len == char.len_utf8())
            | flag(Entry::UNCHANGED, count == 1 && first == Some(char))
            | flag(Entry::STANDS_ALONE, count > 0 && !self.attaches(char, first));
        let entry = u64::from_le_bytes(bytes) | flags;
        if let Some(place) = self.memo().0.get(char as usize) {
            place.store(entry, Relaxed);
        }
        Entry(entry)
    }

    fn work_out(self, char: char, emit: &mut dyn FnMut(Piece)) {
        if !self.normalizes() {
            let char = if self.ignore_case { fold_simply(char) } else { char };
            return emit(Piece { class: 0, char });
        }
        decompose_compatible(char, |part| {
            let mut keep = |char: char| {
                let is_bare = self.form == Form::Unaccented;
                if !(is_default_ignorable(char) || is_bare && is_accent(char)) {
                    emit(Piece {
                        class: canonical_combining_class(if part == IOTA_SUBSCRIPT {
                            part
                        } else {
                            char
                        }),
                        char: if is_bare && char == 'ı' { 'i' } else { char },
                    });
                }
            };
            if self.ignore_case {
                iter::once(part).default_case_fold().for_each(&mut keep);
            } else {
                keep(part);
            }
        });
    }
}

/// Unicode folds the Kelvin sign to `k` and the long s to `s`. Those stay apart here, so that a
/// dictionary in ASCII has no need to look at other characters.
fn fold_simply(char: char) -> char {
    let folded =
        unicode_case_mapping::case_folded(char).and_then(|code| char::from_u32(code.get()));
    folded.filter(|folded| folded.is_ascii() == char.is_ascii()).unwrap_or(char)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_pass_is_enough_and_the_memo_changes_nothing() {
        let spelling = Spelling { form: Form::Normalized, ignore_case: true };
        for char in '\0'..'\u{30000}' {
            let (mut once, mut twice, mut recalled) = (Vec::new(), Vec::new(), Vec::new());
            spelling.work_out(char, &mut |piece| once.push((piece.class, piece.char)));
            spelling.spell(char, &mut |piece| recalled.push((piece.class, piece.char)));
            assert_eq!(recalled, once, "{char:?}");
            for &(class, char) in &once {
                spelling.work_out(char, &mut |piece| twice.push((class, piece.char)));
            }
            assert_eq!(twice, once, "{char:?}");
        }
    }
}
