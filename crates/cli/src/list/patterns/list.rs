//! A list of patterns, as it is gathered from its sources.

use std::io::Read;
use std::ops::Range;

use anyhow::{Context, ensure};
use memchr::{memchr, memchr2};

use super::shape::{is_colored, shape_warning};
use super::strings::Strings;
use super::syntax::{Syntax, trimmed, unescape};
use super::table::Columns;
use super::text::ListText;
use super::warning::Warning;
use crate::io::buffer::Buffer;
use crate::io::input::{Encoding, Expectation, UTF8_MARK};

/// What a subcommand adds to the [`Syntax`].
#[derive(Clone, Default)]
pub struct Reading {
    /// As grep has it: a line feed parts typed patterns too, and a pattern may be empty.
    pub as_grep: bool,
    /// Patterns must match whole lines, so an empty one does no harm.
    pub whole_lines: bool,
    /// The matcher trims white space, so that does no harm either.
    pub loose_spaces: bool,
    /// Files are tables.
    pub columns: Option<Columns>,
    /// The encoding of the searched files.
    pub searched: Encoding,
}

/// What a search needs to know about the patterns as a whole.
#[derive(Clone, Copy, Default)]
pub struct Profile {
    /// What they take for granted about the text. Escapes are bytes, and take nothing.
    pub expectation: Expectation,
    /// The length of the longest.
    pub longest: usize,
    /// One of them holds a line feed.
    pub has_line_feed: bool,
    /// grep's empty pattern was given. It takes no place in the list.
    pub has_empty: bool,
}

impl Profile {
    /// Takes one more pattern into account, and the way that it was written.
    #[inline]
    pub fn add(&mut self, pattern: &[u8], typed: &[u8]) {
        self.expectation.add(typed);
        self.expectation.utf16_mark |= matches!(pattern, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
        self.longest = self.longest.max(pattern.len());
        self.has_line_feed |= memchr(b'\n', pattern).is_some();
    }
}

/// The patterns, and what goes with each of them.
#[derive(Default)]
pub struct Parts {
    /// None of them is empty.
    pub patterns: Strings,
    /// As they were written, if `--escapes` makes that differ.
    pub spellings: Option<Strings>,
    /// From `--label-column`.
    pub labels: Option<Strings>,
    /// From `--replace-column`.
    pub replacements: Option<Strings>,
    /// What holds for all of them.
    pub profile: Profile,
}

/// A list of patterns, none of them empty.
pub struct Patterns {
    syntax: Syntax,
    reading: Reading,
    parts: Parts,
}

impl Patterns {
    /// An empty list.
    pub fn new(syntax: Syntax) -> Self {
        Self::with(syntax, Reading::default())
    }

    /// An empty list, for a subcommand with rules of its own.
    pub fn with(syntax: Syntax, reading: Reading) -> Self {
        let columns = reading.columns.as_ref();
        let parts = Parts {
            spellings: syntax.escapes.then(Strings::default),
            labels: columns.and_then(|it| it.label.as_ref()).map(|_| Strings::default()),
            replacements: columns
                .and_then(|it| it.replacement.as_ref())
                .map(|_| Strings::default()),
            ..Parts::default()
        };
        Self { syntax, reading, parts }
    }

    /// The patterns, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.parts.patterns.iter()
    }

    /// Ends the gathering.
    pub fn into_parts(self) -> Parts {
        self.parts
    }

    /// Adds one pattern, as typed.
    pub fn add(&mut self, typed: &[u8]) -> anyhow::Result<()> {
        let typed = if self.syntax.trim { &typed[trimmed(typed)] } else { typed };
        ensure!(!typed.is_empty(), "pattern {} is empty", self.parts.patterns.len());
        self.push(typed, b"", b"")
    }

    /// Adds what one argument of the command line holds.
    pub fn add_typed(&mut self, typed: &[u8]) -> anyhow::Result<Vec<Warning>> {
        let Parts { replacements, profile, .. } = &mut self.parts;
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

    /// Adds the patterns of a file.
    pub fn add_file(&mut self, file: impl Read) -> anyhow::Result<Vec<Warning>> {
        self.add_sized_file(file, 0)
    }

    /// [`Self::add_file`], sooner done for knowing about how many bytes will come.
    pub fn add_sized_file(&mut self, file: impl Read, size: usize) -> anyhow::Result<Vec<Warning>> {
        let (encoding, known) = (self.syntax.pattern_encoding, self.parts.patterns.len());
        let (misread, mut warnings);
        if let Some(columns) = self.reading.columns.clone() {
            let mut table = Buffer::default();
            let read = ListText::read(file, size, encoding, (&mut table, 0))?;
            let text = &table[read.place.clone()];
            misread = read.encoding_warning(text, self.reading.searched);
            warnings = self.add_table(text, &columns).map_err(|error| match &misread {
                Some(warning) => error.context(warning.to_string()),
                None => error,
            })?;
        } else {
            let read = ListText::read(file, size, encoding, self.parts.patterns.room())?;
            let text = &self.parts.patterns.raw()[read.place.clone()];
            misread = read.encoding_warning(text, self.reading.searched);
            warnings = Vec::from_iter(shape_warning(text, self.reading.whole_lines));
            warnings.extend(self.add_lines(read.place)?);
        }
        // Scripts give grep empty lists on purpose.
        let may_be_empty = self.reading.as_grep && self.reading.columns.is_none();
        if self.parts.patterns.len() == known && !may_be_empty {
            return Ok(vec![Warning::NoPattern]);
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

    fn add_table(&mut self, text: &[u8], columns: &Columns) -> anyhow::Result<Vec<Warning>> {
        let mut padded = None;
        let mut warnings = columns.read(text, |line, cells| {
            let bare = cells.map(|cell| match &cell[trimmed(cell)] {
                // After a space, as in `a, "b"`, the reader takes a quote for text.
                [b'"', inner @ .., b'"'] if cell[0] == b' ' => inner,
                bare => bare,
            });
            let lens = [self.significant_len(cells[0]), cells[1].len(), cells[2].len()];
            if !self.syntax.trim && bare.map(<[u8]>::len) != lens {
                padded.get_or_insert(Warning::Padded { line });
            }
            let [pattern, label, replacement] = if self.syntax.trim { bare } else { cells };
            if bare[0].is_empty() {
                return Ok(());
            }
            self.push(pattern, label, replacement).with_context(|| format!("line {line}"))
        })?;
        warnings.retain(|warning| {
            !(self.syntax.escapes && matches!(warning, Warning::Backslash { .. }))
        });
        warnings.extend(padded.into_iter().chain(is_colored(text).then_some(Warning::Colored)));
        Ok(warnings)
    }

    /// Makes patterns of the lines at `place` in the patterns' own buffer. They stay where they
    /// are until something between them has to go.
    fn add_lines(&mut self, place: Range<usize>) -> anyhow::Result<Vec<Warning>> {
        let Syntax { escapes, trim, pattern_encoding } = self.syntax;
        let has_marks = !matches!(pattern_encoding, Encoding::None);
        let text = &self.parts.patterns.raw()[place.clone()];
        let ascii = encoding_rs::Encoding::ascii_valid_up_to(text);
        let is_utf8 = encoding_rs::Encoding::utf8_valid_up_to(&text[ascii..]) == text.len() - ascii;
        let (mut has_utf8, is_plain) = (ascii < text.len(), is_utf8 && !escapes);
        let (mut padded, mut blank) = (None, None);
        let (mut shortest, mut longest) = (usize::MAX, 0);
        let known = self.parts.patterns.len();
        // Most lists need nothing done to any line.
        let clean_len = if is_plain { memchr(b'\r', text).unwrap_or(text.len()) } else { 0 };
        let mut start =
            self.parts.patterns.adopt_lines(place.start..place.start + clean_len, |line| {
                let is_clean = !line.is_empty() && trimmed(line).len() == line.len();
                if is_clean {
                    (shortest, longest) = (shortest.min(line.len()), longest.max(line.len()));
                }
                is_clean
            })?;
        let mut number = self.parts.patterns.len() - known;
        while start < place.end {
            let raw = self.parts.patterns.raw();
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
                if trim {
                    line = line.start + bare.start..line.start + bare.end;
                } else if bare.len() < self.significant_len(&raw[line.clone()]) {
                    padded.get_or_insert(Warning::Padded { line: number });
                }
            }
            if line.is_empty() {
                blank = blank.or(self.add_blank(number));
            } else if is_plain {
                (shortest, longest) = (shortest.min(line.len()), longest.max(line.len()));
                self.parts.patterns.adopt(line)?;
            } else if escapes {
                let typed = raw[line].to_vec();
                self.push(&typed, b"", b"").with_context(|| format!("line {number}"))?;
            } else {
                self.parts.profile.expectation.add(&raw[line.clone()]);
                longest = longest.max(line.len());
                self.parts.patterns.adopt(line)?;
            }
        }
        // What was beyond ASCII may have been trimmed.
        has_utf8 = has_utf8 && is_plain && self.iter().skip(known).any(|it| !it.is_ascii());
        let profile = &mut self.parts.profile;
        profile.longest = profile.longest.max(longest);
        profile.expectation.utf8 |= has_utf8;
        profile.expectation.whole_characters |= shortest <= Expectation::SHORT_BYTES;
        Ok(padded.into_iter().chain(blank).collect())
    }

    /// The length of `pattern` without what the matcher trims.
    fn significant_len(&self, pattern: &[u8]) -> usize {
        let loose = self.reading.loose_spaces.then(|| str::from_utf8(pattern).ok()).flatten();
        loose.map_or(pattern.len(), |pattern| pattern.trim().len())
    }

    fn add_blank(&mut self, line: usize) -> Option<Warning> {
        let is_pattern = self.reading.as_grep && !self.syntax.trim;
        self.parts.profile.has_empty |= is_pattern;
        (is_pattern && !self.reading.whole_lines).then_some(Warning::BlankLine { line })
    }

    fn push(&mut self, typed: &[u8], label: &[u8], replacement: &[u8]) -> anyhow::Result<()> {
        let Parts { patterns, spellings, labels, replacements, profile } = &mut self.parts;
        let unescaped = self.syntax.escapes.then(|| unescape(typed)).transpose()?;
        let pattern = unescaped.as_deref().unwrap_or(typed);
        patterns.push(pattern)?;
        for (strings, string) in [(spellings, typed), (labels, label), (replacements, replacement)]
        {
            strings.as_mut().map_or(Ok(()), |strings| strings.push(string))?;
        }
        profile.add(pattern, typed);
        Ok(())
    }
}

/// The length of the first line, and of its end: LF, CRLF, CR, or CRLF that was converted twice.
#[inline]
fn first_line(text: &[u8]) -> (usize, usize) {
    let len = memchr2(b'\n', b'\r', text).unwrap_or(text.len());
    match text[len..] {
        [b'\r', b'\n', ..] => (len, 2),
        [b'\r', b'\r', b'\n', ..] => (len, 3),
        _ => (len, 1),
    }
}
