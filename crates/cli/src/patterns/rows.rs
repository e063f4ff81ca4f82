//! The rows of a table, once its delimiter is chosen.

use anyhow::anyhow;
use csv::{ByteRecord, Reader, ReaderBuilder};
use memchr::{memchr_iter, memchr2, memmem};

/// Excel names the delimiter in a first line such as `sep=;`.
pub fn declared_delimiter(text: &[u8]) -> Option<u8> {
    match *text {
        [b's', b'e', b'p', b'=', delimiter, b'\r' | b'\n', ..] => Some(delimiter),
        _ => None,
    }
}

#[derive(Default)]
pub struct Row {
    pub line: usize,
    /// It starts with a quote.
    pub is_quoted: bool,
    pub cells: ByteRecord,
}

impl Row {
    /// How many of its cells are not empty.
    pub fn filled(&self) -> usize {
        self.cells.iter().filter(|cell| !cell.is_empty()).count()
    }
}

/// The rows that are not blank.
pub struct Rows<'a> {
    text: &'a [u8],
    reader: Reader<&'a [u8]>,
    line_end: u8,
    /// An offset, and the line that it is in.
    counted: (usize, usize),
}

impl<'a> Rows<'a> {
    pub fn new(text: &'a [u8], delimiter: Option<u8>) -> Self {
        let mut builder = ReaderBuilder::new();
        builder.has_headers(false).flexible(true).delimiter(delimiter.unwrap_or(0));
        let mut reader = builder.from_reader(text);
        if declared_delimiter(text).is_some() {
            let _ = reader.read_byte_record(&mut ByteRecord::new());
        }
        let line_end = if text.contains(&b'\n') { b'\n' } else { b'\r' };
        Self { text, reader, line_end, counted: (0, 1) }
    }

    pub fn next(&mut self, row: &mut Row) -> anyhow::Result<bool> {
        let raw = loop {
            let start = self.reader.position().byte() as usize;
            if !self.reader.read_byte_record(&mut row.cells)? {
                return Ok(false);
            }
            if !row.cells.as_slice().trim_ascii().is_empty() {
                break start..self.reader.position().byte() as usize;
            }
        };
        let blank = self.text[raw.clone()].iter().take_while(|byte| b"\r\n".contains(byte)).count();
        let (offset, line) = self.counted;
        row.line = line + memchr_iter(self.line_end, &self.text[offset..raw.start + blank]).count();
        row.is_quoted = self.text[raw.start + blank] == b'"';
        self.counted = (raw.start + blank, row.line);

        // The reader is lenient, and would let one stray quote swallow the rows after it.
        let raw = &self.text[raw];
        let runs_to_end =
            |cell: &[u8]| raw.strip_suffix(cell).is_some_and(|it| it.ends_with(b"\""));
        let last = row.cells.len() - 1;
        let mut suspects = row.cells.iter().enumerate().filter_map(|(index, cell)| {
            (memchr2(b'\n', b'\r', cell).is_some() || (index == last && runs_to_end(cell)))
                .then_some(cell)
        });
        let mut from = 0;
        let is_in_quotes = |cell: &[u8]| {
            let pieces: Vec<_> = cell.split(|&byte| byte == b'"').collect();
            let quoted = [&b"\""[..], &pieces.join(&b"\"\""[..]), b"\""].concat();
            memmem::find(&raw[from..], &quoted).inspect(|at| from += at + quoted.len()).is_some()
        };
        let line = row.line;
        let unclosed = || anyhow!("line {line}: a cell starts with a quote that is never closed");
        suspects.all(is_in_quotes).then_some(true).ok_or_else(unclosed)
    }
}
