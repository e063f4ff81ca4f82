//! Encodings, compression, and files whose text is out of reach.

use encoding_rs::{GBK, ISO_2022_JP, SHIFT_JIS, WINDOWS_1252};

use super::{assert_tree, read, replace};
use crate::support::{Folder, has_tool};

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn a_file_keeps_its_encoding_its_mark_and_its_line_ends() {
    type Encode = fn(&str) -> Vec<u8>;
    let cases: [(&str, &str, Encode); 7] = [
        ("auto", "\u{feff}é", |text| text.into()),
        ("auto", "\u{feff}😀", |text| utf16(text, u16::to_le_bytes)),
        ("latin1", "\u{feff}😀", |text| utf16(text, u16::to_be_bytes)),
        ("utf-16le", "é", |text| utf16(text, u16::to_le_bytes)),
        ("latin1", "é’", |text| WINDOWS_1252.encode(text).0.into()),
        ("shift_jis", "日本", |text| SHIFT_JIS.encode(text).0.into()),
        ("iso-2022-jp", "日本", |text| ISO_2022_JP.encode(text).0.into()),
    ];
    for (encoding, word, encode) in cases {
        // Long enough for characters to be cut by the ends of buffers.
        let text = format!("{word} Ann\r\nAnn\rx\n{word}").repeat(20_000);
        let folder = Folder::with(&[("in/text", &encode(&text))]);
        for target in ["in/text > piped", "-r in --out-dir out", "in/text --in-place"] {
            replace(&folder, &format!("-e Ann --with X --encoding {encoding} {target}"))
                .says(0, &["40000 matches"]);
        }
        for name in ["piped", "out/text", "in/text"] {
            assert!(read(&folder, name) == encode(&text.replace("Ann", "X")), "{encoding} {name}");
        }
    }
}

#[test]
fn a_compressed_file_is_compressed_again() {
    for (tool, banner) in
        [("gzip", "gzip"), ("bzip2", "bzip2"), ("xz", "xz"), ("lzma", "xz"), ("zstd", "v1.")]
    {
        if !has_tool(tool, banner) {
            continue;
        }
        let folder = Folder::with(&[("plain", &utf16("\u{feff}to Ann\n", u16::to_le_bytes))]);
        folder.shell(&format!("{tool} < plain > packed")).prints("");
        replace(&folder, "-e Ann --with X --in-place packed").says(2, &["--decompress"]);
        replace(&folder, "-e Ann --with X --in-place --decompress packed").says(0, &["1 changed"]);
        folder.shell(&format!("{tool} -d < packed > plain")).prints("");
        assert_eq!(read(&folder, "plain"), utf16("\u{feff}to X\n", u16::to_le_bytes), "{tool}");
    }
}

#[test]
fn a_file_whose_text_is_out_of_reach_is_named_and_left_out() {
    let late_binary = ["Ann\n".repeat(100_000).as_bytes(), b"\0"].concat();
    let cut_utf16 = [&utf16("\u{feff}Ann", u16::to_le_bytes)[..], b"\x00\xD8"].concat();
    let cases: [(&str, &[u8], &str); 13] = [
        ("", b"%PDF-1.7\nAnn", "a PDF document"),
        ("", br"{\rtf1\ansi Ann}", "an RTF document"),
        ("", b"PK\x03\x04Ann", "compressed (zip)"),
        ("", b"\x89PNG\r\n\x1a\n\0\0\0Ann", "binary"),
        ("", &late_binary, "binary"),
        ("", &utf16("Ann and Bob\n", u16::to_le_bytes), "--encoding utf-16le"),
        ("", &cut_utf16, "not valid UTF-16LE"),
        ("", &GBK.encode("这是一个中文文件 Ann").0, "--encoding gbk"),
        ("-e José", b"Ann, Jos\xE9.", "--encoding latin1"),
        ("--ignore-accents -e Jose", b"Ann, Jos\xE9.", "--encoding latin1"),
        ("--loose-punctuation", b"Ann, O\x92Neil.", "--encoding latin1"),
        ("--encoding latin1", "Ann, José".as_bytes(), "looks like UTF-8"),
        ("--encoding latin1 --keep-case", b"ANN \xE9", "which has no \"Μ\""),
    ];
    for (flags, text, reason) in cases {
        let folder = Folder::with(&[("in/odd", text), ("in/plain", b"Bob")]);
        let new = if flags.contains("--keep-case") { "µ" } else { "X" };
        for target in ["--diff", "--out-dir out", "--in-place"] {
            let run = replace(&folder, &format!("-i -e Ann {flags} --with {new} -r in {target}"));
            run.says(2, &["in/odd: left out: ", reason, "1 file read, 0 changed, 1 left out; 0 "]);
            assert_eq!(run.stdout, "");
        }
        assert_tree(&folder, "out", &[("plain", b"Bob")]);
        assert_tree(&folder, "in", &[("odd", text), ("plain", b"Bob")]);
    }
}

#[test]
fn bytes_that_no_pattern_depends_on_stay() {
    let folder = Folder::with(&[("latin", b"Ann, Jos\xE9."), ("raw", b"Ann, Jos\xE9.")]);
    replace(&folder, "-e Ann --with X --in-place latin").says(0, &["1 changed"]);
    replace(&folder, "-e Ann -e Zoë --with X --in-place --encoding none raw").says(0, &["warning"]);
    assert_tree(&folder, ".", &[("latin", b"X, Jos\xE9."), ("raw", b"X, Jos\xE9.")]);
}
