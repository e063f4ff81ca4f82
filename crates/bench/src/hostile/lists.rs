//! Large lists, each with several texts, since a table for one takes seconds to build.

use fastrand::Rng;

use super::words::{LETTERS, pick, spoil, text, word, words};

const ENTRIES: usize = 100_000;
const LONG_PATTERN_BYTES: usize = 10_000_000;

pub struct List {
    pub patterns: Vec<Vec<u8>>,
    pub texts: Vec<(&'static str, Vec<u8>)>,
}

type Maker = fn(&mut Rng) -> List;

pub const LISTS: [(&str, Maker); 7] = [
    ("near-copies", near_copies),
    ("shared-ends", shared_ends),
    ("scattered", scattered),
    ("short-among-long", short_among_long),
    ("two-letters", two_letters),
    ("one-long", one_long),
    ("one-long-run", one_long_run),
];

fn near_copies(rng: &mut Rng) -> List {
    with_copies(words(rng, LETTERS, ENTRIES, 24), rng)
}

/// As URLs are: only six bytes in the middle tell the entries apart.
fn shared_ends(rng: &mut Rng) -> List {
    let [prefix, suffix] = [40, 24].map(|length| word(rng, LETTERS, length));
    let entry = |rng: &mut Rng| [&prefix[..], &word(rng, LETTERS, 6), &suffix].concat();
    let mut list = with_copies((0..ENTRIES).map(|_| entry(rng)).collect(), rng);
    list.texts.push(("other middles", text(|text| text.extend(entry(rng)))));
    list.texts.push(("the prefix, repeated", text(|text| text.extend(&prefix))));
    list.texts.push(("the suffix, repeated", text(|text| text.extend(&suffix))));
    list
}

/// Every fifth byte has one of two values, so no short window tells many entries apart.
fn scattered(rng: &mut Rng) -> List {
    let body = word(rng, LETTERS, 100);
    let entry = |rng: &mut Rng| {
        let mut entry = body.clone();
        entry.iter_mut().step_by(5).for_each(|byte| *byte = rng.u8(b'a'..=b'b'));
        entry
    };
    let mut list = with_copies((0..ENTRIES).map(|_| entry(rng)).collect(), rng);
    list.texts.push(("other values", text(|text| text.extend(entry(rng)))));
    list
}

fn short_among_long(rng: &mut Rng) -> List {
    let mut list = near_copies(rng);
    let short: Vec<_> = (1..=4).map(|length| word(rng, LETTERS, length)).collect();
    list.texts.push(("the short ones", text(|text| text.extend(pick(rng, &short)))));
    list.patterns.extend(short);
    list
}

/// Every short window of the text is in some entry.
fn two_letters(rng: &mut Rng) -> List {
    let patterns = (0..ENTRIES).map(|entry| word(rng, b"ab", 24 + entry % 32)).collect();
    let mut list = with_copies(patterns, rng);
    list.texts.push(("random", text(|text| text.extend(word(rng, b"ab", 64)))));
    list
}

fn one_long(rng: &mut Rng) -> List {
    let pattern = word(rng, LETTERS, LONG_PATTERN_BYTES);
    let (head, tail) = (&pattern[..1000], &pattern[pattern.len() - 1000..]);
    let texts = vec![
        ("a near copy, then itself", [&spoil(&pattern, pattern.len() / 2), &pattern[..]].concat()),
        ("its two ends, repeated", [head, tail].concat().repeat(pattern.len() / 1000)),
    ];
    List { patterns: vec![pattern], texts }
}

/// At every byte of the text, half of the pattern matches from either end.
fn one_long_run(_: &mut Rng) -> List {
    let unit = b"ab";
    let half = unit.repeat(LONG_PATTERN_BYTES / 4);
    let texts = vec![("its unit, repeated", unit.repeat(LONG_PATTERN_BYTES))];
    List { patterns: vec![[&half[..], b"b", &half].concat()], texts }
}

/// The list with texts of its own entries end to end, whole or wrong in one byte.
fn with_copies(patterns: Vec<Vec<u8>>, rng: &mut Rng) -> List {
    let mut copies = |change: fn(&mut Rng, &[u8]) -> Vec<u8>| {
        text(|text| {
            let entry = pick(rng, &patterns);
            text.extend(change(rng, entry));
        })
    };
    let texts = vec![
        ("entries", copies(|_, entry| entry.to_vec())),
        ("first byte wrong", copies(|_, entry| spoil(entry, 0))),
        ("last byte wrong", copies(|_, entry| spoil(entry, entry.len() - 1))),
        ("any byte wrong", copies(|rng, entry| spoil(entry, rng.usize(..entry.len())))),
    ];
    List { patterns, texts }
}
