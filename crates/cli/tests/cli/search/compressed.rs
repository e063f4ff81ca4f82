//! Compressed files, as the usual tools write them.

use assert_cmd::Command;

use super::{Run, search};
use crate::support::{Folder, has_tool};

const TEXT: &str = "warn\nwarn\nwarn\n";

/// Each format that has members and a checksum, if its tool is installed.
pub fn formats() -> impl Iterator<Item = &'static str> {
    ["gzip", "bzip2", "xz", "zstd"].into_iter().filter(|tool| has_tool(tool, ""))
}

/// A file called `warn.log`, whose name gzip keeps.
pub fn compress(tool: &str, text: impl AsRef<[u8]>) -> Vec<u8> {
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
        let padded = [&members[..], &[0; 100_001]].concat();
        search(&["--count", "--decompress", "warn"], padded).prints("30003\n");
        for first in (0x50..=0x5F).filter(|_| tool == "zstd") {
            let skippable = [&[first][..], b"\x2A\x4D\x18\x04\0\0\0warn"].concat();
            let file = [&skippable[..], &members, &skippable].concat();
            search(&["--count", "--decompress", "warn"], file).prints("30003\n");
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

#[test]
fn a_cut_one_gives_the_lines_before_the_cut() {
    let text: String = (0..100_000).map(|line| format!("{line} warn\n")).collect();
    for tool in formats().chain(has_tool("lzma", "").then_some("lzma")) {
        let whole = compress(tool, &text);
        // Some formats decode only whole blocks. The first of zstd is about an eighth of this text.
        for (cut, least) in [(whole.len() - 1, text.len()), (whole.len() / 2, text.len() / 10)] {
            let run = search(&["--lines", "--decompress", "warn"], &whole[..cut]);
            run.says(2, &[tool, "cut short"]);
            assert!(text.starts_with(&run.stdout), "{tool}");
            assert!(run.stdout.len() >= least, "{tool}: {} of {least}", run.stdout.len());
        }
    }
}

#[test]
fn lzma_and_the_filters_of_xz_are_read() {
    if !has_tool("xz", "") {
        return;
    }
    let xz = |flags: &[&str]| Command::new("xz").args(flags).write_stdin(TEXT).unwrap().stdout;
    let lzma = xz(&["-Flzma"]);
    let with_size = [&lzma[..5], &(TEXT.len() as u64).to_le_bytes(), &lzma[13..]].concat();
    search(&["--count", "warn"], &lzma).says(1, &["compressed (lzma)", "--decompress"]);
    for whole in [&lzma, &with_size] {
        for damaged in [&whole.repeat(2)[..], &whole[..15], &whole[..20]] {
            search(&["--count", "--decompress", "warn"], damaged).says(2, &["its lzma data"]);
        }
    }
    for file in [
        [&lzma[..], &[0; 100]].concat(),
        [&with_size[..], &[0; 100]].concat(),
        lzma,
        with_size,
        xz(&["-Flzma", "--lzma1=lc=0,lp=2,dict=12KiB"]),
        xz(&["--x86", "--lzma2"]),
        xz(&["--delta", "--x86", "--lzma2"]),
    ] {
        search(&["--count", "--decompress", "warn"], file).prints("3\n");
    }
    for other in [&b"]\nwarn, which is text\n"[..], b"\0\0\0\x01\0\0\0\0\0\0\0\0\0\0\0\0warn"] {
        search(&["--count", "--decompress", "warn"], other).prints("1\n");
    }
}

#[test]
fn a_document_draws_a_warning_even_in_a_folder() {
    for (start, kind) in [
        (&b"%PDF-1.7\n%\xE2\xE3\n\0"[..], "PDF"),
        (br"{\rtf1\ansi", "RTF"),
        (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1\0\0", "Office"),
    ] {
        search(&["--decompress", "warn"], start).says(1, &[kind, "plain text"]);
        let folder = Folder::with(&[("report", start)]);
        Run::of(&mut folder.pmatch(&["grep", "-r", "warn"])).says(1, &["report", kind]);
    }
    search(&["--count", "warn"], "%PDF- is how they start, warn").prints("1\n");
}
