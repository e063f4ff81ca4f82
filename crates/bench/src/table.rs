//! Markdown tables, and the figures in their cells.

use std::fmt;
use std::time::Duration;

/// The cell of something that did not run.
pub const ABSENT: &str = "–";

/// A table that reads well in a terminal too. Columns of figures are aligned to the right.
pub struct Table {
    /// The first row is the heading.
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(heading: impl IntoIterator<Item: ToString>) -> Self {
        let mut table = Self { rows: Vec::new() };
        table.row(heading);
        table
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item: ToString>) {
        self.rows.push(cells.into_iter().map(|cell| cell.to_string()).collect());
    }

    fn column(&self, index: usize) -> impl Iterator<Item = &str> {
        self.rows.iter().map(move |row| row[index].as_str())
    }
}

impl fmt::Display for Table {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_figure = |cell: &str| cell.starts_with(|first: char| first.is_ascii_digit());
        let layout: Vec<_> = (0..self.rows[0].len())
            .map(|index| {
                let width = self.column(index).map(|cell| cell.chars().count()).fold(3, usize::max);
                (width, self.column(index).skip(1).any(is_figure))
            })
            .collect();
        let rule = layout
            .iter()
            .map(|&(width, right)| "-".repeat(width - 1) + if right { ":" } else { "-" })
            .collect();
        for row in [&self.rows[0], &rule].into_iter().chain(&self.rows[1..]) {
            for (cell, &(width, right)) in row.iter().zip(&layout) {
                if right {
                    write!(out, "| {cell:>width$} ")
                } else {
                    write!(out, "| {cell:width$} ")
                }?;
            }
            writeln!(out, "|")?;
        }
        Ok(())
    }
}

/// A whole number with its thousands set apart.
pub fn count(number: u64) -> String {
    match number {
        0..1000 => number.to_string(),
        _ => format!("{},{:03}", count(number / 1000), number % 1000),
    }
}

/// A measurement, with decimals only while it is small.
pub fn figure(value: f64) -> String {
    match value {
        ..0.1 => format!("{value:.3}"),
        ..10.0 => format!("{value:.2}"),
        ..100.0 => format!("{value:.1}"),
        _ => count(value.round() as u64),
    }
}

pub fn ratio(value: f64) -> String {
    figure(value) + "×"
}

/// Megabytes (10⁶ bytes) a second.
pub fn speed(bytes: usize, time: Duration) -> String {
    figure(bytes as f64 / 1e6 / time.as_secs_f64())
}

pub fn milliseconds(time: Duration) -> String {
    figure(time.as_secs_f64() * 1e3)
}

pub fn megabytes(bytes: usize) -> String {
    figure(bytes as f64 / 1e6)
}

/// The cell of something that may not have run.
pub fn or_absent(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| ABSENT.into())
}
