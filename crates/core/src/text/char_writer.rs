//! Appends a character at a time, for text that blocks cannot rewrite in place: Hangul, whose
//! syllables become their jamo, and scripts such as Thai, in which many letters carry marks.

use unicode_normalization::char::canonical_combining_class;

use super::appender::Appender;
use super::offsets::SpanWriter;
use super::output::Output;
use super::rewriting::Rewriting;
use super::spelling::Entry;
use super::unicode::{SYLLABLES, jamo_of};
use crate::Error;
use crate::utf8::{self, Decoded};

/// The most bytes that one writer reads, which bounds the room that it reserves.
const MAX_READ: usize = 768;

/// No result that is written here has more bytes for each of its character's.
const MAX_GROWTH: usize = 3;

pub(super) struct CharWriter<'a> {
    rewriting: &'a Rewriting,
    text: &'a [u8],
    bytes: Appender<'a, u8>,
    /// The offset of the first of `bytes`.
    start: u64,
    span_writer: SpanWriter<'a>,
    follows_space: bool,
    /// Offsets of the original: of `text`, and of the end of the last solid character.
    pub read: u64,
    pub run_start: u64,
}

impl<'a> CharWriter<'a> {
    /// No marks may be waiting in `output`.
    #[inline(always)]
    pub fn new(
        output: &'a mut Output,
        rewriting: &'a Rewriting,
        text: &'a [u8],
        (read, run_start): (u64, u64),
    ) -> Result<Self, Error> {
        let text = &text[..text.len().min(MAX_READ)];
        Ok(Self {
            rewriting,
            text,
            follows_space: output.ends_with(b' '),
            bytes: Appender::new(&mut output.bytes, MAX_GROWTH * text.len() + 16)?,
            start: output.start,
            span_writer: output.offsets.span_writer(text.len() + 1)?,
            read,
            run_start,
        })
    }

    /// Stops at a character that needs `Rewriter::write_by_role`, the general way, such as a mark
    /// that must be sorted or composed, or once `enough` characters in a row could have been
    /// written in a block.
    #[inline(always)]
    pub fn write(&mut self, enough: usize, max_run: u64) {
        let mut in_place = 0;
        while in_place < enough {
            // With the length a constant, reading a character does not wait for the one before.
            let fits_block = if let Some(char) = utf8::first_of_three(self.text) {
                self.write_char(char, 3, max_run)
            } else if let Some(&byte @ ..0x80) = self.text.first() {
                self.write_char(byte.into(), 1, max_run)
            } else if let Decoded::Char(char) = utf8::first(self.text) {
                self.write_char(char, char.len_utf8(), max_run)
            } else {
                None
            };
            let Some(fits_block) = fits_block else { return };
            in_place = if fits_block { in_place + 1 } else { 0 };
        }
    }

    /// Writes `char`, which has `len` bytes, with its marks. Returns whether a block could have
    /// done so, or `None` if it needs the general way.
    #[inline(always)]
    fn write_char(&mut self, mut char: char, len: usize, max_run: u64) -> Option<bool> {
        let rewriting = self.rewriting;
        let (mut at, mut from) = (self.end(), self.read);
        let (mut last_class, mut fits_its_place) = (0, false);
        if len == 3 && rewriting.splits_syllables && SYLLABLES.contains(&char) {
            loop {
                let (jamo, jamo_len) = jamo_of(char);
                self.bytes.push_some(jamo, jamo_len);
                self.pass(3);
                match utf8::first_of_three(self.text) {
                    Some(next) if SYLLABLES.contains(&next) => char = next,
                    _ => break,
                }
                self.span_writer.push_char(at, from..self.read);
                (at, from) = (self.end(), self.read);
            }
        } else {
            let entry = rewriting.spelling.entry(char);
            if !(entry.has(rewriting.solid | Entry::FITS) && rewriting.keeps(char, entry)) {
                return self.continue_run(char, entry, max_run).then_some(len == 1);
            }
            let (result, result_len) = entry.bytes();
            self.bytes.push_some(result, result_len);
            self.pass(len);
            last_class = if entry.has(Entry::HAS_CLASS) { u8::MAX } else { 0 };
            fits_its_place = entry.has(Entry::IN_PLACE) & (result_len == len);
        }
        (self.run_start, self.follows_space) = (self.read, false);
        // A line feed takes no marks, as in `Output::open_char`. One call takes fewer than
        // `MAX_READ` bytes of them, so their run is within its limit.
        while char != '\n' && self.append_next_mark(&mut last_class) {
            fits_its_place = false;
        }
        if fits_its_place {
            self.span_writer.push(at, from..self.read, 0, 0);
        } else {
            self.span_writer.push_char(at, from..self.read);
        }
        Some(fits_its_place)
    }

    /// Appends the next character if it is a mark that is in order and composes with nothing.
    #[inline(always)]
    fn append_next_mark(&mut self, last_class: &mut u8) -> bool {
        let (mark, len) = match (utf8::first_of_three(self.text), self.text) {
            (Some(char), _) => (char, 3),
            // The first mark is U+0300.
            (None, [0xCC..0xE0, ..]) => match utf8::first(self.text) {
                Decoded::Char(char) => (char, 2),
                _ => return false,
            },
            _ => return false,
        };
        let entry = self.rewriting.spelling.memo().get(mark.into());
        if !entry.has(Entry::APPENDS) {
            return false;
        }
        let class = if entry.has(Entry::HAS_CLASS) { canonical_combining_class(mark) } else { 0 };
        if (1..*last_class).contains(&class) || !self.rewriting.keeps(mark, entry) {
            return false;
        }
        let (result, result_len) = entry.bytes();
        self.bytes.push_some(result, result_len);
        self.pass(len);
        if result_len > 0 {
            *last_class = class;
        }
        true
    }

    /// Takes `char` if it is an ignored character or a loose space, unless it is the one that makes
    /// its run too long.
    #[inline(always)]
    fn continue_run(&mut self, char: char, entry: Entry, max_run: u64) -> bool {
        let (rewriting, len, run) = (self.rewriting, char.len_utf8(), self.read - self.run_start);
        let is_too_long = run > max_run;
        if !entry.has(Entry::STANDS_ALONE) || !is_too_long && run + len as u64 > max_run {
            return false;
        }
        if !rewriting.ignores(char) {
            let is_space = entry.has(Entry::IN_PLACE) && !entry.has(Entry::NO_SPACE);
            if !(rewriting.loose_spaces && is_space && rewriting.keeps(char, entry)) {
                return false;
            }
            if !(self.follows_space || is_too_long) {
                self.span_writer.push_char(self.end(), self.read..self.read + len as u64);
                self.bytes.push_some([b' '], 1);
                self.follows_space = true;
            }
        }
        self.pass(len);
        true
    }

    /// The rewritten offset of the next byte.
    #[inline(always)]
    fn end(&self) -> u64 {
        self.start + self.bytes.len() as u64
    }

    #[inline(always)]
    fn pass(&mut self, len: usize) {
        self.text = &self.text[len..];
        self.read += len as u64;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cpu::Cpu;
    use crate::text::rewriting::MAX_RUN;
    use crate::text::{CharSet, Normalization, Rewrites, Spelling};

    fn loose_spaces(spelling: Spelling, ignore: &str) -> Rewriting {
        let ignore = &CharSet::new(ignore);
        let rewrites =
            Rewrites { spelling, loose_spaces: true, loose_punctuation: false, ignore, equate: "" };
        Rewriting::new(rewrites, Cpu::best()).unwrap().unwrap()
    }

    /// The general way is several times as slow.
    #[test]
    fn ordinary_text_never_needs_the_general_way() {
        let spelling = Spelling { form: Normalization::Unaccented, ignore_case: true };
        let rewriting = loose_spaces(spelling, "*·");
        for text in [
            "오늘은 날씨가  맑습니다 (*Seoul*).",
            "ผู้ใหญ่อยู่ที่นี่ กำลังดื่มน้ำ.",
            "हिन्दी में लिखा हुआ वाक्य.",
            "ש\u{5b8}\u{5c1}לו\u{5b9}ם\u{a0}\u{3000} \t.",
        ] {
            // A mark takes the general way the first time that a process meets it.
            text.chars().for_each(|char| _ = spelling.entry(char));
            let mut output = Output::default();
            let mut writer =
                CharWriter::new(&mut output, &rewriting, text.as_bytes(), (0, 0)).unwrap();
            writer.write(usize::MAX, MAX_RUN as u64);
            assert_eq!(&text[writer.read as usize..], "");
        }
    }

    #[test]
    fn nor_does_the_rest_of_a_run_that_is_too_long() {
        let spelling = Spelling { form: Normalization::AsWritten, ignore_case: false };
        let rewriting = loose_spaces(spelling, "");
        let (text, mut output) = (" \u{a0}\n".repeat(100), Output::default());
        let mut writer =
            CharWriter::new(&mut output, &rewriting, text.as_bytes(), (5000, 0)).unwrap();
        writer.write(usize::MAX, MAX_RUN as u64);
        assert_eq!((writer.read, writer.bytes.len()), (5400, 0));
    }
}
