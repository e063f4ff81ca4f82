//! Files as people save them: the clean file's result, or a message that names the cause.

use std::fs::{self, File};
use std::io::{Seek, SeekFrom};
use std::process;

use super::{Run, search};
use crate::support::{BINARY, Folder};

const TEXT: &str = "Zoë and Bo\nsaw José\n";
const ROWS: &str = "1:1:Zoë\n1:10:Bo\n2:5:José\n";
const PATTERNS: &str = "Zoë\nBo\nJosé\n";

fn utf16(text: &str, bytes_of: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes_of).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap()).collect()
}

/// A text with each byte-order mark.
fn marked(text: &str) -> [Vec<u8>; 3] {
    let text = format!("\u{feff}{text}");
    [utf16(&text, u16::to_le_bytes), utf16(&text, u16::to_be_bytes), text.into_bytes()]
}

fn run(patterns: impl AsRef<[u8]>, text: impl AsRef<[u8]>, flags: &[&str]) -> Run {
    let folder = Folder::with(&[("list", patterns.as_ref()), ("text", text.as_ref())]);
    Run::of(folder.pmatch(&["search", "-f", "list", "text"]).args(flags))
}

#[test]
fn pattern_files_give_the_same_patterns_however_saved() {
    let expected = run(PATTERNS, TEXT, &["--json"]).stdout;
    assert_eq!(expected.lines().count(), 3);
    for lines in ["Zoë\r\nBo\r\nJosé\r\n", "Zoë\rBo\rJosé", "\nZoë\n\r\n\n\u{feff}Bo\nJosé\n\n"]
    {
        run(lines, TEXT, &["--json"]).prints(&expected);
        for saved in marked(lines) {
            run(saved, TEXT, &["--json"]).prints(&expected);
        }
    }
    run(latin1(PATTERNS), TEXT, &["--pattern-encoding", "latin1"]).prints(ROWS);
    run("\n\n", TEXT, &[]).says(1, &["list: it holds no pattern"]);
}

#[test]
fn spaces_count_with_one_warning_until_trimmed() {
    let padded = "Zoë\r\n Bo\r\n\tJosé\u{a0}\r\n   \r\n";
    let kept = run(padded, TEXT, &["-f", "list"]);
    kept.says(0, &["list", "line 2", "--trim"]);
    assert_eq!((kept.stdout.as_str(), kept.stderr.lines().count()), ("1:1:Zoë\n1:9: Bo\n", 1));
    run(padded, TEXT, &["--trim"]).prints(ROWS);
    run(r"\x20Bo ", TEXT, &["--trim", "--escapes"]).prints("1:9: Bo\n");
}

#[test]
fn a_bad_pattern_file_is_named_with_its_line() {
    run("a\r\n\r\nb\\z", TEXT, &["--escapes"]).says(2, &["list: line 3: bad escape"]);
    run(b"\xFF\xFEa\0b", TEXT, &[]).says(2, &["list", "not valid UTF-16LE"]);
    search(&["-f", "missing"], "").says(2, &["missing", "No such file"]);
}

#[test]
fn searched_files_are_decoded() {
    for saved in marked(TEXT) {
        run(PATTERNS, &saved, &[]).prints(ROWS);
        run(PATTERNS, &saved, &["--encoding", "latin1"]).prints(ROWS);
    }
    run(PATTERNS, TEXT.replace('\n', "\r\n"), &[]).prints(ROWS);
    run(PATTERNS, latin1(TEXT), &["--encoding", "latin1"]).prints(ROWS);
    run(PATTERNS, utf16(TEXT, u16::to_be_bytes), &["--encoding", "utf-16be"]).prints(ROWS);
    run("日本", b"\x93\xFA\x96\x7B", &["--encoding", "shift_jis"]).prints("1:1:日本\n");
}

#[test]
fn characters_are_decoded_across_reads() {
    let [saved, ..] = marked(&"😀é".repeat(100_000));
    search(&["--count", "😀é"], saved).prints("100000\n");
}

#[test]
fn a_utf8_mark_stays_in_the_text_and_a_utf16_mark_does_not() {
    let [utf16, _, utf8] = marked("a\r\n");
    assert!(search(&["--json", "a"], &utf8).stdout.contains(r#""column":1,"start":3"#));
    assert!(search(&["--json", "a"], &utf16).stdout.contains(r#""column":1,"start":0"#));
    search(&["--replace", "b", "a"], &utf8).prints("\u{feff}b\r\n");
    search(&["--replace", "b", "a"], &utf16).prints("b\r\n");
    search(&["--count", "--escapes", "--encoding", "none", r"\xff\xfea"], &utf16).prints("1\n");
}

#[test]
fn differing_encodings_are_named() {
    let little = |text| utf16(text, u16::to_le_bytes);
    run(PATTERNS, little(TEXT), &[]).says(1, &["text", "UTF-16", "--encoding utf-16le"]);
    run("мир", utf16("привет, мир и все\n", u16::to_be_bytes), &[]).says(1, &["utf-16be"]);
    run(little(PATTERNS), TEXT, &[]).says(1, &["list", "--pattern-encoding utf-16le"]);
    run("José", latin1("José"), &[]).says(1, &["text", "not valid UTF-8", "--encoding"]);
    run(latin1("José"), TEXT, &[]).says(1, &["--pattern-encoding"]);
    run(PATTERNS, b"\xFF\xFE\0\0Z\0\0\0", &[]).says(2, &["text", "UTF-32"]);
    run("Bo", b"\xFF\xFEB\0o\0\0\xD8", &[]).says(0, &["not valid UTF-16LE", "U+FFFD"]);
    run("Bo", b"\x1F\x8B\x08\0\0\0\0\0", &[]).says(1, &["compressed (gzip)"]);
    run(PATTERNS, TEXT.replace('\n', "\r"), &[]).says(0, &["CR alone"]);
}

#[test]
fn a_match_of_one_pattern_does_not_hide_the_miss_of_another() {
    run(PATTERNS, latin1(TEXT), &[]).says(0, &["--encoding"]);
    run(latin1(PATTERNS), TEXT, &[]).says(0, &["--pattern-encoding"]);
    // In GBK, the first of these characters happens to be valid UTF-8.
    run("Bo\n一个人", b"Bo \xD2\xBB\xB8\xF6\xC8\xCB", &[]).says(0, &["--encoding"]);
    let late = latin1(&("Bo\n".repeat(400_000) + "José\n"));
    run(PATTERNS, late, &["--count", "--threads", "2"]).says(0, &["--encoding"]);
}

#[test]
fn false_hits_across_two_characters_are_warned_of() {
    for (name, word, text) in [
        ("gbk", "中文", "我们学习中文和数学\n"),
        ("big5", "中文", "我們學習中文和數學\n"),
        ("shift_jis", "ソフト", "このソフトの表示です\n"),
        ("euc-kr", "한국", "우리는 한국어를 배운다\n"),
    ] {
        let encoding = encoding_rs::Encoding::for_label(name.as_bytes()).unwrap();
        let [word, text] = [word, text].map(|text| encoding.encode(text).0);
        for flags in [&["--count"][..], &["--replace=x", "--threads=1"]] {
            let folder = Folder::with(&[("list", &word), ("text", &text)]);
            let output = folder.pmatch(&["search", "-f", "list", "text"]).args(flags).unwrap();
            let warning = String::from_utf8(output.stderr).unwrap();
            assert!(warning.contains("false hits") && warning.contains("--encoding"), "{name}");
        }
        run(&word, &text, &["--count", "--encoding", name, "--pattern-encoding", name])
            .prints("1\n");
    }
    // The second byte of 表 is a backslash.
    run("\\", b"\x95\x5C\x8E\xA6", &["--count"]).says(0, &["false hits"]);
    let late = [&[b'x'; 200_000][..], b"\n\x95\x5C\x8E\xA6"].concat();
    run("\\", late, &["--count"]).says(0, &["false hits"]);
    // That of ア is an A.
    let folder = Folder::with(&[("text", b"\x8E\xA6\x83ABC")]);
    let output = folder.pmatch(&["search", "--replace=x", "ABC", "text"]).unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("false hits"));
    // The list is 业, which is valid UTF-8 too, and 你好. The text is 我的.
    run(b"\xD2\xB5\n\xC4\xE3\xBA\xC3", b"\xCE\xD2\xB5\xC4", &["--count"]).says(0, &["false hits"]);

    let russian = |text| encoding_rs::WINDOWS_1251.encode(text).0;
    run(russian("мир"), russian("привет, мир и все\n"), &["--count"]).prints("1\n");
    run(latin1("Renée"), latin1("Renée, Hélène, Jürgen\n"), &["--count"]).prints("1\n");
}

#[test]
fn a_list_that_is_valid_in_two_encodings_is_warned_of() {
    // 一 and 原始 in GBK.
    let (list, text) = (b"Bo\n\xD2\xBB\n\xD4\xAD\xCA\xBC\n", b"Bo \xD2\xBB\xB8\xF6");
    run(list, text, &["--encoding", "gbk"]).says(0, &["list", "GBK", "--pattern-encoding"]);
    run(list, text, &["--count", "--encoding=gbk", "--pattern-encoding=gbk"]).prints("2\n");
    run("一个", text, &["--count", "--encoding=gbk"]).prints("1\n");
}

#[test]
fn folders_are_searched_when_asked() {
    let folder =
        Folder::with(&[("top/a", b"x\n"), ("top/sub/b", b"\nx x"), ("top/c", b"\xFF\0\0\0")]);
    for (operands, prefix) in [(&["top"][..], "top/"), (&[], "top/"), (&["./top/"], "./top/")] {
        let run = Run::of(folder.pmatch(&["search", "-r", "-e", "x", "-e", "é"]).args(operands));
        let mut rows: Vec<_> =
            run.stdout.lines().map(|row| row.strip_prefix(prefix).unwrap()).collect();
        rows.sort_unstable();
        assert_eq!((rows, &*run.stderr), (vec!["a:1:1:x", "sub/b:2:1:x", "sub/b:2:3:x"], ""));
    }
    Run::of(&mut folder.pmatch(&["search", "-r", "x", "top/a"])).prints("1:1:x\n");
}

#[test]
fn many_files_keep_their_order_on_any_number_of_threads() {
    let texts: Vec<_> = (0..300)
        .map(|file| {
            (format!("{file}"), "a x\n".repeat(if file % 100 == 7 { 2_200_000 } else { file % 9 }))
        })
        .collect();
    let files: Vec<_> = texts.iter().map(|(name, text)| (name.as_str(), text.as_bytes())).collect();
    let folder = Folder::with(&files);
    let expected: String = texts.iter().map(|(_, text)| text.replace('x', "y")).collect();
    for threads in ["1", "2", "16"] {
        let mut command = folder.pmatch(&["search", "--replace=y", "--threads", threads, "x"]);
        let output = command.args(files.iter().map(|file| file.0)).unwrap();
        assert!(output.stdout == expected.as_bytes(), "{threads} threads");
    }
}

#[test]
fn standard_input_is_used_up_on_any_number_of_threads() {
    let folder = Folder::with(&[("text", "x\n".repeat(1 << 20).as_bytes())]);
    for threads in ["--threads=1", "--threads=2"] {
        let text = File::open(folder.path().join("text")).unwrap();
        let mut command = process::Command::new(BINARY);
        let output =
            command.args(["search", "--count", threads, "x", "-", "-"]).stdin(text).output();
        assert_eq!(output.unwrap().stdout, b"(standard input):1048576\n(standard input):0\n");
    }
}

#[test]
fn agreeing_encodings_raise_no_warning() {
    run(PATTERNS, [b"\xFF", TEXT.as_bytes()].concat(), &["--count"]).prints("3\n");
    let long = "日本語\n".repeat(150_000);
    for quiet in [
        run("é", &long, &["--threads", "1"]),
        run("é", &long, &["--threads", "2"]),
        run("Al", latin1(TEXT), &[]),
        run(latin1("Renée"), latin1(TEXT), &[]),
        run(r"\xff\xd8", TEXT, &["--escapes"]),
        run("Al", b"\x7fELF\x02\x01\x01\0\0\0\0\0\x03\0>\0", &[]),
    ] {
        assert_eq!((quiet.stderr.as_str(), quiet.status), ("", 1));
    }
}

#[test]
fn an_unreadable_file_is_named_and_the_rest_are_searched() {
    let folder = Folder::with(&[("good", b"x")]);
    let run = Run::of(&mut folder.pmatch(&["search", "x", "gone\x1b", ".", "good"]));
    run.says(2, &[r"gone\x1b: No such file", ".: Is a directory"]);
    assert_eq!(run.stdout, "good:1:1:x\n");
}

#[test]
fn the_output_file_is_not_searched() {
    let folder = Folder::with(&[("log", b"x\n")]);
    let log = folder.path().join("log");
    let appending = File::options().append(true).open(&log).unwrap();
    let mut command = process::Command::new(BINARY);
    let output = command.args(["search", "x"]).arg(&log).stdout(appending).output().unwrap();
    assert_eq!((output.status.code(), fs::read(log).unwrap()), (Some(2), b"x\n".to_vec()));
}

#[test]
fn standard_input_is_searched_from_where_it_stands() {
    let folder = Folder::with(&[("text", "x\n".repeat(1 << 20).as_bytes())]);
    let mut text = File::open(folder.path().join("text")).unwrap();
    text.seek(SeekFrom::Start(20)).unwrap();
    let mut command = process::Command::new(BINARY);
    let output = command.args(["search", "--count", "--threads=2", "x"]).stdin(text).output();
    assert_eq!(output.unwrap().stdout, format!("{}\n", (1 << 20) - 10).into_bytes());
}

#[test]
fn a_row_is_one_line() {
    let text = "Ann\r\nLee and Ann\nLee";
    search(&["--loose-spaces", "Ann Lee"], text).prints("1:1:Ann\\r\\nLee\n2:9:Ann\\nLee\n");
    assert_eq!(search(&["--per-pattern", "Ann\nLee"], text).stdout, "1\tAnn\\nLee\n");
    let folder = Folder::with(&[("two\nlines", b"a")]);
    Run::of(&mut folder.pmatch(&["search", "-r", "a"])).prints("two\\nlines:1:1:a\n");
}
