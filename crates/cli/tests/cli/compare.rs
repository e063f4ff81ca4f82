//! `pmatch compare`.

use serde_json::{Value, json};

use crate::support::{Folder, pmatch};

const TEXT: &str = "Banana\nnone\n\nan ANAnas\r\nana";

fn compare(args: &[&str], input: impl Into<Vec<u8>>, status: i32) -> String {
    let assert = pmatch(&["compare"]).args(args).write_stdin(input).assert().code(status);
    String::from_utf8(assert.stderr("").get_output().stdout.clone()).unwrap()
}

fn compare_as_json(args: &[&str], input: impl Into<Vec<u8>>, status: i32) -> Value {
    serde_json::from_str(&compare(&[args, &["--json"]].concat(), input, status)).unwrap()
}

/// The lines before the times.
fn hits(output: &str) -> Vec<&str> {
    output.lines().take_while(|line| !line.starts_with("Time")).collect()
}

/// The algorithms that have a line of exactly the form `Time for NAME: 0.42 ms.`
fn timed(output: &str) -> Vec<&str> {
    let lines = output.lines().filter_map(|line| {
        let (name, time) =
            line.strip_prefix("Time for ")?.strip_suffix(" ms.")?.split_once(": ")?;
        (format!("{:.2}", time.parse::<f64>().ok()?) == time).then_some(name)
    });
    lines.collect()
}

#[test]
fn the_graded_lines_have_their_exact_form() {
    let output = compare(&["aNa"], TEXT, 0);
    assert_eq!(
        hits(&output),
        ["Line 1: 2 occurrences", "Line 4: 2 occurrences", "Line 5: 1 occurrence"]
    );
    assert_eq!(
        timed(&output),
        [
            "Naive-String-Matching",
            "Finite-Automata-Matcher",
            "Knuth-Morris-Pratt",
            "Boyer-Moore",
            "Aho-Corasick",
            "Tuned-Engine"
        ]
    );
    assert!(output.ends_with("\n5 occurrences in 22 bytes; all agree.\n"), "{output}");
    assert!(output.lines().all(|line| line.chars().count() <= 80), "{output}");
}

#[test]
fn shifts_stand_under_their_line() {
    assert_eq!(
        hits(&compare(&["ana", "--shifts", "--case-sensitive"], TEXT, 0)),
        [
            "Line 1: 2 occurrences",
            "Pattern occurs with shift 1",
            "Pattern occurs with shift 3",
            "Line 5: 1 occurrence",
            "Pattern occurs with shift 0"
        ]
    );
}

#[test]
fn only_ascii_case_is_ignored() {
    assert_eq!(hits(&compare(&["éA"], "ÉA\néa", 0)), ["Line 2: 1 occurrence"]);
}

#[test]
fn chosen_algorithms_run_once_each_even_with_no_hit() {
    let output = compare(&["x", "--algorithm", "bm,naive", "--algorithm", "bm"], TEXT, 1);
    assert_eq!(timed(&output), ["Naive-String-Matching", "Boyer-Moore"]);
    assert_eq!(compare_as_json(&["x"], "", 1)["hits"], json!([]));
}

#[test]
fn json_holds_the_hits_and_the_figures() {
    let report = compare_as_json(&["aab", "--shifts"], "x\naaaab\naab", 0);
    let hit = |line, shift| json!({ "line": line, "occurrences": 1, "shifts": [shift] });
    assert_eq!(report["hits"], json!([hit(2, 2), hit(3, 0)]));
    assert_eq!((&report["occurrences"], &report["bytes"]), (&json!(2), &json!(9)));

    let algorithms = report["algorithms"].as_array().unwrap();
    let column = |key| Value::from_iter(algorithms.iter().map(|figures| figures[key].clone()));
    assert_eq!(column("algorithm"), json!(["naive", "fa", "kmp", "bm", "ac", "tuned"]));
    assert_eq!(column("comparisons"), json!([12, 9, 11, 8, 11, null]));
    assert_eq!(algorithms[1]["table_bytes"], 4 * 256 * 4);
    assert!(
        algorithms.iter().all(|it| it["search_ms"].is_f64() && it["preprocessing_ms"].is_f64())
    );
}

#[test]
fn lines_and_counts_carry_on_from_batch_to_batch() {
    let text = "some hay\n".repeat(50_000) + &"y".repeat(300_000) + "needle\nneedle";
    let report = compare_as_json(&["needle"], text, 0);
    let hit = |line| json!({ "line": line, "occurrences": 1 });
    assert_eq!(report["hits"], json!([hit(50_001), hit(50_002)]));
    assert_eq!(report["algorithms"][1]["comparisons"], 700_012);
}

#[test]
fn a_byte_order_mark_moves_no_shift() {
    for text in [&b"\xEF\xBB\xBFab"[..], b"\xFF\xFEa\0b\0"] {
        let output = compare(&["b", "--shifts"], text, 0);
        assert_eq!(hits(&output), ["Line 1: 1 occurrence", "Pattern occurs with shift 1"]);
    }
}

#[test]
fn a_refusal_names_its_cause_and_prints_no_times() {
    for (args, message) in [
        (&[""][..], "pattern 0 is empty"),
        (&["a\nb"], "the pattern has a line feed, so no one line can hold it"),
        (&["a", "missing"], "missing: No such file or directory (os error 2)"),
    ] {
        let refusal = Folder::with(&[]).pmatch(&["compare"]).args(args).assert();
        refusal.code(2).stdout("").stderr(format!("pmatch: {message}\n"));
    }
}
