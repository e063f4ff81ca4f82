//! Reads the fenced blocks of the manual. The tests of the C library include this file too.
//!
//! In a `console` block a command starts with `$ `. It goes on after a line that ends in `\` or `|`,
//! and to the end of a here-document. The lines up to the next command must equal its standard
//! output and error, but for spaces at their ends. A line `...` stands for any lines. Where a block
//! holds timings, put `<!-- figures vary -->` on the line above it: numbers, bars and spacing are
//! then not compared.

use std::fs;
use std::path::{Path, PathBuf};

const BUILD_TOOLS: [&str; 7] = ["make", "cmake", "cc", "gcc", "g++", "clang", "valgrind"];
/// These would fetch, or change the machine that runs the tests.
const FORBIDDEN: [&str; 4] = ["cargo", "git", "pip", "sudo"];

/// What stands between two fences.
pub struct Block<'a> {
    /// What follows the backticks of the first fence, or the whole fence if it is an unusual one.
    pub language: &'a str,
    pub lines: Vec<&'a str>,
    line_above: &'a str,
}

impl Block<'_> {
    pub fn code(&self) -> String {
        self.lines.join("\n") + "\n"
    }

    /// The name in a first line such as `/* main.c */` or `# cluster.py`.
    pub fn file_name(&self) -> Option<&str> {
        let first = self.lines.first()?;
        let name = first.strip_prefix("# ").or(first.strip_prefix("/* "))?.trim_end_matches(" */");
        (name.contains('.') && !name.contains(' ')).then_some(name)
    }
}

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

pub fn blocks(page: &str) -> Vec<Block<'_>> {
    let is_fence =
        |line: &str| ["```", "~~~"].iter().any(|mark| line.trim_start().starts_with(mark));
    let mut blocks = Vec::new();
    let mut lines = page.lines();
    let mut line_above = "";
    while let Some(line) = lines.next() {
        if is_fence(line) {
            let language = line.strip_prefix("```").unwrap_or(line);
            let lines = lines.by_ref().take_while(|line| !is_fence(line)).collect();
            blocks.push(Block { language, lines, line_above });
        }
        line_above = line;
    }
    blocks
}

/// The examples of the `console` blocks that need a build, or of those that do not.
pub fn examples(page: &str, needing_a_build: bool) -> Vec<Example<'_>> {
    blocks(page)
        .into_iter()
        .filter(|block| block.language == "console")
        .map(|it| parse_block(it.lines.into_iter(), it.line_above == "<!-- figures vary -->"))
        .filter(|block| block.iter().any(|it| needs_a_build(&it.command)) == needing_a_build)
        .flatten()
        .collect()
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
        let is_allowed = programs(&command).all(|program| !FORBIDDEN.contains(&program));
        assert!(is_allowed, "no test may run `{command}`: coverage.rs tells of `sh` blocks");
        examples.push(Example { command, output: Vec::new(), figures_vary });
    }
    examples
}

fn programs(command: &str) -> impl Iterator<Item = &str> {
    let steps = command.lines().next().unwrap_or_default().split("&&");
    steps.filter_map(|step| step.split_whitespace().find(|word| !word.contains('=')))
}

fn needs_a_build(command: &str) -> bool {
    programs(command).any(|program| BUILD_TOOLS.contains(&program) || program.contains('/'))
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
