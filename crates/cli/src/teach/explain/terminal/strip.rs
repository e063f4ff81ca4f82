//! The text, and under it a row for each step. A long text is shown a window at a time.

use std::io;
use std::ops::Range;

use super::style::{EQUAL, UNEQUAL, painted};
use crate::teach::explain::lesson::Step;
use crate::teach::glyph::{self, width};
use crate::teach::page::{FAINT, HEADING, Page, pad};

/// The width of the column of shifts or states.
const LEAD: usize = 6;

pub struct Strip<'a, 'o> {
    page: &'a mut Page<'o>,
    text: &'a [u8],
    characters: Vec<(Range<usize>, String)>,
    lead_heading: &'a str,
    /// Any column may come to hold any byte of a pattern.
    widest_in_patterns: usize,
    /// The width of the window on the screen.
    pane: usize,
    /// The offsets that the latest heading shows. They may run past the text's end.
    window: Range<usize>,
}

impl<'a, 'o> Strip<'a, 'o> {
    pub fn new(
        page: &'a mut Page<'o>,
        lead_heading: &'a str,
        pattern_bytes: &[u8],
        text: &'a [u8],
    ) -> Self {
        let widths = pattern_bytes.iter().map(|&byte| width(&glyph::of_byte(byte)));
        let widest_in_patterns = widths.max().unwrap_or(1);
        // The reasons get half of a narrow screen, and 40 columns of a wide one.
        let pane = (page.width - (page.width / 2).min(40)) - LEAD - 1;
        let characters = glyph::characters(text);
        Self { page, text, characters, lead_heading, widest_in_patterns, pane, window: 0..0 }
    }

    pub fn row(&mut self, row: &Step<'_>) -> io::Result<()> {
        let under = row.shift..row.shift + row.pattern.len();
        let all = under.start.min(row.looked_at.start)..under.end.max(row.looked_at.end);
        self.bring_into_view(all, row.mismatch.unwrap_or(row.looked_at.end - 1))?;

        let cells = self.cells(&under, &row.looked_at, |at| {
            let style = match row.mismatch {
                Some(mismatch) if mismatch == at => UNEQUAL,
                _ if row.equal.contains(&at) => EQUAL,
                _ => FAINT,
            };
            self.page.paint(style, &glyph::of_byte(row.pattern[at - row.shift]))
        });
        let left = format!("{:>1$} {cells}", row.lead.unwrap_or_default(), LEAD - 1);
        self.page.beside(&pad(&left, LEAD + self.pane + 1), &painted(self.page, &row.reason))
    }

    /// Moves the window, if need be, to show all of `wanted`, or else the part around `focus`.
    fn bring_into_view(&mut self, wanted: Range<usize>, focus: usize) -> io::Result<()> {
        let fits = wanted.end <= self.window_from(wanted.start).end;
        let (needed, start) = if fits {
            (wanted.clone(), wanted.start)
        } else {
            (focus..focus + 1, focus.saturating_sub(self.window_from(focus).len() / 2))
        };
        let shows = |it: &Range<usize>| it.start <= needed.start && needed.end <= it.end;
        if shows(&self.window) {
            return Ok(());
        }
        if !self.window.is_empty() {
            self.page.line("")?;
        }
        let window = (start..=needed.start).map(|start| self.window_from(start)).find(shows);
        self.window = window.unwrap_or(needed);
        self.heading()
    }

    fn window_from(&self, start: usize) -> Range<usize> {
        // Each end keeps a column for a bracket and one for `…`; the first cell brings its own.
        let mut used = 3;
        let overflows = |&at: &usize| {
            used += 1 + self.column_width(at);
            used > self.pane
        };
        start..(start..).find(overflows).unwrap_or(start)
    }

    fn column_width(&self, at: usize) -> usize {
        let own = self.text.get(at).map_or(1, |&byte| width(&glyph::of_byte(byte)));
        own.max(self.widest_in_patterns)
    }

    /// A ruler, and the text in the window: its bytes, under its characters if those differ.
    fn heading(&mut self) -> io::Result<()> {
        let (mut ruler, mut characters) = (String::new(), String::new());
        let mut column = LEAD + 2;
        for at in self.window.start..self.window.end.min(self.text.len()) {
            let is_first = at == self.window.start;
            if (is_first || at % 5 == 0) && ruler.len() < column {
                ruler = pad(&ruler, column) + &at.to_string();
            }
            let (span, character) =
                &self.characters[self.characters.partition_point(|(span, _)| span.end <= at)];
            if is_first || at == span.start {
                characters = pad(&characters, column) + character;
            }
            column += 1 + self.column_width(at);
        }
        self.page.line(&self.page.paint(FAINT, &ruler))?;
        if self.characters.len() < self.text.len() {
            self.page.line(&self.page.paint(HEADING, &characters))?;
        }

        let text = self.cells(&(0..self.text.len()), &(0..0), |at| glyph::of_byte(self.text[at]));
        let lead = self.page.paint(FAINT, &pad(self.lead_heading, LEAD));
        self.page.line(&(lead + &self.page.paint(HEADING, text.trim_end())))
    }

    /// The window's columns, with `glyph` of each offset in `filled`.
    fn cells(
        &self,
        filled: &Range<usize>,
        bracketed: &Range<usize>,
        glyph: impl Fn(usize) -> String,
    ) -> String {
        let before = |at| match at {
            _ if bracketed.is_empty() => ' ',
            _ if at == bracketed.start && at < self.window.end => '[',
            _ if at == bracketed.end => ']',
            _ => ' ',
        };
        let dots = |is_cut| if is_cut { '…' } else { ' ' };
        let mut line = String::from(dots(filled.start < self.window.start));
        for at in self.window.clone() {
            line.push(before(at));
            let cell = if filled.contains(&at) { glyph(at) } else { String::new() };
            line += &pad(&cell, self.column_width(at));
        }
        line.extend([before(self.window.end), dots(filled.end > self.window.end)]);
        line
    }
}
