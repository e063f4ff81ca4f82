//! Every engine, instruction set and mix of options against the oracle.

use pmatch::{Engine, MatchKind, Matcher};
use proptest::prelude::*;

use crate::inputs::{Input, chunk_lens, input, seeded};
use crate::oracle;
use crate::setups::{Options, assert_same, scan};

fn check(input: &Input) {
    crate::check::searches(input, input.options.builders(), &[usize::MAX]);
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn short_texts(input in input(Options::all(), 20)) {
        check(&input);
    }

    #[test]
    fn lines(input in input(Options::all(), 150)) {
        check(&input);
    }

    #[test]
    fn many_texts_in_one_call(input in input(Options::all(), 2000), lens in chunk_lens()) {
        crate::check::many_texts(&input, input.options.builders(), &lens);
    }

    #[test]
    fn many_texts_with_every_mix_of_options(input in crate::loose::input(300), lens in chunk_lens()) {
        crate::check::many_texts(&input, [input.options.builder()], &lens);
    }

    #[test]
    fn texts_of_many_blocks(input in input(Options::all(), 6000)) {
        check(&input);
    }

    #[test]
    fn texts_of_many_blocks_with_no_options(input in input(vec![Options::default()], 6000)) {
        check(&input);
    }
}

/// The shortest pattern sets a filter's stride, and a longer one is known by grams that lie apart.
#[test]
fn a_match_is_found_at_every_offset_of_a_line_with_every_stride() {
    let long = "Pack my box with five dozen liquor jugs, quickly & 100% exact";
    for shortest in 4..36 {
        for builder in Options::default().builders_by_set() {
            let matcher = builder
                .engine(Engine::Hashed)
                .build([long, &"xyz".repeat(12)[..shortest]])
                .unwrap();
            for shift in 0..200 {
                let line = ["box ".repeat(50)[..shift].as_ref(), long].concat();
                assert_eq!(matcher.count(&line), 1, "at {shift} beside {shortest} bytes");
            }
        }
    }
}

/// Lanes, blocks, vectors and strides all have edges; one match is slid over every one of them.
#[test]
fn a_match_is_found_at_every_offset() {
    let patterns = ["the quick brown fox", "quick brown", "k brown fox jumps over"];
    let planted = b"the quick brown fox jumps over";
    let alone = oracle::matches(&patterns, planted, Options::default());
    for builder in Options::default().builders() {
        let matcher = builder.build(patterns).unwrap();
        // 31 shares no factor with any of those lengths, so 31 shifts reach every offset.
        for shift in 0..31 {
            let text = [vec![b'.'; shift], [&planted[..], b"."].concat().repeat(300)].concat();
            let copies = (0..300).map(|copy| (shift + copy * 31) as u64);
            let moved = |by| {
                alone.iter().map(move |m| pmatch::Match {
                    start: m.start + by,
                    end: m.end + by,
                    ..*m
                })
            };
            assert_same(
                &scan(&matcher, &text),
                &copies.flat_map(moved).collect::<Vec<_>>(),
                builder,
            );
        }
    }
}

#[test]
fn a_forced_engine_is_the_one_that_runs() {
    for &engine in Engine::ALL {
        assert_eq!(Matcher::builder().engine(engine).build(["needle"]).unwrap().engine(), engine);
    }
}

#[test]
fn a_dictionary_too_large_for_the_full_table() {
    let scrambled = |n: u64| format!("{:x}", n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (8 + n % 40));
    let patterns: Vec<String> = (1..40_000).map(scrambled).collect();
    let text = (1..60_000).step_by(17).map(scrambled).collect::<String>().into_bytes();
    let mut index = std::collections::HashMap::new();
    for (at, pattern) in patterns.iter().enumerate() {
        index.entry(pattern.as_bytes()).or_insert(at);
    }
    let ranges =
        (1..=text.len()).flat_map(|end| (end.saturating_sub(16)..end).map(move |start| start..end));
    let expected: Vec<_> =
        ranges.filter_map(|range| Some((*index.get(&text[range.clone()])?, range))).collect();
    assert!(expected.len() > 2000);
    for &engine in Engine::ALL {
        let matcher = Matcher::builder().engine(engine).build(&patterns).unwrap();
        assert_eq!(matcher.automaton_engine(), Engine::Compact);
        assert!(
            scan(&matcher, &text).iter().map(|m| (m.pattern, m.range())).eq(expected.clone()),
            "{engine}"
        );
    }
}

#[test]
fn nested_patterns_give_long_runs_of_outputs() {
    let patterns: Vec<Vec<u8>> = (1..=300).map(|len| vec![b'a'; len]).collect();
    let text = [vec![b'a'; 400], vec![b'b'; 3], vec![b'a'; 256]].concat();
    for kind in [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst] {
        check(&Input {
            patterns: patterns.clone(),
            text: text.clone(),
            options: Options { kind, ..Options::default() },
        });
    }
}
