//! Noticing that a file is saved in a way that hides matches, so that no miss is silent.

use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};

use encoding_rs::{BIG5, DecoderResult, EUC_KR, Encoding, GBK, SHIFT_JIS};
use memchr::{memchr, memchr_iter};

const SAMPLE_BYTES: usize = 1 << 10;
/// How a file spells its letters and spaces is judged by this much of it.
const OPENING_BYTES: u64 = 32 << 10;

/// The encodings in which the second byte of a character can pass for the first, or for ASCII.
const DOUBLE_BYTE: [&Encoding; 4] = [GBK, BIG5, SHIFT_JIS, EUC_KR];

/// What a search takes for granted about the text.
#[derive(Clone, Copy, Default)]
pub struct Expectation {
    /// Some pattern has a character beyond ASCII, in UTF-8.
    pub utf8: bool,
    /// Some pattern was typed or saved in another encoding.
    pub legacy: bool,
    /// A match that begins inside a character is likely, as a pattern is short, or would do harm,
    /// as it is replaced.
    pub whole_characters: bool,
    /// Some pattern has a space, where the text may have a line's end.
    pub phrases: bool,
    /// Lines are printed or numbered.
    pub lines: bool,
    /// Some pattern starts with a byte-order mark of UTF-16.
    pub utf16_mark: bool,
    /// Some label or replacement, which the output joins to the text, is in UTF-8 beyond ASCII.
    pub adds_utf8: bool,
    /// Some label or replacement is in another encoding.
    pub adds_legacy: bool,
}

impl Expectation {
    /// The most bytes in a pattern that counts as short.
    pub const SHORT_BYTES: usize = 2;

    /// What a search by lines for these patterns takes for granted.
    pub fn of(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut expectation = Self { lines: true, ..Self::default() };
        patterns.into_iter().for_each(|pattern| expectation.add(pattern.as_ref()));
        expectation
    }

    /// Takes one more pattern into account.
    pub fn add(&mut self, pattern: &[u8]) {
        self.whole_characters |= pattern.len() <= Self::SHORT_BYTES;
        if !pattern.is_ascii() {
            let is_utf8 = str::from_utf8(pattern).is_ok();
            self.utf8 |= is_utf8;
            self.legacy |= !is_utf8;
        }
    }

    /// Takes the labels or replacements into account that will be printed.
    pub fn add_printed<'a>(&mut self, strings: impl IntoIterator<Item = &'a [u8]>) {
        let Self { utf8, legacy, .. } = Self::of(strings);
        self.adds_utf8 |= utf8;
        self.adds_legacy |= legacy;
    }

    fn depends_on_encoding(&self) -> bool {
        self.utf8 || self.legacy || self.whole_characters || self.adds_utf8 || self.adds_legacy
    }
}

/// What has been seen of one file. Threads may add to it in any order.
#[derive(Default)]
pub struct TextCheck {
    pub(super) expected: Expectation,
    /// In samples of the bytes beyond ASCII: how many more are valid UTF-8 than are not.
    utf8_surplus: AtomicI64,
    invalid: AtomicBool,
    double_byte: AtomicBool,
    /// The furthest end of a chunk, and of a chunk that stopped within a character.
    end: AtomicU64,
    unfinished_end: AtomicU64,
    line_feed: AtomicBool,
    carriage_returns: AtomicBool,
    /// The start of the text, for hints. ASCII is kept only if `utf8` or `phrases` is expected.
    opening: Mutex<Vec<u8>>,
}

impl TextCheck {
    pub(super) fn new(expected: Expectation) -> Self {
        Self { expected, ..Self::default() }
    }

    /// Looks at the bytes at `offset`, as far as the expectation makes it worth the time.
    pub fn observe(&self, offset: u64, chunk: &[u8]) {
        let opening = &chunk[..chunk.len().min(OPENING_BYTES.saturating_sub(offset) as usize)];
        if !opening.is_empty()
            && (self.expected.utf8 || self.expected.phrases || !opening.is_ascii())
        {
            self.opening.lock().unwrap().extend_from_slice(opening);
        }
        if self.expected.lines && !self.line_feed.load(Relaxed) {
            if memchr(b'\n', chunk).is_some() {
                self.line_feed.store(true, Relaxed);
            } else if memchr_iter(b'\r', chunk).nth(1).is_some() {
                self.carriage_returns.store(true, Relaxed);
            }
        }
        if self.expected.depends_on_encoding() {
            self.observe_utf8(offset, chunk);
        }
    }

    pub(super) fn opening(&mut self) -> &[u8] {
        self.opening.get_mut().unwrap()
    }

    fn observe_utf8(&self, offset: u64, chunk: &[u8]) {
        let end = offset + chunk.len() as u64;
        self.end.fetch_max(end, Relaxed);
        let is_continuation = |byte: &&u8| offset > 0 && **byte & 0xC0 == 0x80;
        let chunk = &chunk[chunk.iter().take(3).take_while(is_continuation).count()..];
        let chunk = &chunk[Encoding::ascii_valid_up_to(chunk)..];
        let sample = &chunk[..chunk.len().min(SAMPLE_BYTES)];
        let surplus = sample.utf8_chunks().map(|piece| {
            let valid = piece.valid().bytes().filter(|byte| !byte.is_ascii()).count();
            valid as i64 - piece.invalid().len() as i64
        });
        let surplus: i64 = surplus.sum();
        self.utf8_surplus.fetch_add(surplus, Relaxed);
        if !self.double_byte.load(Relaxed) && is_double_byte(sample) {
            self.double_byte.store(true, Relaxed);
        }
        let valid = Encoding::utf8_valid_up_to(chunk);
        match str::from_utf8(&chunk[valid..]).map_err(|error| error.error_len()) {
            Ok(_) => {}
            Err(Some(_)) => self.invalid.store(true, Relaxed),
            Err(None) => _ = self.unfinished_end.fetch_max(end, Relaxed),
        }
    }

    /// Why results may be missing, once the whole file is seen. `head` is its undecoded start,
    /// or empty if the user or a byte-order mark named the encoding.
    pub(super) fn warning(&self, head: &[u8], matched: bool) -> Option<String> {
        if let Some(name) = unmarked_utf16(head).filter(|_| !matched) {
            return Some(format!(
                "it looks like UTF-16 without a byte-order mark; try --encoding {name}"
            ));
        }
        let unfinished_end = self.unfinished_end.load(Relaxed);
        let invalid = self.invalid.load(Relaxed)
            || (unfinished_end > 0 && unfinished_end == self.end.load(Relaxed));
        let mostly_utf8 = self.utf8_surplus.load(Relaxed) > 0;
        // A match of an ASCII pattern says nothing about the others, so clear cases warn anyway.
        let may_miss = self.expected.utf8 && invalid && !(matched && mostly_utf8);
        let may_split = matched && self.double_byte.load(Relaxed) && !head.is_empty();
        // A few entries of a list in GBK are valid UTF-8 by chance.
        let warning = if may_miss && !(may_split && self.expected.legacy) {
            "it is not valid UTF-8, so patterns beyond ASCII may be missed; \
             name its encoding, as in --encoding latin1"
        } else if may_split {
            "it looks like GBK, Big5, Shift-JIS or EUC, where a search of the bytes has false hits \
             across two characters; name its encoding, as in --encoding gbk, and that of a list \
             with --pattern-encoding"
        } else if self.expected.legacy && !invalid && (!matched || mostly_utf8) {
            "it is UTF-8 but some patterns are not; name the encoding of a \
             pattern file, as in --pattern-encoding latin1 (--encoding is for the searched files)"
        } else if self.expected.adds_legacy && matched && (!invalid || mostly_utf8) {
            "it is UTF-8 but some labels or replacements are not, so the output mixes encodings; \
             name the encoding of a table, as in --pattern-encoding latin1"
        } else if self.expected.adds_utf8 && matched && invalid && !mostly_utf8 {
            "it is not valid UTF-8 but some labels or replacements are, so the output mixes \
             encodings; name its encoding, as in --encoding latin1"
        } else if self.carriage_returns.load(Relaxed) && !self.line_feed.load(Relaxed) {
            "its lines end in CR alone, so it counts as one line; convert it with tr '\\r' '\\n'"
        } else {
            return None;
        };
        Some(warning.to_owned())
    }
}

/// Whether `sample` is not UTF-8, and reads as East Asian text. A letter of Latin-1 and the one
/// after it often make a valid character too, but seldom one that stands next to another.
fn is_double_byte(sample: &[u8]) -> bool {
    let reads_as = |encoding: &&'static Encoding| {
        let mut text = String::with_capacity(4 * SAMPLE_BYTES);
        let mut decoder = encoding.new_decoder_without_bom_handling();
        let (result, _) = decoder.decode_to_string_without_replacement(sample, &mut text, false);
        // Shift-JIS reads most capitals of other code pages as half-width kana, a byte each.
        let is_wide = |it: char| matches!(it, '\u{3000}'..='\u{ff60}');
        let runs = text.split(|it| !is_wide(it)).map(|run| run.chars().count());
        let in_runs: usize = runs.filter(|&run| run > 1).sum();
        result == DecoderResult::InputEmpty
            && 2 * in_runs > text.chars().filter(|it| !it.is_ascii()).count()
    };
    str::from_utf8(sample).is_err_and(|error| error.error_len().is_some())
        && DOUBLE_BYTE.iter().any(reads_as)
}

/// The name of the UTF-16 that `head` seems to be in.
///
/// Text in any script has spaces and line ends, whose high byte is zero, and has no U+0000.
pub fn unmarked_utf16(head: &[u8]) -> Option<&'static str> {
    memchr(0, head)?;
    let (units, _) = head.as_chunks::<2>();
    let zeros_at = |side: usize| units.iter().filter(|unit| unit[side] == 0).count();
    let (first, second) = (zeros_at(0), zeros_at(1));
    let lopsided = first.max(second) > (2 * first.min(second)).max(units.len() / 100).max(1);
    let name = if second > first { "utf-16le" } else { "utf-16be" };
    (lopsided && !units.contains(&[0, 0])).then_some(name)
}
