//! Finds the lines that match, by whichever way suits the text at hand.

use std::io;
use std::ops::{ControlFlow, Range};

use super::prefilter::Prefilter;
use super::rule::Rule;
use crate::io::line_ends::line_ends;

/// After this many matches in one line, starting afresh at the next is cheaper than visiting more.
const MAX_MATCHES_IN_A_LINE: usize = 8;
/// After this many lines in a row without a match, one scan is cheaper than a call for each line.
const MAX_LINES_WITHOUT_MATCH: usize = 8;

/// Some of the lines of a text.
#[derive(Default)]
pub struct Selection {
    /// Runs of lines, with their terminators.
    pub runs: Vec<Range<usize>>,
    /// How many lines matched.
    pub matches: u64,
    /// How many more lines are tried one by one, unless more of them match.
    lines_to_try: usize,
}

impl Selection {
    /// Selects the matching lines of `text[start..]`, or at least the first `enough` of them.
    pub fn select(
        &mut self,
        rule: &Rule,
        prefilter: Option<&Prefilter>,
        text: &[u8],
        start: usize,
        enough: u64,
    ) -> io::Result<()> {
        self.runs.clear();
        self.matches = 0;
        match prefilter {
            Some(prefilter) => self.select_with_prefilter(rule, prefilter, text, start, enough),
            None => self.select_among(rule, text, start, enough),
        }
    }

    /// Searches only the runs of lines that pass the prefilter, and that are not blank.
    fn select_with_prefilter(
        &mut self,
        rule: &Rule,
        prefilter: &Prefilter,
        text: &[u8],
        start: usize,
        enough: u64,
    ) -> io::Result<()> {
        let has_empty = rule.dictionary.profile.has_empty;
        let ends = line_ends(&text[start..], rule.terminator).map(|length| start + length);
        let unended =
            (start < text.len() && !text.ends_with(&[rule.terminator])).then_some(text.len());
        let mut run = start..start;
        for end in ends.chain(unended) {
            let next = text.len().min(end + 1);
            let is_blank = has_empty && rule.has_empty_match(&text[run.end..end]);
            if is_blank || !prefilter.fits(text, run.end..end) {
                if !run.is_empty() {
                    self.select_among(rule, &text[..run.end], run.start, enough)?;
                }
                if self.matches >= enough {
                    return Ok(());
                }
                if is_blank {
                    self.add(run.end..next);
                }
                run.start = next;
            }
            run.end = next;
        }
        self.select_among(rule, text, run.start, enough)
    }

    fn select_among(
        &mut self,
        rule: &Rule,
        text: &[u8],
        mut start: usize,
        enough: u64,
    ) -> io::Result<()> {
        // No scan finds the empty pattern. As a whole line, it is found along with the prefilter.
        let can_scan =
            (!rule.dictionary.profile.has_empty || rule.whole_lines) && !rule.needs_each_line_alone;
        while start < text.len() && self.matches < enough {
            if self.lines_to_try == 0 && can_scan {
                start = self.select_in_one_scan(rule, text, start, enough)?;
                continue;
            }
            let end = rule.line_end(text, start);
            let next = text.len().min(end + 1);
            self.lines_to_try = self.lines_to_try.saturating_sub(1);
            if rule.matches(&text[start..end])? {
                self.add(start..next);
                self.lines_to_try = MAX_LINES_WITHOUT_MATCH;
            }
            start = next;
        }
        Ok(())
    }

    /// Selects the other lines of `within` instead.
    pub fn invert(&mut self, within: Range<usize>) {
        let mut start = within.start;
        self.runs.retain_mut(|run| {
            *run = std::mem::replace(&mut start, run.end)..run.start;
            run.start < run.end
        });
        if start < within.end {
            self.runs.push(start..within.end);
        }
    }

    /// Goes on from `start` until lines are better tried one by one, and returns where it stopped.
    fn select_in_one_scan(
        &mut self,
        rule: &Rule,
        text: &[u8],
        start: usize,
        enough: u64,
    ) -> io::Result<usize> {
        // The line of the latest match, and where the line after it starts.
        let (mut line, mut next) = (start..start, start);
        let (mut is_selected, mut repeats) = (false, 0);
        let mut resume = text.len();
        rule.dictionary.matcher.try_scan(&text[start..], |found| {
            let (from, to) = (start + found.start as usize, start + found.end as usize);
            if from >= next {
                line = rule.line_start(text, next, from)..rule.line_end(text, from);
                (next, is_selected, repeats) = (text.len().min(line.end + 1), false, 0);
            }
            // A match that reaches across lines does not count, and may hide ones that do.
            let is_within = line.start <= from && to <= line.end;
            if is_within && !is_selected {
                let span = from - line.start..to - line.start;
                is_selected = !rule.whole_lines || rule.covers(&text[line.clone()], span);
                if is_selected {
                    self.add(line.start..next);
                }
            }
            repeats += 1;
            if !is_within || repeats > MAX_MATCHES_IN_A_LINE {
                self.lines_to_try = MAX_LINES_WITHOUT_MATCH;
            } else if !(is_selected && (next == text.len() || self.matches >= enough)) {
                return ControlFlow::Continue(());
            }
            resume = if is_selected { next } else { line.start };
            ControlFlow::Break(())
        })?;
        Ok(resume)
    }

    #[inline]
    fn add(&mut self, line: Range<usize>) {
        self.matches += 1;
        match self.runs.last_mut() {
            Some(run) if run.end == line.start => run.end = line.end,
            _ => self.runs.push(line),
        }
    }
}
