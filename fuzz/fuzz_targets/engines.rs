//! Every engine and instruction set, with any options and by every entry point, against brute force.
#![no_main]

use std::ops::ControlFlow;

use arbitrary::Arbitrary;
use pmatch::{Engine, InstructionSet, Match, Matcher, MatcherBuilder};
use pmatch_fuzz::oracle;
use pmatch_fuzz::search::{Recipe, Search};

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    engine: u8,
    instruction_set: u8,
    entry: Entry,
    recipe: Recipe<'a>,
}

#[derive(Arbitrary, Debug)]
enum Entry {
    Scan,
    StopAfter(u8),
    Count,
    Find,
    Parallel,
    Many(Cuts),
    Stream(Cuts),
    Replace(Cuts),
}

/// Chunk sizes that are used in turn, as a mantissa and a shift.
#[derive(Arbitrary, Debug)]
struct Cuts([(u8, u8); 3]);

impl Cuts {
    /// Each chunk is a block of its own, so that the sanitizer sees a read outside it.
    fn chunks(&self, mut text: &[u8]) -> Vec<Box<[u8]>> {
        let sizes = self.0.map(|(size, shift)| usize::from(size) << (shift % 8));
        let mut sizes = sizes.into_iter().chain([1]).cycle();
        let mut chunks = Vec::new();
        while !text.is_empty() {
            let size = sizes.next().unwrap().min(text.len());
            chunks.push(text.split_off(..size).unwrap().into());
        }
        chunks
    }
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let mut search = input.recipe.cook();
    if let Entry::Parallel = input.entry {
        // Threads share out only a long text, and that takes long.
        let copies = if input.engine >= 250 { 140_000 / (search.text.len() + 1) + 1 } else { 1 };
        search.text = search.text.repeat(copies).into();
    }
    if let Entry::Replace(_) = input.entry {
        search.options = search.options.for_replacement();
    }
    let available: Vec<_> = InstructionSet::ALL.iter().filter(|set| set.is_available()).collect();
    let builder = Matcher::builder()
        .kind(search.options.kind)
        .ignore_case(search.options.ignore_case)
        .whole_words(search.options.whole_words)
        .instruction_set(*available[usize::from(input.instruction_set) % available.len()]);

    let Some(expected) = oracle::matches(&search) else {
        assert!(builder.build(&search.patterns).is_err(), "a bad pattern was accepted");
        return;
    };
    let engines = [Engine::ALL, &[Engine::Words]].concat();
    let engine = engines.get(usize::from(input.engine) % (engines.len() + 1));
    check(
        engine.map_or(builder, |&engine| builder.engine(engine)),
        &input.entry,
        &search,
        &expected,
    );
});

fn check(builder: MatcherBuilder, entry: &Entry, search: &Search, expected: &[Match]) {
    let text = &search.text[..];
    let matcher = builder.build(&search.patterns).unwrap();
    let agree = |found: &[Match], expected: &[Match]| {
        let same = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
        assert_eq!(found.get(same), expected.get(same), "match {same} with {builder:?}");
    };
    let mut found = Vec::new();
    match entry {
        Entry::Scan => {
            matcher.scan(text, keep(&mut found, usize::MAX));
            agree(&found, expected);
        }
        Entry::StopAfter(count) => {
            let count = usize::from(*count) + 1;
            matcher.scan(text, keep(&mut found, count));
            agree(&found, &expected[..count.min(expected.len())]);
        }
        Entry::Count => assert_eq!(matcher.count(text), expected.len() as u64, "{builder:?}"),
        Entry::Find => {
            agree(&matcher.find_iter(text).collect::<Vec<_>>(), expected);
            assert_eq!(matcher.find(text), expected.first().copied(), "{builder:?}");
            assert_eq!(matcher.is_match(text), !expected.is_empty(), "{builder:?}");
            // The longest occurrence at a start comes last, and a leftmost kind has only its own.
            if let Some(first) = expected.first() {
                let best = expected.iter().rfind(|found| found.start == first.start).copied();
                assert_eq!(matcher.match_at(text, first.range().start), best, "{builder:?}");
            }
        }
        Entry::Parallel => {
            matcher.par_scan(text, keep(&mut found, usize::MAX));
            agree(&found, expected);
            assert_eq!(matcher.par_count(text), expected.len() as u64, "{builder:?}");
        }
        Entry::Many(cuts) => {
            let (mut texts, mut indexes) = (cuts.chunks(text), Vec::new());
            texts.truncate(16);
            matcher.scan_many(&texts, |index, next| {
                indexes.push(index);
                keep(&mut found, usize::MAX)(next)
            });
            assert!(indexes.is_sorted());
            for (index, text) in texts.into_iter().enumerate() {
                let own = &found[indexes.partition_point(|&other| other < index)
                    ..indexes.partition_point(|&other| other <= index)];
                let mut alone = Vec::new();
                matcher.scan(&text, keep(&mut alone, usize::MAX));
                agree(own, &alone);
                agree(
                    own,
                    &oracle::matches(&Search {
                        text,
                        patterns: search.patterns.clone(),
                        ..*search
                    })
                    .unwrap(),
                );
            }
        }
        Entry::Stream(cuts) => {
            let mut stream = matcher.stream();
            // The second pass shows that `finish` leaves nothing behind.
            for _ in 0..2 {
                found.clear();
                for chunk in cuts.chunks(text) {
                    assert!(
                        stream.feed(&chunk, keep(&mut found, usize::MAX)).unwrap().is_continue()
                    );
                    // Only the next match is looked at, to keep this linear.
                    let next = expected.get(found.len());
                    assert!(next.is_none_or(|next| next.start >= stream.settled()), "{builder:?}");
                }
                assert!(stream.finish(keep(&mut found, usize::MAX)).unwrap().is_continue());
                agree(&found, expected);
            }
        }
        Entry::Replace(cuts) => check_replacement(builder, cuts, search, expected),
    }
}

fn keep(found: &mut Vec<Match>, most: usize) -> impl FnMut(Match) -> ControlFlow<()> {
    move |next| {
        found.push(next);
        if found.len() < most { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
    }
}

fn check_replacement(builder: MatcherBuilder, cuts: &Cuts, search: &Search, matches: &[Match]) {
    let (labels, expected) = oracle::replaced(search, matches);
    let replacer = builder.build_replacer(&search.patterns, &labels).unwrap();
    assert!(replacer.replace(&search.text) == expected, "in memory with {builder:?}");
    let (mut stream, mut written) = (replacer.stream(), Vec::new());
    for chunk in cuts.chunks(&search.text) {
        stream.feed(&chunk, &mut written).unwrap();
    }
    stream.finish(&mut written).unwrap();
    assert!(written == expected, "in a stream with {builder:?}");
}
