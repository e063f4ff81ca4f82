//! Reports by pattern, and the labels and replacements of equal patterns.

use super::{Run, search};
use crate::support::Folder;

const CITIES: &str = "name,land\nLondon,UK\nParis,FR\nLONDON,CA\nLondon,UK\nLondon,US\nParis,FR\n\
    Perth,AU\nPerth,UK\n";

fn run(flags: &[&str], text: &str) -> Run {
    let folder = Folder::with(&[("list", CITIES.as_bytes())]);
    Run::of(folder.pmatch(&["search", "-flist", "--column=name"]).args(flags).write_stdin(text))
}

#[test]
fn json_has_all_labels_of_equal_patterns() {
    let labels = |flags: &[&str], text| {
        let run = run(&[flags, &["--json", "--label-column=land"]].concat(), text);
        assert_eq!(run.stderr, "");
        run.stdout[run.stdout.find(r#""label""#).unwrap()..].to_owned()
    };
    assert_eq!(labels(&[], "Paris"), "\"label\":\"FR\"}\n");
    assert_eq!(labels(&[], "London"), "\"label\":\"UK\",\"labels\":[\"UK\",\"US\"]}\n");
    for flags in [&["-i"][..], &["-i", "--per-pattern"]] {
        assert_eq!(
            labels(flags, "london"),
            "\"label\":\"UK\",\"labels\":[\"UK\",\"CA\",\"US\"]}\n"
        );
    }
}

#[test]
fn other_output_keeps_the_first_and_warns_once() {
    for (flag, noun, stdout) in [
        ("--label-column=land", "labels", "1:1:London\tUK\n"),
        ("--replace-column=land", "replacements", "UK"),
    ] {
        let run = run(&[flag], "London");
        run.says(0, &["2 patterns", noun, r#""UK" (list: line 2) and "US" (list: line 6)"#]);
        assert_eq!((run.stdout.as_str(), run.stderr.lines().count()), (stdout, 1));
    }
    run(&[], "London").prints("1:1:London\n");
}

#[test]
fn a_compiled_list_keeps_all_labels() {
    let folder = Folder::with(&[("list", CITIES.as_bytes()), ("text", b"Perth")]);
    folder.shell("$0 compile -f list --column name --label-column land -o saved").prints("");
    let json = folder.shell("$0 search --json --dictionary saved text").stdout;
    assert!(json.contains(r#""labels":["AU","UK"]"#), "{json}");
    folder.shell("$0 search --dictionary saved text").says(0, &["different labels"]);
}

#[test]
fn unseen_patterns_are_listed_once_and_a_repeat_of_a_seen_one_is_not() {
    run(&["--unseen"], "London").prints("Paris\nLONDON\nPerth\n");
    run(&["--unseen", "-i"], "London").prints("Paris\nPerth\n");
    run(&["--unseen", "--per-pattern", "-i"], "perth").prints("1\tPerth\n0\tLondon\n0\tParis\n");
}

#[test]
fn repeats_are_found_among_many_patterns() {
    let distinct: String = (0..20_000).map(|id| format!("<{id}>\n")).collect();
    let folder = Folder::with(&[("list", distinct.repeat(2).as_bytes())]);
    let run = Run::of(folder.pmatch(&["search", "--unseen", "-flist"]).write_stdin("<0>"));
    run.prints(&distinct["<0>\n".len()..]);
}

/// Such a text has more matches than are visited one by one.
#[test]
fn nested_patterns_are_counted_in_pipes_and_blocks() {
    let runs: Vec<usize> = (0..700).map(|index| 1 + index * 7919 % 3500).collect();
    let text: String = runs.iter().map(|&len| "a".repeat(len) + "\n").collect();
    let list: String = (1..=200).chain([7]).map(|len| "a".repeat(len) + "\n").collect();
    let count = |len: usize| runs.iter().map(|run| (run + 1).saturating_sub(len)).sum::<usize>();
    let expected: String =
        (1..=200).map(|it| format!("{}\t{}\n", count(it), "a".repeat(it))).collect();
    let folder = Folder::with(&[("list", list.as_bytes()), ("text", text.as_bytes())]);
    for script in [
        "$0 search --per-pattern -f list --threads 3 text",
        "tr a A < text | $0 search --per-pattern -i -f list",
    ] {
        folder.shell(script).prints(&expected);
    }
    // An exception still holds, however many the matches are.
    let flags = "--per-pattern -f list --except ab";
    let first_row =
        folder.shell(&format!("head -n 2 text | tr '\\n' b | $0 search {flags} | head -n 1"));
    first_row.prints(&format!("{}\ta\n", runs[0] + runs[1] - 2));
}

#[test]
fn counts_can_be_json() {
    let flags = ["--json", "-e", "a\"", "-e", "b"];
    search(&[&flags[..], &["--per-pattern"]].concat(), "bb")
        .prints("{\"pattern\":1,\"text\":\"b\",\"count\":2}\n");
    search(&[&flags[..], &["--unseen"]].concat(), "bb")
        .prints("{\"pattern\":0,\"text\":\"a\\\"\",\"count\":0}\n");
    for other in ["--lines", "--count", "--replace=x", "-n"] {
        search(&["--unseen", other, "a"], "").says(2, &["--unseen"]);
    }
}
