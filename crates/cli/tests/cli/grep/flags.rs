//! What the random comparison with GNU grep does not reach.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::fs::symlink;
use std::process::{Command, Stdio};

use super::grep;
use crate::support::{BINARY, Folder, Run};

#[test]
fn a_value_is_all_that_follows_its_flag() {
    let text = "a=b\nb\n--\n-v\n";
    grep(&["-e=b"], "", text).prints("a=b\n");
    grep(&["-ne", "--"], "", text).prints("3:--\n");
    grep(&["--regexp", "-v"], "", text).prints("-v\n");
    grep(&["--color", "b", "-c"], "", text).prints("2\n");
    grep(&["-vm", "-1", "b"], "", text).prints("--\n-v\n");
    grep(&["-B99999999999999999999", "--", "--"], "", text).prints("a=b\nb\n--\n");
}

#[test]
fn mistakes_are_errors() {
    for args in [
        &[][..],
        &["-e"],
        &["-A", "x", "a"],
        &["-A-1", "a"],
        &["-k", "a"],
        &["-i-", "a"],
        &["-é", "a"],
    ] {
        grep(args, "", "a\n").says(2, &["error"]);
    }
}

#[test]
fn colours_follow_the_environment() {
    let folder = Folder::with(&[("text", b"ab\n")]);
    let mut command = folder.pmatch(&["--color=always", "grep", "-n", "b", "text"]);
    Run::of(command.env("GREP_COLORS", "ms=4:ln=:se=:ne")).prints("1:a\x1b[4mb\x1b[m\n");
    Run::of(command.env("GREP_COLORS", "ln=:se=:ne").env("GREP_COLOR", "1;32"))
        .prints("1:a\x1b[1;32mb\x1b[m\n");
}

#[test]
fn our_own_options_work() {
    grep(&["-f", "list", "--column", "Host"], "id;host\n1;b\n", "a\nb\n1\n").prints("b\n");
    grep(&["--encoding", "latin1", "-iw", "É"], "", b"\xE9\n\xE9a\n").prints("é\n");
    grep(&["--escapes", "-n", r"a\tb"], "", "ab\na\tb\n").prints("2:a\tb\n");
}

#[test]
fn a_match_that_spans_lines_selects_none_and_hides_none() {
    for flags in [&["-n"][..], &["-no"], &["-nx"]] {
        let args = [flags, &["--escapes", "-e", r"a\nb", "-e", r"c\n", "-e", "b"]].concat();
        let run = grep(&args, "", "a\nb\nc\na\nb");
        run.says(0, &["line feed cannot match"]);
        assert_eq!(run.stdout, "2:b\n5:b\n");
    }
}

#[test]
fn a_table_is_pointed_out_only_if_no_line_matches() {
    grep(&["-vxf", "list"], "a\t1\nb\t2\n", "a\t1\nc\t3\n").prints("c\t3\n");
    grep(&["-vf", "list"], "a\t1\nb\t2\n", "a\nc\n").says(0, &["list", "--column"]);
    grep(&["-vxf", "list"], "a,\nb,\nc,3\n", "a,\nd,\n").prints("d,\n");
    grep(&["-f", "list", "--column=host"], "id,host\n", "a\n").says(1, &["holds no pattern"]);
}

#[test]
fn a_limit_leaves_the_rest_of_standard_input() {
    let folder = Folder::with(&[("text", b"x\na\ny\na\n")]);
    let mut text = File::open(folder.path().join("text")).unwrap();
    let mut command = Command::new(BINARY);
    let output =
        command.args(["grep", "-m1", "-A1", "a"]).stdin(text.try_clone().unwrap()).output();
    let mut rest = String::new();
    text.read_to_string(&mut rest).unwrap();
    assert_eq!((&output.unwrap().stdout[..], &*rest), (&b"a\ny\n"[..], "y\na\n"));
}

#[test]
fn an_answer_does_not_wait_for_the_end_of_a_pipe() {
    for flag in ["-q", "-l", "-m1"] {
        let mut command = Command::new(BINARY);
        command.args(["grep", flag, "a"]).stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut child = command.spawn().unwrap();
        let mut pipe = child.stdin.take().unwrap();
        pipe.write_all(b"a\n").unwrap();
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn discarded_output_still_drains_a_pipe() {
    let mut command = Command::new(BINARY);
    command.args(["grep", "a"]).stdin(Stdio::piped()).stdout(Stdio::null());
    let mut child = command.spawn().unwrap();
    child.stdin.take().unwrap().write_all("a\n".repeat(1 << 20).as_bytes()).unwrap();
    assert!(child.wait().unwrap().success());
}

#[test]
fn links_that_loop_or_dangle_are_named() {
    let folder = Folder::with(&[("top/text", b"a\n"), ("top/-", b"b\n")]);
    symlink("..", folder.path().join("top/up")).unwrap();
    let run = |flag| Run::of(&mut folder.pmatch(&["grep", flag, "a"]));
    run("-r").prints("top/text:a\n");
    run("-R").says(0, &["top/up", "links to a folder"]);
    symlink("gone", folder.path().join("top/dangling")).unwrap();
    run("-R").says(2, &["top/dangling: No such file"]);
    let mut inside = folder.pmatch(&["grep", "-r", "b"]);
    Run::of(inside.current_dir(folder.path().join("top"))).prints("./-:b\n");
}

#[test]
fn the_output_is_not_searched() {
    let folder = Folder::with(&[("text", b"a\n")]);
    let out = File::create(folder.path().join("out")).unwrap();
    let mut command = Command::new(BINARY);
    let output = command.args(["grep", "-r", "a"]).current_dir(folder.path()).stdout(out).output();
    assert!(
        String::from_utf8(output.unwrap().stderr).unwrap().contains("out: it is also the output")
    );
    assert_eq!(std::fs::read(folder.path().join("out")).unwrap(), b"text:a\n");
}

#[test]
fn a_byte_order_mark_can_be_searched_for() {
    let text = "\u{feff}a\nb\n";
    grep(&["-l", "\u{feff}"], "", text).prints("(standard input)\n");
    grep(&["-ob", "\u{feff}a"], "", text).prints("0:\u{feff}a\n");
    grep(&["-xob", "\u{feff}a"], "", text).prints("0:\u{feff}a\n");
    grep(&["-v", "--escapes", r"\xbfa"], "", text).prints("b\n");
    grep(&["-c", "\u{feff}"], "", "\u{feff}").prints("1\n");
    grep(&["-l", "--escapes", r"\xff\xfe"], "", b"\xFF\xFEa\0").says(1, &["--encoding none"]);
}

#[test]
fn a_link_that_is_excluded_need_lead_nowhere() {
    let folder = Folder::with(&[("top/a.c", b"a\n")]);
    for (target, link) in [("gone", "top/dead.o"), ("self.o", "top/self.o"), ("..", "top/up")] {
        symlink(target, folder.path().join(link)).unwrap();
    }
    let run = |glob| Run::of(&mut folder.pmatch(&["grep", "-R", "--exclude-dir=up", glob, "a"]));
    run("--include=*.c").prints("top/a.c:a\n");
    run("--exclude=*.o").prints("top/a.c:a\n");
    run("--include=*.o").says(2, &["top/dead.o", "top/self.o"]);
}

#[test]
fn automatic_colour_is_never_forced_into_a_pipe() {
    let folder = Folder::with(&[("text", b"ab\n")]);
    let mut command = folder.pmatch(&["grep", "--color=auto", "b", "text"]);
    Run::of(command.env("CLICOLOR_FORCE", "1")).prints("ab\n");
}
