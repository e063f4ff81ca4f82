//! A lesson as text: the tables and how they are made, then a row for each step.

mod queue;
mod strip;
mod style;

use std::io::{self, Write};

use pmatch::regex::Nfa;

use super::lesson::{Cell, Chapter, Lesson, Table, Totals};
use crate::app::output::Output;
use crate::teach::glyph;
use crate::teach::page::{Page, row};
use queue::Queue;
use strip::Strip;

pub fn tables(page: &mut Page, lesson: &dyn Lesson) -> io::Result<()> {
    for Table { heading, key, rows } in lesson.tables() {
        page.section(heading, &key)?;
        let texts = |row: Vec<Cell>| row.into_iter().map(Cell::into_text).collect();
        let rows: Vec<Vec<String>> = rows.into_iter().map(texts).collect();
        if !rows.is_empty() {
            page.table(&rows)?;
        }
    }
    Ok(())
}

/// The steps that make the tables, under the state that each is about.
pub fn construction(page: &mut Page, lesson: &dyn Lesson) -> io::Result<()> {
    for Chapter { title, key, steps } in lesson.construction() {
        let Some(key) = key else { continue };
        page.section(title, key)?;
        let mut rows = vec![row("state", ["string", "step"])];
        let mut latest = None;
        for step in &steps {
            let (state, string) = match step.queue.first() {
                Some(state) if latest.replace(state) != Some(state) => {
                    (format!("{state:>5}"), glyph::of_string(step.text.unwrap_or_default()))
                }
                _ => Default::default(),
            };
            rows.push(vec![state, string, step.reason.to_string()]);
        }
        page.table(&rows)?;
    }
    Ok(())
}

/// The search for patterns that are made of `pattern_bytes`.
pub fn search(
    page: &mut Page,
    lesson: &dyn Lesson,
    pattern_bytes: &[u8],
    text: &[u8],
) -> io::Result<()> {
    let captions = lesson.captions();
    page.section("Steps", captions.key)?;
    let mut strip = Strip::new(page, captions.lead, pattern_bytes, text);
    let mut totals = Totals::default();
    lesson.search(text, &mut |step| strip.row(totals.count(&step)))?;
    if totals.steps > 0 {
        page.line("")?;
    }
    page.paragraph(&lesson.verdict(text, &totals))
}

pub fn simulation(page: &mut Page, lesson: &dyn Lesson, nfa: &Nfa, text: &[u8]) -> io::Result<()> {
    page.section("Steps", lesson.captions().key)?;
    let mut queue = Queue::begin(page, nfa, text)?;
    let mut totals = Totals::default();
    lesson.search(text, &mut |step| queue.row(totals.count(&step)))?;
    page.line("")?;
    page.line(&lesson.verdict(text, &totals))
}

/// Prints a line of the course's trace. On a terminal, a line feed in a label is escaped.
pub fn trace_line(out: &mut Output, line: &[u8]) -> io::Result<()> {
    out.painter().text(out, line)?;
    out.write_all(b"\n")
}
