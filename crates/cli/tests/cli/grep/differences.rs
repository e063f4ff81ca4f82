//! Where `pmatch grep` departs from GNU grep, as the manual lists it.

use super::grep;
use crate::support::{Folder, Run};

#[test]
fn a_list_works_however_it_was_saved() {
    let utf16 = "\u{feff}a\r\nc\r\n".encode_utf16().flat_map(u16::to_le_bytes).collect();
    let lists = ["\u{feff}a\nc\n", "a\r\nc\r\n", "a\rc\r", "a\r\r\nc\r\r\n"].map(Vec::from);
    for list in lists.into_iter().chain([utf16]) {
        grep(&["-f", "list"], list, "a\nb\nc\n").prints("a\nc\n");
    }
    grep(&["-e", "\u{feff}a\r\nc\r"], "", "a\nb\nc\n").prints("a\nc\n");
    grep(&["-c", "\r"], "", "a\r\nb\n").prints("1\n");
}

#[test]
fn whole_lines_may_have_crlf_and_a_mark() {
    let text = "\u{feff}a\r\nab\r\n\r\nb\r\n";
    grep(&["-xf", "list"], "a\nb\n", text).prints("\u{feff}a\r\nb\r\n");
    grep(&["-vxnf", "list"], "a\r\n\r\nb\r\n", text).prints("2:ab\r\n");
    grep(&["-xob", "a"], "", text).prints("3:a\n");
    grep(&["-xc", "b\r"], "", text).prints("1\n");
    grep(&["-xce", "b\r", "-e", ""], "", text).prints("2\n");
    // The two cases of this letter differ in length and in their first byte.
    grep(&["-ixnf", "list"], "a\u{23a}\n\u{23a}\n\n", "A\u{2c65}\r\nb\n\u{2c65}\n\r")
        .prints("1:A\u{2c65}\r\n3:\u{2c65}\n4:\r\n");
}

#[test]
fn a_blank_line_matches_everything_with_a_warning() {
    for flags in [&["-f", "list"], &["-e", "a\n\nc"]] {
        let run = grep(flags, "a\r\n\r\nc\r\n", "a\nb\n");
        run.says(0, &["line 2 is blank", "--trim"]);
        assert_eq!(run.stdout, "a\nb\n");
    }
    grep(&["--trim", "-f", "list"], "a\n\n \n", "a\nb\n").prints("a\n");
    grep(&["-sf", "list"], "a\n\n", "a\nb\n").prints("a\nb\n");
    grep(&[""], "", "a\nb\n").prints("a\nb\n");
    grep(&["-vf", "list"], "", "a\n").prints("a\n");
}

#[test]
fn utf16_text_is_decoded() {
    let text: Vec<_> = "\u{feff}a\nbé\n".encode_utf16().flat_map(u16::to_be_bytes).collect();
    grep(&["-n", "é"], "", text).prints("2:bé\n");
}

#[test]
fn the_locale_does_not_matter() {
    let folder = Folder::with(&[("text", b"a\xFF\n\xC3\x89a\n")]);
    for locale in ["C", "C.UTF-8"] {
        let printed =
            |args: &[&str]| folder.pmatch(args).arg("text").env("LC_ALL", locale).unwrap().stdout;
        assert_eq!(printed(&["grep", "-w", "a"]), b"a\xFF\n");
        assert_eq!(printed(&["grep", "-ic", "é"]), b"1\n");
    }
}

#[test]
fn a_mark_belongs_to_a_word_only_if_its_base_does() {
    grep(&["-w", "Ann"], "", "hi ❤\u{fe0f}Ann\ne\u{301}Ann\n").prints("hi ❤\u{fe0f}Ann\n");
    grep(&["-nw", ""], "", "é\ne\u{301}\n❤\u{fe0f}\n").prints("3:❤\u{fe0f}\n");
}

#[test]
fn a_late_nul_ends_the_printing_at_its_line_on_any_number_of_threads() {
    let lines = "a line\n".repeat(200_000);
    let text = format!("{lines}a\0b\n{lines}");
    let tail = format!("{lines}\0{}b\n", "x\n".repeat(500_000));
    let folder = Folder::with(&[("text", text.as_bytes()), ("tail", tail.as_bytes())]);
    for threads in ["--threads=1", "--threads=3"] {
        let run = |args: &[&str]| Run::of(folder.pmatch(&["grep", threads]).args(args));
        for args in [&["a", "text"][..], &["-e", "line", "-e", "b", "tail"]] {
            let run = run(args);
            assert!(run.stdout == lines && run.stderr.ends_with(": binary file matches\n"));
        }
        assert_eq!(run(&["line", "tail"]).stderr, "");
        run(&["-cx", "b", "text"]).prints("1\n");
        run(&["-Il", "line", "text"]).prints("text\n");
        assert_eq!(run(&["-Ic", "line", "text"]).stdout, "0\n");
    }
}

#[test]
fn a_number_after_a_file_keeps_all_its_digits() {
    grep(&["-e", "b", "list", "-10"], "a\nb\nc\n", "").prints("a\nb\nc\n");
}

#[test]
fn regular_expressions_are_refused() {
    for flag in ["-E", "-G", "-iP", "--extended-regexp", "--basic-regexp", "--perl-regexp"] {
        grep(&[flag, "a"], "", "a\n").says(2, &["regular expressions", "fixed strings"]);
    }
}

#[test]
fn standard_input_is_not_both_list_and_text() {
    grep(&["-f", "-"], "", "a\n").says(2, &["standard input", "both"]);
    grep(&["-f", "-", "list"], "a\nb\n", "a\n").prints("a\n");
}
