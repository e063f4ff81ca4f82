//! Input that is slow, and output that goes nowhere.

use std::io::{Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc;
use std::thread;
use std::time::Duration;

use super::compressed::{compress, formats};
use crate::support::{BINARY, Folder};

/// Only a run that hangs waits this long.
const PATIENCE: Duration = Duration::from_secs(60);

fn spawn(command: &mut Command) -> Child {
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap()
}

/// Sends each input and waits for its answer, with the pipe still open.
fn converse(args: &[&str], exchanges: &[(&[u8], &str)]) {
    let mut child = spawn(Command::new(BINARY).arg("--color=never").args(args));
    let (mut stdin, stdout) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    let (send, printed) = mpsc::channel();
    let stdout = std::io::BufReader::new(stdout);
    thread::spawn(move || stdout.bytes().try_for_each(|byte| send.send(byte.unwrap())));
    for (input, expected) in exchanges {
        stdin.write_all(input).unwrap();
        let next = |_| printed.recv_timeout(PATIENCE).unwrap_or_else(|_| panic!("{args:?} waits"));
        assert_eq!(expected.bytes().map(next).collect::<Vec<_>>(), expected.as_bytes(), "{args:?}");
    }
    drop(stdin);
    assert!(child.wait().unwrap().success());
}

#[test]
fn matches_appear_when_their_input_arrives() {
    converse(&["search", "a"], &[(b"a", "1:1:a\n"), (b"\nba", "2:2:a\n")]);
    converse(&["search", "ab"], &[(b"aba", "1:1:ab\n"), (b"b", "1:3:ab\n")]);
    converse(&["search", "--lines", "-n", "ab"], &[(b"ab\nx\na", "1:ab\n"), (b"b\n", "3:ab\n")]);
    converse(&["search", "ab"], &[(b"\xFF\xFEa\0b\0a\0b", "1:1:ab\n"), (b"\0", "1:3:ab\n")]);
}

#[test]
fn grep_prints_a_line_and_its_context_when_they_arrive() {
    converse(&["grep", "-nC1", "a"], &[(b"x\ny\na\n", "2-y\n3:a\n"), (b"z\nw\n", "4-z\n")]);
    converse(&["grep", "--decompress", "-v", "a"], &[(b"a\nb\n", "b\n"), (b"c\n", "c\n")]);
}

/// All that is missing is a part of the checksum, so all the text can be known.
#[test]
fn compressed_lines_appear_before_their_stream_ends() {
    let text = "other\n".repeat(100_000) + "warn\n";
    for tool in formats() {
        let whole = compress(tool, &text);
        let (most, rest) = whole.split_at(whole.len() - 1);
        converse(&["grep", "--decompress", "warn"], &[(most, "warn\n"), (rest, "")]);
    }
}

#[test]
fn a_closed_standard_stream_is_an_error_once_it_is_used() {
    let folder = Folder::with(&[("text", b"a\n")]);
    for (line, status, message) in [
        ("grep a text >&-", 2, "cannot write the output"),
        ("search a text <&- >&- 2>&-", 2, ""),
        ("--help >&-", 2, "cannot write the output"),
        ("grep a <&-", 2, "(standard input): Bad file descriptor"),
        ("grep -q a text >&-", 0, ""),
        ("grep b text <&- >&-", 1, ""),
        ("grep a text 1<>/dev/null", 0, ""),
    ] {
        folder.shell(&format!("exec \"$0\" {line}")).says(status, &[message]);
    }
}

#[test]
fn a_long_pattern_does_not_hold_back_a_finished_line() {
    let patterns = ["search", "-e", "ab", "-e", "a pattern that is longer than the line"];
    for flags in [&["-w"][..], &["-i"], &["--kind", "longest"], &["-iw", "--kind", "first"]] {
        converse(&[&patterns, flags].concat(), &[(b"x ab\n", "1:3:ab\n"), (b"ab\n", "2:1:ab\n")]);
        let args = [&patterns, flags, &["--replace", "_"]].concat();
        converse(&args, &[(b"x ab\n", "x _\n"), (b"none\n", "none\n")]);
    }
}

#[test]
fn a_closed_output_ends_the_run_quietly() {
    let folder = Folder::with(&[("text", "a a\n".repeat(1 << 20).as_bytes())]);
    for format in ["--kind=all", "--lines", "--json", "--replace=b"] {
        for threads in ["--threads=1", "--threads=3"] {
            let args = ["search", format, threads, "a", "text", "missing"];
            let mut child = spawn(Command::new(BINARY).args(args).current_dir(folder.path()));
            child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
            let output = child.wait_with_output().unwrap();
            assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()), "{args:?}");
        }
    }
}

#[test]
fn a_closed_output_does_not_hide_an_earlier_error() {
    let folder = Folder::with(&[("text", "a a\n".repeat(1 << 20).as_bytes())]);
    for command in
        [&["search"][..], &["search", "--per-pattern"], &["grep", "-s"], &["regex", "--search"]]
    {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut run = Command::new(BINARY);
        run.args(command).args(["a", "missing", "text"]).current_dir(folder.path()).stdout(writer);
        assert_eq!(run.output().unwrap().status.code(), Some(2), "{command:?}");
    }
}

/// The search is held up by its output while the file is cut.
#[test]
fn a_file_that_is_cut_short_gives_a_prefix_and_an_error() {
    let text: String = (0..6_000_000).map(|line| format!("a{line:x}\n")).collect();
    for command in [&["search", "--lines"][..], &["search", "--replace=a"], &["grep"]] {
        let folder = Folder::with(&[("text", text.as_bytes())]);
        let args = ["--threads=3", "a", "text"];
        let mut child =
            spawn(Command::new(BINARY).args(command).args(args).current_dir(folder.path()));
        child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
        let file = std::fs::File::options().write(true).open(folder.path().join("text"));
        file.unwrap().set_len(1000).unwrap();
        let output = child.wait_with_output().unwrap();
        assert!(text.as_bytes()[1..].starts_with(&output.stdout), "{command:?}");
        assert_eq!(output.status.code(), Some(2), "{command:?}");
        assert!(String::from_utf8(output.stderr).unwrap().contains("text: it shrank"));
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let folder = Folder::with(&[("text", b"a")]);
    for args in [&["search", "a", "text"][..], &["grep", "a", "text"], &["--help"], &["--version"]]
    {
        let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
        let mut command = Command::new(BINARY);
        let output = command.args(args).current_dir(folder.path()).stdout(full).output().unwrap();
        assert_eq!(output.status.code(), Some(2), "{args:?}");
        assert!(String::from_utf8(output.stderr).unwrap().contains("cannot write the output"));
    }
}
