//! Noticing that a file is saved in a way that hides matches, so that no miss is silent.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicI64, AtomicU64};

use encoding_rs::Encoding;
use memchr::{memchr, memchr_iter};

const SAMPLE_BYTES: usize = 1 << 10;

const COMPRESSED: [(&[u8], &str); 4] = [
    (b"\x1F\x8B\x08", "gzip"),
    (b"\x28\xB5\x2F\xFD", "zstd"),
    (b"\xFD7zXZ\0", "xz"),
    (b"PK\x03\x04", "zip"),
];

/// What a search takes for granted about the text.
#[derive(Clone, Copy, Default)]
pub struct Expectation {
    /// Some pattern has a character beyond ASCII, in UTF-8.
    pub utf8: bool,
    /// Some pattern was typed or saved in another encoding.
    pub legacy: bool,
    /// Lines are printed or numbered.
    pub lines: bool,
}

impl Expectation {
    /// What a search by lines for these patterns takes for granted.
    pub fn of(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Self {
        let mut expectation = Self { lines: true, ..Self::default() };
        patterns.into_iter().for_each(|pattern| expectation.add(pattern.as_ref()));
        expectation
    }

    /// Takes one more pattern into account.
    pub fn add(&mut self, pattern: &[u8]) {
        if !pattern.is_ascii() {
            let is_utf8 = str::from_utf8(pattern).is_ok();
            self.utf8 |= is_utf8;
            self.legacy |= !is_utf8;
        }
    }
}

/// What has been seen of one file. Threads may add to it in any order.
#[derive(Default)]
pub struct Clues {
    expected: Expectation,
    /// In samples of the bytes beyond ASCII: how many more are valid UTF-8 than are not.
    utf8_lead: AtomicI64,
    invalid: AtomicBool,
    /// The furthest end of a chunk, and of a chunk that stopped within a character.
    end: AtomicU64,
    unfinished_end: AtomicU64,
    line_feed: AtomicBool,
    carriage_returns: AtomicBool,
}

impl Clues {
    pub(super) fn new(expected: Expectation) -> Self {
        Self { expected, ..Self::default() }
    }

    /// Looks at the bytes at `offset`, as far as the expectation makes it worth the time.
    pub fn observe(&self, offset: u64, chunk: &[u8]) {
        if self.expected.lines && !self.line_feed.load(Relaxed) {
            if memchr(b'\n', chunk).is_some() {
                self.line_feed.store(true, Relaxed);
            } else if memchr_iter(b'\r', chunk).nth(1).is_some() {
                self.carriage_returns.store(true, Relaxed);
            }
        }
        if self.expected.utf8 || self.expected.legacy {
            self.observe_utf8(offset, chunk);
        }
    }

    fn observe_utf8(&self, offset: u64, chunk: &[u8]) {
        let end = offset + chunk.len() as u64;
        self.end.fetch_max(end, Relaxed);
        let is_continuation = |byte: &&u8| offset > 0 && **byte & 0xC0 == 0x80;
        let chunk = &chunk[chunk.iter().take(3).take_while(is_continuation).count()..];
        let chunk = &chunk[Encoding::ascii_valid_up_to(chunk)..];
        let lead = chunk[..chunk.len().min(SAMPLE_BYTES)].utf8_chunks().map(|piece| {
            let valid = piece.valid().bytes().filter(|byte| !byte.is_ascii()).count();
            valid as i64 - piece.invalid().len() as i64
        });
        self.utf8_lead.fetch_add(lead.sum(), Relaxed);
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
        if !matched {
            if let Some(name) = unmarked_utf16(head) {
                return Some(format!(
                    "it looks like UTF-16 without a byte-order mark; try --encoding {name}"
                ));
            }
            if let Some((_, name)) = COMPRESSED.iter().find(|(magic, _)| head.starts_with(magic)) {
                return Some(format!("it looks compressed ({name}), and was searched as it is"));
            }
        }
        let unfinished_end = self.unfinished_end.load(Relaxed);
        let invalid = self.invalid.load(Relaxed)
            || (unfinished_end > 0 && unfinished_end == self.end.load(Relaxed));
        let mostly_utf8 = self.utf8_lead.load(Relaxed) > 0;
        // A match of an ASCII pattern says nothing about the others, so clear cases warn anyway.
        let warning = if self.expected.utf8 && invalid && !(matched && mostly_utf8) {
            "it is not valid UTF-8, so patterns beyond ASCII may be missed; \
             name its encoding, as in --encoding latin1"
        } else if self.expected.legacy && !invalid && (!matched || mostly_utf8) {
            "it is UTF-8 but some patterns are not; `search` can be told the encoding of a \
             pattern file, as in --pattern-encoding latin1 (--encoding is for the searched files)"
        } else if self.carriage_returns.load(Relaxed) && !self.line_feed.load(Relaxed) {
            "its lines end in CR alone, so it counts as one line; convert it with tr '\\r' '\\n'"
        } else {
            return None;
        };
        Some(warning.to_owned())
    }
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
