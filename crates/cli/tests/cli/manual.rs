//! Runs the examples of README.md and docs/*.md.
//!
//! A `console` block is run unless one of its commands starts with a word of `BUILD_TOOLS` or runs
//! a program by its path (`./a.out`): those blocks belong to the tests of the C library. The blocks
//! of one page run in order in one empty folder, so a page makes its own files and may use them
//! further down. Each command gets a fresh `sh`, in which `$?` is the previous command's status.
//!
//! A command starts with `$ `. It goes on after a line that ends in `\` or `|`, and to the end of a
//! here-document. The lines up to the next command must equal its standard output and error, but
//! for spaces at their ends. A line `...` stands for any lines. Where a block holds timings, put
//! `<!-- figures vary -->` on the line above it: numbers, bars and spacing are then not compared.

use std::path::{Path, PathBuf};
use std::{env, fs};

use assert_cmd::Command;

use crate::support::{BINARY, COLOR_VARIABLES, Folder};

const BUILD_TOOLS: [&str; 10] =
    ["make", "cargo", "cmake", "cc", "gcc", "g++", "clang", "git", "sudo", "valgrind"];

struct Example<'a> {
    command: String,
    output: Vec<&'a str>,
    figures_vary: bool,
}

#[test]
fn examples_print_what_the_manual_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let docs = fs::read_dir(root.join("docs")).into_iter().flatten();
    let pages = docs.map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    let failures: Vec<_> = pages
        .filter(|page| page.is_file() && page.extension().is_some_and(|kind| kind == "md"))
        .flat_map(|page| {
            let failures = run_page(&fs::read_to_string(&page).unwrap());
            failures.into_iter().map(move |failure| format!("{}: {failure}", page.display()))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn a_wrong_example_is_caught() {
    let failures = |block: &str| run_page(&format!("```console\n{block}\n```")).len();
    assert_eq!(failures("$ cat <<'END'\n$ a\nb\nEND\n...\nb\n$ false\n$ echo $?\n1"), 0);
    assert_eq!(failures("$ echo 1\n2"), 1);
    assert_eq!(failures("$ echo 1"), 1);
    assert_eq!(failures("$ echo 1\n...\n2"), 1);
    assert_eq!(failures("$ make\n$ echo 1\n2"), 0);
    assert!(
        run_page("<!-- figures vary -->\n```console\n$ echo 1.5 ms\n20.25  ms\n```").is_empty()
    );
}

fn run_page(page: &str) -> Vec<String> {
    let folder = Folder::with(&[]);
    let inherited = env::var_os("PATH").unwrap();
    let binaries = Path::new(BINARY).parent().map(PathBuf::from);
    let path = env::join_paths(binaries.into_iter().chain(env::split_paths(&inherited))).unwrap();
    let mut status = 0;
    let mut failures = Vec::new();
    for Example { command, output, figures_vary } in examples(page) {
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; (exit {status}); {command}")]);
        for variable in COLOR_VARIABLES {
            shell.env_remove(variable);
        }
        let result = shell.current_dir(folder.path()).env("PATH", &path).output().unwrap();
        status = result.status.code().unwrap();
        let printed = String::from_utf8_lossy(&result.stdout);
        let comparable = |line| comparable(line, figures_vary);
        let shown: Vec<_> = output.iter().copied().map(comparable).collect();
        if !agree(&shown, &printed.lines().map(comparable).collect::<Vec<_>>()) {
            let shown = output.join("\n");
            failures.push(format!("$ {command}\n-- shown:\n{shown}\n-- printed:\n{printed}"));
        }
    }
    failures
}

fn examples(page: &str) -> Vec<Example<'_>> {
    let mut examples = Vec::new();
    let mut lines = page.lines();
    let mut previous = "";
    while let Some(line) = lines.next() {
        if line == "```console" {
            let block = lines.by_ref().take_while(|line| *line != "```");
            let block = parse_block(block, previous == "<!-- figures vary -->");
            if !block.iter().any(|example| needs_a_build(&example.command)) {
                examples.extend(block);
            }
        }
        previous = line;
    }
    examples
}

fn parse_block<'a>(
    mut lines: impl Iterator<Item = &'a str>,
    figures_vary: bool,
) -> Vec<Example<'a>> {
    let mut examples = Vec::<Example>::new();
    while let Some(line) = lines.next() {
        let Some(first) = line.strip_prefix("$ ") else {
            examples.last_mut().expect("a console block starts with a command").output.push(line);
            continue;
        };
        let mut command = first.to_owned();
        let terminator =
            first.split_once("<<").and_then(|(_, rest)| rest.split_whitespace().next());
        let terminator = terminator.map(|word| format!("\n{}", word.trim_matches(['\'', '"'])));
        while command.ends_with(['\\', '|'])
            || terminator.as_ref().is_some_and(|end| !command.ends_with(end))
        {
            command = command + "\n" + lines.next().expect("the command ends within its block");
        }
        examples.push(Example { command, output: Vec::new(), figures_vary });
    }
    examples
}

fn needs_a_build(command: &str) -> bool {
    let steps = command.lines().next().unwrap_or_default().split("&&");
    steps
        .filter_map(|step| step.split_whitespace().find(|word| !word.contains('=')))
        .any(|program| BUILD_TOOLS.contains(&program) || program.contains('/'))
}

fn comparable(line: &str, figures_vary: bool) -> String {
    if figures_vary && line != "..." {
        line.chars().filter(|character| character.is_alphabetic()).collect()
    } else {
        line.trim_end().to_owned()
    }
}

fn agree(shown: &[String], printed: &[String]) -> bool {
    match shown {
        [] => printed.is_empty(),
        [gap, rest @ ..] if gap == "..." => {
            (0..=printed.len()).any(|skipped| agree(rest, &printed[skipped..]))
        }
        [line, rest @ ..] => printed.first() == Some(line) && agree(rest, &printed[1..]),
    }
}
