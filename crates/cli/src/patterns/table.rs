//! Lists that are tables, as spreadsheets and databases export them.

use std::cmp::Reverse;
use std::str::FromStr;

use anyhow::{bail, ensure};
use csv::ByteRecord;
use memchr::{memchr2, memchr3};

use super::doubts::Doubt;
use super::rows::{Row, Rows, declared_delimiter};
use super::syntax::trimmed;
use crate::input::UTF8_MARK;

/// On a tie the earlier wins, as cells are less likely to hold it.
const DELIMITERS: [u8; 4] = *b"\t;,|";
/// The delimiter and the header are looked for in this many rows.
const SAMPLE_ROWS: usize = 100;
/// A first row with one of these is taken for a header, even where no digits give it away.
const USUAL_HEADINGS: &str = "address category description domain email entry hash host id \
    indicator ip key keyword label name pattern phrase replacement term text type url value word";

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
            Err(_) => Ok(Self::Name(text.to_owned())),
        }
    }
}

/// The columns to read.
#[derive(Clone)]
pub struct Columns {
    /// That of the patterns.
    pub pattern: Column,
    /// That of their labels.
    pub label: Option<Column>,
    /// That of their replacements.
    pub replacement: Option<Column>,
}

impl Columns {
    fn each(&self) -> [Option<&Column>; 3] {
        [Some(&self.pattern), self.label.as_ref(), self.replacement.as_ref()]
    }

    fn names(&self) -> impl Iterator<Item = &str> {
        self.each().into_iter().filter_map(|column| match column? {
            Column::Name(name) => Some(name.as_str()),
            Column::Index(_) => None,
        })
    }

    /// Calls `visit` with the line, pattern, label and replacement of each row that has a pattern.
    pub(super) fn read(
        &self,
        text: &[u8],
        mut visit: impl FnMut(usize, [&[u8]; 3]) -> anyhow::Result<()>,
    ) -> anyhow::Result<Vec<Doubt>> {
        let layout = self.layout(text)?;
        let places = self.places(&layout)?;
        let header = layout.header.map(|row| &layout.sample[row]);
        let rival = layout.rival.zip(layout.delimiter);
        let rival = rival.map(|(other, chosen)| Doubt::TwoDelimiters { chosen, other });
        let of_layout = [rival, layout.unnamed_header(), layout.late_header()];
        let mut doubts = Vec::from_iter(of_layout.into_iter().flatten());
        let [mut short, mut long, mut ragged, mut broken, mut ditto] = [const { None }; 5];
        let is_guessed = layout.delimiter.is_none() && header.is_none();
        let mut rows = Rows::new(text, layout.delimiter);
        let mut row = Row::default();
        while rows.next(&mut row)? {
            let Row { line, cells, is_quoted } = &row;
            // Tables that were joined with `cat` repeat their header.
            if header.is_some_and(|it| *line <= it.line || same_cells(cells, &it.cells)) {
                continue;
            }
            if places.iter().flatten().any(|&place| place >= cells.len()) {
                short.get_or_insert(Doubt::ShortRow { line: *line });
            } else if cells.iter().skip(layout.width).any(|cell| !trimmed(cell).is_empty()) {
                long.get_or_insert(Doubt::LongRow { line: *line });
            } else if is_guessed && !is_quoted && memchr3(b'\t', b',', b';', &cells[0]).is_some() {
                ragged.get_or_insert(Doubt::Ragged { line: *line });
            }
            let wanted = places.map(|place| place.and_then(|it| cells.get(it)).unwrap_or_default());
            let wanted = wanted.map(without_filler);
            if memchr2(b'\n', b'\r', wanted[0]).is_some() {
                broken.get_or_insert(Doubt::BrokenCell { line: *line });
            }
            if cells.iter().any(|cell| layout.lies_between_dittos(cell)) {
                ditto.get_or_insert(Doubt::Ditto { line: *line });
            }
            visit(*line, wanted)?;
        }
        doubts.extend([short, long, ragged, broken, ditto].into_iter().flatten());
        Ok(doubts)
    }

    /// The best way to read the table: one that has the named columns, and rows of one width.
    fn layout(&self, text: &[u8]) -> anyhow::Result<Layout> {
        let delimiters = declared_delimiter(text).map_or(DELIMITERS.into(), |it| vec![it]);
        let layouts = delimiters.into_iter().map(|it| Layout::new(text, Some(it), self));
        let mut layouts: Vec<_> = layouts.filter(Layout::has_columns).collect();
        layouts.push(Layout::new(text, None, self));
        let fit = |it: &Layout| (it.header.is_some(), it.width > 1, it.even_rows);
        layouts.sort_by_key(|it| Reverse(fit(it)));
        let mut layout = layouts.remove(0);
        // Cells seldom hold a tab, and a header that has the names settles it.
        if layout.header.is_none() && layout.delimiter != Some(b'\t') {
            let rival = layouts.first().filter(|it| fit(it) == fit(&layout));
            layout.rival = rival.and_then(|it| it.delimiter);
        }
        let is_named = self.names().next().is_some();
        if is_named && layout.header.is_none() && !layout.sample.is_empty() {
            let holds = |row: &Row, name| row.cells.iter().any(|cell| is_name(cell, name));
            let first = layout.sample.iter().find(|row| row.cells.len() >= layout.width);
            let first = first.unwrap_or(&layout.sample[0]);
            let missing = self.names().find(|name| !holds(first, name)).unwrap_or_default();
            let shown = |cell| String::from_utf8_lossy(cell).chars().take(40).collect::<String>();
            let names: Vec<_> = first.cells.iter().take(30).map(shown).collect();
            bail!("it has no column \"{missing}\"; line {} has {}", first.line, names.join(", "));
        }
        Ok(layout)
    }

    fn places(&self, layout: &Layout) -> anyhow::Result<[Option<usize>; 3]> {
        let mut places = [None; 3];
        for (place, column) in places.iter_mut().zip(self.each()) {
            *place = match (column, layout.header) {
                (Some(&Column::Index(index)), _) => {
                    let widest = layout.sample.iter().map(|row| row.cells.len()).max();
                    if let Some(widest) = widest.filter(|&widest| index >= widest) {
                        bail!("it has no column {}, only {widest}", index + 1);
                    }
                    Some(index)
                }
                (Some(Column::Name(name)), Some(header)) => {
                    let cells = layout.sample[header].cells.iter().enumerate();
                    let mut named = cells.filter(|(_, cell)| is_name(cell, name));
                    let first = named.next().map(|(index, _)| index);
                    ensure!(named.next().is_none(), "it has two columns \"{name}\"; give a number");
                    first
                }
                _ => None,
            };
        }
        Ok(places)
    }
}

/// What the first rows look like with one delimiter, or with none.
struct Layout {
    delimiter: Option<u8>,
    /// Another that fits as well.
    rival: Option<u8>,
    sample: Vec<Row>,
    /// The number of cells in the header, or else in most rows.
    width: usize,
    /// How many rows have the commonest number of cells.
    even_rows: usize,
    header: Option<usize>,
}

impl Layout {
    fn new(text: &[u8], delimiter: Option<u8>, columns: &Columns) -> Self {
        let (mut rows, mut row, mut sample) = (Rows::new(text, delimiter), Row::default(), vec![]);
        // A faulty row is kept: its fault is told if this layout is chosen.
        while sample.len() < SAMPLE_ROWS && rows.next(&mut row).unwrap_or(true) {
            sample.push(std::mem::take(&mut row));
        }
        let widths = || sample.iter().map(|row| row.cells.len());
        let counted = widths().map(|width| (widths().filter(|&it| it == width).count(), width));
        let (even_rows, width) = counted.max().unwrap_or((0, 1));
        let has_names = |row: &Row| {
            columns.names().next().is_some()
                && columns.names().all(|name| row.cells.iter().any(|cell| is_name(cell, name)))
        };
        // A title may be the name of a column too, but it stands alone in its row.
        let header = (sample.iter().position(|row| has_names(row) && row.filled() > 1))
            .or_else(|| sample.iter().position(has_names));
        let width = header.map_or(width, |header| sample[header].cells.len());
        Self { delimiter, rival: None, sample, width, even_rows, header }
    }

    fn has_columns(&self) -> bool {
        self.width > 1
    }

    /// Two lone quotes make one cell of all the rows between them.
    fn lies_between_dittos(&self, cell: &[u8]) -> bool {
        let is_edge = |byte: &u8| b"\r\n".contains(byte) || Some(*byte) == self.delimiter;
        matches!(cell, [first, .., last] if is_edge(first) && is_edge(last))
            && memchr2(b'\n', b'\r', cell).is_some()
    }

    /// Full rows just above the header suggest that it is a row of data with the name in it.
    fn late_header(&self) -> Option<Doubt> {
        let [.., first, second, header] = &self.sample[..=self.header?] else { return None };
        let is_full = |row: &Row| row.filled() == self.width;
        (self.has_columns() && is_full(first) && is_full(second) && second.line + 1 == header.line)
            .then_some(Doubt::LateHeader { line: header.line })
    }

    /// Without names no row is skipped, so this notices a first row that is unlike the rest.
    fn unnamed_header(&self) -> Option<Doubt> {
        let (first, rest) = self.sample.split_first().filter(|_| self.header.is_none())?;
        let has_digit = |cell: &[u8]| cell.iter().any(u8::is_ascii_digit);
        let differs = |(index, cell)| {
            !has_digit(cell) && rest.iter().all(|row| row.cells.get(index).is_some_and(has_digit))
        };
        let is_heading = |cell| USUAL_HEADINGS.split(' ').any(|name| is_name(cell, name));
        let is_header = first.cells.len() < self.width
            || first.cells.iter().enumerate().any(differs)
            || first.cells.iter().any(is_heading);
        (is_header && !rest.is_empty()).then_some(Doubt::Header { line: first.line })
    }
}

/// Exports of fixed width fill their cells with NULs.
fn without_filler(cell: &[u8]) -> &[u8] {
    &cell[..cell.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

fn is_name(cell: &[u8], name: &str) -> bool {
    let cell = String::from_utf8_lossy(&cell[trimmed(cell)]).to_lowercase();
    let name = name.trim().to_lowercase();
    // Feeds of addresses and hashes keep their header in a comment.
    cell == name || cell.trim_start_matches(['#', ' ']).trim_matches('"') == name
}

fn same_cells(row: &ByteRecord, header: &ByteRecord) -> bool {
    let row = row.as_slice();
    row.strip_prefix(UTF8_MARK).unwrap_or(row) == header.as_slice()
}
