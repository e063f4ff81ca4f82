//! `pmatch explain`. The manual and `explain.md` hold the full output of each algorithm.

use crate::support::pmatch;

const ALGORITHMS: [&str; 6] = ["naive", "fa", "kmp", "bm", "ac", "regex"];

fn explain(args: &[&str]) -> String {
    let assert = pmatch(&["explain"]).args(args).assert().success().stderr("");
    String::from_utf8(assert.get_output().stdout.clone()).unwrap()
}

/// Patterns and texts that are long, or hold bytes that take several columns.
fn awkward_inputs() -> [(String, String); 4] {
    let text = "the quick brown fox jumps over the lazy dog; ".repeat(4);
    [
        ("lazy".into(), text.clone()),
        (text[4..90].into(), text.clone()),
        ("é\u{1b}[2J\n".into(), "café\u{1b}[2J\n\tnaïve 語".repeat(3)),
        ("a".repeat(30), "a".repeat(70)),
    ]
}

#[test]
fn the_course_trace_is_the_worked_example() {
    let patterns = ["a", "abc", "bca", "cab", "acb"].map(|pattern| ["-e", pattern]).concat();
    let trace = explain(&[&["ac", "--course", "--text", "xyzabcabde"], &patterns[..]].concat());
    assert_eq!(trace, include_str!("../../../../c_tests/worked-example.txt"));
}

#[test]
fn every_line_fits_80_columns_and_holds_no_control_character() {
    for (pattern, text) in awkward_inputs() {
        for algorithm in ALGORITHMS {
            for line in explain(&[algorithm, "-e", &pattern, "--text", &text]).lines() {
                assert!(textwrap::core::display_width(line) <= 80, "{algorithm}: {line}");
                assert!(!line.contains(char::is_control), "{algorithm}: {line:?}");
            }
        }
    }
}

#[test]
fn colour_adds_nothing_but_colour() {
    for (pattern, text) in awkward_inputs() {
        for algorithm in ALGORITHMS {
            let args = [algorithm, "-e", &pattern, "--text", &text];
            let coloured = explain(&[&args[..], &["--color", "always"]].concat());
            assert!(coloured.contains('\x1b'));
            let stripped = anstream::adapter::strip_str(&coloured).to_string();
            let stripped: Vec<_> = stripped.lines().map(str::trim_end).collect();
            assert_eq!(stripped, explain(&args).lines().collect::<Vec<_>>());
        }
    }
}

#[test]
fn a_comparison_stands_under_its_byte_however_the_text_scrolls() {
    for (pattern, text) in &awkward_inputs()[..2] {
        let output = explain(&["kmp", "-e", pattern, "--text", text]);
        let (mut heading, mut checked) = (Vec::new(), 0);
        for line in output.lines() {
            let columns: Vec<char> = line.chars().collect();
            if line.starts_with("shift") {
                heading = columns;
            } else if columns.get(41..44).is_some_and(|it| it == [' ', '=', ' '] || it[1] == '≠')
            {
                let bracket = columns.iter().position(|&it| it == '[').unwrap();
                assert_eq!(
                    (heading[bracket + 1], columns[bracket + 1]),
                    (columns[40], columns[44])
                );
                checked += 1;
            }
        }
        assert!(checked > 170, "only {checked} rows in\n{output}");
    }
}

#[test]
fn a_text_may_be_empty_or_hold_escapes() {
    assert!(explain(&["bm", "-e", "a", "--text", ""]).ends_with("0 bytes, with 0 comparisons.\n"));
    assert!(explain(&["regex", "-e", "a*", "--text", ""]).ends_with("The text matches.\n"));
    let binary = explain(&["fa", "--escapes", "-e", r"\x00", "--text", r"a\x00"]);
    assert!(binary.contains(r"δ(0, \x00) = 1: MATCH at 1"), "{binary}");
}

#[test]
fn the_queue_says_which_state_it_kept_out() {
    let output = explain(&["regex", "-e", "(a*)*b", "--text", "c"]);
    assert!(output.contains("choice: 0 to the front; 2 has entered already"), "{output}");
    assert!(output.ends_with("the empty set\n\nThe text does not match.\n"), "{output}");
}

#[test]
fn each_failure_link_is_derived() {
    let output = explain(&["ac", "-e", "abcd", "-e", "bce", "-e", "cf", "-e", "d"]);
    let walk = "    4  abcd    failure(4): start at failure(3) = 6
               6 has no edge d: failure(6) = 8
               8 has no edge d: failure(8) = 0
               goto(0, d) = 10: failure(4) = 10
               output(4) = {abcd, d}
";
    assert!(output.contains(walk), "{output}");
}

#[test]
fn characters_stand_over_their_bytes() {
    let output = explain(&["naive", "-e", "é", "--text", "aéb"]);
    let lines: Vec<_> = output.lines().collect();
    let bytes = lines.iter().position(|line| line.starts_with("shift")).unwrap();
    assert_eq!(lines[bytes - 1].find('é'), lines[bytes].find(r"\xc3"), "{output}");
    assert!(lines[bytes - 1].contains('é'), "{output}");
}

#[test]
fn the_terminal_gets_no_directional_isolates() {
    for algorithm in ALGORITHMS {
        let output = explain(&[algorithm, "-e", "של", "--text", "שלום"]);
        assert!(output.contains('ש') && !output.contains(['\u{2066}', '\u{2068}', '\u{2069}']));
    }
}

#[test]
fn an_exponential_dfa_is_left_out() {
    let output = explain(&["regex", "-e", &format!("(a|b)*a{}", "?".repeat(24)), "--text", "ab"]);
    assert!(output.contains("DFA. It has more than 100 states"), "{output}");
}

#[test]
fn what_cannot_be_explained_is_refused_with_its_cause() {
    let long = "a".repeat(10_001);
    for (args, message) in [
        (&["kmp"][..], "there is no pattern: give one with -e PATTERN"),
        (&["bm", "-e", "a", "-e", "b"], "2 patterns were given, and only ac takes more than one"),
        (&["fa", "-e", "a", "--course"], "--course goes only with ac"),
        (&["regex", "-e", "a)"], "bad expression: this ) closes no group\n  a)\n   ^"),
        (
            &["ac", "-e", &long],
            "too much to explain: 10001 bytes of patterns, and the limit is 10000",
        ),
    ] {
        let refusal = pmatch(&["explain"]).args(args).assert();
        refusal.code(2).stdout("").stderr(format!("pmatch: {message}\n"));
    }
}
