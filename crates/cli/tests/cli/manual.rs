//! Runs the examples of README.md and docs/*.md.
//!
//! A `console` block is run unless one of its commands starts with a build tool (`make`, `gcc`) or runs
//! a program by its path (`./a.out`): those blocks belong to the tests of the C library. The blocks
//! of one page run in order in one empty folder, so a page makes its own files and may use them
//! further down. Each command gets a fresh `sh`, in which `$?` is the previous command's status.
//! How a block is written is told in `transcript.rs`.

use std::path::{Path, PathBuf};
use std::{env, fs};

use assert_cmd::Command;

use crate::support::{BINARY, COLOR_VARIABLES, Folder};
use crate::transcript::{examples, pages};

#[test]
fn examples_print_what_the_manual_shows() {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("../..");
    let failures: Vec<_> = pages(&root)
        .into_iter()
        .flat_map(|page| {
            let failures = run_page(&fs::read_to_string(&page).unwrap());
            failures.into_iter().map(move |failure| format!("{}: {failure}", page.display()))
        })
        .collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn explain_prints_each_algorithm_as_recorded() {
    let failures = run_page(include_str!("explain.md"));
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
    for example in examples(page, false) {
        let command = &example.command;
        let mut shell = Command::new("sh");
        shell.args(["-c", &format!("exec 2>&1; (exit {status}); {command}")]);
        for variable in COLOR_VARIABLES {
            shell.env_remove(variable);
        }
        let result = shell.current_dir(folder.path()).env("PATH", &path).output().unwrap();
        status = result.status.code().unwrap();
        let printed = String::from_utf8_lossy(&result.stdout);
        if !example.shows(&printed) {
            let shown = example.output.join("\n");
            failures.push(format!("$ {command}\n-- shown:\n{shown}\n-- printed:\n{printed}"));
        }
    }
    failures
}
