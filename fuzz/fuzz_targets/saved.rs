//! The reader of saved dictionaries, on bytes whose header and checksum are right.
//!
//! An input is either the sections themselves, or changes to a sound file that has a cache.
#![no_main]

use std::ops::ControlFlow;
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use pmatch::saved::Reader;
use pmatch::{MatchKind, Matcher};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    Sections { flags: u8, rest: &'a [u8] },
    Patterns { flags: u8, sets: [&'a str; 2], patterns: Vec<&'a [u8]>, cache: &'a [u8] },
    Changes { sample: u8, changes: Vec<Change> },
}

#[derive(Arbitrary, Debug)]
struct Change {
    /// Whether `at` counts from the start of the cache, where the sizes are, and stays near it.
    is_early: bool,
    at: u32,
    bytes: [u8; 4],
    len: u8,
}

const HEADER_LEN: usize = 24;

/// Words over a few letters, so that a short text reaches many states.
fn words(count: u64, shortest: u64) -> impl Iterator<Item = Vec<u8>> {
    (1..=count).map(move |number| {
        let bits = number.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        (0..shortest + number % 8)
            .map(|at| b"abcd efg"[(bits >> (61 - 3 * at)) as usize % 8])
            .collect()
    })
}

static TEXT: LazyLock<Vec<u8>> = LazyLock::new(|| words(1500, 2).flatten().collect());

static SAMPLES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let kinds = [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst];
    let builders = kinds.map(|kind| Matcher::builder().kind(kind));
    let builders = builders.into_iter().chain([Matcher::builder().whole_words(true)]);
    let shapes = builders.flat_map(|builder| [(builder, 2), (builder, 9)]);
    shapes
        .map(|(builder, shortest)| {
            builder.build(words(5000, shortest)).unwrap().to_bytes().unwrap()
        })
        .collect()
});

fn section(tag: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [tag, &(body.len() as u64).to_le_bytes()[..], body].concat()
}

fn file(input: &Input) -> Vec<u8> {
    let start = |flags| [&SAMPLES[0][..HEADER_LEN], &section(b"OPTS", &[flags, 0, 0, 0])].concat();
    let mut file = match input {
        Input::Sections { flags, rest } => [&start(*flags), *rest].concat(),
        Input::Patterns { flags, sets, patterns, cache } => {
            let numbers = [patterns.len()].into_iter().chain(patterns.iter().map(|it| it.len()));
            let numbers = numbers.flat_map(|number| (number as u32).to_le_bytes());
            let strings: Vec<_> = numbers.chain(patterns.concat()).collect();
            let bodies = [sets[0].as_bytes(), sets[1].as_bytes(), &strings, &strings, cache];
            let sections = [b"DROP", b"JOIN", b"PATS", b"REPL", b"tabl"].into_iter().zip(bodies);
            start(*flags)
                .into_iter()
                .chain(sections.flat_map(|(tag, body)| section(tag, body)))
                .collect()
        }
        Input::Changes { sample, changes } => {
            let mut file = SAMPLES[usize::from(*sample) % SAMPLES.len()].clone();
            let cache = file.windows(4).position(|tag| tag == b"tabl").unwrap_or(HEADER_LEN);
            for &Change { is_early, at, bytes, len } in changes {
                let at =
                    if is_early { cache + at as usize % 512 } else { at as usize % file.len() };
                let new = bytes.into_iter().take(1 + usize::from(len) % 4);
                file[at..].iter_mut().zip(new).for_each(|(old, new)| *old = new);
            }
            file
        }
    };
    let len = file.len() as u64;
    file[16..HEADER_LEN].copy_from_slice(&len.to_le_bytes());
    let checksum = crc32fast::hash(&file[12..]);
    file[8..12].copy_from_slice(&checksum.to_le_bytes());
    file
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let file = file(&input);
    let Ok(saved) = Reader::new(&file) else { return };
    let Ok(matcher) = saved.matcher() else { return };
    assert!(matcher.memory_usage() <= (8 << 20) + 1000 * file.len());
    assert!(saved.patterns().eq((0..matcher.pattern_count()).map(|index| matcher.pattern(index))));

    // A forged cache may find the wrong matches, but never one that the caller cannot index with.
    let own: Vec<_> = saved.patterns().flatten().take(3000).copied().collect();
    for text in [&TEXT[..], &TEXT[..40], &own] {
        let mut check = |found: pmatch::Match| {
            assert!(found.pattern < matcher.pattern_count() && text.get(found.range()).is_some());
            ControlFlow::Continue(())
        };
        matcher.scan(text, &mut check);
        let mut stream = matcher.stream();
        text.chunks(777).for_each(|chunk| _ = stream.feed(chunk, &mut check).unwrap());
        _ = stream.finish(&mut check).unwrap();
        _ = (matcher.count(text), matcher.is_match(text));
    }
    if let Ok(replacer) = saved.replacer() {
        replacer.replace(&own);
    }
});
