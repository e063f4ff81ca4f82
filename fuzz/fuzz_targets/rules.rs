//! Cover, exceptions, equal characters, hosts and near matches, against the core's own oracle.
#![no_main]

#[path = "../../crates/core/tests/matching/oracle.rs"]
#[allow(dead_code)]
mod oracle;
#[path = "../../crates/core/tests/matching/reading.rs"]
mod reading;
#[path = "../../crates/core/tests/matching/setups.rs"]
#[allow(dead_code)]
mod setups;

use std::sync::LazyLock;

use arbitrary::Arbitrary;

use crate::setups::{Options, assert_same, collect, scan};

/// What a byte of the input stands for. Patterns take all but the last three, which are invalid.
#[rustfmt::skip]
const SPELLINGS: &[&[u8]] = &[
    b"a", b"a", b"b", b"b", b"c", b"A", b"e", b"1", b"1.1", b".", b"-", b" ", b" ", b"*", b"'", b"\n",
    "’".as_bytes(), "é".as_bytes(), "ё".as_bytes(), "ß".as_bytes(), "\u{301}".as_bytes(),
    "茶".as_bytes(), "𐐀".as_bytes(), b"\xC3", b"\xA9", b"\xFF",
];

const MAX_TEXT: usize = 1500;

/// The exceptions are a fixed few, since the oracle's options borrow them for ever.
static EXCEPTIONS: LazyLock<[String; 5]> =
    LazyLock::new(|| ["aab", "b a", "aaaaaa", "é1.1", "ba'"].map(String::from));
static MIXES: LazyLock<Vec<Options>> = LazyLock::new(Options::every_mix);

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    mix: u16,
    /// Leaves only the kind, case and whole words of the mix.
    is_simple: bool,
    rules: [bool; 3],
    distance: u8,
    exceptions: u8,
    builder: u8,
    chunk: u8,
    patterns: Vec<&'a [u8]>,
    /// Each part is a pattern with one character put in the place of some, and how often it comes.
    text: Vec<[u8; 5]>,
}

fn spell(bytes: &[u8], choices: usize) -> Vec<u8> {
    bytes.iter().flat_map(|&byte| SPELLINGS[usize::from(byte) % choices]).copied().collect()
}

impl Input<'_> {
    fn options(&self) -> Options {
        let mix @ Options { kind, ignore_case, whole_words, .. } =
            MIXES[usize::from(self.mix) % MIXES.len()];
        let simple = Options { kind, ignore_case, whole_words, ..Options::NONE };
        let ([hosts, loose_punctuation, equates], most) = (self.rules, self.distance % 4);
        let (edits, mismatches) = if self.distance & 4 == 0 { (most, 0) } else { (0, most) };
        let mix = if self.is_simple { simple } else { mix };
        Options {
            hosts,
            loose_punctuation,
            edits,
            mismatches,
            equate: if equates { "ceё\n1茶" } else { "" },
            joiners: if hosts { "" } else { mix.joiners },
            ignore_case: ignore_case || hosts,
            exceptions: &EXCEPTIONS[..usize::from(self.exceptions) % (EXCEPTIONS.len() + 1)],
            ..mix
        }
    }

    fn text(&self) -> Box<[u8]> {
        let mut text = Vec::new();
        for &[pattern, at, removed, new, times] in &self.text {
            let pattern = self.patterns.get(usize::from(pattern) % (self.patterns.len() + 1));
            let pattern = pattern.copied().unwrap_or_default();
            let (before, after) = pattern.split_at(pattern.len().min(at.into()));
            let after = after.get(usize::from(removed % 3)..).unwrap_or_default();
            let [before, after] = [before, after].map(|part| spell(part, SPELLINGS.len() - 3));
            let new = if removed & 4 == 0 { spell(&[new], SPELLINGS.len()) } else { Vec::new() };
            text.extend(
                [before, new, after].concat().repeat(1 + usize::from(times.saturating_sub(200))),
            );
        }
        text[..text.len().min(MAX_TEXT)].into()
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let (options, text) = (input.options(), input.text());
    let mut patterns: Vec<_> =
        input.patterns.iter().map(|each| spell(each, SPELLINGS.len() - 3)).collect();
    patterns
        .retain(|each| reading::pattern(each, options).len() > 2 * usize::from(options.mismatches));
    let builders = options.builders();
    let builder = builders[usize::from(input.builder) % builders.len()];
    let matcher = builder.build_except(&patterns, options.exceptions).unwrap();
    let expected = oracle::matches(&patterns, &text, options);
    assert_same(&scan(&matcher, &text), &expected, options);
    assert_eq!(matcher.find(&text[..]), expected.first().copied(), "{options:?}");

    let (mut stream, mut found) = (matcher.stream(), Vec::new());
    for chunk in text.chunks(1 + usize::from(input.chunk)) {
        // A block of its own, so that the sanitizer sees a read outside it.
        let _ = stream.feed(&Box::<[u8]>::from(chunk), collect(&mut found)).unwrap();
    }
    let _ = stream.finish(collect(&mut found)).unwrap();
    assert_same(&found, &expected, options);
});
