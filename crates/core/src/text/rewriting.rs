//! The options that rewrite text, made ready for use.

use unicode_normalization::char::decompose_canonical;

use super::block::{Ascii, BLOCK, Block, HAN, Kernel, PADDED_BLOCK};
use super::equated::{Equated, PUNCTUATION};
use super::row::{Row, RowCell};
use super::set::CharSet;
use super::spelling::{CodePoint, Entry, MAX_POINTS, Spelling, may_compose};
use super::unicode::SYLLABLES;
use crate::cpu::Cpu;
use crate::{Error, memory, utf8};

/// The most bytes that one run of dropped characters, marks and loose spaces may have within a
/// match. That is at least 1,024 characters.
pub(super) const MAX_RUN: usize = 4096;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Role {
    /// An ordinary character. It ends a run, and the other roles continue one.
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
    points: [CodePoint; MAX_POINTS],
    len: usize,
}

impl Rewritten {
    pub fn points(&self) -> &[CodePoint] {
        &self.points[..self.len]
    }
}

/// The options that rewrite text.
#[derive(Clone, Copy)]
pub(crate) struct Rewrites<'a> {
    pub spelling: Spelling,
    pub loose_spaces: bool,
    pub loose_punctuation: bool,
    pub ignore: &'a CharSet,
    /// Sets that are parted by line feeds.
    pub equate: &'a str,
}

#[derive(Clone, Debug)]
pub(crate) struct Rewriting {
    pub(super) spelling: Spelling,
    pub(super) loose_spaces: bool,
    pub(super) ascii: Ascii,
    pub(super) cpu: Cpu,
    /// In order: the characters to ignore, and those that the spelling makes of them.
    ignored: Vec<char>,
    pub(super) equated: Equated,
    /// In order: the characters that are ignored, or are rewritten to an equal one.
    special: Vec<char>,
    /// Has the [`row_bit`] of each of those outside ASCII.
    special_rows: u64,
    /// The flags of a character that is solid, and that no option but the spelling takes apart.
    pub(super) solid: u64,
    /// Whether each syllable of Hangul becomes its jamo, of which none is special.
    pub(super) splits_syllables: bool,
    /// The spelling's own rows, if no special character is in them or in their results.
    shared_rows: Option<&'static [RowCell; 32]>,
    /// Otherwise, if characters are equated, rows that are made for these options.
    own_rows: Vec<Row>,
    /// Whether no character of Han is special.
    keeps_han: bool,
    /// Whether characters outside ASCII need any attention.
    reads_all: bool,
}

impl Rewriting {
    /// `None` if these options rewrite nothing.
    pub(super) fn new(rewrites: Rewrites<'_>, cpu: Cpu) -> Result<Option<Self>, Error> {
        let Rewrites { spelling, loose_spaces, loose_punctuation, ignore, equate } = rewrites;
        let mut ignored = memory::with_capacity(2 * ignore.chars().count())?;
        for member in ignore.chars() {
            let (mut last, mut count) = (member, 0);
            spelling.spell(member, &mut |point| (last, count) = (point.char, count + 1));
            // A spacing accent is spelled as a mark on a space, and is no space without that mark.
            let is_equal = count == 1 && last.is_whitespace() == member.is_whitespace();
            ignored.extend([member, if is_equal { last } else { member }]);
        }
        ignored.sort_unstable();
        let sets = [equate, if loose_punctuation { PUNCTUATION } else { "" }];
        let equated = Equated::new(sets, spelling, loose_spaces, &mut ignored)?;
        let mut special = memory::copy(&ignored)?;
        equated.changed().try_for_each(|char| memory::push(&mut special, char))?;
        for chars in [&mut ignored, &mut special] {
            chars.sort_unstable();
            chars.dedup();
        }
        if !(spelling.ignore_case || spelling.normalizes() || loose_spaces) && special.is_empty() {
            return Ok(None);
        }
        let kept = |char| ignored.binary_search(&char).is_err().then(|| equated.equal(char));
        let ascii = Ascii::new(spelling.ignore_case, loose_spaces, kept);
        let others = special.iter().filter(|char| !char.is_ascii());
        let special_rows = others.fold(0, |rows, &char| rows | row_bit(char.into()));
        let splits_letters = special.iter().copied().any(is_part_of_composed);
        let solid = Entry::STANDS_ALONE
            | if loose_spaces { Entry::NO_SPACE } else { 0 }
            | if splits_letters { Entry::UNCOMPOSED } else { 0 };
        let is_hangul = |char| SYLLABLES.contains(char) || ('\u{1100}'..='\u{11FF}').contains(char);
        let mut rewriting = Self {
            spelling,
            loose_spaces,
            ascii,
            cpu,
            special_rows,
            solid,
            splits_syllables: spelling.normalizes() && !special.iter().any(is_hangul),
            shared_rows: (special_rows == 0 && !splits_letters).then(|| spelling.rows()),
            own_rows: Vec::new(),
            keeps_han: !special.iter().any(|char| HAN.contains(char)),
            reads_all: true,
            ignored,
            equated,
            special,
        };
        if rewriting.shared_rows.is_none() && !rewriting.equated.is_empty() {
            let in_place = |char| rewriting.in_place(char, spelling.entry(char));
            rewriting.own_rows = memory::collect((0..32).map(|row| Row::new(row, in_place)))?;
        }
        Ok(Some(rewriting))
    }

    /// Characters are dropped one at a time. So a composed one is dropped in its decomposed spelling
    /// too only if each of its parts is.
    pub(super) fn check_ignored(&self) -> Result<(), Error> {
        let keeps_a_part = |&char: &char| {
            let (mut parts, mut is_any_kept) = (0, false);
            decompose_canonical(char, |part| {
                parts += 1;
                is_any_kept |= !self.rewrite(part).points().is_empty();
            });
            parts > 1 && is_any_kept
        };
        let composed =
            self.ignored.iter().copied().filter(|_| self.normalizes()).find(keeps_a_part);
        composed.map_or(Ok(()), |char| Err(Error::ComposedCharInSet { char }))
    }

    /// For a search whose rewritten patterns are all ASCII.
    pub(super) fn narrow_to_ascii(&mut self) {
        self.reads_all = self.normalizes() || self.loose_spaces || self.special_rows != 0;
    }

    /// If so, an occurrence may begin or end inside a character of the original.
    pub fn normalizes(&self) -> bool {
        self.spelling.normalizes()
    }

    /// Whether lowering the ASCII letters is all there is to do.
    pub fn only_lowers_ascii(&self) -> bool {
        !self.reads_all && self.special.is_empty()
    }

    /// Whether `text` needs no more than its ASCII letters lowered, and that only if case is ignored.
    #[inline]
    pub fn only_lowers(&self, text: &[u8]) -> bool {
        self.only_lowers_ascii() || self.keeps_ascii() && !self.ascii.equates && text.is_ascii()
    }

    /// Whether no ASCII character is ever dropped or made a space.
    pub(super) fn keeps_ascii(&self) -> bool {
        !self.loose_spaces && self.ignored.is_empty()
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.ignored)
            + memory::heap_bytes(&self.special)
            + memory::heap_bytes(&self.own_rows)
            + self.equated.heap_bytes()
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
        kernel.rewrite_rows(&mut block, text, |lead| match self.shared_rows {
            Some(rows) => rows[usize::from(lead % 32)].get(),
            None => self.own_rows.get(usize::from(lead % 32)),
        });
        if block.leads != 0 && self.keeps_han {
            block.leads &= !kernel.han(text);
        }
        let (memo, stays) = (self.spelling.memo(), self.solid | Entry::UNCHANGED);
        while block.leads != 0 {
            let at = block.leads.trailing_zeros() as usize;
            let code = utf8::short_code(&text[at..]);
            let entry = memo.get(code);
            if !(entry.has(stays) & (self.special_rows & row_bit(code) == 0)) {
                let len = 2 + usize::from(code >= 0x800);
                // A longer form than the code needs is no character.
                let is_char = (code >= 0x80) & (text[at].leading_ones() as usize == len);
                let char = char::from_u32(code).filter(|_| is_char && at + len <= BLOCK);
                let Some(result) = char.and_then(|char| self.in_place(char, entry)) else { break };
                kernel.replace(&mut block, at, len, result);
            }
            block.leads &= block.leads - 1;
        }
        block
    }

    /// The result for `char`, as in [`Entry::bytes`], if it is solid and fits the character's place.
    #[inline(always)]
    fn in_place(&self, char: char, entry: Entry) -> Option<([u8; 8], usize)> {
        if !entry.has(self.solid | Entry::IN_PLACE) {
            return None;
        }
        if self.special.is_empty() {
            return Some(entry.bytes());
        }
        let utf8::Decoded::Char(spelled) = utf8::first(&entry.bytes().0) else { return None };
        let (equal, mut bytes) = (self.equated.equal(spelled), [0; 8]);
        let len = equal.encode_utf8(&mut bytes).len();
        let is_solid =
            !(self.ignores(char) || self.ignores(spelled) || self.loose_spaces && equal == ' ');
        (is_solid && len <= char.len_utf8()).then_some((bytes, len))
    }

    #[inline(always)]
    pub(super) fn ignores(&self, char: char) -> bool {
        if char.is_ascii() {
            return self.ascii.ignores(char as u8);
        }
        self.special_rows & row_bit(char.into()) != 0 && self.ignored.binary_search(&char).is_ok()
    }

    #[inline(always)]
    fn is_special(&self, char: char) -> bool {
        let may_be = match char.is_ascii() {
            true => self.ascii.equates || self.ascii.ignores(char as u8),
            false => self.special_rows & row_bit(char.into()) != 0,
        };
        may_be && self.special.binary_search(&char).is_ok()
    }

    /// Whether neither `char` nor any of its result, which `entry` holds whole, is special.
    #[inline(always)]
    pub(super) fn keeps(&self, char: char, entry: Entry) -> bool {
        self.special.is_empty()
            || !self.is_special(char) && (entry.has(Entry::UNCHANGED) || self.keeps_result(entry))
    }

    fn keeps_result(&self, entry: Entry) -> bool {
        let (bytes, len) = entry.bytes();
        !bytes[..len]
            .utf8_chunks()
            .flat_map(|chunk| chunk.valid().chars())
            .any(|char| self.is_special(char))
    }

    pub(super) fn rewrite(&self, char: char) -> Rewritten {
        let is_kept = |char| !self.ignores(char);
        let (mut points, mut len) = ([CodePoint::default(); MAX_POINTS], 0);
        if is_kept(char) {
            self.spelling.spell(char, &mut |mut point| {
                if is_kept(point.char) {
                    point.char = self.equated.equal(point.char);
                    let is_loose = self.loose_spaces && point.char.is_whitespace();
                    points[len] = if is_loose { CodePoint { class: 0, char: ' ' } } else { point };
                    len += 1;
                }
            });
        }
        let role = match points[..len].first().map(|point| point.char) {
            first if self.spelling.attaches(char, first) => Role::Mark,
            None => Role::Dropped,
            Some(' ') if self.loose_spaces => Role::Space,
            Some(_) => Role::Solid,
        };
        Rewritten { role, points, len }
    }
}

/// The two letters among the apostrophes carry no marks, so loose punctuation slows no script.
fn is_part_of_composed(char: char) -> bool {
    may_compose(char) && !PUNCTUATION.contains(char)
}

/// One bit for each 64 consecutive characters, shared between many such rows.
#[inline(always)]
fn row_bit(code: u32) -> u64 {
    1 << (code / 64 % 64)
}
