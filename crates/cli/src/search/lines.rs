//! `--lines`: each line that has a match.

use std::io::{self, Read, Write};
use std::ops::{ControlFlow, Range};

use memchr::{memchr, memrchr};
use pmatch::Matcher;

use super::Mode;
use super::part::Part;
use super::position::count_line_feeds;
use crate::output::{MATCH, Painter};

/// After this many matches in one line, starting afresh at the next is cheaper than hearing them.
const CROWDED: usize = 8;
/// After this many lines in a row without a match, one scan is cheaper than a call for each line.
const DESERTED: usize = 8;

pub struct Lines {
    pub matcher: Matcher,
    pub numbered: bool,
    pub painter: Painter,
}

impl Mode for Lines {
    fn numbers_lines(&self) -> bool {
        self.numbered
    }

    fn search(&self, part: &mut Part<impl Read>, out: &mut impl Write) -> io::Result<u64> {
        let prefix = part.label.prefix.as_slice();
        let is_verbatim = prefix.is_empty()
            && !(self.numbered || self.painter.has_color() || self.painter.is_terminal());
        let mut number = part.start.line;
        let mut selection = Selection::default();
        let mut found = 0;
        while let Some(text) = part.window.next_lines()? {
            selection.select(&self.matcher, text)?;
            found += selection.runs.len() as u64;
            let mut counted = 0;
            for run in &selection.runs {
                let lines = &text[run.clone()];
                if is_verbatim {
                    out.write_all(lines)?;
                    out.write_all(if lines.ends_with(b"\n") { b"" } else { b"\n" })?;
                    continue;
                }
                if self.numbered {
                    number += count_line_feeds(&text[counted..run.start]);
                    counted = run.end;
                }
                let mut start = 0;
                while start < lines.len() {
                    let end = line_end(lines, start);
                    self.print_line(prefix, number, &lines[start..end], out)?;
                    (start, number) = (end, number + 1);
                }
            }
            if self.numbered {
                number += count_line_feeds(&text[counted..]);
            }
            out.flush()?;
        }
        Ok(found)
    }
}

impl Lines {
    fn print_line(
        &self,
        prefix: &[u8],
        number: u64,
        line: &[u8],
        out: &mut impl Write,
    ) -> io::Result<()> {
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        out.write_all(prefix)?;
        if self.numbered {
            self.painter.number_field(out, number)?;
        }
        let mut printed = 0;
        for span in self.highlights(line)? {
            self.painter.text(out, &line[printed..span.start])?;
            printed = span.end;
            self.painter.styled(out, MATCH, &line[span])?;
        }
        // The CR of a CRLF is no control byte to point out.
        let rest = &line[printed..];
        let body = rest.strip_suffix(b"\r").unwrap_or(rest);
        self.painter.text(out, body)?;
        out.write_all(if body.len() < rest.len() { b"\r\n" } else { b"\n" })
    }

    /// The stretches of a line that matches cover, if they are to be coloured.
    fn highlights(&self, line: &[u8]) -> io::Result<Vec<Range<usize>>> {
        let mut spans = Vec::<Range<usize>>::new();
        if self.painter.has_color() {
            let scan = self.matcher.try_scan(line, |found| {
                let mut span = found.range();
                while let Some(last) = spans.pop_if(|last| last.end >= span.start) {
                    span.start = span.start.min(last.start);
                }
                spans.push(span);
                ControlFlow::Continue(())
            });
            scan.map_err(io::Error::other)?;
        }
        Ok(spans)
    }
}

/// Finds the lines with a match, by whichever way suits the text at hand.
#[derive(Default)]
struct Selection {
    /// Runs of selected lines, with their line feeds.
    runs: Vec<Range<usize>>,
    is_crowded: bool,
}

impl Selection {
    fn select(&mut self, matcher: &Matcher, text: &[u8]) -> io::Result<()> {
        self.runs.clear();
        let mut start = 0;
        while start < text.len() {
            start = if self.is_crowded {
                self.select_line_by_line(matcher, text, start)
            } else {
                self.select_in_one_scan(matcher, text, start)?
            };
        }
        Ok(())
    }

    /// Goes on from `start` until matches get thick, and returns where it stopped.
    fn select_in_one_scan(
        &mut self,
        matcher: &Matcher,
        text: &[u8],
        start: usize,
    ) -> io::Result<usize> {
        let mut done = start;
        let mut repeats = 0;
        let scan = matcher.try_scan(&text[start..], |found| {
            let at = start + found.start as usize;
            if at < done {
                repeats += 1;
            } else {
                let line_start =
                    memrchr(b'\n', &text[done..at]).map_or(done, |last| done + last + 1);
                (done, repeats) = (line_end(text, at), 0);
                self.add(line_start..done);
            }
            self.is_crowded = repeats >= CROWDED;
            if self.is_crowded || done == text.len() {
                return ControlFlow::Break(());
            }
            ControlFlow::Continue(())
        });
        scan.map_err(io::Error::other)?;
        Ok(if self.is_crowded { done } else { text.len() })
    }

    /// Goes on from `start` until matches get thin, and returns where it stopped.
    fn select_line_by_line(&mut self, matcher: &Matcher, text: &[u8], mut start: usize) -> usize {
        let mut misses = 0;
        while start < text.len() && self.is_crowded {
            let end = line_end(text, start);
            if matcher.is_match(&text[start..end]) {
                self.add(start..end);
                misses = 0;
            } else {
                misses += 1;
                self.is_crowded = misses < DESERTED;
            }
            start = end;
        }
        start
    }

    fn add(&mut self, line: Range<usize>) {
        match self.runs.last_mut() {
            Some(run) if run.end == line.start => run.end = line.end,
            _ => self.runs.push(line),
        }
    }
}

/// The offset after the line that `at` is in.
fn line_end(text: &[u8], at: usize) -> usize {
    memchr(b'\n', &text[at..]).map_or(text.len(), |length| at + length + 1)
}
