//! What `compare` prints. Exercises are graded on the form of the `Line` and `Time` lines.

use std::io::{self, Write};
use std::time::Duration;

use clap::ValueEnum;
use serde_json::json;

use super::race::{Figures, Hit, Race};
use crate::app::output::Output;
use crate::teach::glyph;
use crate::teach::page::{Page, row};

/// What the table's figures take of the screen's width, if they are no wider than their headings.
const FIGURE_COLUMNS: usize = 64;

pub struct Report {
    json: bool,
    shifts: bool,
    occurrences: u64,
}

impl Report {
    pub fn new(json: bool, shifts: bool) -> Self {
        Self { json, shifts, occurrences: 0 }
    }

    /// All the hits of one line. JSON too is written as they come, so that none need be kept.
    pub fn line(&mut self, out: &mut Output, hits: &[Hit]) -> io::Result<()> {
        let (line, count) = (hits[0].line, hits.len() as u64);
        let shifts = self.shifts.then(|| hits.iter().map(|hit| hit.shift));
        if self.json {
            let mut hit = json!({ "line": line, "occurrences": count });
            if let Some(shifts) = shifts {
                hit["shifts"] = shifts.collect();
            }
            write!(out, "{}{hit}", if self.occurrences == 0 { r#"{"hits":["# } else { "," })?;
        } else {
            writeln!(out, "Line {line}: {}", glyph::count(count, "occurrence"))?;
            for shift in shifts.into_iter().flatten() {
                writeln!(out, "Pattern occurs with shift {shift}")?;
            }
        }
        self.occurrences += count;
        Ok(())
    }

    /// Prints the figures, and says whether there was a hit.
    pub fn finish(self, out: &mut Output, race: &Race) -> io::Result<bool> {
        if self.json { self.finish_json(out, race) } else { self.finish_text(out, race) }?;
        Ok(self.occurrences > 0)
    }

    fn finish_json(&self, out: &mut Output, race: &Race) -> io::Result<()> {
        let algorithms = race.figures().map(|figures| {
            json!({
                "algorithm": name(figures),
                "comparisons": figures.comparisons,
                "preprocessing_ms": milliseconds(figures.preprocessing),
                "search_ms": milliseconds(figures.search),
                "table_bytes": figures.table_bytes,
            })
        });
        writeln!(
            out,
            r#"{}],"occurrences":{},"bytes":{},"algorithms":{}}}"#,
            if self.occurrences == 0 { r#"{"hits":["# } else { "" },
            self.occurrences,
            race.bytes,
            serde_json::Value::from_iter(algorithms),
        )
    }

    fn finish_text(&self, out: &mut Output, race: &Race) -> io::Result<()> {
        for figures in race.figures() {
            let (title, time) = (figures.algorithm.title(), milliseconds(figures.total()));
            writeln!(out, "Time for {title}: {time:.2} ms.")?;
        }
        let page = &mut Page::new(out);
        let room = page.width.saturating_sub(FIGURE_COLUMNS).clamp(12, 40);
        let slowest = race.figures().map(Figures::total).max().unwrap_or_default();
        let mut rows = vec![row(
            "algorithm",
            ["comparisons", "prepare ms", "search ms", "table bytes", "time"],
        )];
        rows.extend(race.figures().map(|figures| {
            let cells = [
                figures.comparisons.map_or("-".to_owned(), |count| count.to_string()),
                format!("{:.3}", milliseconds(figures.preprocessing)),
                format!("{:.3}", milliseconds(figures.search)),
                figures.table_bytes.to_string(),
                bar(figures.total().div_duration_f64(slowest), room),
            ];
            row(name(figures), cells)
        }));
        page.line("")?;
        page.table(&rows)?;
        page.paragraph(&format!(
            "{} in {}{}.",
            glyph::count(self.occurrences, "occurrence"),
            glyph::count(race.bytes, "byte"),
            if rows.len() > 2 { "; all agree" } else { "" },
        ))
    }
}

/// As `--algorithm` takes it.
fn name(figures: &Figures) -> String {
    figures.algorithm.to_possible_value().map(|it| it.get_name().to_owned()).unwrap_or_default()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_nanos() as f64 / 1e6
}

/// `share` of `room` columns, to an eighth of a column and never empty.
fn bar(share: f64, room: usize) -> String {
    let eighths = ((share * room as f64 * 8.0).round() as usize).max(1);
    "█".repeat(eighths / 8) + ["", "▏", "▎", "▍", "▌", "▋", "▊", "▉"][eighths % 8]
}

#[cfg(test)]
mod tests {
    use super::bar;

    #[test]
    fn bars_are_in_proportion() {
        assert_eq!([1.0, 0.375, 0.0, f64::NAN].map(|it| bar(it, 4)), ["████", "█▌", "▏", "▏"]);
    }
}
