//! Tells a table's headers from its titles and its data.

use super::cells::text_of_formula;
use super::rows::Row;
use super::syntax::trimmed;

/// A row with one of these may be a header, even where no digits give it away.
const USUAL_HEADINGS: &str = "address category description domain email entry hash host id \
    indicator ip key keyword label name pattern phrase replacement term text type url value word";

/// What a row below a header is.
#[derive(PartialEq)]
pub enum RowKind {
    Data,
    /// The header again, perhaps in another order or with other columns.
    Header,
    /// Data, or the header of another table.
    MaybeHeader,
}

/// The header among the first `rows`, and an earlier row with the `names` that may be one too.
pub fn find(rows: &[Row], names: &[&str]) -> (Option<usize>, Option<usize>) {
    let mut candidates = (0..rows.len()).filter(|&index| has_names(&rows[index], names));
    let Some(first) = candidates.next() else { return (None, None) };
    // A title may hold the name of a column too, but it does not fill its row.
    let is_below_title = |&index: &usize| {
        let (title, row) = (&rows[first], &rows[index]);
        let is_widest = || rows[..index].iter().all(|above| above.filled() < row.filled());
        (title.filled() == 1 && row.filled() > 1)
            || (row.follows_gap
                && is_widest()
                && kind_of(row, title, names) == RowKind::MaybeHeader)
    };
    match candidates.find(is_below_title) {
        // With no row between them, both readings give the same.
        Some(header) => (Some(header), (header > first + 1).then_some(first)),
        None => (Some(first), None),
    }
}

/// Tables that were joined with `cat`, or that share a sheet, each bring a header.
pub fn kind_of(row: &Row, header: &Row, names: &[&str]) -> RowKind {
    let has_names = has_names(row, names);
    if !has_names && !row.follows_gap {
        return RowKind::Data;
    }
    let is_shared = |cell: &&[u8]| {
        let name = String::from_utf8_lossy(bare(cell));
        !name.is_empty() && holds(header, &name)
    };
    let shared = row.cells.iter().filter(is_shared).count();
    let is_mostly_shared = shared > 1 && 2 * shared > row.filled().min(header.filled());
    let is_once = |name: &&str| row.cells.iter().filter(|cell| is_name(cell, name)).count() == 1;
    let is_repeat = row.cells.iter().map(bare).eq(header.cells.iter().map(bare));
    if has_names && (is_repeat || (is_mostly_shared && names.iter().all(is_once))) {
        return RowKind::Header;
    }
    let is_number = |cell: &[u8]| !cell.is_empty() && cell.iter().all(u8::is_ascii_digit);
    let stands_out = row.follows_gap
        || row.filled() > header.filled()
        || row.cells.len() != header.cells.len()
        || row.cells.iter().any(|cell| !is_shared(&cell) && is_usual_heading(cell));
    let may_be_header = shared > 0 && stands_out && !row.cells.iter().any(is_number);
    if may_be_header { RowKind::MaybeHeader } else { RowKind::Data }
}

pub fn is_usual_heading(cell: &[u8]) -> bool {
    USUAL_HEADINGS.split(' ').any(|name| is_name(cell, name))
}

pub fn holds(row: &Row, name: &str) -> bool {
    row.cells.iter().any(|cell| is_name(cell, name))
}

fn has_names(row: &Row, names: &[&str]) -> bool {
    !names.is_empty() && names.iter().all(|name| holds(row, name))
}

/// Whether `cell` is `name`, in any case. Every cell of a table is tried, so most fail at once.
pub fn is_name(cell: &[u8], name: &str) -> bool {
    let equals = |cell: &[u8]| match (cell.first(), name.as_bytes().first()) {
        (Some(a), Some(b)) if (a | b).is_ascii() && !a.eq_ignore_ascii_case(b) => false,
        _ => folded(&String::from_utf8_lossy(cell)).eq(folded(name)),
    };
    let cell = &cell[trimmed(cell)];
    equals(cell)
        || (matches!(cell, [b'#' | b'"', ..]) && equals(bare(cell)))
        || text_of_formula(cell).is_some_and(|text| equals(&text))
}

fn folded(text: &str) -> impl Iterator<Item = char> {
    // A sigma has another small form at the end of a word.
    text.chars().flat_map(char::to_lowercase).map(|it| if it == 'ς' { 'σ' } else { it })
}

/// A heading without what surrounds it. Feeds of addresses and hashes keep theirs in a comment.
fn bare(cell: &[u8]) -> &[u8] {
    let mut cell = &cell[trimmed(cell)];
    while let [b'#' | b' ' | b'"', rest @ ..] | [rest @ .., b'"'] = cell {
        cell = rest;
    }
    cell
}
