//! Families of small dictionaries, each with one text.

use fastrand::Rng;

use super::words::{LETTERS, TEXT_BYTES, pick, spoil, text, word, words};

/// In no pattern, so a filter passes over these at full speed.
const HARMLESS: &[u8] = b"0123456789 .,";

pub struct Case {
    pub name: String,
    pub patterns: Vec<Vec<u8>>,
    pub text: Vec<u8>,
}

type Family = fn(&mut Rng) -> Vec<Case>;

pub const FAMILIES: [(&str, Family); 7] = [
    ("spoiled", spoiled),
    ("look-alikes", look_alikes),
    ("shared-grams", shared_grams),
    ("repeating", repeating),
    ("dense", dense),
    ("alternating", alternating),
    ("densities", densities),
];

/// Numbers and lengths of patterns: from one short pattern to many long ones.
const SHAPES: [(usize, usize); 6] = [(1, 16), (8, 12), (40, 10), (2000, 20), (4, 1000), (100, 300)];

/// The patterns end to end, each wrong in one byte.
fn spoiled(rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for (count, length) in SHAPES {
        let patterns = words(rng, LETTERS, count, length);
        let places = [("first", 0..1), ("last", length - 1..length), ("any", 0..length)];
        for (place, range) in places {
            let text = text(|text| {
                let at = rng.usize(range.clone());
                text.extend(spoil(pick(rng, &patterns), at));
            });
            cases.push(case(
                format!("{count} × {length} bytes, {place} byte wrong"),
                &patterns,
                text,
            ));
        }
    }
    cases
}

/// Patterns that differ only in four bytes, over copies that are like none of them there.
fn look_alikes(rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for (count, length) in [(8, 32), (8, 1000), (60, 200), (4000, 40)] {
        for (place, at) in [("start", 0), ("middle", length / 2), ("end", length - 4)] {
            let (patterns, strangers) = variants(rng, count, length, at);
            let text = text(|text| text.extend(pick(rng, &strangers)));
            cases.push(case(
                format!("{count} × {length} bytes, unlike at the {place}"),
                &patterns,
                text,
            ));
        }
    }
    cases
}

/// Patterns and text drawn from the same few blocks, so that every q-gram of the text is known.
fn shared_grams(rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for count in [6, 50, 5000] {
        for (kinds, block, length) in [(2, 1, 32), (4, 1, 12), (2, 8, 192), (4, 4, 48)] {
            let blocks: Vec<_> =
                LETTERS.chunks_exact(block).take(kinds).map(<[u8]>::to_vec).collect();
            let mut chain = |bytes: usize| -> Vec<u8> {
                (0..bytes / block).flat_map(|_| pick(rng, &blocks)).copied().collect()
            };
            let patterns: Vec<_> = (0..count).map(|_| chain(length)).collect();
            let name = format!("{count} × {length} bytes from {kinds} blocks of {block}");
            cases.push(case(name, &patterns, chain(TEXT_BYTES)));
        }
    }
    cases
}

/// A short unit repeated, and patterns that break step once, with no byte that the text lacks.
fn repeating(rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for period in [2, 3, 16] {
        let unit = &LETTERS[..period];
        let text = text(|text| text.extend(unit));
        for (count, length) in [(1, 24), (1, 2000), (8, 200), (300, 400)] {
            let out_of_step = |_| {
                let mut pattern = text[..=length].to_vec();
                pattern.remove(rng.usize(1..length));
                pattern
            };
            let patterns: Vec<_> = (0..count).map(out_of_step).collect();
            cases.push(case(
                format!("{count} × {length} bytes, period {period}"),
                &patterns,
                text.clone(),
            ));
        }
    }
    cases
}

/// Every candidate is a match.
fn dense(rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for (count, length) in [(1, 1), (4, 2), (8, 4)].into_iter().chain(SHAPES) {
        let patterns = words(rng, LETTERS, count, length);
        let text = text(|text| text.extend(pick(rng, &patterns)));
        cases.push(case(format!("{count} × {length} bytes, end to end"), &patterns, text));
    }
    for lengths in [&[16][..], &[2000], &[8, 16, 24, 32]] {
        let patterns: Vec<_> = lengths.iter().map(|&length| vec![b'a'; length]).collect();
        cases.push(case(
            format!("runs of {lengths:?} in one run"),
            &patterns,
            vec![b'a'; TEXT_BYTES],
        ));
    }
    cases
}

/// Hostile and harmless stretches in turn, to catch a filter that hands over late or returns early.
fn alternating(rng: &mut Rng) -> Vec<Case> {
    let mut cases = Vec::new();
    for (count, length) in [(4, 24), (2000, 32)] {
        let patterns = words(rng, b"ab", count, length);
        for hostile in [1 << 8, 1 << 11, 1 << 14, 1 << 17] {
            for harmless in [hostile / 4, hostile, hostile * 4] {
                let text = text(|text| {
                    text.extend(word(rng, b"ab", hostile));
                    text.extend(word(rng, HARMLESS, harmless));
                });
                let name = format!("{count} patterns, {hostile} hostile bytes to {harmless}");
                cases.push(case(name, &patterns, text));
            }
        }
    }
    cases
}

/// Candidates at random distances whose mean grows in small steps, so that one case lies close
/// under any threshold for handing over.
fn densities(rng: &mut Rng) -> Vec<Case> {
    let mut kinds = Vec::new();
    for (count, length) in [(5, 4), (40, 8), (2000, 12)] {
        let patterns = words(rng, LETTERS, count, length);
        let misses = patterns.iter().map(|pattern| spoil(pattern, rng.usize(..length))).collect();
        kinds.push((format!("{count} × {length} bytes, a near miss"), patterns.clone(), misses));
        kinds.push((format!("{count} × {length} bytes, a match"), patterns.clone(), patterns));
    }
    let (patterns, strangers) = variants(rng, 500, 40, 18);
    kinds.push(("500 look-alikes, a near miss".into(), patterns, strangers));

    let mut cases = Vec::new();
    for (kind, patterns, baits) in kinds {
        for gap in (2..11).flat_map(|power| [1 << power, 3 << (power - 1)]) {
            let text = text(|text| {
                text.extend(pick(rng, &baits));
                let gap = rng.usize(..=2 * gap);
                text.extend(word(rng, HARMLESS, gap));
            });
            cases.push(case(format!("{kind} after {gap} bytes"), &patterns, text));
        }
    }
    cases
}

fn case(name: String, patterns: &[Vec<u8>], text: Vec<u8>) -> Case {
    Case { name, patterns: patterns.to_vec(), text }
}

/// Two lists of `count` copies of one word, each copy with four random letters at `at`.
fn variants(rng: &mut Rng, count: usize, length: usize, at: usize) -> (Vec<Vec<u8>>, Vec<Vec<u8>>) {
    let body = word(rng, LETTERS, length);
    let mut variant = |_| [&body[..at], &word(rng, LETTERS, 4), &body[at + 4..]].concat();
    ((0..count).map(&mut variant).collect(), (0..count).map(&mut variant).collect())
}
