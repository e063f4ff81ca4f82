//! A list of patterns, as it is gathered from its sources.

use std::borrow::Cow;

use anyhow::ensure;
use memchr::memchr;

use super::origins::Origins;
use super::profile::Profile;
use super::refang::refang;
use super::split::Separators;
use super::strings::Strings;
use super::syntax::{Syntax, trimmed, unescape};
use super::table::Columns;
use super::warning::Warning;
use crate::io::input::{Encoding, UTF8_MARK};

/// The forms of list files, other than lines and tables.
#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub enum ListFormat {
    /// The names in a hosts file, without addresses, comments or localhost
    Hosts,
    /// The sequence of each record, with its name as the label
    Fasta,
    /// FASTA if a file starts as such, or else lines.
    #[value(skip)]
    FastaOrLines,
}

/// How a list is read, beyond the [`Syntax`] of each pattern.
#[derive(Clone, Default)]
pub struct ReadOptions {
    /// As grep has it: a line feed parts typed patterns too, and a pattern may be empty.
    pub as_grep: bool,
    /// Patterns must match whole lines, so an empty one does no harm.
    pub whole_lines: bool,
    /// The matcher trims white space, so that does no harm either.
    pub loose_spaces: bool,
    /// Files are tables.
    pub columns: Option<Columns>,
    /// Files have this form, unless they are tables.
    pub format: Option<ListFormat>,
    /// These part the patterns within a cell, a line or an argument.
    pub separators: Separators,
    /// Defanged indicators are restored.
    pub refang: bool,
    /// The encoding of the searched files.
    pub searched: Encoding,
}

/// The patterns, and what goes with each of them.
#[derive(Default)]
pub struct Contents {
    /// None of them is empty.
    pub patterns: Strings,
    /// As they were written, if `--escapes` makes that differ.
    pub spellings: Option<Strings>,
    /// From FASTA, or from `--label-column`. Tabs part the cells of several columns.
    pub labels: Option<Strings>,
    /// From `--replace-column`.
    pub replacements: Option<Strings>,
    /// Where each was written.
    pub origins: Origins,
    /// What holds for all of them.
    pub profile: Profile,
}

/// A cell, a line or an argument, before it is split, refanged and unescaped.
#[derive(Clone, Copy, Default)]
pub(super) struct ListEntry<'a> {
    pub text: &'a [u8],
    pub label: Option<&'a [u8]>,
    pub replacement: &'a [u8],
    /// Its line in a file.
    pub line: usize,
}

/// A list of patterns, none of them empty.
pub struct Patterns {
    pub(super) syntax: Syntax,
    pub(super) reading: ReadOptions,
    pub(super) contents: Contents,
    /// The label of a pattern that has none: an empty cell for each column.
    blank_label: Vec<u8>,
}

impl Patterns {
    /// An empty list.
    pub fn new(syntax: Syntax) -> Self {
        Self::with(syntax, ReadOptions::default())
    }

    /// An empty list, for a subcommand with rules of its own.
    pub fn with(syntax: Syntax, reading: ReadOptions) -> Self {
        let columns = reading.columns.as_ref();
        let label_columns = columns.map_or(0, |it| it.labels.len());
        let contents = Contents {
            spellings: syntax.escapes.then(Strings::default),
            labels: (label_columns > 0).then(Strings::default),
            replacements: columns
                .and_then(|it| it.replacement.as_ref())
                .map(|_| Strings::default()),
            ..Contents::default()
        };
        Self {
            syntax,
            reading,
            contents,
            blank_label: vec![b'\t'; label_columns.saturating_sub(1)],
        }
    }

    /// The patterns, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.contents.patterns.iter()
    }

    /// All that has been added.
    pub fn into_contents(self) -> Contents {
        self.contents
    }

    /// Adds one pattern, as typed.
    pub fn add(&mut self, typed: &[u8]) -> anyhow::Result<()> {
        let text = if self.syntax.trim { &typed[trimmed(typed)] } else { typed };
        let known = self.contents.patterns.len();
        if !text.is_empty() {
            self.add_entry(ListEntry { text, ..ListEntry::default() })?;
        }
        ensure!(self.contents.patterns.len() > known, "pattern {known} is empty");
        Ok(())
    }

    /// Adds what one argument of the command line holds.
    pub fn add_typed(&mut self, typed: &[u8]) -> anyhow::Result<Vec<Warning>> {
        let Contents { replacements, profile, .. } = &mut self.contents;
        ensure!(replacements.is_none(), "--replace-column has no replacement for a typed pattern");
        if !self.reading.as_grep {
            return self.add(typed).map(|()| Vec::new());
        }
        if memchr(b'\n', typed).is_none() {
            let is_empty = typed.is_empty() || (self.syntax.trim && trimmed(typed).is_empty());
            profile.has_empty |= is_empty;
            return if is_empty { Ok(()) } else { self.add(typed) }.map(|()| Vec::new());
        }
        // This is `-e "$(cat list)"`, whose shell has taken the last line feed.
        let has_crlf = memchr::memmem::find(typed, b"\r\n").is_some();
        let typed = typed.strip_prefix(UTF8_MARK).unwrap_or(typed);
        let mut warning = None;
        for (number, line) in (1..).zip(typed.split(|&byte| byte == b'\n')) {
            let line = line.strip_suffix(b"\r").filter(|_| has_crlf).unwrap_or(line);
            if line.is_empty() || (self.syntax.trim && trimmed(line).is_empty()) {
                warning = warning.or(self.add_blank(number));
            } else {
                self.add(line)?;
            }
        }
        Ok(warning.into_iter().collect())
    }

    pub(super) fn add_blank(&mut self, line: usize) -> Option<Warning> {
        let is_pattern =
            self.reading.as_grep && !self.syntax.trim && self.reading.separators.is_empty();
        self.contents.profile.has_empty |= is_pattern;
        (is_pattern && !self.reading.whole_lines).then_some(Warning::BlankLine { line })
    }

    /// Adds the patterns of an entry that is not empty.
    pub(super) fn add_entry(&mut self, entry: ListEntry) -> anyhow::Result<()> {
        if self.reading.separators.is_empty() {
            return self.push(entry);
        }
        let pieces: Vec<_> = self.reading.separators.split(entry.text).collect();
        pieces.into_iter().try_for_each(|text| self.push(ListEntry { text, ..entry }))
    }

    fn push(
        &mut self,
        ListEntry { text, label, replacement, line }: ListEntry,
    ) -> anyhow::Result<()> {
        let Contents { patterns, spellings, labels, replacements, origins, profile } =
            &mut self.contents;
        let typed = if self.reading.refang { refang(text) } else { Cow::Borrowed(text) };
        let unescaped = self.syntax.escapes.then(|| unescape(&typed)).transpose()?;
        let pattern = unescaped.as_deref().unwrap_or(&typed);
        if label.is_some() && labels.is_none() {
            let labels = labels.insert(Strings::default());
            (0..patterns.len()).try_for_each(|_| labels.push(b""))?;
        }
        origins.note(patterns.len(), line);
        patterns.push(pattern)?;
        let label = label.unwrap_or(&self.blank_label);
        for (strings, string) in
            [(spellings, &*typed), (labels, label), (replacements, replacement)]
        {
            strings.as_mut().map_or(Ok(()), |strings| strings.push(string))?;
        }
        profile.add(pattern, &typed);
        Ok(())
    }
}
