//! Headings, prose and tables that fit the terminal.

use std::io::{self, Write};

use anstyle::Style;
use textwrap::{Options, WordSplitter};

use crate::app::output::Output;
use crate::teach::glyph::{width, without_isolates};

/// The style of headings.
pub const HEADING: Style = Style::new().bold();
/// The style of what is there only for reference.
pub const FAINT: Style = Style::new().dimmed();

const GAP: usize = 2;
/// A table that would have to squeeze a column below this is cut into blocks instead.
const NARROWEST_WRAPPED_COLUMN: usize = 12;

/// Standard output, with its width.
pub struct Page<'o> {
    pub out: &'o mut Output,
    /// That of the terminal, within reason. Files and pipes get 80 columns.
    pub width: usize,
}

impl<'o> Page<'o> {
    pub fn new(out: &'o mut Output) -> Self {
        let size = terminal_size::terminal_size_of(io::stdout());
        Self { out, width: size.map_or(80, |(width, _)| usize::from(width.0).clamp(40, 160)) }
    }

    /// `text` in `style`, if colour is on.
    pub fn paint(&self, style: Style, text: &str) -> String {
        let style = self.out.painter().style(style);
        format!("{style}{text}{style:#}")
    }

    pub fn line(&mut self, text: &str) -> io::Result<()> {
        writeln!(self.out, "{}", without_isolates(text).trim_end())
    }

    pub fn paragraph(&mut self, text: &str) -> io::Result<()> {
        self.beside("", text)
    }

    /// A heading, a sentence on how to read what follows, and a blank line.
    pub fn section(&mut self, heading: &str, key: &str) -> io::Result<()> {
        self.paragraph(&format!("{} {key}", self.paint(HEADING, &format!("{heading}."))))?;
        self.line("")
    }

    /// `left`, and `text` wrapped in the room to its right.
    pub fn beside(&mut self, left: &str, text: &str) -> io::Result<()> {
        let indent = width(left);
        for (index, line) in wrap(text, self.width.saturating_sub(indent)).iter().enumerate() {
            self.line(&format!("{}{line}", pad(if index == 0 { left } else { "" }, indent)))?;
        }
        Ok(())
    }

    /// A table under its row of headings, and a blank line.
    ///
    /// To fit, long cells are wrapped and many columns are cut into blocks, each with the first.
    pub fn table(&mut self, rows: &[Vec<String>]) -> io::Result<()> {
        let column = |index: usize| rows.iter().map(move |row| row[index].as_str());
        let widest = |index| column(index).map(width).max().unwrap_or(0);
        let mut widths: Vec<usize> = (0..rows[0].len()).map(widest).collect();
        let is_figure = |cell: &str| width(cell) == 1 || cell.parse::<f64>().is_ok();
        let is_figures = |index| column(index).skip(1).all(is_figure);
        let right_aligned: Vec<bool> = (0..widths.len()).map(is_figures).collect();

        while widths.iter().map(|width| width + GAP).sum::<usize>() > self.width + GAP {
            match widths.iter_mut().max() {
                Some(widest) if *widest > NARROWEST_WRAPPED_COLUMN => *widest -= 1,
                _ => break,
            }
        }
        let mut rest = (1..widths.len()).peekable();
        while let Some(first) = rest.next() {
            let mut block = vec![0, first];
            let mut used = widths[0] + GAP + widths[first];
            while let Some(index) = rest.next_if(|&index| used + GAP + widths[index] <= self.width)
            {
                used += GAP + widths[index];
                block.push(index);
            }
            for (number, row) in rows.iter().enumerate() {
                let cells = block.iter().map(|&at| (&*row[at], widths[at], right_aligned[at]));
                for line in row_lines(cells) {
                    self.line(&if number == 0 { self.paint(FAINT, &line) } else { line })?;
                }
            }
            self.line("")?;
        }
        Ok(())
    }
}

/// A row of a table: `label`, then `cells`.
pub fn row(label: impl ToString, cells: impl IntoIterator<Item: ToString>) -> Vec<String> {
    let cells = cells.into_iter().map(|cell| cell.to_string());
    std::iter::once(label.to_string()).chain(cells).collect()
}

/// `text` and enough blanks to fill `columns`.
pub fn pad(text: &str, columns: usize) -> String {
    format!("{text}{}", " ".repeat(columns.saturating_sub(width(text))))
}

fn wrap(text: &str, columns: usize) -> Vec<String> {
    let options = Options::new(columns).word_splitter(WordSplitter::NoHyphenation);
    textwrap::wrap(text, options).into_iter().map(String::from).collect()
}

/// The lines of one row, from each cell's text, width and whether it is aligned to the right.
fn row_lines<'a>(cells: impl Iterator<Item = (&'a str, usize, bool)>) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    let mut left_edge = 0;
    for (text, columns, right_aligned) in cells {
        for (index, part) in wrap(text, columns).into_iter().enumerate() {
            lines.resize(lines.len().max(index + 1), String::new());
            let indent = if right_aligned { columns.saturating_sub(width(&part)) } else { 0 };
            lines[index] = pad(&lines[index], left_edge + indent) + &part;
        }
        left_edge += columns + GAP;
    }
    lines.iter().map(|line| line.trim_end().to_owned()).collect()
}
