//! The engine for whole words, on words, phrases and punctuation in several scripts.

use pmatch::{Engine, Matcher};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::check;
use crate::inputs::{Input, chunk_lens, seeded};
use crate::setups::Options;

/// Words around the lengths at which the engine changes its method, and what may part them.
const PARTS: &[&str] = &[
    "a",
    "of",
    "The",
    "x1_",
    "eightchr",
    "ninechars",
    "elevenchars",
    "twelve_chars",
    "sixteen_chars_ab",
    "seventeen_chars_a",
    "é",
    "да",
    "Слово",
    "語",
    "𐐨",
    "\u{301}",
    "ι",
    " ",
    " ",
    " ",
    " ",
    "  ",
    "-",
    ".",
    "++",
    "’",
    "\n",
    "\0",
];

fn input() -> impl Strategy<Value = Input> {
    let mut options = Options::every_mix();
    options.retain(|options| options.whole_words && !options.normalizes());
    options.retain(|options| options.ignore_chars.is_empty());
    let pattern = vec(select(PARTS), 1..5).prop_map(|parts| parts.concat());
    let pattern = pattern.prop_filter("it is blank", |pattern| !pattern.trim().is_empty());
    let text = vec((any::<Option<Index>>(), select(PARTS)), 0..40);
    (select(options), vec(pattern, 1..40), text, select(&[1, 1, 30][..])).prop_map(
        |(options, patterns, text, copies)| {
            let part = |(index, after): &(Option<Index>, &str)| {
                index.map_or(String::new(), |index| index.get(&patterns).clone()) + after
            };
            let text = text.iter().map(part).collect::<String>().repeat(copies).into_bytes();
            Input {
                patterns: patterns.into_iter().map(String::into_bytes).collect(),
                text,
                options,
            }
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn it_finds_what_brute_force_does(input in input(), lens in chunk_lens()) {
        let builders = input.options.builders_by_set().map(|builder| builder.engine(Engine::Words));
        check::searches(&input, builders, &lens);
    }
}

/// So many words fill buckets, and some go to the next.
#[test]
fn a_lexicon_gets_it_and_every_word_is_found() {
    let word = |n: u64| format!("{:x}", n.wrapping_mul(0x9e37_79b9_7f4a_7c15) >> (n % 60));
    let mut words: Vec<String> = (1..30_000).map(word).collect();
    words.sort();
    words.dedup();
    let listed: Vec<&String> = words.iter().step_by(2).collect();
    let matcher = Matcher::builder().whole_words(true).build(&listed).unwrap();
    assert_eq!(matcher.engine(), Engine::Words);
    assert!(matcher.find_iter(&words.join(" ")).map(|found| found.pattern).eq(0..listed.len()));
}
