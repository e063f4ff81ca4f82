//! Compressed files, as the usual tools write them.

use assert_cmd::Command;

use super::{Run, search};
use crate::support::{Folder, has_tool};

const TEXT: &str = "warn\nwarn\nwarn\n";

/// Each format whose tool is installed.
fn formats() -> impl Iterator<Item = &'static str> {
    ["gzip", "bzip2", "xz", "zstd"].into_iter().filter(|tool| has_tool(tool, ""))
}

/// A file called `warn.log`, whose name gzip keeps.
fn compress(tool: &str, text: impl AsRef<[u8]>) -> Vec<u8> {
    let folder = Folder::with(&[("warn.log", text.as_ref())]);
    Command::new(tool).args(["-1c", "warn.log"]).current_dir(folder.path()).unwrap().stdout
}

#[test]
fn they_draw_a_warning_even_if_their_bytes_match() {
    for tool in formats() {
        for flag in ["--encoding=auto", "--encoding=none", "--encoding=latin1"] {
            let run = search(&["--count", flag, "warn"], compress(tool, TEXT));
            assert!(run.stderr.contains(tool) && run.stderr.contains("--decompress"), "{run:?}");
        }
        let twice = compress(tool, compress(tool, TEXT));
        assert!(search(&["--count", "--decompress", "warn"], twice).stderr.contains("one layer"));
    }
    search(&["--count", "--decompress", "warn"], b"PK\x03\x04warn")
        .says(0, &["zip", "--decompress"]);
    search(&["--count", "--decompress", "warn"], "BZh1 warn").prints("1\n");
}

#[test]
fn one_warning_is_not_repeated_for_ever() {
    let names: Vec<_> = (0..8).map(|file| format!("{file}.gz")).collect();
    let files: Vec<_> = names.iter().map(|name| (name.as_str(), &b"\x1F\x8B\x08\0"[..])).collect();
    let run = Run::of(&mut Folder::with(&files).pmatch(&["search", "-r", "a"]));
    run.says(1, &["3 more files: it is compressed"]);
    assert_eq!(run.stderr.lines().count(), 6);
}

#[test]
fn they_are_read_by_content_with_all_their_members() {
    let long: String = (0..30_000).map(|line| format!("{line} warn\n")).collect();
    let utf16: Vec<_> = "\u{feff}warn".encode_utf16().flat_map(u16::to_le_bytes).collect();
    for tool in formats() {
        let members = [TEXT, "", &long].map(|text| compress(tool, text)).concat();
        search(&["--count", "--decompress", "warn"], &members).prints("30003\n");
        let files =
            [("a", &members[..]), ("b.gz", TEXT.as_bytes()), ("c", &compress(tool, &utf16))];
        let folder = Folder::with(&files);
        Run::of(&mut folder.pmatch(&["grep", "-c", "--decompress", "warn", "a", "b.gz", "c"]))
            .prints("a:30003\nb.gz:3\nc:1\n");
        if ["gzip", "xz"].contains(&tool) {
            let padded = [&members[..], &[0; 100_000]].concat();
            search(&["--count", "--decompress", "warn"], padded).prints("30003\n");
        }
        if tool == "zstd" {
            let note = b"\x50\x2A\x4D\x18\x04\0\0\0warn";
            let noted = [&note[..], &members, note].concat();
            search(&["--count", "--decompress", "warn"], noted).prints("30003\n");
        }
    }
}

#[test]
fn a_cut_or_damaged_one_is_an_error_that_names_it() {
    let text: String = (0..300).map(|line| format!("{line} warn\n")).collect();
    for tool in formats() {
        let whole = compress(tool, &text);
        let len = whole.len();
        let mut faulty: Vec<_> =
            [12, len / 2, len - 4, len - 1].map(|cut| whole[..cut].to_vec()).into();
        faulty.extend([2, 9, len - 1].map(|cut| [&whole, &whole[..cut]].concat()));
        faulty.push([&whole[..], b"plain text\n"].concat());
        for place in [len / 2, len - 3] {
            faulty.push(whole.clone());
            faulty.last_mut().unwrap()[place] ^= 0x10;
        }
        for (index, bytes) in faulty.iter().enumerate() {
            let folder = Folder::with(&[("bad", bytes), ("good", &whole)]);
            let run =
                Run::of(&mut folder.pmatch(&["grep", "-c", "--decompress", "warn", "bad", "good"]));
            assert_eq!(run.stdout, "good:300\n", "{tool}, fault {index}");
            run.says(2, &["bad: ", tool, "cut short or damaged"]);
        }
    }
}

#[test]
fn a_compressed_list_is_simply_read() {
    for tool in formats() {
        let folder = Folder::with(&[("list", &compress(tool, "id,word\r\n1,warn\r\n"))]);
        let mut command = folder.pmatch(&["search", "--count", "-f", "list", "--column", "word"]);
        Run::of(command.write_stdin(TEXT)).prints("3\n");
    }
}
