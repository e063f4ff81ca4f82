//! Lists that are tables, as spreadsheets and databases export them.

use std::cmp::Reverse;
use std::str::FromStr;

use anyhow::{bail, ensure};
use csv::ByteRecord;
use memchr::{memchr2, memchr3};

use super::cells::CellReader;
use super::header::{self, RowKind, holds, is_name, is_usual_heading};
use super::quoting::CellForm;
use super::rows::{Row, RowReader, declared_delimiter};
use super::split::Separators;
use super::syntax::trimmed;
use super::warning::Warning;

/// On a tie the earlier wins, as cells are less likely to hold it.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// The delimiter and the header are looked for in this many rows.
const SAMPLE_ROWS: usize = 100;

/// A column of a table.
#[derive(Clone)]
pub enum Column {
    /// By its place, from 0.
    Index(usize),
    /// By its cell in the header, in any case.
    Name(String),
}

impl FromStr for Column {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        match text.parse::<usize>() {
            Ok(number) => number.checked_sub(1).map(Self::Index).ok_or("columns count from 1"),
            Err(_) if text.trim().is_empty() => Err("give a column's name or number"),
            Err(_) => Ok(Self::Name(text.trim().to_owned())),
        }
    }
}

/// The columns to read.
#[derive(Clone)]
pub struct Columns {
    /// Those of the patterns.
    pub patterns: Vec<Column>,
    /// Those of their labels.
    pub labels: Vec<Column>,
    /// That of their replacements.
    pub replacement: Option<Column>,
}

impl Columns {
    fn each(&self) -> impl Iterator<Item = &Column> {
        self.patterns.iter().chain(&self.labels).chain(&self.replacement)
    }

    fn names(&self) -> Vec<&str> {
        let names = self.each().filter_map(|column| match column {
            Column::Name(name) => Some(name.as_str()),
            Column::Index(_) => None,
        });
        names.collect()
    }

    /// Calls `visit` with the line of each row of data, and its cells in the order of the fields
    /// of this struct.
    pub(super) fn read(
        &self,
        text: &[u8],
        separators: &Separators,
        mut visit: impl FnMut(usize, &ByteRecord) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<Warning>> {
        let (layout, names) = (self.layout(text, separators)?, self.names());
        let mut header = layout.header.map(|row| layout.sample[row].clone());
        let (mut places, mut width) = (self.places(&layout, header.as_ref())?, layout.width);
        let mut warnings = layout.warnings();
        // Without quotes no cell can hold the delimiter, and no header says that it is one.
        let contested = layout.delimiter.filter(|&it| separators.has(it) && header.is_none());
        warnings.extend(contested.filter(|_| !text.contains(&b'"')).map(Warning::SplitsColumns));
        let [mut other, mut short, mut long, mut ragged, mut broken, mut ditto] =
            [const { None }; 6];
        let is_guessed = layout.delimiter.is_none() && header.is_none();
        let mut rows = RowReader::new(text, layout.delimiter);
        let mut used = CellReader::new(rows.quoting, layout.has_columns());
        let (mut row, mut wanted) = (Row::default(), ByteRecord::new());
        while rows.next(&mut row)? {
            let (line, cells) = (row.line, &row.cells);
            if header.as_ref().is_some_and(|header| line <= header.line) {
                continue;
            }
            match header
                .as_ref()
                .map_or(RowKind::Data, |header| header::kind_of(&row, header, &names))
            {
                RowKind::Data => {}
                RowKind::MaybeHeader => _ = other.get_or_insert(Warning::OtherHeader { line }),
                RowKind::Header => {
                    (places, width) = (self.places(&layout, Some(&row))?, cells.len());
                    header = Some(row.clone());
                    continue;
                }
            }
            let is_bare = row.form(0) == CellForm::Bare;
            if places.iter().flatten().any(|&place| place >= cells.len()) {
                short.get_or_insert(Warning::ShortRow { line });
            } else if cells.iter().skip(width).any(|cell| !trimmed(cell).is_empty()) {
                long.get_or_insert(Warning::LongRow { line });
            } else if is_guessed && is_bare && memchr3(b'\t', b',', b';', &cells[0]).is_some() {
                ragged.get_or_insert(Warning::Ragged { line });
            }
            used.read(&row, &places, &mut wanted);
            let mut patterns = wanted.iter().take(self.patterns.len());
            if patterns.any(|cell| memchr2(b'\n', b'\r', cell).is_some()) {
                broken.get_or_insert(Warning::BrokenCell { line });
            }
            if cells.iter().any(|cell| layout.lies_between_dittos(cell)) {
                ditto.get_or_insert(Warning::Ditto { line });
            }
            visit(line, &wanted)?;
        }
        warnings.extend([other, short, long, ragged, broken, ditto].into_iter().flatten());
        warnings.extend(used.warnings());
        Ok(warnings)
    }

    /// The best way to read the table: one that has the named columns, and rows of one width.
    fn layout(&self, text: &[u8], separators: &Separators) -> anyhow::Result<Layout> {
        let names = self.names();
        let delimiters = declared_delimiter(text).map_or(DELIMITERS.into(), |it| vec![it]);
        let layouts = delimiters.into_iter().map(|it| Layout::new(text, Some(it), &names));
        let mut layouts: Vec<_> = layouts.filter(Layout::has_columns).collect();
        layouts.push(Layout::new(text, None, &names));
        let fit = |it: &Layout| {
            let parts_patterns = it.delimiter.is_some_and(|delimiter| separators.has(delimiter));
            (it.header.is_some(), it.width > 1, it.even_rows, !parts_patterns)
        };
        layouts.sort_by_key(|it| Reverse(fit(it)));
        let mut layout = layouts.remove(0);
        // Cells seldom hold a tab, and a header that has the names settles it.
        if layout.header.is_none() && layout.delimiter != Some(b'\t') {
            let tied_delimiter = layouts.first().filter(|it| fit(it) == fit(&layout));
            layout.tied_delimiter = tied_delimiter.and_then(|it| it.delimiter);
        }
        if !names.is_empty() && layout.header.is_none() && !layout.sample.is_empty() {
            let first = layout.sample.iter().find(|row| row.cells.len() >= layout.width);
            let first = first.unwrap_or(&layout.sample[0]);
            let missing = names.into_iter().find(|name| !holds(first, name)).unwrap_or_default();
            let shown = |cell| String::from_utf8_lossy(cell).chars().take(40).collect::<String>();
            let cells: Vec<_> = first.cells.iter().take(30).map(shown).collect();
            let advice = match str::from_utf8(first.cells.as_slice()) {
                Ok(_) => "",
                Err(_) => "; that is not UTF-8, so name its encoding with --pattern-encoding",
            };
            let (line, cells) = (first.line, cells.join(", "));
            bail!("it has no column \"{missing}\"; line {line} has {cells}{advice}");
        }
        Ok(layout)
    }

    fn places(&self, layout: &Layout, header: Option<&Row>) -> anyhow::Result<Vec<Option<usize>>> {
        let mut places = Vec::new();
        for column in self.each() {
            places.push(match (column, header) {
                (&Column::Index(index), _) => {
                    let widest = layout.sample.iter().map(|row| row.cells.len()).max();
                    if let Some(widest) = widest.filter(|&widest| index >= widest) {
                        bail!("it has no column {}, only {widest}", index + 1);
                    }
                    Some(index)
                }
                (Column::Name(name), Some(header)) => {
                    let cells = header.cells.iter().enumerate();
                    let mut named = cells.filter(|(_, cell)| is_name(cell, name));
                    let first = named.next().map(|(index, _)| index);
                    ensure!(named.next().is_none(), "it has two columns \"{name}\"; give a number");
                    first
                }
                (Column::Name(_), None) => None,
            });
        }
        Ok(places)
    }
}

/// What the first rows look like with one delimiter, or with none.
struct Layout {
    delimiter: Option<u8>,
    /// Another that fits as well.
    tied_delimiter: Option<u8>,
    sample: Vec<Row>,
    /// The number of cells in the header, or else in most rows.
    width: usize,
    /// How many rows have the commonest number of cells.
    even_rows: usize,
    /// The header's index in `sample`.
    header: Option<usize>,
    /// That of an earlier row that has the columns' names too.
    title: Option<usize>,
}

impl Layout {
    fn new(text: &[u8], delimiter: Option<u8>, names: &[&str]) -> Self {
        let (mut rows, mut row, mut sample) =
            (RowReader::new(text, delimiter), Row::default(), vec![]);
        // A faulty row is kept: its fault is reported if this layout is chosen.
        while sample.len() < SAMPLE_ROWS && rows.next(&mut row).unwrap_or(true) {
            sample.push(std::mem::take(&mut row));
        }
        let widths = || sample.iter().map(|row| row.cells.len());
        let counted = widths().map(|width| (widths().filter(|&it| it == width).count(), width));
        let (even_rows, width) = counted.max().unwrap_or((0, 1));
        let (header, title) = header::find(&sample, names);
        let width = header.map_or(width, |header| sample[header].cells.len());
        Self { delimiter, tied_delimiter: None, sample, width, even_rows, header, title }
    }

    fn warnings(&self) -> Vec<Warning> {
        let line = |row: usize| self.sample[row].line;
        let tied_delimiter = self.tied_delimiter.zip(self.delimiter);
        let tied_delimiter =
            tied_delimiter.map(|(other, chosen)| Warning::TwoDelimiters { chosen, other });
        let title = self.title.zip(self.header);
        let title =
            title.map(|(it, header)| Warning::Title { line: line(it), header: line(header) });
        [tied_delimiter, self.unnamed_header(), title.or(self.late_header())]
            .into_iter()
            .flatten()
            .collect()
    }

    fn has_columns(&self) -> bool {
        self.width > 1
    }

    /// Whether `cell` seems to be the rows between two ditto marks, which were read as its quotes.
    fn lies_between_dittos(&self, cell: &[u8]) -> bool {
        let is_edge = |byte: &u8| b"\r\n".contains(byte) || Some(*byte) == self.delimiter;
        matches!(cell, [first, .., last] if is_edge(first) && is_edge(last))
            && memchr2(b'\n', b'\r', cell).is_some()
    }

    /// Full rows just above the header suggest that it is a row of data with the name in it.
    fn late_header(&self) -> Option<Warning> {
        let [.., first, second, header] = &self.sample[..=self.header?] else { return None };
        let is_full = |row: &Row| row.filled() == self.width;
        (self.has_columns() && is_full(first) && is_full(second) && second.line + 1 == header.line)
            .then_some(Warning::LateHeader { line: header.line })
    }

    /// Without names no row is skipped, so this notices a first row that is unlike the rest.
    fn unnamed_header(&self) -> Option<Warning> {
        let (first, rest) = self.sample.split_first().filter(|_| self.header.is_none())?;
        let has_digit = |cell: &[u8]| cell.iter().any(u8::is_ascii_digit);
        let differs = |(index, cell)| {
            !has_digit(cell) && rest.iter().all(|row| row.cells.get(index).is_some_and(has_digit))
        };
        let is_header = first.cells.len() < self.width
            || first.cells.iter().enumerate().any(differs)
            || first.cells.iter().any(is_usual_heading);
        (is_header && !rest.is_empty()).then_some(Warning::Header { line: first.line })
    }
}
