//! Little memory, and a great many matches.

use super::{Run, search};
use crate::support::Folder;

/// The least `ulimit -v`, in megabytes, under which the command gets as far as a small search.
#[cfg(target_os = "linux")]
fn least_memory(folder: &Folder) -> usize {
    let script = |limit| format!("ulimit -c 0; ulimit -v {limit}000; echo a | \"$0\" search a");
    (5..100).find(|&megabytes| folder.shell(&script(megabytes)).status == 0).unwrap()
}

#[cfg(target_os = "linux")]
#[test]
fn with_little_memory_a_search_takes_fewer_threads() {
    let folder = Folder::with(&[("text", "a a\n".repeat(300_000).as_bytes())]);
    let least = least_memory(&folder);
    for (spare, files, rows) in
        [(2, "text", 600_000), (9, "text text", 1_200_000), (20, "text", 600_000)]
    {
        let search = format!("\"$0\" search --json --threads 4 a {files}");
        let script = format!("ulimit -v {}000; {search} | wc -l", least + spare);
        folder.shell(&script).prints(&format!("{rows}\n"));
    }
}

/// The list of these globs is in memory that cannot report its failure to grow.
#[cfg(target_os = "linux")]
#[test]
fn running_out_of_memory_is_an_error() {
    let folder = Folder::with(&[("globs", "a\n".repeat(1 << 20).as_bytes())]);
    let limit = least_memory(&folder) + 8;
    folder
        .shell(&format!("ulimit -v {limit}000; \"$0\" grep --exclude-from globs a globs"))
        .says(2, &["pmatch: out of memory"]);
}

/// Each of these searches has about 10¹⁰ matches, which would take minutes to list.
#[test]
fn nested_matches_are_not_listed_where_less_will_do() {
    const DEPTH: usize = 2000;
    const LEN: usize = 8 << 20;
    let list: String = (1..=DEPTH).map(|len| "a".repeat(len) + "\n").collect();
    let (text, lines) = ("a".repeat(LEN), ("a".repeat(DEPTH) + "\n").repeat(LEN / DEPTH));
    let files = [("list", &list), ("text", &text), ("lines", &lines)];
    let folder = Folder::with(&files.map(|(name, text)| (name, text.as_bytes())));
    let run = |args: &[&str]| Run::of(folder.pmatch(args).args(["-f", "list"]));
    let count: usize = (1..=DEPTH).map(|len| LEN + 1 - len).sum();
    for flag in ["--threads=2", "--normalize"] {
        run(&["search", "--count", flag, "text"]).prints(&format!("{count}\n"));
    }
    run(&["grep", "-xc", "lines"]).prints(&format!("{}\n", LEN / DEPTH));
    let painted = run(&["search", "--lines", "--color=always", "text"]).stdout;
    assert!(painted == format!("\x1b[1m\x1b[31m{text}\x1b[0m\n"));
}

#[test]
fn a_line_of_nested_matches_leaves_the_colours_of_others_as_they_were() {
    let nested: Vec<_> = (1..100).map(|len| format!("-e{}", "ab".repeat(len))).collect();
    let mut args = vec!["--lines", "--color=always", "-ebc", "-exyz", "-eyzw"];
    args.extend(nested.iter().map(String::as_str));
    let line = "ab".repeat(200);
    let expected = format!("<xyzw>\n-<{line}c>-<ab>a\n<xyzw> <abc>\n");
    search(&args, format!("xyzw\n-{line}c-aba\nxyzw abc\n"))
        .prints(&expected.replace('<', "\x1b[1m\x1b[31m").replace('>', "\x1b[0m"));
}
