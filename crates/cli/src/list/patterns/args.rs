//! The flags that give patterns.

use std::ffi::OsString;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{ArgMatches, Command, FromArgMatches};

use super::list::{Patterns, ReadOptions};
use super::syntax::Syntax;
use super::warning::Warning;
use crate::app::status;
use crate::io::input;

/// The flags that give patterns, as clap can derive them: `-e` apart from `-f`.
#[derive(clap::Args)]
struct Flags {
    /// A pattern; -e and -f may be repeated and mixed
    #[arg(short = 'e', long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,

    /// A file with a pattern on each line, or - for standard input; blank lines are skipped
    #[arg(short = 'f', long = "file", value_name = "PATTERN_FILE")]
    pattern_files: Vec<PathBuf>,

    #[command(flatten)]
    syntax: Syntax,
}

enum Source {
    Typed(OsString),
    File(PathBuf),
}

/// The flags that give patterns, in the order of the command line.
pub struct PatternArgs {
    sources: Vec<Source>,
    /// How the patterns are read.
    pub syntax: Syntax,
}

impl clap::Args for PatternArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl FromArgMatches for PatternArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Flags { patterns, pattern_files, syntax } = Flags::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let typed = places("patterns").zip(patterns.into_iter().map(Source::Typed));
        let files = places("pattern_files").zip(pattern_files.into_iter().map(Source::File));
        let mut sources: Vec<_> = typed.chain(files).collect();
        sources.sort_by_key(|(place, _)| *place);
        Ok(Self { sources: sources.into_iter().map(|(_, source)| source).collect(), syntax })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl PatternArgs {
    /// As if `-e` had given each of `typed`, and then `-f` each of `files`.
    pub fn new(typed: &[OsString], files: &[PathBuf], syntax: Syntax) -> Self {
        let files = files.iter().cloned().map(Source::File);
        Self { sources: typed.iter().cloned().map(Source::Typed).chain(files).collect(), syntax }
    }

    /// Whether neither `-e` nor `-f` was given.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// Adds a pattern as `-e` does.
    pub fn push(&mut self, pattern: OsString) {
        self.sources.push(Source::Typed(pattern));
    }

    /// The files of `-f`.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        self.sources.iter().filter_map(|source| match source {
            Source::File(path) => Some(path.as_path()),
            Source::Typed(_) => None,
        })
    }

    /// Whether some patterns come from standard input.
    pub fn reads_standard_input(&self) -> bool {
        self.files().any(input::is_standard_input)
    }

    /// Whether a pattern on the command line holds a line feed as such.
    pub fn has_typed_line_feed(&self) -> bool {
        let has = |source: &_| matches!(source, Source::Typed(p) if p.as_bytes().contains(&b'\n'));
        self.sources.iter().any(has)
    }

    /// Reads the patterns as plain lists, and warns of what looks unintended.
    pub fn load(&self) -> anyhow::Result<Patterns> {
        self.load_as(ReadOptions::default()).map(|(patterns, _)| patterns)
    }

    /// Reads the patterns, and warns once of each thing that looks unintended. Also returns the
    /// warnings that are due only if nothing matches.
    pub fn load_as(&self, reading: ReadOptions) -> anyhow::Result<(Patterns, Vec<String>)> {
        // With several sources, a match says nothing about any one of them.
        let may_wait = self.sources.len() == 1 || reading.whole_lines;
        let mut patterns = Patterns::with(self.syntax, reading);
        let (mut reported, mut hints) = (Vec::new(), Vec::new());
        for source in &self.sources {
            let first = patterns.iter().len();
            let (name, warnings) = match source {
                Source::Typed(pattern) => {
                    patterns.contents.origins.start_source(first, None);
                    ("-e".into(), patterns.add_typed(pattern.as_bytes())?)
                }
                Source::File(path) => {
                    let name = input::name_of(path).display().to_string();
                    patterns.contents.origins.start_source(first, Some(&name));
                    let file = input::open(path).with_context(|| name.clone())?;
                    let size = file.metadata().map_or(0, |metadata| metadata.len() as usize);
                    let warnings = patterns.add_sized_file(file, size);
                    (name.clone(), warnings.context(name)?)
                }
            };
            for warning in warnings {
                let kind = std::mem::discriminant(&warning);
                if reported.contains(&kind) && warning != Warning::NoPattern {
                    continue;
                }
                reported.push(kind);
                if may_wait && warning.waits_for_no_match() {
                    hints.push(format!("{name}: {warning}"));
                } else {
                    status::warn(format_args!("{name}: {warning}"));
                }
            }
        }
        Ok((patterns, hints))
    }
}
