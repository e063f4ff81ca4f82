//! The flags that give a list and its options, and the building of a [`Dictionary`] from them.

use std::cell::RefCell;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, anyhow, ensure};
use pmatch::{Error, MatchKind, Matcher, Options};

use super::context::is_literal;
use super::loaded::Dictionary;
use crate::app::output::escape_controls;
use crate::app::status;
use crate::io::input::{self, Encoding};
use crate::list::compiled::{self, Compiled, CompiledFile};
use crate::list::matching::{MatchingArgs, read_sets};
use crate::list::patterns::{
    Column, Columns, Contents, ListFormat, Origins, PatternArgs, ReadOptions, Separators, Strings,
};
use crate::list::prune;

/// The flags that say what the patterns are and how they match.
#[derive(clap::Args)]
pub struct DictionaryArgs {
    #[command(flatten, next_help_heading = "Patterns")]
    pub patterns: PatternArgs,

    /// Read pattern files as tables, and take this column: a name in the header, or a number
    ///
    /// Cells are parted by commas, semicolons, tabs or bars, and may be quoted. A name is matched
    /// in any case, and the rows down to its header are skipped. Numbers count from 1. If it
    /// is repeated, each of the columns gives patterns.
    #[arg(long, value_name = "NAME|N", requires = "pattern_files")]
    pub column: Vec<Column>,

    /// A cell or a line holds several patterns, parted by any of these characters
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    split: Vec<String>,

    /// Read pattern files in this form
    #[arg(long, value_name = "FORMAT", requires = "pattern_files")]
    #[arg(conflicts_with_all = ["column", "split"])]
    pub list_format: Option<ListFormat>,

    /// Restore defanged patterns, such as hxxp://b[.]test and ann[at]b[dot]test
    #[arg(long)]
    refang: bool,

    /// Take the patterns and their options from a file that `pmatch compile` wrote
    #[arg(long = "dictionary", value_name = "FILE", group = "word_edges")]
    #[arg(conflicts_with_all = [
        "patterns", "pattern_files", "column", "split", "list_format", "refang", "escapes", "trim",
        "pattern_encoding", "except", "except_file",
    ])]
    compiled: Vec<PathBuf>,

    #[command(flatten, next_help_heading = "Matching")]
    pub matching: MatchingArgs,

    /// Drop the occurrences that lie within an occurrence of this; it may be repeated
    #[arg(long, value_name = "PATTERN", allow_hyphen_values = true)]
    except: Vec<OsString>,

    /// A file with an exception on each line
    #[arg(long, value_name = "FILE")]
    except_file: Vec<PathBuf>,
}

/// What a search will ask of the matcher.
#[derive(Clone, Copy, PartialEq)]
pub enum Purpose {
    /// The matches of this kind.
    Matches(MatchKind),
    /// Only whether a line has a match, which is the same for every kind.
    AnyMatch,
    /// Only whether a match covers a line, which leftmost first could hide.
    WholeLines,
}

/// What a subcommand adds to the flags that all share.
pub struct Request<'a> {
    /// From [`DictionaryArgs::read_compiled`]. With it, the fields below `purpose` are unused.
    pub compiled: Option<Compiled<'a>>,
    pub purpose: Purpose,
    /// See [`ReadOptions::as_grep`].
    pub as_grep: bool,
    pub whole_lines: bool,
    pub label_columns: Vec<Column>,
    pub replace_column: Option<Column>,
    /// The encoding of the searched files.
    pub searched: Encoding,
}

impl DictionaryArgs {
    /// Whether no flag gives patterns, so that the first operand must.
    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.compiled.is_empty()
    }

    /// The files that hold the patterns and the exceptions.
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        let others = self.except_file.iter().chain(&self.compiled).map(PathBuf::as_path);
        self.patterns.files().chain(others)
    }

    pub fn reads_standard_input(&self) -> bool {
        self.files().any(input::is_standard_input)
    }

    pub fn read_compiled(&self) -> anyhow::Result<Option<CompiledFile>> {
        ensure!(
            self.compiled.len() <= 1,
            "--dictionary takes one file; compile the lists into one"
        );
        self.compiled.first().map(|path| CompiledFile::read(path)).transpose()
    }

    /// Reads the list, warns of what looks unintended, and builds the matcher.
    pub fn load(&self, request: Request) -> anyhow::Result<Dictionary> {
        let flags = self.matching.read(self.patterns.syntax.escapes)?;
        if let Some(compiled) = &request.compiled {
            if let Some(flag) = flags.contradiction(compiled.reader.options())? {
                return Err(compiled.contradicted_by(flag));
            }
            return load_compiled(compiled, request.purpose);
        }
        let (options, Request { purpose, as_grep, .. }) = (flags.options(), &request);
        let reading = self.reading(&request, options)?;
        ensure!(
            !(self.patterns.reads_standard_input()
                && self.except_file.iter().any(|path| input::is_standard_input(path))),
            "standard input cannot hold both the patterns and the exceptions"
        );
        let exceptions = self.read_exceptions(reading.clone()).context("the exceptions")?;
        let (patterns, no_match_warnings) = self.patterns.load_as(reading)?;
        if !as_grep && self.patterns.has_typed_line_feed() {
            status::warn(
                "a pattern holds line feeds, and matches only where all of its lines follow each \
                 other; give a list with -f, or write \\n with --escapes if that is meant",
            );
        }
        let Contents { patterns, spellings, labels, replacements, origins, mut profile } =
            patterns.into_contents();

        profile.expectation.utf8 |= exceptions.profile.expectation.utf8;
        profile.expectation.legacy |= exceptions.profile.expectation.legacy;

        let patterns = RefCell::new(patterns);
        let matcher =
            build(&patterns, &exceptions.patterns, options, *purpose).map_err(|error| {
                if let Error::InvalidException { .. } = error {
                    let spellings = exceptions.spellings.as_ref().unwrap_or(&exceptions.patterns);
                    return explain(error, options, spellings, &exceptions.origins);
                }
                explain(error, options, spellings.as_ref().unwrap_or(&patterns.borrow()), &origins)
            })?;
        let dictionary = Dictionary {
            matcher,
            profile,
            labels,
            labels_have_columns: request.label_columns.len() > 1,
            replacements,
            spellings,
            sparse_matcher: OnceLock::new(),
            origins,
            repeats: OnceLock::new(),
            no_match_warnings,
        };
        dictionary.warn_of_conflicts("replacements", dictionary.replacements.as_ref(), "");
        Ok(dictionary)
    }

    /// Exceptions are read as the patterns are, except that their files are never tables.
    fn read_exceptions(&self, reading: ReadOptions) -> anyhow::Result<Contents> {
        let format = reading.format.map(|format| match format {
            ListFormat::Fasta => ListFormat::FastaOrLines,
            other => other,
        });
        let reading =
            ReadOptions { as_grep: false, whole_lines: false, columns: None, format, ..reading };
        let sources = PatternArgs::new(&self.except, &self.except_file, self.patterns.syntax);
        let (exceptions, warnings) = sources.load_as(reading)?;
        // A match says nothing about whether the exceptions work.
        warnings.iter().for_each(status::warn);
        if sources.has_typed_line_feed() {
            status::warn(
                "an exception holds line feeds, and is not a list; give one with --except-file",
            );
        }
        Ok(exceptions.into_contents())
    }

    fn reading(&self, request: &Request, options: Options) -> anyhow::Result<ReadOptions> {
        let separators = read_sets("--split", &self.split, self.patterns.syntax.escapes)?;
        ensure!(separators.iter().all(|set| !set.is_empty()), "--split needs a character");
        Ok(ReadOptions {
            as_grep: request.as_grep,
            whole_lines: request.whole_lines,
            loose_spaces: options.loose_spaces,
            columns: (!self.column.is_empty()).then(|| Columns {
                patterns: self.column.clone(),
                labels: request.label_columns.clone(),
                replacement: request.replace_column.clone(),
            }),
            format: self.list_format,
            separators: Separators::new(&separators.concat()),
            refang: self.refang,
            searched: request.searched,
        })
    }
}

fn load_compiled(compiled: &Compiled, purpose: Purpose) -> anyhow::Result<Dictionary> {
    let reader = &compiled.reader;
    let kind = match purpose {
        Purpose::Matches(kind) => kind,
        Purpose::AnyMatch => reader.options().kind,
        Purpose::WholeLines => MatchKind::All,
    };
    Ok(Dictionary {
        matcher: reader.matcher_of_kind(kind).with_context(|| compiled.name.to_owned())?,
        profile: compiled.profile(),
        labels: compiled::copy(reader.labels())?,
        labels_have_columns: compiled.labels_have_columns(),
        replacements: compiled::copy(reader.replacements())?,
        spellings: compiled::copy(pmatch::__private::spellings(reader))?,
        sparse_matcher: OnceLock::new(),
        origins: Origins::default(),
        repeats: OnceLock::new(),
        no_match_warnings: Vec::new(),
    })
}

fn build(
    patterns: &RefCell<Strings>,
    exceptions: &Strings,
    options: Options,
    purpose: Purpose,
) -> Result<Matcher, Error> {
    let mut builder = options.builder();
    match purpose {
        Purpose::Matches(kind) => builder = builder.kind(kind),
        Purpose::AnyMatch
            if is_literal(options) && !options.whole_words && exceptions.is_empty() =>
        {
            // Pruning changes the indexes that errors give, so the whole list is checked.
            let patterns = patterns.borrow();
            if let Ok(Some(essential)) = prune::essential(patterns.iter(), builder) {
                builder.check(patterns.iter())?;
                return builder.build(essential);
            }
        }
        Purpose::AnyMatch | Purpose::WholeLines => {}
    }
    builder.build_except(Strings::drain(patterns), exceptions.iter())
}

/// Adds the text, file and line of the pattern that `error` is about.
fn explain(
    error: Error,
    options: Options,
    spellings: &Strings,
    origins: &Origins,
) -> anyhow::Error {
    let shown = |index| escape_controls(spellings.get(index));
    let (index, explained) = match error {
        Error::InvalidUtf8 { index } => (
            index,
            anyhow!(
                "{} needs patterns in UTF-8, but pattern {index} is \"{}\"; \
                 --pattern-encoding names the encoding of a pattern file",
                match options {
                    Options { hosts: true, .. } => "--hosts",
                    Options { ignore_case: true, .. } => "-i",
                    _ => "loose matching",
                },
                shown(index)
            ),
        ),
        Error::IgnoredPattern { index }
        | Error::PatternTooShort { index, .. }
        | Error::InvalidException { index } => (index, anyhow!("{error}: \"{}\"", shown(index))),
        Error::PatternTooLong { index } => (index, error.into()),
        _ => return error.into(),
    };
    match origins.place(index) {
        Some(place) => explained.context(place),
        None => explained,
    }
}
