//! The rows of a table, once its delimiter is chosen.

use anyhow::ensure;
use csv::{ByteRecord, Reader, ReaderBuilder};
use memchr::{memchr, memchr_iter, memchr2};

use super::quoting::{CellForm, Quoting};

/// Excel names the delimiter in a first line such as `sep=;`.
pub fn declared_delimiter(text: &[u8]) -> Option<u8> {
    match *text {
        [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] => Some(delimiter),
        _ => None,
    }
}

#[derive(Clone, Default)]
pub struct Row {
    pub line: usize,
    /// A blank row is above it.
    pub follows_gap: bool,
    pub cells: ByteRecord,
    /// Empty if the row has no quote.
    forms: Vec<CellForm>,
}

impl Row {
    /// How many of its cells are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }

    pub fn form(&self, place: usize) -> CellForm {
        self.forms.get(place).copied().unwrap_or(CellForm::Bare)
    }
}

/// The rows that are not blank.
pub struct RowReader<'a> {
    text: &'a [u8],
    reader: Reader<&'a [u8]>,
    delimiter: u8,
    pub quoting: Quoting,
    line_end: u8,
    /// Where the last row's cells end, and the line of that place.
    counted: (usize, usize),
}

impl<'a> RowReader<'a> {
    pub fn new(text: &'a [u8], delimiter: Option<u8>) -> Self {
        let delimiter = delimiter.unwrap_or(0);
        let quoting = Quoting::of(text, delimiter);
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(delimiter);
        builder.escape((quoting == Quoting::Backslash).then_some(b'\\'));
        let mut reader = builder.from_reader(text);
        if declared_delimiter(text).is_some() {
            let _ = reader.read_byte_record(&mut ByteRecord::new());
        }
        let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        Self { text, reader, delimiter, quoting, line_end, counted: (0, 1) }
    }

    pub fn next(&mut self, row: &mut Row) -> anyhow::Result<bool> {
        let place = loop {
            let start = self.reader.position().byte() as usize;
            if !self.reader.read_byte_record(&mut row.cells)? {
                return Ok(false);
            }
            if !row.cells.as_slice().trim_ascii().is_empty() {
                break start..self.reader.position().byte() as usize;
            }
        };
        let (raw, is_line_end) = (&self.text[place.clone()], |byte: &&u8| b"\r\n".contains(byte));
        let start = place.start + raw.iter().take_while(is_line_end).count();
        let end = place.end - raw.iter().rev().take_while(is_line_end).count();
        let (raw, (offset, line)) = (&self.text[start..end], self.counted);
        row.line = line + self.count_lines(&self.text[offset..start]);
        row.follows_gap = row.line > line + 1;
        self.counted = (end, row.line);
        row.forms.clear();
        if memchr(b'"', raw).is_none() {
            return Ok(true);
        }
        self.counted.1 += self.count_lines(raw);
        row.forms.extend(self.quoting.forms(raw, self.delimiter));

        // The reader is lenient, and would let one stray quote swallow the rows after it.
        let is_unclosed = |(cell, &form): (&[u8], &CellForm)| {
            form == CellForm::Unclosed
                || (form == CellForm::Faulty && memchr2(b'\n', b'\r', cell).is_some())
        };
        ensure!(
            !row.cells.iter().zip(&row.forms).any(is_unclosed),
            "line {}: a cell starts with a quote that is never closed",
            row.line
        );
        Ok(true)
    }

    fn count_lines(&self, text: &[u8]) -> usize {
        memchr_iter(self.line_end, text).count()
    }
}
