//! Patterns that nest so deeply that the search stops testing each occurrence.

use pmatch::MatchKind;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;

use crate::check;
use crate::inputs::{Input, chunk_lens, seeded};
use crate::setups::Options;

/// Each is what the patterns repeat, and then what the text repeats.
const FAMILIES: &[(&str, &[&str])] = &[
    ("a", &["a", "a", "A", "a*", "á", "a-"]),
    ("a ", &["a ", "a ", "a  ", "a\n", "aa "]),
    ("s", &["ß", "s", "ss\u{ad}"]),
    ("a.", &["a.", "a.", "a’"]),
    ("茶a", &["茶a", "茶a", "茶\u{e0100}a"]),
];

fn input() -> impl Strategy<Value = Input> {
    let mut options = Options::every_mix();
    options.retain(|options| {
        options.whole_words || options.normalizes() || options.kind == MatchKind::Cover
    });
    (select(options), select(FAMILIES)).prop_flat_map(|(options, (unit, fillers))| {
        let cut = move |(skip, len)| {
            unit.chars().cycle().skip(skip).take(len).collect::<String>().into_bytes()
        };
        let patterns = vec((0..2_usize, 2..90_usize).prop_map(cut), 60..120);
        let ending = select(vec!["", "", " ", "x", "\u{301}", "é.", "\n"]);
        let run = (select(fillers), prop_oneof![0..20_usize, 0..700_usize], ending)
            .prop_map(|(filler, count, ending)| filler.repeat(count) + ending);
        (patterns, vec(run, 1..10)).prop_map(move |(patterns, runs)| Input {
            patterns,
            text: runs.concat().into(),
            options,
        })
    })
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn deep_nests(input in input(), lens in chunk_lens()) {
        check::searches(&input, [input.options.builder()], &lens);
    }
}

fn ladder(step: &str, depth: usize) -> Vec<Vec<u8>> {
    (0..depth).map(|len| format!("a{}", step.repeat(len)).into()).collect()
}

proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn deep_nests_of_exceptions(
        mut input in input(),
        exceptions in 1..60_usize,
        is_plain: bool,
        lens in chunk_lens(),
    ) {
        if is_plain {
            input.options = Options { kind: input.options.kind, ..Options::NONE };
        }
        input.patterns.sort_by_key(|pattern| (pattern.len() + exceptions) % 90);
        let exceptions = input.patterns.drain(..exceptions).map(|bytes| String::from_utf8(bytes).unwrap());
        input.options = input.options.except(exceptions.collect());
        check::searches(&input, [input.options.builder()], &lens);
        check::replacement(&input, [input.options.builder()], &lens);
    }
}

#[test]
fn the_engine_comes_back_and_is_relieved_again() {
    let text = ["a".repeat(600), " aa b a-a".repeat(4000)].concat().repeat(3).into_bytes();
    for options in Options::all()
        .into_iter()
        .filter(|options| options.whole_words || options.kind == MatchKind::Cover)
    {
        let input = Input { patterns: ladder("a", 50), text: text.clone(), options };
        check::searches(&input, [options.builder()], &[1, 7, 50_000]);
        check::replacement(&input, [options.builder()], &[1, 7, 50_000]);
    }
}

/// Edges that never repeat make new states until they have to be forgotten.
#[test]
fn states_that_are_forgotten_lose_no_match() {
    let is_cut = |at: u64| at.pow(3).wrapping_mul(0x9e37_79b9_7f4a_7c15) >> 61 == 0;
    let text: String = (0..40_000).map(|at| if is_cut(at) { "a*" } else { "a" }).collect();
    for kind in [MatchKind::All, MatchKind::LeftmostFirst] {
        let options = Options { kind, whole_words: true, ignore_chars: "*", ..Options::NONE };
        let input =
            Input { patterns: ladder("a", 80).split_off(50), text: text.clone().into(), options };
        assert!(!check::searches(&input, [options.builder()], &[999]).is_empty());
    }
}
