//! From a list and the options of matching to a matcher, for every subcommand that searches.

use std::cell::RefCell;
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Context, anyhow, ensure};
use pmatch::{Error, MatchKind, Matcher};

use crate::app::output::escape_controls;
use crate::app::status;
use crate::io::input::{self, Encoding};
use crate::list::compiled::{self, Compiled, CompiledFile};
use crate::list::hints::{self, OptionHints};
use crate::list::matching::Matching;
use crate::list::patterns::{Column, Columns, Parts, PatternArgs, Profile, Reading, Strings};
use crate::list::prune;

/// The flags that say what the patterns are and how they match.
#[derive(clap::Args)]
pub struct DictionaryArgs {
    #[command(flatten, next_help_heading = "Patterns")]
    pub patterns: PatternArgs,

    /// Read pattern files as tables, and take this column: a name in the header, or a number
    ///
    /// Cells are parted by commas, semicolons, tabs or bars, and may be quoted. A name is matched
    /// in any case, and the rows down to its header are skipped. Numbers count from 1.
    #[arg(long, value_name = "NAME|N", requires = "pattern_files")]
    pub column: Option<Column>,

    /// Take the patterns and their options from a file that `pmatch compile` wrote
    #[arg(long = "dictionary", value_name = "FILE", group = "word_edges")]
    #[arg(conflicts_with_all = [
        "patterns", "pattern_files", "column", "escapes", "trim", "pattern_encoding",
    ])]
    compiled: Vec<PathBuf>,

    #[command(flatten, next_help_heading = "Matching")]
    pub matching: Matching,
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
    /// From [`DictionaryArgs::read_compiled`]. With it, only the purpose counts.
    pub compiled: Option<Compiled<'a>>,
    pub purpose: Purpose,
    /// See [`Reading::as_grep`].
    pub as_grep: bool,
    pub whole_lines: bool,
    pub label_column: Option<Column>,
    pub replace_column: Option<Column>,
    /// The encoding of the searched files.
    pub searched: Encoding,
}

/// A matcher, and all else that a search needs of the list.
pub struct Dictionary {
    pub matcher: Matcher,
    /// The options that the matcher was built with.
    pub matching: Matching,
    pub profile: Profile,
    pub labels: Option<Strings>,
    /// One for each pattern, or one for all.
    pub replacements: Option<Strings>,
    /// The patterns as they were written, if `--escapes` makes that differ.
    pub spellings: Option<Strings>,
    /// What a search by lines uses in place of `matcher`, once matches have been too many.
    pub sparse_matcher: OnceLock<Option<Matcher>>,
    /// Warnings that are due if nothing matches.
    no_match_warnings: Vec<String>,
}

impl DictionaryArgs {
    /// Whether no flag gives patterns, so that the first operand must.
    pub fn is_empty(&self) -> bool {
        self.patterns.is_empty() && self.compiled.is_empty()
    }

    pub fn reads_standard_input(&self) -> bool {
        self.patterns
            .files()
            .chain(self.compiled.iter().map(PathBuf::as_path))
            .any(input::is_standard_input)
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
        let Request {
            purpose, as_grep, whole_lines, label_column, replace_column, searched, ..
        } = request;
        if let Some(compiled) = &request.compiled {
            return self.load_compiled(compiled, purpose);
        }
        let columns = self.column.clone().map(|pattern| Columns {
            pattern,
            label: label_column,
            replacement: replace_column,
        });
        let matching = self.matching.read_sets(self.patterns.syntax.escapes)?;
        let loose_spaces = matching.loose_spaces;
        let reading = Reading { as_grep, whole_lines, loose_spaces, columns, searched };
        let (patterns, no_match_warnings) = self.patterns.load_as(reading)?;
        if !as_grep && self.patterns.has_typed_line_feed() {
            status::warn(
                "a pattern holds line feeds, and matches only where all of its lines follow each \
                 other; give a list with -f, or write \\n with --escapes if that is meant",
            );
        }
        let Parts { patterns, spellings, labels, replacements, profile } = patterns.into_parts();

        let patterns = RefCell::new(patterns);
        let matcher = build(&patterns, &matching, purpose).map_err(|error| {
            explain(error, &matching, spellings.as_ref().unwrap_or(&patterns.borrow()))
        })?;
        Ok(Dictionary {
            matcher,
            matching,
            profile,
            labels,
            replacements,
            spellings,
            sparse_matcher: OnceLock::new(),
            no_match_warnings,
        })
    }

    fn load_compiled(&self, compiled: &Compiled, purpose: Purpose) -> anyhow::Result<Dictionary> {
        let (reader, options) = (&compiled.reader, compiled.reader.options());
        let matching = Matching::of(options);
        if let Some(flag) = self.matching.contradiction(&matching) {
            return Err(compiled.contradicted_by(flag));
        }
        let kind = match purpose {
            Purpose::Matches(kind) => kind,
            Purpose::AnyMatch => options.kind,
            Purpose::WholeLines => MatchKind::All,
        };
        Ok(Dictionary {
            matcher: reader.matcher_of_kind(kind).with_context(|| compiled.name.to_owned())?,
            matching,
            profile: compiled.profile(),
            labels: compiled::copy(reader.labels())?,
            replacements: compiled::copy(reader.replacements())?,
            spellings: compiled::copy(reader.spellings())?,
            sparse_matcher: OnceLock::new(),
            no_match_warnings: Vec::new(),
        })
    }
}

fn build(
    patterns: &RefCell<Strings>,
    matching: &Matching,
    purpose: Purpose,
) -> Result<Matcher, Error> {
    let mut builder = matching.builder();
    match purpose {
        Purpose::Matches(kind) => builder = builder.kind(kind),
        Purpose::AnyMatch if !(matching.whole_words || matching.is_loose()) => {
            // Pruning changes the indexes by which a fault is told, so the whole list tells it.
            let patterns = patterns.borrow();
            if let Ok(Some(essential)) = prune::essential(patterns.iter(), builder) {
                builder.check(patterns.iter())?;
                return builder.build(essential);
            }
        }
        Purpose::AnyMatch | Purpose::WholeLines => {}
    }
    builder.build(Strings::drain(patterns))
}

fn explain(error: Error, matching: &Matching, spellings: &Strings) -> anyhow::Error {
    match error {
        Error::InvalidUtf8 { index } => anyhow!(
            "{} needs patterns in UTF-8, but pattern {index} is \"{}\"; \
             --pattern-encoding names the encoding of a pattern file",
            if matching.ignore_case { "-i" } else { "loose matching" },
            escape_controls(spellings.get(index))
        ),
        Error::IgnoredPattern { index } => {
            anyhow!("{error}: \"{}\"", escape_controls(spellings.get(index)))
        }
        _ => error.into(),
    }
}

impl Dictionary {
    /// A pattern as the user wrote it. Only for [`Purpose::Matches`].
    pub fn spelling(&self, index: usize) -> &[u8] {
        self.spellings.as_ref().map_or_else(|| self.matcher.pattern(index), |it| it.get(index))
    }

    /// What the list has in the place of a pattern.
    #[inline]
    pub fn replacement(&self, index: usize) -> Option<&[u8]> {
        self.replacements.as_ref().map(|given| given.get(index.min(given.len() - 1)))
    }

    /// The most bytes of text that a match and the test of its edges depend on, if that is small.
    pub fn longest_match(&self) -> Option<usize> {
        let Matching { ignore_case, unspaced, joiners, .. } = &self.matching;
        let is_small = !(self.matching.is_loose() || *unspaced) && joiners.is_empty();
        // Beyond ASCII, a character has two to four bytes, and so have its other cases.
        is_small.then_some(self.profile.longest * if *ignore_case { 2 } else { 1 })
    }

    /// Whether what matches in one line can depend on another.
    pub fn spans_lines(&self) -> bool {
        self.profile.has_line_feed || self.matching.loose_spaces || self.matching.a_set_holds('\n')
    }

    /// Warns of an option that the patterns seem to need, and returns what can tell the same of
    /// a text.
    pub fn option_hints(&self) -> Option<OptionHints<'_>> {
        let Self { matcher, matching, profile, .. } = self;
        let has_utf8 = profile.expectation.utf8;
        self.warn_of_unspaced_words();
        (!matching.normalizes()).then(|| {
            OptionHints::new(matcher, has_utf8, matching.ignore_case, matching.loose_spaces)
        })
    }

    pub fn warn_of_unspaced_words(&self) {
        if self.profile.expectation.utf8 && self.matching.whole_words && !self.matching.unspaced {
            hints::warn_of_unspaced_words(&self.matcher);
        }
    }

    /// Says what in the list may be the reason that nothing matched.
    pub fn warn_of_no_match(&self) {
        self.no_match_warnings.iter().for_each(status::warn);
    }
}
