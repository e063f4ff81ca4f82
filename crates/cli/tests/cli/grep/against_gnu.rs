//! Random commands, run by `pmatch grep` and by GNU `grep -F`. The inputs keep clear of the
//! differences that the manual lists, each of which has a test in `differences.rs`.

use std::fs::{self, File};
use std::os::unix::fs::symlink;
use std::process::Command;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;

use crate::support::{BINARY, COLOR_VARIABLES, Folder, has_tool};

/// Each entry is some words of a command line. Those that are repeated come up more often.
#[rustfmt::skip]
const FLAGS: &[&str] = &[
    "-i", "-v", "-w", "-x", "-o", "-n", "-i", "-v", "-w", "-x", "-o", "-n", "-b", "-c", "-l", "-L",
    "-q", "-s", "-H", "-h", "-a", "-I", "-Z", "-z", "-F", "-y", "-U", "-r", "-R", "-r",
    "-m0", "-m1", "-m 2", "-m3", "-m 99", "-A0", "-A1", "-A 2", "-B1", "-B 3", "-C1", "-C 2", "-1",
    "-2", "-F -10", "-vn", "-iw", "-on1", "-1b2", "-nA1", "-Hbo", "-cv", "-rn", "-vx",
    "--ignore-case", "--no-ignore-case", "--invert-match", "--word-regexp", "--line-regexp",
    "--count", "--files-with-matches", "--files-without-match", "--silent", "--no-messages",
    "--only-matching", "--max-count=2", "--max-count 1", "--line-number", "--byte-offset",
    "--with-filename", "--no-filename", "--after-context=1", "--before-context 2", "--context=1",
    "--recursive", "--dereference-recursive", "--text", "--null", "--null-data", "--fixed-strings",
    "--inv", "--only", "--line-buffered", "--label=in", "--label -x", "--color", "--color=always",
    "--colour=always", "--color=always", "--color=never", "--group-separator=##",
    "--no-group-separator", "--binary-files=text", "--binary-files=without-match",
    "--binary-files=binary", "-d skip", "-d recurse", "--directories=read", "-D skip",
    "--include=*.c", "--include [ab]*", "--exclude=*.c", "--exclude=b*", "--exclude=dir/?.c",
    "--exclude-from=globs", "--exclude-dir=sub", "--exclude-dir=d*/", "--col=always", "--t",
    "--di skip", "--ignore",
];
const FILES: [&str; 5] = ["a", "b.c", "dir/a.c", "dir/b", "dir/sub/c.c"];
const OPERANDS: &[&str] = &[
    "a", "a", "a", "b.c", "b.c", "-", "dir", "dir/", "dir//", ".", "dir/a.c", "dir/link", "missing",
];
const PATTERN_CHARACTERS: &[char] = &['a', 'b', 'a', 'b', 'A', ' ', '-', '=', '_', 'é', 'É'];

#[derive(Debug)]
struct Case {
    flags: Vec<&'static str>,
    patterns: Vec<String>,
    /// How the patterns are given.
    way: u8,
    operands: Vec<&'static str>,
    /// One for each of `FILES`. The first is standard input too.
    texts: Vec<String>,
}

fn pattern() -> impl Strategy<Value = String> {
    let characters = |lengths| vec(select(PATTERN_CHARACTERS), lengths).prop_map(String::from_iter);
    prop_oneof![1 => characters(0..1), 10 => characters(1..3), 4 => characters(3..5)]
}

fn text() -> impl Strategy<Value = String> {
    let text = |nul_weight| {
        let end =
            prop_oneof![8 => Just("\n"), 4 => Just(" "), 4 => Just(""), nul_weight => Just("\0")];
        vec((pattern(), end), 0..25)
            .prop_map(|pieces| pieces.into_iter().map(|(word, end)| word + end).collect())
    };
    prop_oneof![6 => text(0), 1 => text(2)]
}

prop_compose! {
    fn case()(
        flags in vec(select(FLAGS), 0..6),
        patterns in prop_oneof![1 => vec(pattern(), 0..1), 30 => vec(pattern(), 1..5)],
        way in 0..6u8,
        operands in vec(select(OPERANDS), 0..4),
        texts in vec(text(), FILES.len()),
    ) -> Case {
        Case { flags, patterns, way, operands, texts }
    }
}

impl Case {
    fn arguments(&self) -> Vec<String> {
        let (patterns, joined) = (self.patterns.iter(), self.patterns.join("\n"));
        let mut words: Vec<String> =
            self.flags.iter().flat_map(|flag| flag.split(' ')).map(String::from).collect();
        let operands = self.operands.iter().map(|operand| operand.to_string());
        match self.way {
            _ if self.patterns.is_empty() => words.push("-flist".into()),
            0 => words.extend(["-f".into(), "list".into()]),
            1 => words.extend(["--".into(), joined]),
            2 => words.push(format!("--regexp={joined}")),
            3 if !self.patterns.contains(&String::new()) => {
                words.extend(patterns.map(|pattern| format!("-e{pattern}")));
            }
            _ => words.extend(patterns.flat_map(|pattern| ["-e".into(), pattern.clone()])),
        }
        // Flags may follow the files.
        if self.way == 5 {
            operands.chain(words).collect()
        } else {
            words.into_iter().chain(operands).collect()
        }
    }

    /// Both programs print the same, say as many things that are no warnings, and end alike.
    fn check(&self, our_flags: &[&str]) {
        let list: String = self.patterns.iter().map(|pattern| format!("{pattern}\n")).collect();
        let mut files: Vec<_> =
            FILES.into_iter().zip(self.texts.iter().map(String::as_bytes)).collect();
        files.extend([("list", list.as_bytes()), ("globs", b"a\n*.h\n")]);
        let folder = Folder::with(&files);
        symlink("../b.c", folder.path().join("dir/link")).unwrap();
        fs::create_dir(folder.path().join("dir/empty")).unwrap();

        let arguments = self.arguments();
        let run = |program: &str, first: &[&str]| {
            let mut command = Command::new(program);
            for variable in COLOR_VARIABLES {
                command.env_remove(variable);
            }
            command
                .args(first)
                .args(&arguments)
                .env("LC_ALL", "C.UTF-8")
                .current_dir(folder.path());
            let output =
                command.stdin(File::open(folder.path().join("a")).unwrap()).output().unwrap();
            let messages = String::from_utf8(output.stderr).unwrap();
            let messages = messages.lines().filter(|line| !line.contains(": warning: "));
            let subjects: Vec<_> =
                messages.map(|it| it.split(": ").nth(1).map(String::from)).collect();
            (output.status.code(), subjects, String::from_utf8(output.stdout).unwrap())
        };
        let (ours, gnu) = (run(BINARY, &[&["grep"], our_flags].concat()), run("grep", &["-F"]));
        if gnu.2.len() < 2000 {
            assert_eq!(ours, gnu, "{arguments:?}");
        }
        assert!(ours == gnu, "{arguments:?} with {our_flags:?}");
    }
}

fn compare(seed: u64, cases: u32, strategy: impl Strategy<Value = Case>, our_flags: &[&str]) {
    if !has_tool("grep", "GNU grep) 3") {
        return;
    }
    let config = ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(seed),
        failure_persistence: None,
        max_shrink_iters: 100,
        ..ProptestConfig::default()
    };
    proptest!(config, |(case in strategy)| case.check(our_flags));
}

#[test]
fn small_files() {
    compare(1, 1200, case(), &["--threads=1"]);
}

#[test]
fn small_files_on_threads() {
    compare(2, 1200, case(), &["--threads=3"]);
}

/// Lines, context and counts reach across reads and across the blocks of threads.
#[test]
fn large_files() {
    let large = (case(), 1..400usize).prop_map(|(mut case, gap)| {
        case.operands.retain(|operand| operand != &".");
        case.operands.insert(0, "a");
        case.operands.truncate(1 + gap % 2);
        let stretches =
            case.texts.iter().map(|text| text.replace('\0', "") + &".....,....\n".repeat(gap));
        let stretches: String = stretches.collect();
        case.texts[0] = stretches.repeat(1_100_000 / stretches.len() + 1);
        case
    });
    compare(3, 80, large, &["--threads=3"]);
}

/// A long list gets other engines, loses the patterns that hold others, and has an outline for `-x`.
#[test]
fn long_lists() {
    let word = || "[abcAB é]{1,8}|[ab]{62,65}";
    let long = (case(), vec(word(), 300..600), vec(word(), 100), select(&["-x", "-ix", "-F"][..]));
    let long = long.prop_map(|(mut case, words, others, flag)| {
        let lines = words.iter().step_by(3).zip(&others);
        case.texts[0].extend(lines.map(|(word, other)| format!("{word}\n{other}\n")));
        case.texts[0].push_str(&words[1].to_uppercase());
        case.patterns.retain(|pattern| pattern.len() != 1);
        case.patterns.extend(words);
        case.flags.push(flag);
        case.operands.push("a");
        case
    });
    compare(4, 80, long, &[]);
}
