//! Adds the patterns of a file to a list, by the file's form.

use std::io::Read;
use std::ops::Range;

use anyhow::Context;
use memchr::{memchr, memchr3_iter};

use super::list::{ListEntry, ListFormat, Patterns};
use super::shape::{is_colored, shape_warning};
use super::syntax::{Syntax, first_line, lines, trimmed};
use super::table::Columns;
use super::text::ListText;
use super::warning::Warning;
use super::{fasta, hosts, refang, split};
use crate::io::buffer::Buffer;
use crate::io::input::{Encoding, Expectation, UTF8_MARK};

/// Whether a list needs `--split` is judged by this many of its bars, semicolons and commas.
const SAMPLE_SEPARATORS: usize = 1000;

impl Patterns {
    /// Adds the patterns of a file.
    pub fn add_file(&mut self, file: impl Read) -> anyhow::Result<Vec<Warning>> {
        self.add_sized_file(file, 0)
    }

    /// [`Self::add_file`], which is quicker for knowing the file's rough `size`.
    pub fn add_sized_file(&mut self, file: impl Read, size: usize) -> anyhow::Result<Vec<Warning>> {
        let (encoding, known) = (self.syntax.pattern_encoding, self.contents.patterns.len());
        let (misread, mut warnings);
        if self.reading.columns.is_some() || self.reading.format.is_some() {
            let mut buffer = Buffer::default();
            let read = ListText::read(file, size, encoding, (&mut buffer, 0))?;
            let text = &buffer[read.place.clone()];
            misread = read.encoding_warning(text, self.reading.searched);
            warnings = self.add_structured(text).map_err(|error| match &misread {
                Some(warning) => error.context(warning.to_string()),
                None => error,
            })?;
        } else {
            let read = ListText::read(file, size, encoding, self.contents.patterns.free_space())?;
            let text = &self.contents.patterns.raw()[read.place.clone()];
            misread = read.encoding_warning(text, self.reading.searched);
            warnings = self.add_lines(read.place)?;
        }
        // Scripts give grep empty lists on purpose.
        let may_be_empty = self.reading.as_grep && self.reading.columns.is_none();
        if self.contents.patterns.len() == known && !may_be_empty {
            warnings.retain(|warning| matches!(warning, Warning::NotHosts { .. }));
            return Ok(warnings.into_iter().chain([Warning::NoPattern]).collect());
        }
        // To compare the lines of two lists is an ordinary thing to do.
        if !self.reading.whole_lines {
            if !warnings.iter().any(Warning::is_about_whole_lines) {
                warnings.extend(self.split_warning(known));
            }
            warnings.extend(self.refang_warning(known));
        }
        // These explain all else that looks odd.
        if let Some(Warning::UnmarkedUtf16(_)) = misread {
            warnings.clear();
        } else if matches!(warnings.first(), Some(Warning::Json | Warning::WebPage)) {
            warnings.truncate(1);
        }
        warnings.extend(misread);
        Ok(warnings)
    }

    fn add_structured(&mut self, text: &[u8]) -> anyhow::Result<Vec<Warning>> {
        match (self.reading.columns.clone(), self.reading.format) {
            (Some(columns), _) => self.add_table(text, &columns),
            (None, Some(ListFormat::Hosts)) => self.add_hosts(text),
            (None, Some(ListFormat::FastaOrLines)) if !fasta::starts_with_header(text) => {
                let (buffer, start) = self.contents.patterns.free_space();
                let place = start..start + text.len();
                buffer.grow_to(place.end + 1)?;
                buffer[place.clone()].copy_from_slice(text);
                self.add_lines(place)
            }
            (None, _) => {
                fasta::read(text, |line, name, text| {
                    self.add_entry(ListEntry {
                        text,
                        label: Some(name),
                        line,
                        ..ListEntry::default()
                    })
                })?;
                Ok(Vec::new())
            }
        }
    }

    fn add_hosts(&mut self, text: &[u8]) -> anyhow::Result<Vec<Warning>> {
        let (mut first_skipped, mut skipped) = (None, 0);
        for (line, text) in (1..).zip(lines(text)) {
            let text = if self.reading.refang { refang::refang(text) } else { text.into() };
            let Some(names) = hosts::names(&text) else {
                (first_skipped, skipped) = (first_skipped.or(Some(line)), skipped + 1);
                continue;
            };
            for name in names {
                self.add_entry(ListEntry { text: name.as_bytes(), line, ..ListEntry::default() })?;
            }
        }
        let is_defanged = || !self.reading.refang && refang::first_defanged(text).is_some();
        let warning = |line| Warning::NotHosts { line, skipped, is_defanged: is_defanged() };
        Ok(first_skipped.map(warning).into_iter().collect())
    }

    fn add_table(&mut self, text: &[u8], columns: &Columns) -> anyhow::Result<Vec<Warning>> {
        let (trim, separators) = (self.syntax.trim, self.reading.separators.clone());
        let (patterns, labels) = (columns.patterns.len(), columns.labels.len());
        let (mut padded, mut label) = (None, Vec::new());
        let mut warnings = columns.read(text, &separators, |line, cells| {
            let cell = |place| cells.get(place).map(|it| if trim { bare(it) } else { it });
            let is_padded = |(place, cell): (usize, &[u8])| match place < patterns {
                true => separators.is_empty() && bare(cell).len() != self.significant_len(cell),
                false => bare(cell).len() != cell.len(),
            };
            if !trim && padded.is_none() && cells.iter().enumerate().any(is_padded) {
                padded = Some(Warning::Padded { line });
            }
            join_label(
                (patterns..patterns + labels).map(|it| cell(it).unwrap_or_default()),
                &mut label,
            );
            let label = (labels > 0).then_some(&label[..]);
            let replacement = cell(patterns + labels).unwrap_or_default();
            for text in (0..patterns).filter_map(cell).filter(|text| !bare(text).is_empty()) {
                self.add_entry(ListEntry { text, label, replacement, line })
                    .with_context(|| format!("line {line}"))?;
            }
            Ok(())
        })?;
        warnings.retain(|warning| match warning {
            Warning::Backslash { .. } => !self.syntax.escapes,
            Warning::BrokenCell { .. } => !separators.has(b'\n'),
            Warning::Ragged { .. } => separators.is_empty(),
            _ => true,
        });
        warnings.extend(padded.into_iter().chain(is_colored(text).then_some(Warning::Colored)));
        Ok(warnings)
    }

    /// Makes patterns of the lines at `place` in the patterns' own buffer. They stay where they
    /// are until something between them has to go.
    fn add_lines(&mut self, place: Range<usize>) -> anyhow::Result<Vec<Warning>> {
        let Syntax { escapes, trim, pattern_encoding } = self.syntax;
        let has_marks = !matches!(pattern_encoding, Encoding::None);
        let text = &self.contents.patterns.raw()[place.clone()];
        self.contents.profile.add_punctuation(text);
        let ascii = encoding_rs::Encoding::ascii_valid_up_to(text);
        let is_utf8 = encoding_rs::Encoding::utf8_valid_up_to(&text[ascii..]) == text.len() - ascii;
        let shape = shape_warning(text, self.reading.whole_lines, &self.reading.separators);
        let splits = !self.reading.separators.is_empty();
        // Labels come from an earlier file, and each pattern must get one.
        let is_verbatim =
            !(escapes || splits || self.reading.refang || self.contents.labels.is_some());
        let (mut has_utf8, is_plain) = (ascii < text.len(), is_utf8 && is_verbatim);
        let (mut padded, mut blank, mut typed) = (None, None, Vec::new());
        let (mut shortest, mut longest) = (usize::MAX, 0);
        let known = self.contents.patterns.len();
        // Most lists need nothing done to any line.
        let clean_len = if is_plain { memchr(b'\r', text).unwrap_or(text.len()) } else { 0 };
        let mut start = self.contents.patterns.push_lines_in_place(
            place.start..place.start + clean_len,
            |line| {
                let is_clean = !line.is_empty() && trimmed(line).len() == line.len();
                if is_clean {
                    (shortest, longest) = (shortest.min(line.len()), longest.max(line.len()));
                }
                is_clean
            },
        )?;
        let mut number = self.contents.patterns.len() - known;
        if number > 0 {
            self.contents.origins.note(known, 1);
        }
        while start < place.end {
            let raw = self.contents.patterns.raw();
            let (len, ending) = first_line(&raw[start..place.end]);
            let mut line = start..start + len;
            (start, number) = (line.end + ending, number + 1);
            let mut bare = trimmed(&raw[line.clone()]);
            if bare.len() < len {
                // Files that were joined with `cat` have marks further down too.
                if has_marks && raw[line.clone()].starts_with(UTF8_MARK) {
                    line.start += UTF8_MARK.len();
                    bare = trimmed(&raw[line.clone()]);
                }
                if trim || splits {
                    line = line.start + bare.start..line.start + bare.end;
                } else if bare.len() < self.significant_len(&raw[line.clone()]) {
                    padded.get_or_insert(Warning::Padded { line: number });
                }
            }
            if line.is_empty() {
                blank = blank.or(self.add_blank(number));
            } else if is_verbatim {
                if is_plain {
                    shortest = shortest.min(line.len());
                } else {
                    self.contents.profile.expectation.add(&raw[line.clone()]);
                }
                longest = longest.max(line.len());
                self.contents.origins.note(self.contents.patterns.len(), number);
                self.contents.patterns.push_in_place(line)?;
            } else {
                // The patterns are never longer than their line, so they overwrite no later one.
                typed.clear();
                typed.extend(&raw[line]);
                self.add_entry(ListEntry { text: &typed, line: number, ..ListEntry::default() })
                    .with_context(|| format!("line {number}"))?;
            }
        }
        // What was beyond ASCII may have been trimmed.
        has_utf8 = has_utf8 && is_plain && self.iter().skip(known).any(|it| !it.is_ascii());
        let profile = &mut self.contents.profile;
        profile.longest = profile.longest.max(longest);
        profile.expectation.utf8 |= has_utf8;
        profile.expectation.whole_characters |= shortest <= Expectation::SHORT_BYTES;
        Ok([shape, padded, blank].into_iter().flatten().collect())
    }

    /// The length of `pattern` without what the matcher trims.
    fn significant_len(&self, pattern: &[u8]) -> usize {
        let loose = self.reading.loose_spaces.then(|| str::from_utf8(pattern).ok()).flatten();
        loose.map_or(pattern.len(), |pattern| pattern.trim().len())
    }

    /// Looks among the patterns from index `first` on for one that holds several names.
    fn split_warning(&self, first: usize) -> Option<Warning> {
        let patterns = &self.contents.patterns;
        let (start, text) = patterns.joined_from(first);
        let mut places = memchr3_iter(b'|', b';', b',', text).take(SAMPLE_SEPARATORS);
        let mut previous = None;
        places.find_map(|at| {
            let index = patterns.index_at(start + at);
            if previous.replace(index) == Some(index) {
                return None;
            }
            // A bar that `--escapes` put there is meant.
            let typed = self.contents.spellings.as_ref().unwrap_or(patterns).get(index);
            let separator = split::likely_separator(typed)?;
            Some(Warning::Unsplit { line: self.contents.origins.line(index), separator })
        })
    }

    /// Looks among the patterns from index `first` on for one that is defanged.
    fn refang_warning(&self, first: usize) -> Option<Warning> {
        let (start, text) = self.contents.patterns.joined_from(first);
        let at = (!self.reading.refang).then(|| refang::first_defanged(text))??;
        let line = self.contents.origins.line(self.contents.patterns.index_at(start + at));
        Some(Warning::Defanged { line })
    }
}

/// A cell without its padding.
fn bare(cell: &[u8]) -> &[u8] {
    match &cell[trimmed(cell)] {
        // After a space, as in `a, "b"`, the reader takes a quote for text.
        [b'"', inner @ .., b'"'] if cell[0] == b' ' => inner,
        bare => bare,
    }
}

/// Makes one label of `cells`. Tabs part several, so their own tabs become spaces.
fn join_label<'c>(cells: impl ExactSizeIterator<Item = &'c [u8]>, label: &mut Vec<u8>) {
    let has_several = cells.len() > 1;
    label.clear();
    for cell in cells {
        label.extend(cell.iter().map(|&it| if it == b'\t' && has_several { b' ' } else { it }));
        label.push(b'\t');
    }
    label.pop();
}
