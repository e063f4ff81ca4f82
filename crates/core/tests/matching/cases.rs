//! Inputs of kinds that matchers tend to get wrong, on every engine and instruction set.

use pmatch::MatchKind::{self, All, LeftmostFirst, LeftmostLongest};

use crate::oracle;
use crate::setups::{Options, collect, scan};

const fn options(kind: MatchKind, ignore_case: bool, whole_words: bool) -> Options {
    Options { kind, ignore_case, whole_words, ..Options::NONE }
}

const ALL: Options = options(All, false, false);
const LONGEST: Options = options(LeftmostLongest, false, false);
const FIRST: Options = options(LeftmostFirst, false, false);
const ANY_CASE: Options = options(All, true, false);
const WORDS: Options = options(All, false, true);
const LONGEST_WORDS: Options = options(LeftmostLongest, false, true);
const FIRST_WORDS: Options = options(LeftmostFirst, false, true);

/// `expected` holds the pattern, the start and the end of each match.
#[track_caller]
fn check<T: AsRef<[u8]>>(
    options: Options,
    patterns: &[T],
    text: T,
    expected: &[(usize, u64, u64)],
) {
    let text = text.as_ref();
    let expected: Vec<_> = expected
        .iter()
        .map(|&(pattern, start, end)| pmatch::Match { pattern, start, end })
        .collect();
    assert_eq!(oracle::matches(patterns, text, options), expected, "the oracle");
    for builder in options.builders() {
        let matcher = builder.build(patterns).unwrap();
        assert_eq!(scan(&matcher, text), expected, "{builder:?}");
        let (mut stream, mut found) = (matcher.stream(), Vec::new());
        assert!(text.chunks(1).all(|byte| stream.feed(byte, collect(&mut found)).is_ok()));
        assert!(stream.finish(collect(&mut found)).is_ok());
        assert_eq!(found, expected, "byte by byte, {builder:?}");
    }
}

#[test]
fn inner_matches_of_a_longer_pattern_that_the_text_cuts_short() {
    check(LONGEST, &["o", "w", "rod"], "row", &[(0, 1, 2), (1, 2, 3)]);
}

#[test]
fn a_pattern_that_holds_its_own_prefix_again() {
    check(LONGEST, &["to", "tomtod"], "xxtomtodxx", &[(1, 2, 8)]);
}

#[test]
fn an_early_start_beats_an_early_end() {
    check(FIRST, &["PQRZ", "QRST", "R"], "PQRSTY", &[(1, 1, 5)]);
}

#[test]
fn one_pattern_given_forty_times() {
    check(FIRST, &["needle"; 40], "a needle", &[(0, 2, 8)]);
}

#[test]
fn folding_reports_each_occurrence_once() {
    check(ANY_CASE, &["sun", "set", "sunset"], "SunSet", &[(0, 0, 3), (2, 0, 6), (1, 3, 6)]);
}

#[test]
fn a_lower_case_that_is_longer_does_not_move_offsets() {
    check(ANY_CASE, &["port"], "İzmir Port", &[(0, 7, 11)]);
}

#[test]
fn folding_that_changes_a_characters_length() {
    check(ANY_CASE, &["straße", "ⱥb"], "STRAẞE ȺB", &[(0, 0, 8), (1, 9, 12)]);
}

#[test]
fn words_are_tested_before_the_leftmost_choice() {
    check(LONGEST_WORDS, &["route", "route 66"], "route 664", &[(0, 0, 5)]);
}

#[test]
fn a_rejected_word_leaves_room_for_an_overlapping_one() {
    check(LONGEST_WORDS, &["doorbell", "the door"], "the doorbell", &[(0, 4, 12)]);
}

#[test]
fn an_accented_letter_is_part_of_a_word_a_curly_quote_is_not() {
    check(WORDS, &["caf", "thé"], "café “thé”", &[(1, 9, 13)]);
}

#[test]
fn nul_bytes() {
    check::<&[u8]>(
        ALL,
        &[b"\x00\x00\x4d\x5a", b"\x5a\x00"],
        b"\x00\x00\x00\x4d\x5a\x00",
        &[(0, 1, 5), (1, 4, 6)],
    );
}

#[test]
fn bytes_above_127() {
    check::<&[u8]>(ALL, &[b"\xff\xd8", b"\x80"], b"\xff\xff\xd8\x80", &[(0, 1, 3), (1, 3, 4)]);
}

#[test]
fn a_pattern_that_overlaps_itself() {
    check(ALL, &["TCCTC"], "TCCTCCTCCTC", &[(0, 0, 5), (0, 3, 8), (0, 6, 11)]);
}

#[test]
fn the_kelvin_sign_and_the_long_s_are_not_ascii() {
    check(ANY_CASE, &["k", "s", "\u{212a}"], "\u{212a}ſK", &[(2, 0, 3), (0, 5, 6)]);
}

#[test]
fn patterns_equal_after_folding_go_by_the_lowest_index() {
    check(ANY_CASE, &["x", "ΟΔΟΣ", "οδος"], "οδοσ", &[(1, 0, 8)]);
}

#[test]
fn an_earlier_prefix_that_is_no_word_does_not_hide_a_later_pattern() {
    check(FIRST_WORDS, &["car", "carpet"], "carpet car", &[(1, 0, 6), (0, 7, 10)]);
}

#[test]
fn an_invalid_byte_is_no_word_character() {
    check::<&[u8]>(WORDS, &[b"ab"], b"\xe9ab\xc3 \xc3\xa9ab ab\xe2\x80", &[(0, 1, 3), (0, 10, 12)]);
}
