//! A row for each state that leaves a regular expression's queue.

use std::io;

use pmatch::regex::{Nfa, Symbol};

use super::style::painted;
use crate::teach::explain::lesson::Step;
use crate::teach::glyph::{self, of_symbol};
use crate::teach::page::{FAINT, HEADING, Page, pad};

pub struct Queue<'a, 'o> {
    page: &'a mut Page<'o>,
    symbols: Vec<Symbol>,
    width: usize,
    /// That of the latest heading.
    position: Option<usize>,
}

impl<'a, 'o> Queue<'a, 'o> {
    /// Prints the headings of the columns.
    pub fn begin(page: &'a mut Page<'o>, nfa: &Nfa, text: &[u8]) -> io::Result<Self> {
        let symbols = glyph::symbols(text).map(|(_, symbol)| symbol).collect();
        // Room for every node once is enough for nearly all queues, and a longer one wraps.
        let width = (3 * nfa.nodes().len() + 3).min(page.width / 3);
        let queue = Self { page, symbols, width, position: None };
        queue.page.line(&queue.page.paint(FAINT, &(queue.columns("queue", "state") + "move")))?;
        Ok(queue)
    }

    pub fn row(&mut self, step: &Step<'_>) -> io::Result<()> {
        let position = step.looked_at.start;
        if self.position.replace(position) != Some(position) {
            self.heading(position, step.aside.as_deref())?;
        }
        let (queue, taken) = (format!("({})", step.queue.join(" ")), &step.queue[0]);
        let reason = painted(self.page, &step.reason);
        if queue.len() <= self.width {
            return self.page.beside(&self.columns(&queue, taken), &reason);
        }
        self.page.beside("  ", &queue)?;
        self.page.beside(&self.columns("", taken), &reason)
    }

    fn columns(&self, queue: &str, state: &str) -> String {
        format!("  {}  {state:>5}  ", pad(queue, self.width))
    }

    /// The position, the text around it, and where the DFA would be.
    fn heading(&mut self, position: usize, aside: Option<&str>) -> io::Result<()> {
        let (before, after) = self.symbols.split_at(position);
        let room = self.page.width / 5;
        let current = after.first().map_or("end".to_owned(), |&symbol| of_symbol(symbol));
        let before: String = clip(before.iter().rev(), room).into_iter().rev().collect();
        let after: String = clip(after.iter().skip(1), room).concat();
        let place = format!("position {position}: {before}[{current}]{after}");
        let aside = aside.map(|aside| format!("  ({aside})")).unwrap_or_default();
        self.page.paragraph(&(self.page.paint(HEADING, &place) + &aside))
    }
}

/// As many of `symbols` as fill `room` columns, then `…` if there are more.
fn clip<'a>(symbols: impl Iterator<Item = &'a Symbol>, room: usize) -> Vec<String> {
    let (mut glyphs, mut used) = (Vec::new(), 0);
    for glyph in symbols.map(|&symbol| of_symbol(symbol)) {
        used += glyph::width(&glyph);
        if used > room {
            glyphs.push("…".to_owned());
            break;
        }
        glyphs.push(glyph);
    }
    glyphs
}
