//! The reader of saved dictionaries, on bytes whose header and checksum are right.
//!
//! An input is either the sections themselves, or changes to a sound file that has a cache.
#![no_main]

use std::ops::ControlFlow;
use std::sync::LazyLock;

use arbitrary::Arbitrary;
use pmatch::saved::{Reader, Writer};
use pmatch::{Engine, Match, MatchKind, Matcher, MatcherBuilder};

#[derive(Arbitrary, Debug)]
enum Input<'a> {
    Sections { flags: u16, rest: &'a [u8] },
    Patterns { flags: u16, sets: [&'a str; 3], patterns: Vec<&'a [u8]>, cache: &'a [u8] },
    Changes { sample: u8, changes: Vec<Change> },
}

#[derive(Arbitrary, Debug)]
struct Change {
    place: Place,
    at: u16,
    bytes: [u8; 4],
    len: u8,
}

/// What `at` counts from. Most of a cache of characters is their symbols, which matter least.
#[derive(Arbitrary, Clone, Copy, Debug)]
enum Place {
    Anywhere,
    StartOfCache,
    EndOfCache,
}

const HEADER_LEN: usize = 24;

/// For a table of bytes and for one of characters. They are few, so that a short text reaches many
/// states.
const LETTERS: [[&str; 4]; 2] = [["a", "b", "C", " "], ["語", "言", "Б", "é"]];

fn words(letters: [&str; 4], count: u64) -> impl Iterator<Item = String> {
    (1..=count).map(move |number| {
        let bits = number.wrapping_mul(0x9E37_79B9_7F4A_7C15);
        let rest = (0..number % 7).map(|at| letters[(bits >> (62 - 2 * at)) as usize % 4]);
        [letters[number as usize % 2]].into_iter().chain(rest).collect()
    })
}

/// Forcing the compact table gives even a small dictionary a cache.
static SAMPLES: LazyLock<Vec<Vec<u8>>> = LazyLock::new(|| {
    let kinds =
        [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst, MatchKind::Cover];
    let plain = kinds.map(|kind| Matcher::builder().kind(kind).engine(Engine::Compact));
    let builders = plain.into_iter().flat_map(|it| {
        let (words, loose) = (it.whole_words(true), it.normalize(true).loose_spaces(true));
        [it, it.ignore_case(true), words, loose, it.edits(1), words.edits(1), loose.edits(1)]
    });
    let save = |builder: MatcherBuilder, letters| {
        let matcher = builder.build(words(letters, 60)).unwrap();
        Writer::new(&matcher).replacements(["?"]).unwrap().to_bytes().unwrap()
    };
    builders.flat_map(|builder| LETTERS.map(|letters| save(builder, letters))).collect()
});

fn section(tag: &[u8; 4], body: &[u8]) -> Vec<u8> {
    [tag, &(body.len() as u64).to_le_bytes()[..], body].concat()
}

fn file(input: &Input) -> Vec<u8> {
    let start = |flags: u16| {
        [&SAMPLES[0][..HEADER_LEN], &section(b"OPTS", &u32::from(flags).to_le_bytes())].concat()
    };
    let mut file = match input {
        Input::Sections { flags, rest } => [&start(*flags), *rest].concat(),
        Input::Patterns { flags, sets, patterns, cache } => {
            let numbers = [patterns.len()].into_iter().chain(patterns.iter().map(|it| it.len()));
            let numbers = numbers.flat_map(|number| (number as u32).to_le_bytes());
            let strings: Vec<_> = numbers.chain(patterns.concat()).collect();
            let bodies = [
                sets[0].as_bytes(),
                sets[1].as_bytes(),
                sets[2].as_bytes(),
                &strings,
                &strings,
                cache,
            ];
            let sections =
                [b"DROP", b"JOIN", b"SAME", b"PATS", b"REPL", b"tabl"].into_iter().zip(bodies);
            start(*flags)
                .into_iter()
                .chain(sections.flat_map(|(tag, body)| section(tag, body)))
                .collect()
        }
        Input::Changes { sample, changes } => {
            let mut file = SAMPLES[usize::from(*sample) % SAMPLES.len()].clone();
            let cache = file.windows(4).position(|tag| tag == b"tabl").expect("it has a cache");
            for &Change { place, at, bytes, len } in changes {
                let at = usize::from(at);
                let at = match place {
                    Place::Anywhere => at % file.len(),
                    Place::StartOfCache => cache + at % 64,
                    Place::EndOfCache => file.len() - 1 - at % 2048.min(file.len()),
                };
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

/// The one search that is made with what was loaded. More would leave time for few inputs.
#[derive(Arbitrary, Debug)]
enum Search {
    Whole,
    Stream { chunk: u8 },
    Many { chunk: u8 },
    Iterate,
    Count,
    Replace,
}

libfuzzer_sys::fuzz_target!(|input: (Search, u8, Input)| {
    let (search, size, file) = (input.0, input.1, file(&input.2));
    let Ok(saved) = Reader::new(&file) else { return };
    let Ok(matcher) = saved.matcher() else { return };
    assert!(matcher.memory_usage() <= (8 << 20) + 1000 * file.len());
    assert!(saved.patterns().eq((0..matcher.pattern_count()).map(|index| matcher.pattern(index))));

    // One size in 32 is long enough for the longest blocks of a table.
    let (own, is_long) = (saved.patterns().take(8 + usize::from(size) / 4), size % 32 == 31);
    let own = Vec::from_iter(own.flatten().copied());
    let text = &own.repeat(if is_long { 15_000 / own.len().max(1) } else { 1 })[..];

    // A forged cache may find the wrong matches, but never one that the caller cannot index with.
    let check = |text: &[u8], found: Match| {
        assert!(found.pattern < matcher.pattern_count() && text.get(found.range()).is_some());
        ControlFlow::Continue(())
    };
    match search {
        Search::Whole => matcher.scan(text, |found| check(text, found)),
        Search::Stream { chunk } => {
            let mut stream = matcher.stream();
            for chunk in text.chunks(1 + usize::from(chunk)) {
                _ = stream.feed(chunk, |found| check(text, found)).unwrap();
            }
            _ = stream.finish(|found| check(text, found)).unwrap();
        }
        Search::Many { chunk } => {
            let texts = Vec::from_iter(text.chunks(1 + usize::from(chunk)));
            matcher.scan_many(&texts, |index, found| check(texts[index], found));
        }
        Search::Iterate => matcher.find_iter(text).for_each(|found| _ = check(text, found)),
        Search::Count => _ = (matcher.count(text), matcher.is_match(text)),
        Search::Replace => _ = saved.replacer().map(|replacer| replacer.replace(text)),
    }
});
