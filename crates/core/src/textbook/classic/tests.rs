//! Each matcher against brute force, and each table against its definition.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::*;
use crate::Error;

/// The ends of the byte range are in the alphabet, since tables are indexed by byte.
fn string(letters: usize, len: std::ops::Range<usize>) -> impl Strategy<Value = Vec<u8>> {
    vec(prop::sample::select(&[b'a', 0xFF, 0, b'b'][..letters]), len)
}

fn pattern_and_text() -> impl Strategy<Value = (Vec<u8>, Vec<u8>)> {
    (1..=4_usize).prop_flat_map(|letters| (string(letters, 1..9), string(letters, 0..120)))
}

/// Every string over `a`, `b` and `c` of 1 to 7 letters.
fn all_short_patterns() -> impl Iterator<Item = Vec<u8>> {
    (1..=7).flat_map(|len| {
        let spell = move |code: u32| (0..len).map(move |i| b'a' + (code / 3_u32.pow(i) % 3) as u8);
        (0..3_u32.pow(len)).map(move |code| spell(code).collect())
    })
}

fn events(matcher: &impl Search, text: &[u8]) -> Vec<Event> {
    let mut events = Vec::new();
    matcher.search(text, |event| events.push(event));
    events
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 2000,
        rng_seed: RngSeed::Fixed(5),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn all_matchers_agree_with_brute_force((pattern, text) in pattern_and_text()) {
        let expected: Vec<_> = (0..text.len()).filter(|&s| text[s..].starts_with(&pattern)).collect();
        prop_assert_eq!(&Naive::new(&pattern)?.shifts(&text), &expected);
        prop_assert_eq!(&FiniteAutomaton::new(&pattern)?.shifts(&text), &expected);
        prop_assert_eq!(&KnuthMorrisPratt::new(&pattern)?.shifts(&text), &expected);
        prop_assert_eq!(&BoyerMoore::new(&pattern)?.shifts(&text), &expected);
        prop_assert_eq!(&AhoCorasick::new([&pattern])?.shifts(&text), &expected);
    }

    #[test]
    fn comparisons_keep_their_bounds((pattern, text) in pattern_and_text()) {
        let n = text.len() as u64;
        prop_assert_eq!(FiniteAutomaton::new(&pattern)?.comparisons(&text), n);
        let kmp = KnuthMorrisPratt::new(&pattern)?.comparisons(&text);
        prop_assert!((n..=2 * n).contains(&kmp));
        // With one pattern, the failure function is the prefix function.
        prop_assert!((kmp..=2 * n).contains(&AhoCorasick::new([&pattern])?.comparisons(&text)));
        prop_assert!(BoyerMoore::new(&pattern)?.comparisons(&text) <= 3 * n);
    }

    #[test]
    fn aho_corasick_finds_a_dictionary_by_end_then_longest_first(
        patterns in vec(string(3, 1..5), 0..8),
        text in string(3, 0..60),
    ) {
        let mut expected = Vec::new();
        for end in 1..=text.len() {
            for shift in 0..end {
                let found = patterns.iter().position(|pattern| *pattern == text[shift..end]);
                expected.extend(found.map(|pattern| Event::Match { pattern, shift }));
            }
        }
        let mut found = events(&AhoCorasick::new(&patterns)?, &text);
        found.retain(|event| matches!(event, Event::Match { .. }));
        prop_assert_eq!(found, expected);
    }
}

#[test]
fn delta_is_the_longest_prefix_that_is_a_suffix() {
    for pattern in all_short_patterns() {
        let automaton = FiniteAutomaton::new(&pattern).unwrap();
        for state in 0..=pattern.len() {
            for byte in *b"abcd" {
                let read = [&pattern[..state], &[byte]].concat();
                let longest = (0..=pattern.len()).rfind(|&k| read.ends_with(&pattern[..k]));
                assert_eq!(Some(automaton.delta(state, byte)), longest, "{pattern:?}");
            }
        }
    }
}

#[test]
fn pi_is_the_longest_border() {
    for pattern in all_short_patterns() {
        let border = |q| (0..q).rfind(|&k| pattern[..q].ends_with(&pattern[..k])).unwrap();
        let expected: Vec<_> = (1..=pattern.len()).map(border).collect();
        assert_eq!(KnuthMorrisPratt::new(&pattern).unwrap().prefix_function(), expected);
    }
}

#[test]
fn boyer_moore_tables_follow_their_definitions() {
    for pattern in all_short_patterns() {
        let m = pattern.len();
        let agrees = |from, by| (from..m).all(|k| k < by || pattern[k - by] == pattern[k]);
        let differs = |j: usize, by| j < by || pattern[j - by] != pattern[j];
        let least = |j| (1..=m).find(|&by| agrees(j + 1, by) && differs(j, by)).unwrap();

        let matcher = BoyerMoore::new(&pattern).unwrap();
        assert_eq!(matcher.good_suffix(), (0..m).map(least).collect::<Vec<_>>(), "{pattern:?}");
        assert_eq!(Some(matcher.period()), (1..=m).find(|&by| agrees(0, by)), "{pattern:?}");
        for byte in *b"abcd" {
            assert_eq!(matcher.last_occurrence(byte), pattern.iter().rposition(|&b| b == byte));
        }
    }
}

#[test]
fn boyer_moore_is_linear_on_periodic_text() {
    let run = "a".repeat(99);
    for (pattern, text) in [
        (format!("a{run}"), "a".repeat(10_000)),
        (format!("b{run}"), "a".repeat(10_000)),
        (format!("{run}b"), "a".repeat(10_000)),
        ("ab".repeat(50), "ab".repeat(5_000)),
    ] {
        let comparisons = BoyerMoore::new(pattern.as_bytes()).unwrap().comparisons(text.as_bytes());
        assert!(comparisons <= 10_000, "{comparisons} for {pattern}");
    }
}

#[test]
fn the_naive_matcher_is_quadratic_on_periodic_text() {
    assert_eq!(Naive::new(&[b'a'; 100]).unwrap().comparisons(&[b'a'; 1000]), 901 * 100);
}

#[test]
fn boyer_moore_reports_both_rules_and_what_galil_spares() {
    let compare = |at, index, equal| Event::Compare { at, index, equal };
    assert_eq!(
        events(&BoyerMoore::new(b"aa").unwrap(), b"xbaaa"),
        [
            compare(1, 1, false),
            Event::Slide { bad_character: 2, good_suffix: 2 },
            compare(3, 1, true),
            compare(2, 0, true),
            Event::Match { pattern: 0, shift: 2 },
            Event::Galil { period: 1, known: 1 },
            compare(4, 1, true),
            Event::Match { pattern: 0, shift: 3 },
            Event::Galil { period: 1, known: 1 },
        ]
    );
}

#[test]
fn an_empty_pattern_is_refused() {
    let refusal = Some(Error::EmptyPattern { index: 0 });
    assert_eq!(Naive::new(b"").err(), refusal);
    assert_eq!(FiniteAutomaton::new(b"").err(), refusal);
    assert_eq!(KnuthMorrisPratt::new(b"").err(), refusal);
    assert_eq!(BoyerMoore::new(b"").err(), refusal);
    assert_eq!(AhoCorasick::new([b""]).err(), refusal);
}
