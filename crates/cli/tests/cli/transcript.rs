//! Reads the `console` blocks of the manual. The tests of the C library include this file too.
//!
//! A command starts with `$ `. It goes on after a line that ends in `\` or `|`, and to the end of a
//! here-document. The lines up to the next command must equal its standard output and error, but
//! for spaces at their ends. A line `...` stands for any lines. Where a block holds timings, put
//! `<!-- figures vary -->` on the line above it: numbers, bars and spacing are then not compared.

use std::fs;
use std::path::{Path, PathBuf};

const BUILD_TOOLS: [&str; 10] =
    ["make", "cargo", "cmake", "cc", "gcc", "g++", "clang", "git", "sudo", "valgrind"];

/// A command and the output that the manual shows for it.
pub struct Example<'a> {
    pub command: String,
    pub output: Vec<&'a str>,
    figures_vary: bool,
}

impl Example<'_> {
    /// Whether the manual shows what was printed.
    pub fn shows(&self, printed: &str) -> bool {
        let comparable = |line| comparable(line, self.figures_vary);
        let shown: Vec<_> = self.output.iter().copied().map(comparable).collect();
        agree(&shown, &printed.lines().map(comparable).collect::<Vec<_>>())
    }
}

/// README.md and docs/*.md.
pub fn pages(root: &Path) -> Vec<PathBuf> {
    let docs = fs::read_dir(root.join("docs")).into_iter().flatten();
    let pages = docs.map(|entry| entry.unwrap().path()).chain([root.join("README.md")]);
    pages
        .filter(|page| page.is_file() && page.extension().is_some_and(|kind| kind == "md"))
        .collect()
}

/// The examples of the blocks that need a build, or of those that do not.
pub fn examples(page: &str, needing_a_build: bool) -> Vec<Example<'_>> {
    let mut examples = Vec::new();
    let mut lines = page.lines();
    let mut previous = "";
    while let Some(line) = lines.next() {
        if line == "```console" {
            let block = lines.by_ref().take_while(|line| *line != "```");
            let block = parse_block(block, previous == "<!-- figures vary -->");
            if block.iter().any(|example| needs_a_build(&example.command)) == needing_a_build {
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
        || command.contains("-m checker")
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
