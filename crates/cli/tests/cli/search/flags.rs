//! What each flag prints, and which are refused.

use super::{Run, search};
use crate::support::{Folder, pmatch};

const TEXT: &str = "ushers\nno\nshe said hers";
const PATTERNS: [&str; 6] = ["-e", "he", "-e", "she", "-e", "hers"];

fn search_text(flags: &[&str]) -> Run {
    search(&[&PATTERNS, flags].concat(), TEXT)
}

#[test]
fn prints_each_format() {
    search_text(&[]).prints("1:2:she\n1:3:he\n1:3:hers\n3:1:she\n3:2:he\n3:10:he\n3:10:hers\n");
    search_text(&["--kind", "longest"]).prints("1:2:she\n3:1:she\n3:10:hers\n");
    search_text(&["--kind", "first"]).prints("1:2:she\n3:1:she\n3:10:he\n");
    search_text(&["-w"]).prints("3:1:she\n3:10:hers\n");
    search_text(&["--lines"]).prints("ushers\nshe said hers\n");
    search_text(&["--lines", "-n"]).prints("1:ushers\n3:she said hers\n");
    search_text(&["--count"]).prints("7\n");
    search_text(&["--per-pattern"]).prints("3\the\n2\tshe\n2\thers\n");
    search_text(&["--replace", "-"]).prints("u-rs\nno\n- said -");
    search_text(&["--replace", "", "--kind", "first"]).prints("urs\nno\n said rs");
}

#[test]
fn no_match_is_status_one() {
    for (flags, stdout) in [(&[][..], ""), (&["--count"], "0\n"), (&["--replace", "x"], TEXT)] {
        let run = search(&[&["zebra"], flags].concat(), TEXT);
        assert_eq!((run.stdout.as_str(), run.stderr.as_str(), run.status), (stdout, "", 1));
    }
}

#[test]
fn ignoring_case_shows_the_text_and_counts_the_pattern() {
    search(&["-i", "straße"], "İ STRAẞE").prints("1:4:STRAẞE\n");
    search(&["-i", "--per-pattern", "-e", "Ab", "-e", "aB"], "ab AB").prints("2\tAb\n");
    search(&["-i", "--escapes", r"\xff"], "").says(2, &["-i", "pattern 0", "UTF-8"]);
}

#[test]
fn patterns_are_numbered_in_the_order_given() {
    let folder = Folder::with(&[("list", b"b\n\nc\n"), ("text", b"abcd")]);
    let args = ["search", "--json", "-e", "a", "-f", "list", "-e", "d", "text"];
    let rows = Run::of(&mut folder.pmatch(&args)).stdout;
    let index = |row| serde_json::from_str::<serde_json::Value>(row).unwrap()["pattern"].clone();
    assert_eq!(rows.lines().map(index).collect::<Vec<_>>(), [0, 1, 2, 3]);
}

#[test]
fn json_is_valid_whatever_the_bytes() {
    search(&["--json", "--escapes", r#"\x00"\\\n\xff"#], b"\n \0\"\\\n\xff").prints(concat!(
        r#"{"file":"(standard input)","line":2,"column":2,"start":2,"end":7,"pattern":0,"#,
        r#""text":"\u0000\"\\\n�"}"#,
        "\n"
    ));
}

#[test]
fn escapes_are_read_only_when_asked_for() {
    search(&[r"a\tb"], "a\tb a\\tb").prints("1:5:a\\tb\n");
    search(&["--escapes", "--per-pattern", r"\x41\r\n\t"], "A\r\n\t").prints("1\t\\x41\\r\\n\\t\n");
    for bad in [r"\q", r"\x4", r"\x+1", r"\xé", "\\"] {
        search(&["--escapes", bad], "").says(2, &["bad escape", r"\xNN"]);
    }
}

#[test]
fn several_files_are_named() {
    let folder = Folder::with(&[("a", b"x x\n"), ("b", b"y\n")]);
    let run = |flags: &[&str]| {
        Run::of(folder.pmatch(&["search", "x", "a", "b", "-"]).args(flags).write_stdin("\nx"))
    };
    run(&[]).prints("a:1:1:x\na:1:3:x\n(standard input):2:1:x\n");
    run(&["--lines", "-n"]).prints("a:1:x x\n(standard input):2:x\n");
    run(&["--count"]).prints("a:2\nb:0\n(standard input):1\n");
    run(&["--per-pattern"]).prints("3\tx\n");
}

#[test]
fn colour_can_be_forced_and_merges_overlaps() {
    search(&["--color", "always", "b"], "ab")
        .prints("\x1b[32m1\x1b[0m:\x1b[32m2\x1b[0m:\x1b[1m\x1b[31mb\x1b[0m\n");
    search(&[&PATTERNS[..], &["--lines", "--color", "always"]].concat(), "ushers!")
        .prints("u\x1b[1m\x1b[31mshers\x1b[0m!\n");
    search(&["--color", "always", "--replace", "x", "b"], "ab").prints("ax");
}

#[test]
fn repeated_sets_add_up() {
    search(&["--ignore-chars", "*", "--ignore-chars=_", "spam"], "s*p_am").prints("1:1:s*p_am\n");
    search(&["-w", "--joiners", ".", "--joiners", "-", "b"], "a.b a-b b").prints("1:9:b\n");
    search(&["--split", "|", "--split", "、", "a|b、c"], "abc").prints("1:1:a\n1:2:b\n1:3:c\n");
}

#[test]
fn of_values_that_conflict_the_last_is_used_with_a_warning() {
    search(&["-i", "-i", "--kind=first", "--kind", "first", "a"], "AB").prints("1:1:A\n");
    let run = search(&["--kind=first", "--kind", "longest", "-e", "a", "-e", "ab"], "ab");
    run.says(0, &["--kind", r#""longest" is used and "first" is not"#]);
    assert_eq!(run.stdout, "1:1:ab\n");
    // These are patterns and operands, and no flags.
    search(&["--kind=all", "-e", "--kind=first"], "--kind=first").prints("1:1:--kind=first\n");
    for (args, flag) in [
        (&["search", "--replace", "x", "--replace", "y", "a"][..], "--replace"),
        (&["--color", "always", "search", "--color=never", "a"], "--color"),
        (&["grep", "--encoding=latin1", "--enc", "utf-8", "a"], "--encoding"),
        (&["compile", "-ea", "-o", "first", "-osecond"], "--output"),
        (&["explain", "kmp", "-ea", "--text", "a", "--text", "aa"], "--text"),
    ] {
        Run::of(Folder::with(&[]).pmatch(args).write_stdin("a")).says(0, &[flag, "one value"]);
    }
    for args in [["-m1", "-m2"], ["--color=always", "--color=never"], ["-s", "--threads=1"]] {
        Run::of(pmatch(&["grep", "--threads=2", "a"]).args(args).write_stdin("a")).prints("a\n");
    }
}

#[test]
fn globs_choose_the_files() {
    let folder = Folder::with(&["a.log", "b.txt", "old/c.log"].map(|name| (name, &b"x"[..])));
    let run =
        |flags: &[&str]| Run::of(folder.pmatch(&["search", "-r", "--count", "x"]).args(flags));
    run(&["--include", "*.log", "--exclude-dir", "old"]).prints("a.log:1\n");
    run(&["--exclude", "*.log"]).prints("b.txt:1\n");
    run(&["--include=*.log", "--exclude=a*"]).prints("old/c.log:1\n");
}

#[test]
fn an_equals_sign_after_e_is_dropped_with_a_warning() {
    for flag in ["-e=b", "-ie=b"] {
        let run = search(&[flag], "a=b");
        run.says(0, &["-e=b", "grep"]);
        assert_eq!(run.stdout, "1:3:b\n");
    }
    search(&["-e", "=b"], "a=b").prints("1:2:=b\n");
    search(&["-e", "-e=b"], "-e=b").prints("1:1:-e=b\n");
}

#[test]
fn a_flag_of_grep_points_there() {
    for flag in ["-v", "-ic", "-3", "--invert-match", "--max-count=1", "-E"] {
        search(&[flag, "a"], "").says(2, &["pmatch grep"]);
    }
    assert!(!search(&["--jsno", "a"], "").stderr.contains("pmatch grep"));
}

#[test]
fn help_honours_the_choice_of_colour() {
    for (args, is_coloured) in [
        (&["--help"][..], true),
        (&["--color", "never", "--help"], false),
        (&["search", "--help", "--color=never"], false),
        (&["search", "--color=never", "--wrong"], false),
    ] {
        let run = Run::of(pmatch(args).env("CLICOLOR_FORCE", "1"));
        assert_eq!((run.stdout + &run.stderr).contains('\x1b'), is_coloured, "{args:?}");
    }
    assert!(Run::of(&mut pmatch(&["--color=always", "--help"])).stdout.contains('\x1b'));
}

#[test]
fn what_makes_no_sense_is_refused() {
    for (args, words) in [
        (&[][..], &["required"][..]),
        (&[""], &["pattern 0 is empty"]),
        (&["--trim", "-e", "a", "-e", " "], &["pattern 1 is empty"]),
        (&["a", "--lines", "--count"], &["--lines", "--count"]),
        (&["a", "--json", "--replace", "b"], &["--json", "--replace"]),
        (&["a", "-n", "--count"], &["--line-number", "--count"]),
        (&["a", "--threads", "0"], &["--threads"]),
        (&["a", "--encoding", "klingon"], &["unknown encoding", "latin1"]),
        (&["a\nb", "--lines"], &["--lines", "line feed"]),
        (&["-f", "-"], &["standard input", "both"]),
    ] {
        Run::of(pmatch(&["search"]).args(args)).says(2, words);
    }
}
