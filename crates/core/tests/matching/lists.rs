//! Cover, exceptions, equal characters and hosts, with every mix of the other options.

use pmatch::{Error, MatchKind, Matcher};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};

use crate::inputs::{Input, chunk_lens, seeded};
use crate::setups::{Options, assert_same, scan};
use crate::{check, loose, reading};

/// An alphabet, and the sets to equate in it.
const FAMILIES: &[(&str, &str)] = &[
    ("ab ", ""),
    ("aAbB4@ .-*\n", "a4\n4@"),
    ("ab_* \t\u{a0}·•", "_ \n•*"),
    ("a'’‘ʼ\"“”-‑– ", "a’"),
    ("eеЕёЁé3\u{301}\u{308}ж ", "eеё3"),
    ("oóоο0О\u{301}\u{328}𐐀𐐨茶绿 ", "óо0\nο𐐨\n茶绿"),
    ("가각\u{1100}\u{1161}kKสก\u{e39} ", "k\u{1100}\nสก"),
];

/// Each mix of the other options, with loose punctuation and equal characters or without.
pub fn options_and_alphabet() -> impl Strategy<Value = (Options, &'static str)> {
    let mixes = prop_oneof![select(Options::all()), select(Options::every_mix())];
    let families = prop_oneof![
        3 => select(FAMILIES),
        1 => select(loose::ALPHABETS).prop_map(|alphabet| (alphabet, "")),
    ];
    (mixes, families, 0..4).prop_map(|(options, (alphabet, sets), which)| {
        let equate = if which & 1 > 0 { sets } else { "" };
        (Options { equate, loose_punctuation: which & 2 > 0, ..options }, alphabet)
    })
}

/// Exceptions are mostly patterns with something around them.
pub fn exceptions(
    alphabet: &str,
    patterns: &[String],
    options: Options,
) -> impl Strategy<Value = Vec<String>> + use<> {
    let (patterns, around) = (patterns.to_vec(), || loose::string(alphabet, 0..3));
    vec((around(), any::<Index>(), around()), 0..4).prop_map(move |parts| {
        let joined = parts.iter().map(|(a, at, b)| format!("{a}{}{b}", at.get(&patterns)));
        joined.filter(|each| !reading::pattern(each.as_bytes(), options).is_empty()).collect()
    })
}

fn input(scale: usize) -> impl Strategy<Value = Input> {
    let with_patterns = |(options, alphabet): (Options, &'static str)| {
        vec(loose::string(alphabet, 1..5), 1..7).prop_flat_map(move |mut patterns| {
            patterns.retain(|pattern| !reading::pattern(pattern.as_bytes(), options).is_empty());
            patterns.push("é".into());
            (Just((options, alphabet)), exceptions(alphabet, &patterns, options), Just(patterns))
        })
    };
    options_and_alphabet().prop_flat_map(with_patterns).prop_flat_map(
        move |((options, alphabet), exceptions, patterns)| {
            let text = loose::text(alphabet, [&patterns[..], &exceptions].concat(), scale);
            let patterns: Vec<_> = patterns.into_iter().map(String::into_bytes).collect();
            let options = options.except(exceptions);
            text.prop_map(move |text| Input { patterns: patterns.clone(), text, options })
        },
    )
}

fn hosts_input() -> impl Strategy<Value = Input> {
    let word = |lens| {
        let part = select(vec!["b", "B", "1", "10", "255", "256", "1.1.1", "é"]);
        let between = select(vec![".", ".", ".", ".", "-", ":", " ", ""]);
        (part.clone(), vec((between, part), lens))
            .prop_map(|(first, rest)| rest.iter().fold(first.to_owned(), |all, (a, b)| all + a + b))
    };
    let parts = (vec(word(0..4), 1..12), vec(word(1..3), 0..2), word(0..200));
    (select(Options::every_mix()), parts).prop_map(|(options, (patterns, exceptions, text))| {
        Input {
            text: format!("{text} {}.", patterns.join(".")).into(),
            patterns: patterns.into_iter().map(String::into_bytes).collect(),
            options: Options { hosts: true, joiners: "", ignore_chars: "", ..options }
                .except(exceptions),
        }
    })
}

/// In memory, in chunks, as many texts, replaced, and after saving.
pub fn check_every_way(input: &Input, lens: &[usize]) {
    let Input { patterns, text, options } = input;
    let expected = check::searches(input, options.builders_by_set(), lens);
    check::many_texts(input, [options.builder()], lens);
    check::replacement(input, [options.builder()], lens);
    let matcher = options.builder().build_except(patterns, options.exceptions).unwrap();
    let loaded = Matcher::from_bytes(&matcher.to_bytes().unwrap()).unwrap();
    assert_eq!(loaded.options(), matcher.options());
    assert!(loaded.exceptions().eq(options.exceptions.iter().map(String::as_bytes)));
    assert_same(&scan(&loaded, text), &expected, options);
}

#[cfg(feature = "rayon")]
pub fn check_on_threads(Input { patterns, text, options }: &Input) {
    let matcher = options.builder().build_except(patterns, options.exceptions).unwrap();
    crate::parallel::check(&matcher, &text.repeat(140_000 / (text.len() + 1) + 1));
}

proptest! {
    #![proptest_config(seeded(700))]

    #[test]
    fn short_texts(input in input(40), lens in chunk_lens()) {
        check_every_way(&input, &lens);
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn hosts(input in hosts_input(), lens in chunk_lens()) {
        check_every_way(&input, &lens);
    }
}

proptest! {
    #![proptest_config(seeded(20))]

    #[test]
    fn texts_of_many_steps(input in input(20_000), lens in chunk_lens()) {
        check::searches(&input, [input.options.builder()], &lens);
    }
}

#[cfg(feature = "rayon")]
proptest! {
    #![proptest_config(seeded(80))]

    #[test]
    fn on_threads(input in prop_oneof![4 => input(1000), 1 => hosts_input()]) {
        check_on_threads(&input);
    }
}

fn found<'t>(matcher: &Matcher, text: &'t str) -> Vec<&'t str> {
    matcher.find_iter(text).map(|found| &text[found.range()]).collect()
}

#[test]
fn each_rule_on_its_usual_case() {
    let words = Matcher::builder().whole_words(true);
    let cover = words.kind(MatchKind::Cover).build(["Mary Ann", "Ann Lee"]).unwrap();
    assert_eq!(found(&cover, "Mary Ann Lee met Ann Lee"), ["Mary Ann Lee", "Ann Lee"]);
    let longest = words.kind(MatchKind::LeftmostLongest);
    let names = longest.build_except(["Lee", "Ann Lee"], ["Lee County"]).unwrap();
    assert_eq!(found(&names, "Ann Lee County, Lee County, Lee"), ["Ann Lee", "Lee"]);
    let loose = Matcher::builder().loose_punctuation(true).build(["O'Neil", "X–12"]).unwrap();
    assert_eq!(found(&loose, "O’Neil ONeil X-12 X‑12"), ["O’Neil", "X-12", "X‑12"]);
    let hosts = Matcher::builder().hosts(true).build(["b.test", "10.0.0.1"]).unwrap();
    let log = "www.B.test old-b.test b.test.net 9.10.0.0.1 10.0.0.15 10.0.0.1:80 b.test.";
    assert_eq!(found(&hosts, log), ["B.test", "10.0.0.1", "b.test"]);
}

#[test]
fn a_marked_letter_is_equated_in_both_its_spellings() {
    let builder = Matcher::builder().normalize(true).ignore_case(true);
    let matcher = builder.equate("её").equate("éè").build(["еж", "é"]).unwrap();
    assert_eq!(found(&matcher, "Ёж е\u{308}ж e è E\u{300}"), ["Ёж", "е\u{308}ж", "è", "E\u{300}"]);
}

#[test]
fn a_stream_reports_a_match_once_no_exception_can_hold_it() {
    let matcher = Matcher::builder().build_except(["pen"], ["pencil"]).unwrap();
    let (mut stream, mut all) = (matcher.stream(), Vec::new());
    for (chunk, count) in [("a pen", 0), ("c", 0), ("e", 1)] {
        let _ = stream.feed(chunk.as_bytes(), crate::setups::collect(&mut all)).unwrap();
        assert_eq!(all.len(), count);
    }
}

#[test]
fn bad_sets_and_exceptions_are_named() {
    let refusal = |built: Result<Matcher, Error>| built.unwrap_err();
    let builder = Matcher::builder().normalize(true);
    assert_eq!(refusal(builder.equate("xﬁ").build(["a"])), Error::CannotEquate { char: 'ﬁ' });
    let too_many = builder.equate(&"ab".repeat(3000));
    assert_eq!(refusal(too_many.build(["a"])), Error::TooManyEquated { limit: 4096 });
    for bad in [&b""[..], b"\xff", "\u{ad}".as_bytes()] {
        let built = builder.build_except(["a"], [b"ab", bad]);
        assert_eq!(refusal(built), Error::InvalidException { index: 1 });
    }
}
