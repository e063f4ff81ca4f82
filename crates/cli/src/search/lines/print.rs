//! Prints selected lines, with what goes before and around them.

use std::io::{self, Write};
use std::ops::Range;

use super::palette::{Color, Palette};
use super::rule::Rule;
use crate::io::input::Excerpt;
use crate::io::line_ends::line_ends;
use crate::search::scan::FileName;

/// What follows each field before a selected line, and before a line of context.
const SELECTED: u8 = b':';
const CONTEXT: u8 = b'-';

/// How lines are printed.
pub struct Style {
    pub palette: Palette,
    pub numbers: bool,
    pub offsets: bool,
    /// Each match gets a line of its own, without the text around it.
    pub only_matches: bool,
    /// A NUL follows a file's name.
    pub null_after_name: bool,
    pub context: Context,
}

/// The lines to print around a selected one.
#[derive(Default)]
pub struct Context {
    pub before: u64,
    pub after: u64,
    /// The line between groups that do not touch, as it is printed.
    pub separator: Vec<u8>,
}

impl Style {
    pub fn new(palette: Palette) -> Self {
        Self {
            palette,
            numbers: false,
            offsets: false,
            only_matches: false,
            null_after_name: false,
            context: Context::default(),
        }
    }

    /// Writes a file's name, and `mark` or a NUL after it.
    pub fn name(&self, name: &[u8], mark: u8, out: &mut impl Write) -> io::Result<()> {
        self.palette.paint(out, &self.palette.name, name)?;
        match mark {
            _ if self.null_after_name => out.write_all(b"\0"),
            b'\n' => out.write_all(b"\n"),
            _ => self.palette.paint(out, &self.palette.separator, &[mark]),
        }
    }

    fn field(&self, number: u64, color: &Color, mark: u8, out: &mut impl Write) -> io::Result<()> {
        self.palette.paint(out, color, itoa::Buffer::new().format(number).as_bytes())?;
        self.palette.paint(out, &self.palette.separator, &[mark])
    }
}

/// Prints the lines of one part. It is shown the text in order, in excerpts of whole lines.
pub struct Printer<'a> {
    style: &'a Style,
    rule: Rule<'a>,
    is_inverted: bool,
    file_name: FileName<'a>,
    mark_len: usize,
    /// Lines are copied as they are, with no field before them but the file's name.
    is_verbatim: bool,
    /// That field, with the mark that it was last printed with.
    prefix: Vec<u8>,
    /// The end of the last line that was printed.
    printed: Option<u64>,
    /// How many lines of context are still to follow it.
    after_left: u64,
    /// The start of a line, and its number if lines are numbered.
    counted: (u64, u64),
    /// The lines that could still be context before a selected one, and how many they are.
    kept: (Range<u64>, u64),
    spans: Vec<Range<usize>>,
}

impl<'a> Printer<'a> {
    /// `first` is the offset and the number of the part's first line.
    pub fn new(
        style: &'a Style,
        rule: Rule<'a>,
        is_inverted: bool,
        (file_name, mark_len): (FileName<'a>, usize),
        first: (u64, u64),
    ) -> Self {
        let has_fields = style.numbers || style.offsets;
        Self {
            style,
            rule,
            is_inverted,
            file_name,
            mark_len,
            is_verbatim: !has_fields && !style.only_matches && style.palette.is_verbatim(),
            prefix: Vec::new(),
            printed: None,
            after_left: 0,
            counted: first,
            kept: (first.0..first.0, 0),
            spans: Vec::new(),
        }
    }

    /// Whether context is still to be printed after the last selected line.
    pub fn has_after_context(&self) -> bool {
        self.after_left > 0
    }

    /// Prints a run of selected lines, and the context that is due before it.
    #[inline]
    pub fn run(
        &mut self,
        text: Excerpt,
        run: Range<usize>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Context { before, after, separator } = &self.style.context;
        self.print_after_context(text, run.start, out)?;
        let floor = self.printed.map_or(0, |end| end.saturating_sub(text.offset) as usize);
        let mut start = run.start;
        for _ in 0..*before {
            if start == floor {
                break;
            }
            start = self.rule.line_start(text.bytes, floor, start - 1);
        }
        if !separator.is_empty() && self.printed != Some(text.offset + start as u64) {
            out.write_all(separator)?;
        }
        if start < run.start {
            self.lines(text, start..run.start, CONTEXT, out)?;
        }
        self.after_left = *after;
        self.lines(text, run, SELECTED, out)
    }

    /// Prints the remaining lines of context after a selected line, as far as `limit`.
    #[inline]
    pub fn print_after_context(
        &mut self,
        text: Excerpt,
        limit: usize,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Some(printed) = self.printed.filter(|_| self.after_left > 0) else { return Ok(()) };
        let start = (printed - text.offset) as usize;
        let mut end = start;
        while self.after_left > 0 && end < limit {
            end = limit.min(self.rule.line_end(text.bytes, end) + 1);
            self.after_left -= 1;
        }
        if start < end { self.lines(text, start..end, CONTEXT, out) } else { Ok(()) }
    }

    /// Ends an excerpt, and returns the offset from which the next one must start.
    pub fn release(&mut self, text: Excerpt) -> u64 {
        let (kept, count) = &mut self.kept;
        let before = self.style.context.before;
        if before == 0 {
            *kept = text.end()..text.end();
        } else {
            // Only new lines are counted, and each is dropped once, however many are kept.
            *count += self.rule.count_lines(text.get(kept.end..text.end()));
            kept.end = text.end();
            let mut start = (kept.start - text.offset) as usize;
            if *count > 2 * before.min(u64::MAX / 2) {
                let last_line = |end: usize, _| self.rule.line_start(text.bytes, start, end - 1);
                (start, *count) = ((0..before).fold(text.bytes.len(), last_line), before);
            }
            kept.start = text.offset + start as u64;
        }
        let start = kept.start;
        if start > self.counted.0 {
            self.number_at(text, start);
        }
        start
    }

    #[inline]
    fn number_at(&mut self, text: Excerpt, offset: u64) -> u64 {
        let (counted, number) = &mut self.counted;
        if self.style.numbers && offset > *counted {
            *number += self.rule.count_lines(text.get(*counted..offset));
            *counted = offset;
        }
        *number
    }

    #[inline]
    fn lines(
        &mut self,
        text: Excerpt,
        lines: Range<usize>,
        mark: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        self.printed = Some(text.offset + lines.end as u64);
        if self.is_verbatim {
            return self.copy(&text.bytes[lines], mark, out);
        }
        let mut start = lines.start;
        let mut number = self.number_at(text, text.offset + start as u64);
        while start < lines.end {
            let end = self.rule.line_end(text.bytes, start);
            let line =
                Excerpt { offset: text.offset + start as u64, bytes: &text.bytes[start..end] };
            self.line(line, number, mark, out)?;
            (start, number) = (end + 1, number + 1);
        }
        self.counted = (text.offset + lines.end as u64, number);
        Ok(())
    }

    #[inline]
    fn copy(&mut self, lines: &[u8], mark: u8, out: &mut impl Write) -> io::Result<()> {
        let terminator = self.rule.terminator;
        let mut start = 0;
        if self.file_name.is_shown {
            if self.prefix.last() != Some(&mark) {
                self.prefix.clear();
                self.prefix.reserve(self.file_name.name.len() + 1);
                self.style.name(self.file_name.name, mark, &mut self.prefix)?;
            }
            out.write_all(&self.prefix)?;
            for end in line_ends(&lines[..lines.len() - 1], terminator) {
                out.write_all(&lines[start..=end])?;
                out.write_all(&self.prefix)?;
                start = end + 1;
            }
        }
        out.write_all(&lines[start..])?;
        if lines.ends_with(&[terminator]) { Ok(()) } else { out.write_all(&[terminator]) }
    }

    fn line(
        &mut self,
        line: Excerpt,
        number: u64,
        mark: u8,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Style { palette, only_matches, .. } = self.style;
        let color = if mark == SELECTED { &palette.selected_match } else { &palette.context_match };
        let lead =
            if line.offset == 0 { self.rule.skipped(line.bytes, self.mark_len)? } else { 0 };
        self.spans.clear();
        if (mark == SELECTED) != self.is_inverted && (*only_matches || !color.is_plain()) {
            self.rule.spans(&line.bytes[lead..], palette.joins_matches, &mut self.spans)?;
        }
        let spans = self.spans.iter().map(|span| lead + span.start..lead + span.end);
        let terminator = [self.rule.terminator];
        if *only_matches {
            for span in spans {
                self.fields(number, line.offset + span.start as u64, mark, out)?;
                palette.paint(out, color, &line.bytes[span])?;
                out.write_all(&terminator)?;
            }
            return Ok(());
        }
        self.fields(number, line.offset, mark, out)?;
        let mut printed = 0;
        for span in spans {
            palette.text(out, &line.bytes[printed..span.start])?;
            printed = span.end;
            palette.paint(out, color, &line.bytes[span])?;
        }
        // The CR of a CRLF is no control byte to point out.
        match &line.bytes[printed..] {
            [body @ .., b'\r'] => palette.text(out, body).and_then(|()| out.write_all(b"\r"))?,
            rest => palette.text(out, rest)?,
        }
        out.write_all(&terminator)
    }

    #[inline]
    fn fields(&self, number: u64, offset: u64, mark: u8, out: &mut impl Write) -> io::Result<()> {
        let style = self.style;
        if self.file_name.is_shown {
            style.name(self.file_name.name, mark, out)?;
        }
        if style.numbers {
            style.field(number, &style.palette.number, mark, out)?;
        }
        if style.offsets {
            style.field(offset, &style.palette.offset, mark, out)?;
        }
        Ok(())
    }
}
