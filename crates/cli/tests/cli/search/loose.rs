//! The flags for text as people write it, and the hints that name them.

use super::search;
use crate::support::{Folder, Run, pmatch};

#[track_caller]
pub fn finds(args: &[&str], text: &str, expected: &[&str]) {
    let run = search(&[args, &["--json"]].concat(), text);
    let matched = |line: &str| {
        let row: serde_json::Value = serde_json::from_str(line).unwrap();
        let [start, end] = ["start", "end"].map(|key| row[key].as_u64().unwrap() as usize);
        assert_eq!(row["text"], text[start..end]);
        &text[start..end]
    };
    assert_eq!(run.stdout.lines().map(matched).collect::<Vec<_>>(), expected);
    assert_eq!(run.stderr, "");
}

#[test]
fn each_kind_of_text() {
    finds(&["--normalize", "-e", "café"], "un cafe\u{301} noir", &["cafe\u{301}"]);
    finds(&["--normalize", "-e", "cafe"], "cafe\u{301} café cafe", &["cafe"]);
    finds(&["--normalize", "-e", "office 12"], "oﬃ\u{ad}ce\u{a0}１２!", &["oﬃ\u{ad}ce\u{a0}１２"]);
    finds(&["--normalize", "-i", "-e", "FUSSWEG", "-e", "s"], "ein Fußweg", &["Fußweg"]);
    finds(
        &["--ignore-accents", "-i", "-e", "iznik", "-e", "kır"],
        "İznik KIR kír",
        &["İznik", "KIR", "kír"],
    );
    finds(&["--ignore-accents", "-e", "कल"], "किल कल", &["कल"]);
    finds(
        &["--loose-spaces", "-e", "high tide"],
        "at high \r\n\ttide, hightide",
        &["high \r\n\ttide"],
    );
    finds(&["--ignore-chars", "*_", "-e", "spam"], "*s*p_a*m* spa m", &["s*p_a*m"]);
    finds(
        &["--escapes", "--ignore-chars", "\\r\\n", "-e", "CCGGTT"],
        "AACCG\nGTTAA\n",
        &["CCG\nGTT"],
    );
    finds(
        &["-w", "--joiners", ".-", "-e", "b.test"],
        "old-b.test b.test.net (b.test). b.test.",
        &["b.test", "b.test"],
    );
    finds(
        &["-w", "--joiners", ".", "-e", "198.51.100.7"],
        "198.51.100.7.2 198.51.100.70 198.51.100.7:80",
        &["198.51.100.7"],
    );
    finds(
        &["-w", "--unspaced", "-e", "绿茶", "-e", "tv"],
        "买绿茶3盒，看tv剧，tvs",
        &["绿茶", "tv"],
    );
    finds(
        &["-w", "--loose-spaces", "--kind", "longest", "-e", "sea", "-e", "sea level"],
        "sea\nlevels, sea  level",
        &["sea", "sea  level"],
    );
}

#[test]
fn threads_change_nothing() {
    let text = "cafe\u{301} old-b.test b.test high \n tide s***\n*pam 买茶\n".repeat(30_011);
    let folder = Folder::with(&[("text", text.as_bytes())]);
    for args in [
        &["--normalize", "café"][..],
        &["--loose-spaces", "high tide"],
        &["--ignore-chars", "*\n", "spam"],
        &["-w", "--joiners", "-.", "b.test"],
        &["-w", "--unspaced", "茶"],
    ] {
        let mut command = folder.pmatch(&["search", "--count", "--threads", "3"]);
        Run::of(command.args(args).arg("text")).prints("30011\n");
    }
}

#[test]
fn lines_are_searched_alone() {
    let grep = |args: &[&str], text: &str| Run::of(pmatch(&["grep"]).args(args).write_stdin(text));
    grep(&["--loose-spaces", "a b"], "a\nb\na\t b\n").prints("a\t b\n");
    grep(&["-x", "--ignore-accents", "--ignore", "e"], "E\u{301}\u{323}\nee\n")
        .prints("E\u{301}\u{323}\n");
    grep(&["-zc", "--ignore-chars", "\n", "ab"], "a\nb\0").prints("1\n");
    grep(&["--ignore-chars", "\n", "ab"], "a\nb\n").says(2, &["--ignore-chars", "across lines"]);
    search(&["--lines", "--ignore-chars", "\n", "ab"], "a\nb\n").says(2, &["across lines"]);
}

#[test]
fn a_pattern_inside_another_does_not_stand_in_for_it() {
    let list: String = (0..400).map(|n| format!("fi{n:05}\n")).chain(["f\n".into()]).collect();
    let folder = Folder::with(&[("list", list.as_bytes()), ("text", "ﬁ00007\n".as_bytes())]);
    Run::of(&mut folder.pmatch(&["grep", "--normalize", "-f", "list", "text"])).prints("ﬁ00007\n");
}

#[test]
fn bad_patterns_and_sets_are_named() {
    search(&["--ignore-chars", "*", "-e", "a", "-e", "**"], "").says(2, &["pattern 1", "\"**\""]);
    search(&["--normalize", "--escapes", r"\xff"], "").says(2, &["UTF-8", "pattern 0"]);
    search(&["--escapes", "--ignore-chars", r"\xff", "a"], "")
        .says(2, &["--ignore-chars", "UTF-8"]);
    search(&["--escapes", "-w", "--joiners", r"\q", "a"], "").says(2, &["--joiners", "bad escape"]);
    search(&["--ignore-chars", r"\n", "ab"], "a\nb").says(1, &["--ignore-chars", "--escapes"]);
    search(&["--joiners", ".", "a"], "a").says(2, &["--whole-words"]);
    search(&["--unspaced", "a"], "a").says(2, &["--whole-words"]);
}

#[test]
fn loose_spaces_need_no_trimming() {
    let folder = Folder::with(&[("list", b" a b \n"), ("text", b"a  b")]);
    let mut command = folder.pmatch(&["search", "--loose-spaces", "-f", "list", "text"]);
    Run::of(&mut command).prints("1:1:a  b\n");
}

#[test]
fn an_option_that_seems_to_be_missing_is_named() {
    search(&["-w", "绿茶"], "买绿茶3盒").says(1, &["绿茶", "--unspaced"]);
    search(&["café"], "café, cafe\u{301}").says(0, &["--normalize"]);
    search(&["cafe\u{301}"], "thé").says(1, &["--normalize"]);
    search(&["-i", "CAFÉ"], "cafe\u{301}").says(1, &["--normalize"]);
    search(&["각"], "\u{1100}\u{1161}\u{11a8}").says(1, &["--normalize"]);
    search(&["high tide"], "high\u{a0}tide").says(1, &["no-break", "--loose-spaces"]);
    search(&["high\u{202f}tide"], "high tide").says(1, &["no-break", "--loose-spaces"]);
}

#[test]
fn wrapped_phrases_and_other_apostrophes_are_pointed_out_even_if_something_matches() {
    let names = ["--kind=longest", "-e", "Ann", "-e", "Ann Lee", "-e", "O'Neil"];
    let run = search(&names, "x\ny\nAnn Lee, O'Neil, it’s Ann \r\n  Lee and O’Neil");
    run.says(0, &["\"Ann Lee\" wrapped", "--loose-spaces", "\"O'Neil\" with a curly"]);
    assert_eq!(run.stderr.lines().count(), 2);
    search(&["-i", "--normalize", "o’neil"], "O'Neil O’Neil")
        .says(0, &["straight", "--loose-punctuation"]);
    let folder = Folder::with(&[("list", b"Bo\nAnn Lee\n"), ("text", b"Bo Ann\nLee")]);
    folder.shell("$0 replace -f list --with x text").says(0, &["--loose-spaces"]);
    folder
        .shell("$0 compile -f list -o saved; $0 search --dictionary saved text")
        .says(0, &["wrapped"]);
    folder.shell("$0 grep -f list text").prints("Bo Ann\n");
}

#[test]
fn no_hint_is_given_where_the_result_is_as_it_seems() {
    for (args, text) in [
        (&["绿茶"][..], "买绿茶"),
        (&["-w", "чай"], "чай"),
        (&["café"], "café a\u{300}"),
        (&["-e", "café", "-e", "cafe\u{301}"], "café cafe\u{301}"),
        (&["high tide"], "high tide at 5\u{a0}pm"),
        (&["-e", "a b", "-e", "a\u{a0}b"], "a b a\u{a0}b"),
        (&["--loose-spaces", "a b"], "a\u{a0}b"),
        (&["--ignore-accents", "café"], "cafe\u{301}"),
        (&["a b"], "a b a\n\nb"),
        (&["a "], "a a\nb"),
        (&["--lines", "a b"], "a b a\nb"),
        (&["O'Neil"], "O'Neil’s"),
        (&["-e", "O'Neil", "-e", "O’Neil"], "O'Neil O’Neil"),
    ] {
        let run = search(args, text);
        assert_eq!((run.status, run.stderr.as_str()), (0, ""), "{args:?}");
    }
}

#[test]
fn a_hint_is_given_once_for_the_first_file_that_needs_it() {
    let large = "cafe\u{301}\n".repeat(1_500_000);
    let files = [("a", "café"), ("b", &large), ("c", "cafe\u{301}")];
    let folder = Folder::with(&files.map(|(name, text)| (name, text.as_bytes())));
    for subcommand in ["search", "grep"] {
        let run = Run::of(&mut folder.pmatch(&[subcommand, "--threads=2", "café", "a", "b", "c"]));
        run.says(0, &["warning: b: ", "--normalize"]);
        assert_eq!(run.stderr.lines().count(), 1);
    }
}
