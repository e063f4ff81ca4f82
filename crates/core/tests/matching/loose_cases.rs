//! Text as people write it, with the matched texts spelled out.

use std::ops::ControlFlow;

use pmatch::MatchKind;

use crate::check;
use crate::inputs::Input;
use crate::setups::{Options, collect};

const NORMALIZE: Options = Options { normalize: true, ..Options::NONE };
const ACCENTS: Options = Options { ignore_accents: true, ..Options::NONE };
const SPACES: Options = Options { loose_spaces: true, ..Options::NONE };
const STARS: Options = Options { ignore_chars: "*_", ..Options::NONE };
const WORDS: Options = Options { whole_words: true, ..Options::NONE };
const UNSPACED: Options = Options { unspaced: true, ..WORDS };

const fn any_case(options: Options) -> Options {
    Options { ignore_case: true, ..options }
}

#[track_caller]
fn finds(options: Options, patterns: &[&str], text: &str, expected: &[&str]) {
    let patterns = patterns.iter().map(|&pattern| pattern.into()).collect();
    let input = Input { patterns, text: text.into(), options };
    let found = check::searches(&input, options.builders(), &[1]);
    assert_eq!(found.iter().map(|found| &text[found.range()]).collect::<Vec<_>>(), expected);
}

#[test]
fn spellings_are_equal_and_letters_stay_whole() {
    finds(NORMALIZE, &["café"], "un cafe\u{301} noir", &["cafe\u{301}"]);
    finds(NORMALIZE, &["cafe"], "cafe\u{301} café cafe", &["cafe"]);
    finds(NORMALIZE, &["office 12"], "oﬃ\u{ad}ce\u{a0}１２!", &["oﬃ\u{ad}ce\u{a0}１２"]);
    finds(NORMALIZE, &["f", "i"], "ﬁ", &[]);
    finds(NORMALIZE, &["ệ"], "ê\u{323} e\u{302}\u{323}", &["ê\u{323}", "e\u{302}\u{323}"]);
    finds(
        NORMALIZE,
        &["가"],
        "각 \u{1100}\u{1161}\u{11a8} \u{1100}\u{1161}",
        &["\u{1100}\u{1161}"],
    );
    finds(NORMALIZE, &["ㅋㅋ", "해"], "해ㅠㅠ ㅋㅋㅠㅠ 했", &["해", "ㅋㅋ"]);
    let (sorted, unsorted) = ("ย\u{e39}\u{e48}", "ย\u{e48}\u{e39}");
    finds(
        NORMALIZE,
        &[sorted, "ย"],
        &format!("{sorted}{unsorted}{sorted}."),
        &[sorted, unsorted, sorted],
    );
    finds(NORMALIZE, &["ガ", "カ"], "ｶﾞ", &["ｶﾞ"]);
}

#[test]
fn folding_is_full_once_text_is_normalised() {
    finds(any_case(NORMALIZE), &["FUSSWEG", "s"], "ein Fußweg", &["Fußweg"]);
    finds(any_case(NORMALIZE), &["5k"], "5\u{212a}", &["5\u{212a}"]);
    finds(any_case(NORMALIZE), &["ᾴ"], "ᾳ\u{301} ΆΙ", &["ᾳ\u{301}", "ΆΙ"]);
    finds(any_case(SPACES), &["ss", "k"], "ß \u{212a}", &[]);
}

#[test]
fn accents_go_and_vowel_signs_stay() {
    finds(any_case(ACCENTS), &["iznik", "kır"], "İznik KIR kír", &["İznik", "KIR", "kír"]);
    finds(ACCENTS, &["कल"], "किल कल", &["कल"]);
    finds(ACCENTS, &["か"], "が", &[]);
    finds(
        ACCENTS,
        &["שלם", "كتب"],
        "ש\u{5b8}לם ك\u{64e}تب\u{64e}",
        &["ש\u{5b8}לם", "ك\u{64e}تب\u{64e}"],
    );
}

#[test]
fn dropped_characters_count_inside_a_match_only() {
    finds(SPACES, &[" high tide\n"], "at high \r\n\ttide, hightide", &["high \r\n\ttide"]);
    finds(STARS, &["spam"], "*s*p_a*m* spa m", &["s*p_a*m"]);
    finds(Options { ignore_chars: "\r\n", ..STARS }, &["CCGGTT"], "AACCG\nGTTAA\n", &["CCG\nGTT"]);
    finds(Options { loose_spaces: true, ..STARS }, &["a b"], "a * _ b", &["a * _ b"]);
    finds(ACCENTS, &["cafe"], "\u{ad}cafe\u{301}\u{ad}", &["cafe\u{301}"]);
    finds(NORMALIZE, &["❤"], "❤\u{fe0f}\u{200d}", &["❤\u{fe0f}"]);
}

#[test]
fn what_equals_an_ignored_character_is_ignored() {
    finds(Options { ignore_chars: "N", ..any_case(STARS) }, &["ac"], "AnNC", &["AnNC"]);
    finds(Options { normalize: true, ..STARS }, &["ab"], "a＊b", &["a＊b"]);
    finds(Options { ignore_chars: "\u{301}", ..NORMALIZE }, &["ee"], "éé éé", &["éé", "éé"]);
    finds(Options { ignore_chars: "=", ..NORMALIZE }, &["a\u{338}"], "a≠ a≠", &["a≠", "a≠"]);
}

#[test]
fn an_ignored_spacing_accent_is_no_space() {
    for ignore_chars in ["´", "´¨¯¸˘˜΄\u{fe70}"] {
        for options in [ACCENTS, NORMALIZE, Options { loose_spaces: true, ..ACCENTS }] {
            let options = Options { ignore_chars, ..options };
            finds(options, &["therapist"], "the rapist, the´rapist", &["the´rapist"]);
        }
    }
    finds(Options { ignore_chars: "\u{a0}", ..NORMALIZE }, &["12"], "1 2", &["1 2"]);
}

#[test]
fn a_composed_character_is_ignored_in_both_spellings_or_refused() {
    for (ignore_chars, char) in
        [("é", 'é'), ("*eé", 'é'), ("é\u{301}", 'é'), ("가", '가'), ("≠", '≠')]
    {
        let builder = Options { ignore_chars, ..NORMALIZE }.builder();
        let refusal = Some(pmatch::Error::ComposedCharInSet { char });
        assert_eq!((builder.build(["ab"]).err(), builder.check(["ab"]).err()), (refusal, refusal));
    }
    let both = ["1é2", "1e\u{301}2"];
    finds(Options { ignore_chars: "ée\u{301}", ..NORMALIZE }, &["12"], &both.join(" "), &both);
    finds(Options { ignore_chars: "é", ..ACCENTS }, &["12"], &both.join(" "), &both);
    finds(Options { ignore_chars: "é", ..STARS }, &["12"], &both.join(" "), &both[..1]);
    finds(Options { ignore_chars: "™", ..NORMALIZE }, &["12"], "1™2 1TM2", &["1™2"]);
}

#[test]
fn word_edges_are_those_of_the_original() {
    finds(Options { whole_words: true, ..STARS }, &["am"], "sp*am spam", &["am"]);
    finds(Options { normalize: true, ..WORDS }, &["acme"], "acme™ acmeTM", &["acme"]);
    let longest = Options { kind: MatchKind::LeftmostLongest, loose_spaces: true, ..WORDS };
    finds(longest, &["sea", "sea level"], "sea\nlevels, sea  level", &["sea", "sea  level"]);
}

#[test]
fn a_mark_is_a_word_character_only_if_its_base_is() {
    finds(WORDS, &["Ann", "❤"], "hi ❤\u{fe0f}Ann", &["❤", "Ann"]);
    finds(WORDS, &["Ann"], "\u{301}Ann =\u{338}Ann 1\u{fe0f}\u{20e3}Ann", &["Ann"; 3]);
    finds(WORDS, &["Ann"], "e\u{323}\u{301}Ann Ann\u{301} _\u{301}Ann", &[]);
    finds(WORDS, &["য"], "র\u{200d}\u{9cd}য", &[]);
    let joined = Options { joiners: "-", ..WORDS };
    finds(joined, &["a"], "❤\u{fe0f}-a a-\u{301} e\u{301}-a", &["a", "a"]);
    for (marks, expected) in [(32, &["a"][..]), (33, &[])] {
        let marks = "\u{e0100}".repeat(marks);
        finds(WORDS, &["a"], &format!("{0}😀{marks}a {0}𐐀{marks}a", " ".repeat(300)), expected);
        finds(joined, &["a"], &format!("{0}😀{marks}-a {0}𐐀{marks}-a", " ".repeat(300)), expected);
    }
}

#[test]
fn the_empty_word_is_the_same_in_each_spelling() {
    for text in ["é", "e\u{301}", "a≠b", "a=\u{338}b", "a❤\u{fe0f}b", "कि", "a b"] {
        assert!(!pmatch::__private::has_empty_word(text.as_bytes()), "{text}");
    }
    for text in ["", "a  b", "a ", "❤\u{fe0f}a", "a❤\u{fe0f}", "\u{301}a", "²"] {
        assert!(pmatch::__private::has_empty_word(text.as_bytes()), "{text}");
    }
}

#[test]
fn a_joiner_counts_only_between_word_characters() {
    let joined = Options { joiners: ".-’", ..WORDS };
    finds(joined, &["b.test"], "old-b.test b.test.net (b.test). b.test.", &["b.test", "b.test"]);
    finds(
        joined,
        &["198.51.100.7"],
        "198.51.100.7.2 198.51.100.70 198.51.100.7:80",
        &["198.51.100.7"],
    );
    finds(joined, &["don"], "don’t ’don’", &["don"]);
    finds(Options { unspaced: true, ..joined }, &["b.test"], "见b.test.再见", &["b.test"]);
}

#[test]
fn unspaced_scripts_have_an_edge_at_each_character() {
    finds(UNSPACED, &["绿茶", "tv"], "买绿茶3盒，看tv剧，tvs", &["绿茶", "tv"]);
    finds(UNSPACED, &["ก", "tv"], "กั่tv ก", &["tv", "ก"]);
}

#[test]
fn a_run_past_the_limit_ends_a_match() {
    for (options, filler) in
        [(SPACES, " "), (STARS, "*"), (NORMALIZE, "\u{e0100}"), (ACCENTS, "\u{301}")]
    {
        let pattern = format!("a{filler}b");
        let text = |len: usize| format!("a{}b", filler.repeat(len / filler.len()));
        finds(options, &[&pattern], &text(4096), &[&text(4096)]);
        finds(options, &[&pattern, "b"], &text(4100), &["b"]);
    }
    finds(SPACES, &["a b", "b c"], &format!("a{}b c", " \t\u{a0}".repeat(3000)), &["b c"]);
    finds(SPACES, &["a b", "b c"], &format!("a{}b c", " ".repeat(9000)), &["b c"]);
    finds(STARS, &["a"], &format!("a{}", "*".repeat(5000)), &["a"]);
}

#[test]
fn a_stream_moves_on_through_an_endless_run() {
    for (options, filler) in
        [(SPACES, " "), (STARS, "*"), (NORMALIZE, "\u{301}"), (ACCENTS, "\u{ad}")]
    {
        let matcher = options.builder().build(["a".repeat(300) + " b"]).unwrap();
        let (mut stream, chunk) = (matcher.stream(), filler.repeat(5000));
        for chunk in [&"a".repeat(300), &chunk, &chunk] {
            assert!(
                stream.feed(chunk.as_bytes(), |_| ControlFlow::Break(())).unwrap().is_continue()
            );
        }
        assert_eq!(stream.settled(), 300 + 2 * chunk.len() as u64, "{options:?}");
    }
}

#[test]
fn a_match_is_reported_at_the_end_of_its_line() {
    // A line feed that is ignored ends nothing.
    for options in
        Options::every_mix().into_iter().filter(|options| !options.ignore_chars.contains('\n'))
    {
        let (matcher, mut found) = (options.builder().build(["ab"]).unwrap(), Vec::new());
        assert!(matcher.stream().feed(b"x ab\n", collect(&mut found)).is_ok());
        assert_eq!(found.len(), 1, "{options:?}");
    }
}
