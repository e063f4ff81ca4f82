//! The options that rewrite text, made ready for use.

use unicode_normalization::char::decompose_canonical;

use super::block::{Ascii, BLOCK, Block, Kernel, PADDED_BLOCK};
use super::row::RowCell;
use super::set::CharSet;
use super::spelling::{Entry, MAX_PIECES, Piece, Spelling, may_compose};
use super::unicode::SYLLABLES;
use crate::cpu::Cpu;
use crate::{Error, memory, utf8};

/// The most bytes that one run of dropped characters, marks and loose spaces may have within a
/// match. That is at least 1,024 characters.
pub(super) const MAX_RUN: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// Ends a run. All the other roles go on with it.
    Solid,
    /// Its result begins with a loose space.
    Space,
    /// Belongs to the character before it, even if its result is empty.
    Mark,
    Dropped,
}

/// What one character is rewritten to.
pub(super) struct Rewritten {
    pub role: Role,
    pieces: [Piece; MAX_PIECES],
    len: usize,
}

impl Rewritten {
    pub fn pieces(&self) -> &[Piece] {
        &self.pieces[..self.len]
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Rewriting {
    pub(super) spelling: Spelling,
    pub(super) loose_spaces: bool,
    pub(super) ascii: Ascii,
    pub(super) cpu: Cpu,
    /// In order: the characters to ignore, and those that the spelling makes of them.
    ignored: Vec<char>,
    /// Has the [`row_bit`] of each of those outside ASCII.
    ignored_rows: u64,
    /// The flags of a character that is solid, and that no option but the spelling takes apart.
    pub(super) solid: u64,
    /// Whether each syllable of Hangul becomes its jamo, of which none is ignored.
    pub(super) splits_syllables: bool,
    rows: &'static [RowCell; 32],
    /// Whether all that is ignored is ASCII, and no letter or part of one.
    ignores_only_punctuation: bool,
    /// Whether characters outside ASCII need any attention.
    reads_all: bool,
}

impl Rewriting {
    /// `None` if these options rewrite nothing.
    pub(super) fn new(
        spelling: Spelling,
        loose_spaces: bool,
        ignore: &CharSet,
        cpu: Cpu,
    ) -> Result<Option<Self>, Error> {
        if !(spelling.ignore_case || spelling.normalizes() || loose_spaces) && ignore.is_empty() {
            return Ok(None);
        }
        let mut ignored = memory::with_capacity(2 * ignore.chars().count())?;
        for member in ignore.chars() {
            let (mut last, mut count) = (member, 0);
            spelling.spell(member, &mut |piece| (last, count) = (piece.char, count + 1));
            // A spacing accent is spelled as a mark on a space, and is no space without that mark.
            let is_equal = count == 1 && last.is_whitespace() == member.is_whitespace();
            ignored.extend([member, if is_equal { last } else { member }]);
        }
        ignored.sort_unstable();
        ignored.dedup();
        let is_ignored = |char| ignored.binary_search(&char).is_ok();
        let ascii = Ascii::new(spelling.ignore_case, loose_spaces, is_ignored);
        let others = ignored.iter().filter(|char| !char.is_ascii());
        let ignored_rows = others.fold(0, |rows, &char| rows | row_bit(char.into()));
        let splits_letters = ignored.iter().copied().any(may_compose);
        let solid = Entry::STANDS_ALONE
            | if loose_spaces { Entry::NO_SPACE } else { 0 }
            | if splits_letters { Entry::UNCOMPOSED } else { 0 };
        let is_hangul = |char| SYLLABLES.contains(char) || ('\u{1100}'..='\u{11FF}').contains(char);
        let splits_syllables = spelling.normalizes() && !ignored.iter().any(is_hangul);
        Ok(Some(Self {
            spelling,
            loose_spaces,
            ascii,
            cpu,
            ignored,
            ignored_rows,
            solid,
            splits_syllables,
            rows: spelling.rows(),
            ignores_only_punctuation: ignored_rows == 0 && !splits_letters,
            reads_all: true,
        }))
    }

    /// Characters are dropped one at a time. So a composed one is dropped in its decomposed spelling
    /// too only if each of its parts is.
    pub(super) fn check_ignored(&self) -> Result<(), Error> {
        let keeps_a_part = |&char: &char| {
            let (mut parts, mut is_any_kept) = (0, false);
            decompose_canonical(char, |part| {
                parts += 1;
                is_any_kept |= !self.rewrite(part).pieces().is_empty();
            });
            parts > 1 && is_any_kept
        };
        let composed =
            self.ignored.iter().copied().filter(|_| self.normalizes()).find(keeps_a_part);
        composed.map_or(Ok(()), |char| Err(Error::ComposedCharInSet { char }))
    }

    /// For a search whose rewritten patterns are all ASCII.
    pub(super) fn narrow_to_ascii(&mut self) {
        self.reads_all = self.normalizes() || self.loose_spaces || self.ignored_rows != 0;
    }

    /// If so, an occurrence may begin or end inside a character of the original.
    pub fn normalizes(&self) -> bool {
        self.spelling.normalizes()
    }

    /// Whether lowering the ASCII letters is all there is to do.
    pub fn only_lowers_ascii(&self) -> bool {
        !self.reads_all && self.ignored.is_empty()
    }

    /// Whether `text` needs no more than its ASCII letters lowered, and that only if case is ignored.
    #[inline]
    pub fn only_lowers(&self, text: &[u8]) -> bool {
        self.only_lowers_ascii() || self.keeps_ascii() && text.is_ascii()
    }

    /// Whether no ASCII character is ever dropped or made a space.
    pub(super) fn keeps_ascii(&self) -> bool {
        !self.loose_spaces && self.ignored.is_empty()
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.ignored)
    }

    /// Whether the block has a character outside ASCII that needs attention.
    #[inline(always)]
    pub(super) fn reads_beyond_ascii(&self, kernel: Kernel, text: &[u8; PADDED_BLOCK]) -> bool {
        kernel.leads(text) != 0 && self.reads_all
    }

    /// Goes as far as the first character that cannot be rewritten in its place.
    #[inline(always)]
    pub(super) fn rewrite_block(&self, kernel: Kernel, text: &[u8; PADDED_BLOCK]) -> Block {
        let mut block = kernel.rewrite(&self.ascii, text);
        if !self.reads_all {
            return block;
        }
        block.leads = kernel.leads(text);
        if self.ignores_only_punctuation {
            kernel.rewrite_rows(&mut block, text, |lead| self.rows[usize::from(lead % 32)].get());
            if block.leads != 0 {
                block.leads &= !kernel.han(text);
            }
        }
        let (memo, stays) = (self.spelling.memo(), self.solid | Entry::UNCHANGED);
        while block.leads != 0 {
            let at = block.leads.trailing_zeros() as usize;
            let code = utf8::short_code(&text[at..]);
            let entry = memo.get(code);
            if !(entry.has(stays) & (self.ignored_rows & row_bit(code) == 0)) {
                let len = 2 + usize::from(code >= 0x800);
                // A longer form than the code needs is no character.
                let is_char = (code >= 0x80) & (text[at].leading_ones() as usize == len);
                if !(is_char && at + len <= BLOCK && self.goes_in_place(code, entry)) {
                    break;
                }
                kernel.replace(&mut block, at, len, entry.bytes());
            }
            block.leads &= block.leads - 1;
        }
        block
    }

    /// A quick test, which may miss some, for a solid result that fits its character's place.
    #[inline(always)]
    fn goes_in_place(&self, code: u32, entry: Entry) -> bool {
        let is_kept = |code: u32| self.ignored_rows & row_bit(code) == 0;
        let is_result_kept = || match entry.bytes().0 {
            [byte @ ..0x80, ..] => !self.ascii.ignores(byte),
            bytes => is_kept(utf8::short_code(&bytes)),
        };
        entry.has(self.solid | Entry::IN_PLACE)
            && (self.ignored.is_empty() || is_kept(code) && is_result_kept())
    }

    #[inline(always)]
    pub(super) fn ignores(&self, char: char) -> bool {
        if char.is_ascii() {
            return self.ascii.ignores(char as u8);
        }
        self.ignored_rows & row_bit(char.into()) != 0 && self.ignored.binary_search(&char).is_ok()
    }

    /// Whether neither `char` nor any of its result, which `entry` holds whole, is ignored.
    #[inline(always)]
    pub(super) fn keeps(&self, char: char, entry: Entry) -> bool {
        self.ignored.is_empty()
            || !self.ignores(char) && (entry.has(Entry::UNCHANGED) || self.keeps_result(entry))
    }

    fn keeps_result(&self, entry: Entry) -> bool {
        let (bytes, len) = entry.bytes();
        !bytes[..len]
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .any(|char| self.ignores(char))
    }

    pub(super) fn rewrite(&self, char: char) -> Rewritten {
        let is_kept = |char| !self.ignores(char);
        let (mut pieces, mut len) = ([Piece::default(); MAX_PIECES], 0);
        if is_kept(char) {
            self.spelling.spell(char, &mut |piece| {
                if is_kept(piece.char) {
                    let is_loose = self.loose_spaces && piece.char.is_whitespace();
                    pieces[len] = if is_loose { Piece { class: 0, char: ' ' } } else { piece };
                    len += 1;
                }
            });
        }
        let role = match pieces[..len].first().map(|piece| piece.char) {
            first if self.spelling.attaches(char, first) => Role::Mark,
            None => Role::Dropped,
            Some(' ') if self.loose_spaces => Role::Space,
            Some(_) => Role::Solid,
        };
        Rewritten { role, pieces, len }
    }
}

/// How much text a match of `len` rewritten bytes can span, with the character beside it.
impl Rewriting {
    /// From the start of `text`.
    pub(super) fn reach(&self, text: &[u8], len: usize) -> usize {
        self.reach_by(text.len(), len, |passed| match utf8::first(&text[passed..]) {
            utf8::Decoded::Char(char) => Some(char),
            _ => None,
        })
    }

    /// From the end of `text`.
    pub(super) fn reach_back(&self, text: &[u8], len: usize) -> usize {
        self.reach_by(text.len(), len, |passed| utf8::last(&text[..text.len() - passed]))
    }

    /// `next` gives the character after so many bytes, or `None` for an invalid byte.
    fn reach_by(&self, most: usize, len: usize, next: impl Fn(usize) -> Option<char>) -> usize {
        // Where a character was cut, its bytes count as invalid ones.
        let (mut solids_left, mut run, mut reach) = (len + 8, 0, 0);
        while reach < most && solids_left > 0 && run <= MAX_RUN {
            let char = next(reach);
            let bytes = char.map_or(1, char::len_utf8);
            reach += bytes;
            if char.is_none_or(|char| self.rewrite(char).role == Role::Solid) {
                (solids_left, run) = (solids_left - 1, 0);
            } else {
                run += bytes;
            }
        }
        reach
    }
}

/// One bit for each 64 consecutive characters, shared between many such rows.
#[inline(always)]
fn row_bit(code: u32) -> u64 {
    1 << (code / 64 % 64)
}
