//! What one character becomes under case folding, normalisation and the dropping of accents.
//!
//! Asking Unicode's tables takes several look-ups, so each answer is remembered for the life of the
//! process. That costs a matcher nothing to build, and only the pages of scripts that are met are
//! ever touched.

use std::iter;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use caseless::Caseless;
use unicode_normalization::char::{canonical_combining_class, compose, decompose_compatible};
use unicode_normalization::{IsNormalized, is_nfc_quick};

use super::row::{Row, RowCell};
use super::unicode::{is_accent, is_default_ignorable, is_mark, is_trailing_jamo};
use crate::utf8::{self, Decoded};

/// The one mark that folds to a letter. It must be sorted among the marks first.
const IOTA_SUBSCRIPT: char = '\u{345}';

/// The longest result of one character, which is that of U+FDFA.
pub(super) const MAX_POINTS: usize = 18;

/// The Basic Multilingual Plane.
const REMEMBERED: usize = 1 << 16;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Normalization {
    AsWritten,
    /// NFKD, without default-ignorable characters.
    Normalized,
    /// The same, without accents.
    Unaccented,
}

#[derive(Clone, Copy, Debug)]
pub(crate) struct Spelling {
    pub form: Normalization,
    pub ignore_case: bool,
}

/// A character of the result, with the combining class that it is sorted by.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct CodePoint {
    pub class: u8,
    pub char: char,
}

impl CodePoint {
    /// Only marks that are sorted compose, so nothing composes across the edge of a character.
    pub fn composed_with(self, before: char) -> Option<char> {
        (self.class != 0).then(|| compose(before, self.char)).flatten()
    }
}

/// Whether some composed letter may have `char` in it. In normalised text, every composed character
/// whose base is no letter has the stroke U+0338, as `≠` does.
pub(super) fn may_compose(char: char) -> bool {
    char.is_alphabetic() || is_mark(char) || compose(char, '\u{338}').is_some()
}

/// Up to six bytes of a character's composed result, then their number, then flags. Zero is no answer yet.
#[derive(Clone, Copy)]
pub(super) struct Entry(u64);

impl Entry {
    const MAX_LEN: usize = 6;
    /// A mark whose result fits, and can follow any letter without composing with it. If it has a
    /// class, it is unchanged.
    pub const APPENDS: u64 = 1 << 54;
    /// Some code point of the result has a combining class, so marks after it may need sorting.
    pub const HAS_CLASS: u64 = 1 << 55;
    const KNOWN: u64 = 1 << 56;
    /// The bytes are the whole result.
    pub const FITS: u64 = 1 << 57;
    /// The result is one character, and no longer.
    pub const IN_PLACE: u64 = 1 << 58;
    pub const UNCHANGED: u64 = 1 << 59;
    /// The result is not empty, and is no part of the character before.
    pub const STANDS_ALONE: u64 = 1 << 60;
    pub const NO_SPACE: u64 = 1 << 61;
    /// No mark was composed with the letter before it.
    pub const UNCOMPOSED: u64 = 1 << 62;

    #[inline(always)]
    pub fn has(self, flags: u64) -> bool {
        self.0 & flags == flags
    }

    /// The result with padding after it, and its length.
    #[inline(always)]
    pub fn bytes(self) -> ([u8; 8], usize) {
        let bytes = self.0.to_le_bytes();
        (bytes, usize::from(bytes[Self::MAX_LEN] & 7))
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
        self.form != Normalization::AsWritten
    }

    #[inline(always)]
    pub(super) fn memo(self) -> Memo {
        static MEMOS: [[AtomicU64; REMEMBERED]; 6] =
            [const { [const { AtomicU64::new(0) }; REMEMBERED] }; 6];
        Memo(&MEMOS[self.index()])
    }

    /// By the low five bits of a first byte. A row is made when one of its characters is learned.
    #[inline(always)]
    pub(super) fn rows(self) -> &'static [RowCell; 32] {
        static ROWS: [[RowCell; 32]; 6] = [const { [const { RowCell::new() }; 32] }; 6];
        &ROWS[self.index()]
    }

    #[inline(always)]
    fn index(self) -> usize {
        2 * self.form as usize + usize::from(self.ignore_case)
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

    /// Gives `emit` the decomposed result for `char`, from the memo as far as it can.
    pub(super) fn spell(self, char: char, emit: &mut dyn FnMut(CodePoint)) {
        let holds_points = |entry: Entry| entry.has(Entry::FITS | Entry::UNCOMPOSED);
        let mut recall = |char: char| {
            let entry = self.entry(char);
            if !holds_points(entry) {
                return self.work_out(char, emit);
            }
            let (bytes, len) = entry.bytes();
            for char in bytes[..len].utf8_chunks().flat_map(|chunk| chunk.valid().chars()) {
                let has_class = self.normalizes() && !char.is_ascii();
                emit(CodePoint {
                    class: if has_class { canonical_combining_class(char) } else { 0 },
                    char,
                });
            }
        };
        if holds_points(self.entry(char)) {
            recall(char)
        } else {
            decompose_compatible(char, recall)
        }
    }

    #[cold]
    fn learn(self, char: char) -> Entry {
        let entry = self.work_out_entry(char);
        if char.len_utf8() == 2 {
            self.rows()[char as usize / 64].fill(|| self.row_of(char));
        }
        if let Some(place) = self.memo().0.get(char as usize) {
            place.store(entry.0, Relaxed);
        }
        entry
    }

    /// It knows the characters that are no space, and stay or become a letter that fits their place.
    fn row_of(self, member: char) -> Row {
        Row::new(u32::from(member) / 64, |char| {
            let entry = self.work_out_entry(char);
            let is_letter =
                matches!(utf8::first(&entry.bytes().0), Decoded::Char(new) if new.is_alphabetic());
            let is_known = entry.has(Entry::STANDS_ALONE | Entry::NO_SPACE | Entry::IN_PLACE)
                && (entry.has(Entry::UNCHANGED) || is_letter);
            is_known.then(|| entry.bytes())
        })
    }

    fn work_out_entry(self, char: char) -> Entry {
        let (mut result, mut count) = (['\0'; MAX_POINTS], 0);
        let (mut is_composed, mut has_class, mut has_letter_as_mark) = (false, false, false);
        self.work_out(char, &mut |point| {
            has_class |= point.class != 0;
            has_letter_as_mark |= point.class != 0 && !is_mark(point.char);
            match result[..count].last().and_then(|&last| point.composed_with(last)) {
                Some(composed) => (result[count - 1], is_composed) = (composed, true),
                None => (result[count], count) = (point.char, count + 1),
            }
        });
        let (result, mut bytes) = (&result[..count], [0; 8]);
        let len: usize = result.iter().map(|char| char.len_utf8()).sum();
        let fits = len <= Entry::MAX_LEN && !has_letter_as_mark;
        if fits {
            result.iter().fold(0, |at, char| at + char.encode_utf8(&mut bytes[at..]).len());
            bytes[Entry::MAX_LEN] = len as u8;
        }
        let attaches = self.attaches(char, result.first().copied());
        let never_composes =
            || result == [char] && is_nfc_quick(iter::once(char)) == IsNormalized::Yes;
        let appends = attaches && fits && !is_composed && (!has_class || never_composes());
        let flag = |flag: u64, is_set: bool| if is_set { flag } else { 0 };
        let entry = u64::from_le_bytes(bytes)
            | Entry::KNOWN
            | flag(Entry::FITS, fits)
            | flag(Entry::IN_PLACE, fits && count == 1 && len <= char.len_utf8())
            | flag(Entry::UNCHANGED, result == [char])
            | flag(Entry::STANDS_ALONE, count > 0 && !attaches)
            | flag(Entry::APPENDS, appends)
            | flag(Entry::HAS_CLASS, has_class)
            | flag(Entry::NO_SPACE, !result.iter().any(|char| char.is_whitespace()))
            | flag(Entry::UNCOMPOSED, !is_composed);
        Entry(entry)
    }

    fn work_out(self, char: char, emit: &mut dyn FnMut(CodePoint)) {
        if !self.normalizes() {
            let char = if self.ignore_case { fold_simply(char) } else { char };
            return emit(CodePoint { class: 0, char });
        }
        decompose_compatible(char, |part| {
            let mut keep = |char: char| {
                let is_bare = self.form == Normalization::Unaccented;
                if !(is_default_ignorable(char) || is_bare && is_accent(char)) {
                    emit(CodePoint {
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
    use crate::text::unicode::{SYLLABLES, jamo_of};

    #[test]
    fn han_has_no_other_spelling() {
        let spelling = Spelling { form: Normalization::Unaccented, ignore_case: true };
        let stays = Entry::UNCHANGED | Entry::STANDS_ALONE | Entry::NO_SPACE;
        assert!(('\u{4000}'..='\u{9fff}').all(|char| spelling.entry(char).has(stays)));
    }

    #[test]
    fn the_jamo_of_each_syllable_are_its_decomposition() {
        for syllable in SYLLABLES {
            let (mut expected, (jamo, len)) = (String::new(), jamo_of(syllable));
            decompose_compatible(syllable, |part| expected.push(part));
            assert_eq!(&jamo[..len], expected.as_bytes());
        }
    }

    #[test]
    fn one_pass_is_enough_and_the_memo_changes_nothing() {
        let spelling = Spelling { form: Normalization::Normalized, ignore_case: true };
        for char in '\0'..'\u{30000}' {
            let (mut once, mut twice, mut recalled) = (Vec::new(), Vec::new(), Vec::new());
            spelling.work_out(char, &mut |point| once.push((point.class, point.char)));
            spelling.spell(char, &mut |point| recalled.push((point.class, point.char)));
            assert_eq!(recalled, once, "{char:?}");
            for &(class, char) in &once {
                spelling.work_out(char, &mut |point| twice.push((class, point.char)));
            }
            assert_eq!(twice, once, "{char:?}");
            for pair in once.windows(2) {
                let ((_, before), (class, after)) = (pair[0], pair[1]);
                assert!(class == 0 || pair[0].0 <= class, "{char:?}");
                let composes = CodePoint { class, char: after }.composed_with(before).is_some();
                assert!(!composes || may_compose(before) && may_compose(after), "{char:?}");
            }
        }
    }
}
