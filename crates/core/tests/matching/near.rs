//! Edits and mismatches, with every mix of the other options.

use pmatch::{Error, MatchKind, Matcher};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::inputs::{Input, chunk_lens, seeded};
use crate::setups::Options;
use crate::{check, lists, loose, reading};

/// `pattern` with a few typos, of which the first number says the kind.
fn mistype(pattern: &str, typos: &[(u8, Index, char)]) -> String {
    let mut chars: Vec<char> = pattern.chars().collect();
    for (kind, at, new) in typos {
        let (at, len) = (at.index(chars.len()), chars.len());
        match kind {
            0 => chars.insert(at, *new),
            1 if len > 1 => _ = chars.remove(at),
            2 if at + 1 < len => chars.swap(at, at + 1),
            _ => chars[at] = *new,
        }
    }
    chars.into_iter().collect()
}

fn input(scale: usize, most_patterns: usize) -> impl Strategy<Value = Input> {
    let plain =
        (select(Options::all()), select(vec!["ACGT", "ab", "etaoinshr ", "абвгд ", "ab. "]));
    let setup = (prop_oneof![plain, lists::options_and_alphabet()], 1..4_u8, 0..3_u8);
    let with_patterns =
        move |((options, alphabet), most, which): ((Options, &'static str), u8, u8)| {
            let options = match which {
                0 => Options { mismatches: most, ..options },
                _ => Options { edits: most, ..options },
            };
            // Shared beginnings and ends move the places where patterns are cut.
            let shared =
                || prop_oneof![2 => Just(String::new()), 1 => loose::string(alphabet, 0..7)];
            let middles = vec(loose::string(alphabet, 1..18), 1..most_patterns);
            (shared(), middles, shared()).prop_flat_map(move |(head, middles, tail)| {
                let len = |pattern: &String| reading::pattern(pattern.as_bytes(), options).len();
                let patterns: Vec<String> =
                    (middles.iter().map(|middle| format!("{head}{middle}{tail}")))
                        .filter(|pattern| len(pattern) > 2 * usize::from(options.mismatches))
                        .chain(["xyzzyxy".into()])
                        .collect();
                let typo = (0..5_u8, any::<Index>(), select(alphabet.chars().collect::<Vec<_>>()));
                let mistyped = (select(patterns.clone()), vec(typo, 0..4))
                    .prop_map(|(pattern, typos)| mistype(&pattern, &typos));
                (Just((options, alphabet, patterns)), vec(mistyped, 1..8))
            })
        };
    let with_exceptions = |((options, alphabet, patterns), mistyped): ((_, _, _), Vec<String>)| {
        let exceptions = lists::exceptions(alphabet, &mistyped, options);
        let exceptions = prop_oneof![2 => Just(Vec::new()), 1 => exceptions];
        (Just((options, alphabet, patterns, mistyped)), exceptions)
    };
    setup.prop_flat_map(with_patterns).prop_flat_map(with_exceptions).prop_flat_map(
        move |((options, alphabet, patterns, mistyped), exceptions)| {
            let spaced = mistyped.iter().map(|each| format!(" {each} "));
            let parts = spaced.chain(mistyped.clone()).chain(exceptions.clone()).collect();
            let patterns: Vec<_> = Vec::into_iter(patterns).map(String::into_bytes).collect();
            let options = options.except(exceptions);
            loose::text(alphabet, parts, scale).prop_map(move |text| Input {
                patterns: patterns.clone(),
                text,
                options,
            })
        },
    )
}

proptest! {
    #![proptest_config(seeded(700))]

    #[test]
    fn short_texts(input in input(30, 6), lens in chunk_lens()) {
        lists::check_every_way(&input, &lens);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn many_patterns(input in input(30, 80), lens in chunk_lens()) {
        check::searches(&input, input.options.builders(), &lens);
    }
}

proptest! {
    #![proptest_config(seeded(8))]

    #[test]
    fn texts_of_many_batches(input in input(5000, 3), lens in chunk_lens()) {
        check::searches(&input, [input.options.builder()], &lens);
    }
}

#[cfg(feature = "rayon")]
proptest! {
    #![proptest_config(seeded(50))]

    #[test]
    fn on_threads(input in input(300, 5)) {
        lists::check_on_threads(&input);
    }
}

fn found<'t>(matcher: &Matcher, text: &'t str) -> Vec<(&'t str, usize)> {
    let with_distance = |found: pmatch::Match| {
        (&text[found.range()], matcher.distance(found.pattern, &text[found.range()]).unwrap())
    };
    matcher.find_iter(text).map(with_distance).collect()
}

#[test]
fn one_typo_is_one_occurrence() {
    let edits = Matcher::builder().edits(1);
    let garden = edits.build(["garden"]).unwrap();
    assert_eq!(found(&garden, "a gardon, a garden"), [("gardon", 1), ("garden", 0)]);
    assert_eq!(garden.distance(0, "burden"), None);
    let words = edits.whole_words(true).build(["garden", "rash", "sea weed"]).unwrap();
    assert_eq!(found(&words, "(.arden) cash seaweed"), [("arden", 1), ("seaweed", 1)]);
}

#[test]
fn the_best_entry_wins_at_a_start() {
    let longest = Matcher::builder().edits(1).whole_words(true).kind(MatchKind::LeftmostLongest);
    let matcher = longest.build(["colour", "color", "Port Royal", "Port Royal Sound"]).unwrap();
    let expected = [("color", 0), ("colour", 0), ("Port Royal Soud", 1)];
    assert_eq!(found(&matcher, "color colour Port Royal Soud"), expected);
}

#[test]
fn every_place_counts_with_mismatches() {
    let matcher = Matcher::builder().mismatches(1).build(["ACACAC"]).unwrap();
    assert_eq!(found(&matcher, "ACACACAG"), [("ACACAC", 0), ("ACACAG", 1)]);
}

#[test]
fn a_byte_that_is_not_utf8_is_one_character() {
    let matcher = Matcher::builder().mismatches(1).build([b"ab\xffd\xfe"]).unwrap();
    let starts = |text: &[u8]| matcher.find_iter(text).map(|m| m.start).collect::<Vec<_>>();
    assert_eq!(starts(b"ab\xc3\xa9d\xfe ab\xfed\xff a\x80\xffd\xfe"), [0, 13]);
}

#[test]
fn no_match_spans_a_run_that_is_too_long() {
    let options = Options { edits: 1, loose_spaces: true, whole_words: true, ..Options::NONE };
    let text = ["high", &" ".repeat(5000), "tide high  tida"].concat().into();
    let input = Input { patterns: vec![b"high tide".into()], text, options };
    assert_eq!(check::searches(&input, [options.builder()], &[700]).len(), 1);
}

/// More places pass the filter than one batch may hold.
#[test]
fn periodic_text_is_searched_in_smaller_batches() {
    let patterns = (0..200).map(|n| format!("{}{n:03}{}", "a".repeat(40), "a".repeat(40)));
    let matcher = Matcher::builder().mismatches(2).build(patterns).unwrap();
    let text = ["a".repeat(9000), "1".into(), "a".repeat(9000)].concat();
    // A match for each digit 1 in the patterns.
    assert_eq!(matcher.count(&text), 100 + 20 + 20);
}

#[test]
fn bad_options_are_named() {
    let refusal = |builder: pmatch::MatcherBuilder| {
        let patterns = ["ACGTACG", "éééé"];
        assert_eq!(builder.check(patterns).unwrap_err(), builder.build(patterns).unwrap_err());
        builder.build(patterns).unwrap_err()
    };
    let builder = Matcher::builder();
    assert_eq!(refusal(builder.edits(1).mismatches(1)), Error::EditsAndMismatches);
    assert_eq!(refusal(builder.edits(4)), Error::DistanceTooLarge { limit: 3 });
    assert_eq!(refusal(builder.mismatches(2)), Error::PatternTooShort { index: 1, least: 5 });
}
