//! From a list and the options of matching to a matcher, for every subcommand that searches.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::OnceLock;

use anyhow::{Context, anyhow, ensure};
use pmatch::{Error, MatchKind, Matcher, Options};

use crate::app::output::escape_controls;
use crate::app::status;
use crate::io::input::{self, Encoding};
use crate::list::compiled::{self, Compiled, CompiledFile};
use crate::list::hints::{self, OptionHints};
use crate::list::matching::{MatchingArgs, read_sets};
use crate::list::patterns::{
    Column, Columns, ListFormat, Origins, Parts, PatternArgs, Profile, Reading, Separators, Strings,
};
use crate::list::{prune, repeats};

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
        "pattern_encoding",
    ])]
    compiled: Vec<PathBuf>,

    #[command(flatten, next_help_heading = "Matching")]
    pub matching: MatchingArgs,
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
    pub label_columns: Vec<Column>,
    pub replace_column: Option<Column>,
    /// The encoding of the searched files.
    pub searched: Encoding,
}

/// A matcher, and all else that a search needs of the list.
pub struct Dictionary {
    pub matcher: Matcher,
    pub profile: Profile,
    pub labels: Option<Strings>,
    /// Tabs in the labels part their columns, and are not part of the text.
    labels_have_columns: bool,
    /// One for each pattern, or one for all.
    pub replacements: Option<Strings>,
    /// The patterns as they were written, if `--escapes` makes that differ.
    pub spellings: Option<Strings>,
    /// What a search by lines uses in place of `matcher`, once matches have been too many.
    pub sparse_matcher: OnceLock<Option<Matcher>>,
    origins: Origins,
    /// From [`repeats::repeats`], once something needs them.
    repeats: OnceLock<Vec<(usize, usize)>>,
    /// Warnings that are due if nothing matches.
    no_match_warnings: Vec<String>,
}

/// A pattern's label.
#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub text: &'a [u8],
    /// It is several cells, parted by tabs.
    pub has_columns: bool,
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
        let flags = self.matching.read(self.patterns.syntax.escapes)?;
        if let Some(compiled) = &request.compiled {
            if let Some(flag) = flags.contradiction(compiled.reader.options())? {
                return Err(compiled.contradicted_by(flag));
            }
            return load_compiled(compiled, request.purpose);
        }
        let (options, Request { purpose, as_grep, .. }) = (flags.options(), &request);
        let reading = self.reading(&request, options)?;
        let (patterns, no_match_warnings) = self.patterns.load_as(reading)?;
        if !as_grep && self.patterns.has_typed_line_feed() {
            status::warn(
                "a pattern holds line feeds, and matches only where all of its lines follow each \
                 other; give a list with -f, or write \\n with --escapes if that is meant",
            );
        }
        let Parts { patterns, spellings, labels, replacements, origins, profile } =
            patterns.into_parts();

        let patterns = RefCell::new(patterns);
        let matcher = build(&patterns, options, *purpose).map_err(|error| {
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

    fn reading(&self, request: &Request, options: Options) -> anyhow::Result<Reading> {
        let separators = read_sets("--split", &self.split, self.patterns.syntax.escapes)?;
        ensure!(separators.iter().all(|set| !set.is_empty()), "--split needs a character");
        Ok(Reading {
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
        spellings: compiled::copy(reader.spellings())?,
        sparse_matcher: OnceLock::new(),
        origins: Origins::default(),
        repeats: OnceLock::new(),
        no_match_warnings: Vec::new(),
    })
}

fn build(
    patterns: &RefCell<Strings>,
    options: Options,
    purpose: Purpose,
) -> Result<Matcher, Error> {
    let mut builder = options.builder();
    match purpose {
        Purpose::Matches(kind) => builder = builder.kind(kind),
        Purpose::AnyMatch if !(options.whole_words || options.drops_chars()) => {
            // Pruning changes the indexes that errors give, so the whole list is checked.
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
                if options.ignore_case { "-i" } else { "loose matching" },
                shown(index)
            ),
        ),
        Error::IgnoredPattern { index } => (index, anyhow!("{error}: \"{}\"", shown(index))),
        Error::PatternTooLong { index } => (index, error.into()),
        _ => return error.into(),
    };
    match origins.place(index) {
        Some(place) => explained.context(place),
        None => explained,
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

    #[inline]
    pub fn label(&self, index: usize) -> Option<Label<'_>> {
        let has_columns = self.labels_have_columns;
        self.labels.as_ref().map(|labels| Label { text: labels.get(index), has_columns })
    }

    /// For each pattern that equals an earlier one, the index of the first such and its own.
    pub fn repeats(&self) -> &[(usize, usize)] {
        self.repeats.get_or_init(|| repeats::repeats(&self.matcher))
    }

    /// The labels of each pattern that has several, because equal patterns bring their own.
    pub fn multiple_labels(&self) -> BTreeMap<usize, Vec<&[u8]>> {
        let Some(labels) = &self.labels else { return BTreeMap::new() };
        let with_labels = |(first, others): (usize, Vec<usize>)| {
            (first, [first].into_iter().chain(others).map(|index| labels.get(index)).collect())
        };
        repeats::conflicts(self.repeats(), labels).into_iter().map(with_labels).collect()
    }

    /// For output that has room for only one label of a pattern.
    pub fn warn_of_lost_labels(&self) {
        self.warn_of_conflicts("labels", self.labels.as_ref(), "; --json has them all");
    }

    fn warn_of_conflicts(&self, noun: &str, values: Option<&Strings>, advice: &str) {
        let Some(values) = values else { return };
        let conflicts = repeats::conflicts(self.repeats(), values);
        let Some((&first, others)) = conflicts.first_key_value() else { return };
        let shown = |index| {
            let place = self.origins.place(index).map(|place| format!(" ({place})"));
            format!("\"{}\"{}", escape_controls(values.get(index)), place.unwrap_or_default())
        };
        status::warn(format_args!(
            "{} {} different {noun}, of which the first is used: \"{}\" has {} and {}{advice}",
            conflicts.len(),
            if conflicts.len() == 1 { "pattern has" } else { "patterns have" },
            escape_controls(self.spelling(first)),
            shown(first),
            shown(others[0]),
        ));
    }

    /// The most bytes of text that a match and the test of its edges depend on, if that is small.
    #[inline]
    pub fn longest_match(&self) -> Option<usize> {
        let options = self.matcher.options();
        let is_small = !(options.drops_chars() || options.unspaced) && options.joiners.is_empty();
        // Beyond ASCII, a character has two to four bytes, and so have its other cases.
        is_small.then_some(self.profile.longest * if options.ignore_case { 2 } else { 1 })
    }

    /// Whether what matches in one line can depend on another.
    pub fn spans_lines(&self) -> bool {
        self.profile.has_line_feed || self.matcher.options().loose_spaces || self.a_set_holds('\n')
    }

    /// Fails if a search by lines that end in `terminator` could not do what the sets ask.
    pub fn check_for_lines(&self, terminator: u8) -> anyhow::Result<()> {
        ensure!(
            !self.a_set_holds(terminator.into()),
            "each line is searched alone, so --ignore-chars and --joiners cannot hold the end of \
             a line; `pmatch search` without --lines finds matches across lines"
        );
        Ok(())
    }

    fn a_set_holds(&self, member: char) -> bool {
        let Options { ignore_chars, joiners, .. } = self.matcher.options();
        ignore_chars.contains(member) || joiners.contains(member)
    }

    /// Warns of an option that the patterns seem to need, and returns what can tell the same of
    /// a text.
    pub fn option_hints(&self, by_lines: bool) -> OptionHints<'_> {
        self.warn_of_unspaced_words();
        OptionHints::new(&self.matcher, self.profile, by_lines)
    }

    pub fn warn_of_unspaced_words(&self) {
        let Options { whole_words, unspaced, .. } = self.matcher.options();
        if self.profile.expectation.utf8 && whole_words && !unspaced {
            hints::warn_of_unspaced_words(&self.matcher);
        }
    }

    /// Says what in the list may be the reason that nothing matched.
    pub fn warn_of_no_match(&self) {
        self.no_match_warnings.iter().for_each(status::warn);
    }
}
