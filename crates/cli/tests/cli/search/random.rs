//! Random searches against the oracle: every format, through pipes and on any number of threads.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use super::Run;
use super::oracle::{ALPHABET, Query};
use crate::support::Folder;

const FORMATS: [&str; 7] =
    ["", "--json", "--count", "--per-pattern", "--lines", "--lines -n", "--replace=<>"];

/// Reads and blocks end at multiples of this, or 4 KiB further when they follow a pipe's head.
const EDGE: usize = 64 << 10;
/// Enough edges for a file to be split.
const EDGES: usize = 20;

pub fn config(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..ProptestConfig::default()
    }
}

fn string(length: std::ops::Range<usize>) -> impl Strategy<Value = String> {
    let character = prop_oneof![select(&ALPHABET[..2]), select(&ALPHABET[..])];
    vec(character, length).prop_map(String::from_iter)
}

prop_compose! {
    fn query()(
        patterns in vec(string(1..5), 1..6),
        kind in select(&["all", "all", "longest", "first"][..]),
        (ignore_case, whole_words) in any::<(bool, bool)>(),
        spans_lines in prop::bool::weighted(0.3),
    ) -> Query {
        let line_feed = if spans_lines { "\n" } else { " " };
        let patterns = patterns.iter().map(|pattern| pattern.replace('\n', line_feed)).collect();
        Query { patterns, kind, ignore_case, whole_words }
    }
}

/// Filler with a busy stretch across each edge. Quiet edges make lines that span whole blocks.
fn large_text(
    query: &Query,
    stretches: &[(String, usize)],
    quiet: std::ops::Range<usize>,
) -> String {
    let mut text = String::new();
    let edges = (1..=EDGES).flat_map(|edge| [(edge, edge * EDGE), (edge, edge * EDGE + 4096)]);
    for ((edge, offset), (noise, lead)) in edges.zip(stretches) {
        let pattern = &query.patterns[lead % query.patterns.len()];
        let stretch = format!("{noise}{pattern}{noise}");
        text += &".".repeat(offset - noise.len() - lead % (pattern.len() + 2) - text.len());
        text += &if quiet.contains(&edge) { stretch.replace('\n', " ") } else { stretch };
    }
    text
}

/// Searches `text` in each way: a number of threads for a file, or `None` for a pipe.
fn check(query: &Query, format: &str, text: &str, ways: &[Option<&str>]) {
    let mut query = query.clone();
    if format.starts_with("--lines") {
        query.patterns.iter_mut().for_each(|pattern| *pattern = pattern.replace('\n', "b"));
    }
    let mut args = vec!["search", "--escapes", "--kind", query.kind];
    args.extend(format.split_whitespace());
    args.extend(query.ignore_case.then_some("-i"));
    args.extend(query.whole_words.then_some("-w"));
    let escaped: Vec<_> = query.patterns.iter().map(|it| it.replace('\n', r"\n")).collect();
    args.extend(escaped.iter().flat_map(|pattern| ["-e", pattern]));

    let folder = Folder::with(&[("text", text.as_bytes())]);
    let expected = query.output(format, "text", text);
    for way in ways {
        let mut command = folder.pmatch(&args);
        match way {
            Some(threads) => command.args(["--threads", threads, "text"]),
            None => command.write_stdin(text),
        };
        let run = Run::of(&mut command);
        let printed = run.stdout.replace("(standard input)", "text");
        let difference = || printed.lines().zip(expected.lines()).position(|(a, b)| a != b);
        assert!(printed == expected, "{args:?} on {way:?} differs at row {:?}", difference());
        // Chance wraps some phrases.
        let is_quiet = run.stderr.lines().all(|line| line.contains("wrapped over a line's end"));
        assert!(run.status < 2 && is_quiet, "{args:?} on {way:?}: {}", run.stderr);
    }
}

proptest! {
    #![proptest_config(config(200))]

    #[test]
    fn small_texts(query in query(), format in select(&FORMATS[..]), text in string(0..300)) {
        check(&query, format, &text, &[None]);
    }
}

proptest! {
    #![proptest_config(config(40))]

    #[test]
    fn matches_across_edges(
        query in query(),
        format in select(&FORMATS[..]),
        stretches in vec((string(0..12), 0..1000usize), 2 * EDGES - 3..=2 * EDGES),
        (first_quiet, quiet) in (0..EDGES, 0..EDGES),
    ) {
        let text = large_text(&query, &stretches, first_quiet..first_quiet + quiet);
        check(&query, format, &text, &[None, Some("1"), Some("2"), Some("5")]);
    }
}

proptest! {
    #![proptest_config(config(12))]

    /// `--lines` leaves out patterns that contain others.
    #[test]
    fn lines_with_a_large_dictionary(
        query in query(),
        patterns in vec(string(5..14), 300..900),
        text in string(3000..4000),
    ) {
        check(&Query { patterns, ..query }, "--lines -n", &text, &[None]);
    }
}

/// What needs the text on the far side of an edge, cut there after each of its bytes.
#[test]
fn context_reaches_across_edges() {
    const BLOCK: usize = 4 * EDGE;
    for (patterns, stretch, ignore_case, whole_words) in [
        (&["ȺȺȺȺȺȺ"][..], "ⱥⱥⱥⱥⱥⱥ", true, false),
        (&["ab"], "ⱥab abⱥ", false, true),
        (&["b", "a\nbb"], "a\nbb", false, false),
    ] {
        let mut text = String::new();
        for cut in 0..=stretch.len() {
            for edge in [(cut + 1) * BLOCK, (cut + 1) * BLOCK + 4096] {
                text += &(".".repeat(edge - cut - text.len()) + stretch);
            }
        }
        let patterns = patterns.iter().copied().map(String::from).collect();
        let query = Query { patterns, kind: "all", ignore_case, whole_words };
        check(&query, "", &text, &[Some("1"), Some("2")]);
    }
}

#[test]
fn dense_output_keeps_its_order() {
    let patterns = ["a", "ab", "b "].map(String::from).to_vec();
    let query = Query { patterns, kind: "all", ignore_case: false, whole_words: false };
    let text = ("ab ".repeat(12) + "\n" + &"...\n".repeat(12)).repeat(12_000);
    for format in ["", "--lines", "--lines -n"] {
        check(&query, format, &text, &[Some("1"), Some("3")]);
    }
}
