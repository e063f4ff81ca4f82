//! What a cell stands for, without the quoting and padding that its exporter added.

use std::borrow::Cow;

use csv::ByteRecord;

use super::quoting::{CellForm, Quoting};
use super::rows::Row;
use super::warning::Warning;

/// These stand for a missing value in some exports, and for themselves in others.
const PLACEHOLDERS: [&str; 3] = ["NULL", "(null)", "#N/A"];
/// A missing value, as PostgreSQL and MySQL write it.
const NULL: &[u8] = br"\N";

/// Reads the used cells of a table, and notes the first of each kind that may be misread.
pub struct CellReader {
    quoting: Quoting,
    /// Only a table of several columns needs a placeholder, to keep its rows whole.
    has_columns: bool,
    has_null: bool,
    quotes: Option<Warning>,
    placeholder: Option<Warning>,
    backslash: Option<Warning>,
}

impl CellReader {
    pub fn new(quoting: Quoting, has_columns: bool) -> Self {
        let [quotes, placeholder, backslash] = [const { None }; 3];
        Self { quoting, has_columns, has_null: false, quotes, placeholder, backslash }
    }

    /// Sets `values` to those of the cells at `places`. One that is missing is empty.
    pub fn read(&mut self, row: &Row, places: &[Option<usize>], values: &mut ByteRecord) {
        let is_null = |(place, cell)| cell == NULL && row.form(place) == CellForm::Bare;
        self.has_null |= row.cells.iter().enumerate().any(is_null);
        values.clear();
        for place in places {
            values.push_field(&place.map(|place| self.value(row, place)).unwrap_or_default());
        }
    }

    pub fn warnings(self) -> impl Iterator<Item = Warning> {
        // Without that sign of a database, a backslash is more likely part of a path.
        let backslash = self.backslash.filter(|_| self.has_null);
        [self.quotes, self.placeholder, backslash].into_iter().flatten()
    }

    fn value<'r>(&mut self, row: &'r Row, place: usize) -> Cow<'r, [u8]> {
        let (line, form) = (row.line, row.form(place));
        let cell = without_filler(row.cells.get(place).unwrap_or_default());
        if form == CellForm::Bare && cell == NULL {
            return Cow::default();
        }
        let placeholder = PLACEHOLDERS.into_iter().find(|word| word.as_bytes() == cell);
        if let Some(word) = placeholder.filter(|_| form == CellForm::Bare && self.has_columns) {
            self.placeholder.get_or_insert(Warning::Placeholder { line, word });
        } else if form == CellForm::Faulty {
            self.quotes.get_or_insert(Warning::Quotes { line });
        } else if cell.contains(&b'\\')
            && (form == CellForm::Bare || self.quoting == Quoting::Doubled)
        {
            self.backslash.get_or_insert(Warning::Backslash { line });
        }
        text_of_formula(cell).map_or(Cow::Borrowed(cell), Cow::Owned)
    }
}

/// Exports of fixed width fill their cells with NULs.
fn without_filler(cell: &[u8]) -> &[u8] {
    &cell[..cell.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1)]
}

/// Exports write `="007"`, lest a spreadsheet drop the zeros. Quotes inside it are doubled.
pub fn text_of_formula(cell: &[u8]) -> Option<Vec<u8>> {
    let [b'=', b'"', inside @ .., b'"'] = cell else { return None };
    let (mut bytes, mut text) = (inside.iter().copied(), Vec::new());
    while let Some(byte) = bytes.next() {
        if byte == b'"' && bytes.next() != Some(b'"') {
            return None;
        }
        text.push(byte);
    }
    Some(text)
}
