//! `make run` and the example program.

use std::fs;

use crate::support::{
    Edition, Headers, Linkage, Outcome, Program, Run, Source, build, command, make, repo, scratch,
};

fn example() -> Program {
    let source = Source::new(Edition::Slist, Headers::Generated, "c99");
    let iconv = cfg!(target_os = "macos").then_some("-liconv");
    source.args(["example/main.c", "example/files.c"]).args(iconv).link(Linkage::Shared)
}

fn run_on(example: &Program, patterns: &[u8], text: &[u8]) -> Outcome {
    let folder = scratch();
    let files = ["patterns", "text"].map(|name| folder.path().join(name));
    fs::write(&files[0], patterns).unwrap();
    fs::write(&files[1], text).unwrap();
    example.command().args(files).outcome()
}

fn utf16(text: &str, to_bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(to_bytes).collect()
}

#[test]
fn make_run_prints_the_worked_example_or_a_summary_and_nothing_else() {
    build("libs");
    let folder = scratch();
    // An empty build folder, so that every recipe runs as it does the first time.
    let fresh = format!("BUILD={}/build", folder.path().display());
    assert_eq!(make().args(["run", &fresh]).succeeds(), Edition::Slist.worked_example());
    for unneeded in ["build/bin", "build/lib/libpattern_matching_dbllist.a"] {
        assert!(!folder.path().join(unneeded).exists(), "{unneeded}");
    }

    let file = folder.path().join("it's a file");
    fs::write(&file, "he\nshe\n").unwrap();
    let files = ["PATTERNS", "TEXT"].map(|variable| format!("{variable}={}", file.display()));
    let summary = make().args(["run", &fresh]).args(&files).succeeds();
    assert_eq!(summary, "patterns: 2\nstates: 6\ntext bytes: 7\nmatches: 3\n");
    let half = make().args(["run", &fresh, &files[0]]).outcome();
    assert!(half.code != Some(0) && half.stderr.contains("both PATTERNS and TEXT"), "{half:?}");
}

/// Git for Windows writes CRLF where it may, and a link as a file that holds the link's target.
#[test]
fn a_checkout_with_the_settings_of_git_for_windows_is_the_same() {
    if !repo(".git").exists() {
        return eprintln!("this is no clone: skipping");
    }
    let checkout = |settings: [&str; 2]| {
        let folder = scratch();
        let mut git = command("git");
        git.current_dir(repo("")).args(settings.iter().flat_map(|setting| ["-c", setting]));
        git.args(["checkout-index", "--all", &format!("--prefix={}/", folder.path().display())]);
        git.succeeds();
        folder
    };
    let plain = checkout(["core.autocrlf=false", "core.symlinks=true"]);
    let windows = checkout(["core.autocrlf=true", "core.symlinks=false"]);
    command("diff").arg("-rq").args([plain.path(), windows.path()]).succeeds();
}

#[test]
fn the_example_frees_everything() {
    assert_eq!(example().runs_clean(), Edition::Slist.worked_example());
}

#[test]
fn files_are_read_as_people_save_them() {
    let example = example();
    let text = "ushers café";
    let saved = [
        "he\ncafé\nhers\n".into(),
        "he\r\ncafé\r\n\r\nhers".into(),
        "\u{FEFF}he\rcafé\rhers\r".into(),
        utf16("\u{FEFF}he\r\ncafé\r\nhers\r\n", u16::to_le_bytes),
        utf16("\u{FEFF}he\ncafé\nhers", u16::to_be_bytes),
    ];
    for patterns in &saved {
        for text in [text.into(), utf16(&format!("\u{FEFF}{text}"), u16::to_le_bytes)] {
            let run = run_on(&example, patterns, &text);
            assert_eq!(run.stdout, "patterns: 3\nstates: 10\ntext bytes: 12\nmatches: 3\n");
            assert_eq!(run.stderr, "");
        }
    }
    let empty = run_on(&example, b"", b"");
    assert_eq!(empty.stdout, "patterns: 0\nstates: 1\ntext bytes: 0\nmatches: 0\n");
}

#[test]
fn trouble_with_a_file_is_named() {
    let example = example();
    let missing = example.command().args(["no-such-file", "/dev/null"]).outcome();
    assert_eq!((missing.code, &*missing.stdout), (Some(255), ""));
    assert_eq!(missing.stderr, "example: no-such-file: No such file or directory\n");

    let cases: [(&[u8], &[u8], i32, &str); 6] = [
        (b"\xFF\xFEa", b"a", 255, "not valid UTF-16"),
        (b"a\0b\0", b"ab", 0, "the patterns hold NUL bytes"),
        (b"ab", b"a\0b\0", 0, "the text holds NUL bytes"),
        (b"caf\xE9", "café".as_bytes(), 0, "the patterns are not"),
        ("café".as_bytes(), b"caf\xE9", 0, "the text is not"),
        (b"a \n", b"a", 0, "end with a space"),
    ];
    for (patterns, text, code, message) in cases {
        let run = run_on(&example, patterns, text);
        assert!(run.code == Some(code) && run.stderr.contains(message), "{run:?}");
    }
}
