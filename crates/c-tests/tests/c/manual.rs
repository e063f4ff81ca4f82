//! The manual's C programs, and its console blocks that build something.
//!
//! Each page gets a folder that is its `$HOME`, its `$PMATCH` and its working folder. That mirrors a
//! built checkout, and also holds a course program, `main.c`. A `c` or `cmake` block whose first
//! line is a comment with a file name is saved there under that name. Every command must succeed,
//! and print what the page shows, if it shows anything.

#[path = "../../../cli/tests/cli/transcript.rs"]
mod transcript;

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::support::{
    Edition, Headers, Linkage, Run, Source, build, command, has_tool, read, repo, scratch,
};

/// These would fetch, recurse into this test, or take minutes: make only rehearses them.
const REHEARSED: [&str; 4] = ["make test", "make bench", "make headers", "make clean"];
const OPTIONAL_TOOLS: [&str; 3] = ["cmake", "pkg-config", "valgrind"];

fn blocks<'a>(page: &'a str, language: &str) -> impl Iterator<Item = transcript::Block<'a>> {
    transcript::blocks(page).into_iter().filter(move |block| block.language == language)
}

fn mirror_checkout(folder: &Path) {
    for entry in fs::read_dir(repo("")).unwrap().map(Result::unwrap) {
        if !["build", "target", ".git"].iter().any(|name| entry.file_name() == *name) {
            symlink(entry.path(), folder.join(entry.file_name())).unwrap();
        }
    }
    fs::create_dir(folder.join("build")).unwrap();
    let built = [repo("build/lib"), repo("build/bin"), folder.join("build")];
    command("cp").arg("-RP").args(built).succeeds();
    let program = read(repo("c_tests/link/course_main.c")).replace("#include \"../edition.h\"", "");
    fs::write(folder.join("main.c"), program).unwrap();
}

/// Returns the number of commands that it ran.
fn run_commands(page: &str) -> usize {
    let examples = transcript::examples(page, true);
    let folder = scratch();
    mirror_checkout(folder.path());
    for block in blocks(page, "c").chain(blocks(page, "cmake")) {
        if let Some(name) = block.file_name() {
            fs::write(folder.path().join(name), block.code()).unwrap();
        }
    }

    let mut setup = String::from("exec 2>&1; PATH=$PMATCH/build/bin:$PATH");
    let mut count = 0;
    for example in examples {
        let line = &example.command;
        if line.starts_with("export ") {
            setup = format!("{setup}\n{line}");
        } else {
            let rehearsed = REHEARSED.iter().any(|target| line.contains(target));
            let mut shell = command("sh");
            shell.args(["-c", &format!("{setup}\n{line}")]).current_dir(&folder);
            shell.env("HOME", folder.path()).env("PMATCH", folder.path());
            shell.env("PREFIX", folder.path().join("usr")).env_remove("DESTDIR");
            shell.env("MAKEFLAGS", if rehearsed { "n" } else { "" }).env_remove("MAKELEVEL");
            let printed = shell.env("CARGO", "false").succeeds();
            let agrees = rehearsed || example.output.is_empty() || example.shows(&printed);
            assert!(agrees, "$ {line}\n{printed}");
            count += 1;
        }
    }
    count
}

#[test]
fn build_commands_print_what_the_manual_shows() {
    if OPTIONAL_TOOLS.into_iter().all(has_tool) {
        build("all");
        let pages = transcript::pages(&repo(""));
        assert!(pages.iter().map(|page| run_commands(&read(page))).sum::<usize>() > 0);
    }
}

#[test]
fn c_programs_compile_strictly_and_run_clean() {
    let pages: Vec<_> = transcript::pages(&repo("")).iter().map(read).collect();
    let programs: Vec<_> = pages.iter().flat_map(|page| blocks(page, "c")).collect();
    assert!(!programs.is_empty());
    for program in programs {
        let folder = scratch();
        let file = folder.path().join("example.c");
        fs::write(&file, program.code()).unwrap();
        let source = Source::new(Edition::Slist, Headers::Generated, "c99").args([file]);
        source.link(Linkage::Shared).runs_clean();
    }
}

#[test]
fn the_autograder_script_writes_its_results() {
    let page = read(repo("docs/check-student.md"));
    let script = blocks(&page, "sh").next().unwrap().code();
    let folder = scratch();
    let (submission, results) = (folder.path().join("submission"), folder.path().join("results"));
    for made in [&submission, &results] {
        fs::create_dir(made).unwrap();
    }
    let names = ["slist.c", "pattern_matching.c", "README"];
    let sources = names.map(|it| repo("checker/reference").join(it));
    command("cp").args(sources).arg(submission).succeeds();

    let script = script.replace("pmatch-check", "python3 -B -m checker");
    let mut shell = command("sh");
    shell.args(["-c", &script.replace("/autograder", "\"$AUTOGRADER\"")]);
    shell.env("AUTOGRADER", folder.path()).current_dir(repo("")).succeeds();
    let results = read(results.join("results.json"));
    assert!(results.contains("\"passed\"") && !results.contains("\"failed\""), "{results}");
}
