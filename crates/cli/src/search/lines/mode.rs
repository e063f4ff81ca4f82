//! Takes a text through selection and printing, a stretch of whole lines at a time.

use std::io::{self, Write};
use std::ops::Range;

use memchr::{memchr, memrchr};

use super::prefilter::Prefilter;
use super::print::{Printer, Style};
use super::rule::Rule;
use super::select::Selection;
use crate::io::input::Excerpt;
use crate::list::dictionary::Dictionary;
use crate::search::scan::{FileName, Found, Mode, Part};

/// A NUL this early makes all of a file binary, as it does in GNU grep's first buffer.
const HEAD_BYTES: u64 = 96 << 10;

/// What is printed about the selected lines.
#[derive(Clone, Copy, PartialEq)]
pub enum Report {
    Lines,
    Count,
    /// The file's name, if a line is selected.
    NameIfAny,
    /// The file's name, if no line is selected.
    NameIfNone,
    Nothing,
}

/// What becomes of a file with a NUL in it.
#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Binary {
    /// Say that it matches, and print none of its lines
    #[value(name = "binary")]
    Notice,
    /// Treat it as text
    Text,
    /// Take it to have no match
    #[value(name = "without-match")]
    Skip,
}

/// The search by lines.
pub struct Lines<'a> {
    pub rule: Rule<'a>,
    prefilter: Option<Prefilter>,
    pub style: Style,
    pub report: Report,
    pub binary: Binary,
    /// The lines that do not match are the selected ones.
    pub is_inverted: bool,
    /// How many lines of a file are selected at most.
    pub limit: u64,
}

impl<'a> Lines<'a> {
    /// Prints every line with a match.
    pub fn new(dictionary: &'a Dictionary, terminator: u8, style: Style) -> Self {
        Self {
            rule: Rule::new(dictionary, terminator),
            prefilter: None,
            style,
            report: Report::Lines,
            binary: Binary::Text,
            is_inverted: false,
            limit: u64::MAX,
        }
    }

    /// Lets only a match that covers a line select it.
    pub fn match_whole_lines(&mut self) {
        self.rule.whole_lines = true;
        self.prefilter = Prefilter::of(self.rule.dictionary);
    }

    /// Whether the lines of a file can be searched apart.
    pub fn can_split(&self) -> bool {
        let context = &self.style.context;
        let has_context = context.before > 0 || context.after > 0 || !context.separator.is_empty();
        self.rule.terminator == b'\n'
            && self.limit == u64::MAX
            && !(self.report == Report::Lines && has_context)
    }

    /// How many more selected lines are of interest.
    fn wanted(&self, found: &Found) -> u64 {
        let needs_all = match self.report {
            Report::Lines => !found.is_binary,
            report => report == Report::Count,
        };
        (self.limit - found.count).min(if needs_all { u64::MAX } else { 1 })
    }

    /// Selects among the `lines` of `text`, and prints what is due.
    fn take(
        &self,
        text: Excerpt,
        lines: Range<usize>,
        state: &mut SearchState,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let SearchState { selection, printer, found, mark_len } = state;
        let bytes = &text.bytes[..lines.end];
        let prints = self.report == Report::Lines && !found.is_binary;
        let wanted = self.wanted(found);
        if wanted > 0 && !lines.is_empty() {
            let is_first = text.offset == 0 && lines.start == 0;
            let lead = if is_first { self.rule.skipped(bytes, *mark_len)? } else { 0 };
            let enough = if self.is_inverted { u64::MAX } else { wanted };
            selection.select(
                &self.rule,
                self.prefilter.as_ref(),
                bytes,
                lines.start + lead,
                enough,
            )?;
            if let Some(first) = selection.runs.first_mut().filter(|run| run.start == lead) {
                first.start = 0;
            }
            let mut count = selection.matches;
            found.matched |= count > 0;
            if self.is_inverted {
                selection.invert(lines.clone());
                let is_counted = self.report == Report::Count || self.limit < u64::MAX;
                count = match is_counted {
                    true => self.rule.count_lines(&bytes[lines.clone()]) - count,
                    false => selection.runs.len() as u64,
                };
            }
            if count >= self.limit - found.count {
                count = self.limit - found.count;
                let end = self.keep_first(count, bytes, &mut selection.runs);
                found.resume_at = Some(text.offset + end as u64);
            }
            found.count += count;
            found.is_withheld |= self.report == Report::Lines && found.is_binary && count > 0;
            if prints {
                selection.runs.iter().try_for_each(|run| printer.run(text, run.clone(), out))?;
            }
        }
        if prints { printer.print_after_context(text, lines.end, out) } else { Ok(()) }
    }

    /// Cuts `runs` down to their first `count` lines, and returns where those end.
    fn keep_first(&self, mut count: u64, text: &[u8], runs: &mut Vec<Range<usize>>) -> usize {
        runs.retain_mut(|run| {
            let mut end = run.start;
            while count > 0 && end < run.end {
                (end, count) = (run.end.min(self.rule.line_end(text, end) + 1), count - 1);
            }
            run.end = end;
            run.start < end
        });
        runs.last().map_or(0, |run| run.end)
    }

    /// Makes each NUL end a line, as grep does, so that a binary file's lines stay short. Returns
    /// the place of the first.
    fn end_lines_at_nuls(&self, bytes: &mut [u8]) -> Option<usize> {
        if self.binary == Binary::Text || self.rule.terminator == 0 {
            return None;
        }
        let first = memchr(0, bytes)?;
        bytes[first..].iter_mut().for_each(|byte| *byte = if *byte == 0 { b'\n' } else { *byte });
        Some(first)
    }
}

/// What a search carries from one stretch of a part to the next.
struct SearchState<'a> {
    selection: Selection,
    printer: Printer<'a>,
    found: Found,
    mark_len: usize,
}

impl Mode for Lines<'_> {
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        // The lines before this offset have been searched.
        let mut done = part.window.held().offset;
        let (file, first) = ((part.file_name, part.mark_len), (done, part.start.line));
        let mut state = SearchState {
            selection: Selection::default(),
            printer: Printer::new(&self.style, self.rule, self.is_inverted, file, first),
            found: Found::default(),
            mark_len: part.mark_len,
        };
        loop {
            let new = part.window.advance()?;
            let nul = self.end_lines_at_nuls(new).filter(|_| !state.found.is_binary);
            let (new_len, last) = (new.len(), memrchr(self.rule.terminator, new));
            let held = part.window.held();
            let fresh = held.bytes.len() - new_len;
            let end = match last {
                Some(last) => fresh + last + 1,
                None if new_len == 0 => fresh,
                None => continue,
            };
            let text = Excerpt { offset: held.offset, bytes: &held.bytes[..end] };
            let mut start = (done - text.offset) as usize;
            if let Some(nul) = nul.map(|nul| fresh + nul) {
                if text.offset + nul as u64 >= HEAD_BYTES {
                    let binary_start = self.rule.line_start(text.bytes, start, nul);
                    self.take(text, start..binary_start, &mut state, out)?;
                    start = binary_start;
                }
                state.found.is_binary = !self.has_enough(&state.found);
                if self.has_enough(&state.found) {
                    return Ok(state.found);
                }
            }
            self.take(text, start..end, &mut state, out)?;
            let has_after_context = state.printer.has_after_context() && !state.found.is_binary;
            if new_len == 0 || (self.has_enough(&state.found) && !has_after_context) {
                return Ok(state.found);
            }
            done = text.end();
            let is_printing = self.report == Report::Lines && !state.found.is_binary;
            let needed = if is_printing { state.printer.release(text) } else { done };
            part.window.release(needed);
            out.flush()?;
        }
    }

    fn numbers_lines(&self) -> bool {
        self.style.numbers && self.report == Report::Lines
    }

    fn has_enough(&self, found: &Found) -> bool {
        let is_answered = match self.report {
            Report::Lines => found.is_withheld,
            Report::Count => false,
            Report::NameIfAny | Report::NameIfNone | Report::Nothing => found.count > 0,
        };
        is_answered || found.count >= self.limit || (found.is_binary && self.binary == Binary::Skip)
    }

    fn end_file(
        &self,
        file_name: FileName,
        found: &mut Found,
        out: &mut impl Write,
    ) -> io::Result<()> {
        if found.is_binary && self.binary == Binary::Skip {
            *found = Found { is_skipped: true, ..Found::default() };
        }
        match self.report {
            Report::Count => {
                if file_name.is_shown {
                    self.style.name(file_name.name, b':', out)?;
                }
                out.write_all(itoa::Buffer::new().format(found.count).as_bytes())?;
                out.write_all(b"\n")
            }
            Report::NameIfAny if found.count > 0 => self.style.name(file_name.name, b'\n', out),
            Report::NameIfNone if found.count == 0 => self.style.name(file_name.name, b'\n', out),
            _ => Ok(()),
        }
    }

    fn separator_len(&self) -> usize {
        if self.report == Report::Lines { self.style.context.separator.len() } else { 0 }
    }
}
