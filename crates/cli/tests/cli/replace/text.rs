//! What a match becomes.

use super::replace;
use crate::support::Folder;

#[track_caller]
fn assert_rewrites(args: &str, text: &str, expected: &str) {
    let table = b"old,new\nAnn Lee,first\nLee Kim,second\ncolour,color\n";
    let files = [("text", text.as_bytes()), ("key", b"Jefe"), ("table.csv", table)];
    let run = replace(&Folder::with(&files), &format!("{args} < text"));
    assert_eq!((run.stdout.as_str(), run.status), (expected, 0), "{run:?}");
    assert!(run.stderr.starts_with("pmatch: 1 file read, 1 changed, 0 left out;"), "{run:?}");
}

#[test]
fn line_ends_within_a_match_stay() {
    let (names, text) = ("--loose-spaces -e 'Zoë Lee'", "a Zoë\r\n Lee b\n");
    assert_rewrites(&format!("{names} --with X"), text, "a X\r\n b\n");
    assert_rewrites(&format!("{names} --mask █"), text, "a ███\r\n████ b\n");
}

/// The key, the text and the digest are those of RFC 4231's second case.
#[test]
fn a_token_is_the_digest_of_the_pattern_however_it_is_spelled() {
    assert_rewrites(
        "-i --loose-spaces -e 'what do ya want for nothing?' --token id- --key-file key",
        "what do ya want for nothing? WHAT do ya\nwant for nothing?",
        "id-5bdcc146bf60 id-5bdcc146bf60\n",
    );
}

#[test]
fn capitals_carry_over() {
    assert_rewrites(
        "-i --keep-case -f table.csv --column old --replace-column new",
        "colour Colour COLOUR cOLOUR COLOUr ANN LEE",
        "color Color COLOR color Color FIRST",
    );
    assert_rewrites("-iw --keep-case -e i -e él --with '[élan]'", "I ÉL i", "[Élan] [ÉLAN] [élan]");
}

#[test]
fn no_part_of_overlapping_names_is_left() {
    let names = "-e 'Mary Ann' -e 'Ann Lee' --with X";
    assert_rewrites(names, "Mary Ann Lee, Ann LeeAnn Lee", "X, XX");
    assert_rewrites(&format!("{names} --kind longest"), "Mary Ann Lee", "X Lee");
}

#[test]
fn a_cover_that_is_longer_than_a_read_is_one_match() {
    let chain = "日é\n".repeat(100_000) + "日";
    let (names, text) = (r"--escapes -e '日é\n日'", format!("<{chain}>"));
    let line_ends = "\n".repeat(100_000);
    assert_rewrites(&format!("{names} --with X"), &text, &format!("<X{line_ends}>"));
    for flags in ["", "-i", "--normalize"] {
        let masked = format!("<{}*>", "**\n".repeat(100_000));
        assert_rewrites(&format!("{names} {flags} --mask '*'"), &text, &masked);
    }
}

#[test]
fn a_column_replaces_the_leftmost_longest() {
    assert_rewrites("-f table.csv --column old --replace-column new", "Ann Lee Kim", "first Kim");
}

#[test]
fn a_compiled_list_brings_its_options_and_replacements() {
    let folder = Folder::with(&[("text", b"ANN, Anna")]);
    folder.shell("\"$0\" compile -iw -e ann --replace saved -o list").prints("");
    assert_eq!(replace(&folder, "--dictionary list text").stdout, "saved, Anna");
    assert_eq!(replace(&folder, "--dictionary list --mask - text").stdout, "---, Anna");
}

#[test]
fn a_text_without_a_match_is_copied_with_status_1() {
    let run = replace(&Folder::with(&[("text", b"Bob\n")]), "-e Ann --with X text");
    run.says(1, &["1 file read, 0 changed, 0 left out; 0 matches replaced"]);
    assert_eq!(run.stdout, "Bob\n");
}

#[test]
fn colour_codes_that_hide_a_word_draw_a_warning() {
    let folder = Folder::with(&[("log", b"\x1b[32mAnn\x1b[0m\n")]);
    replace(&folder, "-w -e Ann --with X log").says(1, &["log: it has a terminal's colour codes"]);
    assert!(!replace(&folder, "-e Ann --with X log").stderr.contains("warning"));
}

#[test]
fn flags_that_cannot_work_are_refused() {
    let folder = Folder::with(&[("in/a", b"Ann"), ("in/b", b"Ann"), ("empty", b"\n")]);
    for (args, words) in [
        ("in/a", "--with, --mask, --token or --replace-column"),
        ("--with X --mask x in/a", "cannot be used with"),
        ("--mask xy in/a", "too many characters"),
        ("--token t in/a", "--key-file"),
        ("--with X --key-file empty in/a", "cannot be used with"),
        ("--token t --key-file empty in/a", "empty: the key is empty"),
        ("--token t --key-file absent in/a", "absent: No such file"),
        ("--with X --kind all in/a", "cannot overlap"),
        ("--with X in/a in/b", "--diff, --out-dir or --in-place"),
        ("--with X -r in", "--diff, --out-dir or --in-place"),
        ("--with X --in-place in", "in is a folder; -r"),
        ("--with X --in-place", "not standard input"),
        ("--with X --in-place /dev/null", "not a regular file"),
        ("--with X --in-place --diff in/a", "cannot be used with"),
        ("--with X in/a >> in/a", "also the output"),
    ] {
        let run = replace(&folder, &format!("-e Ann {args}"));
        run.says(2, &[words]);
        assert_eq!(run.stdout, "");
    }
}
