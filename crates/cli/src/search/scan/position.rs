//! From offsets to lines and columns.

use memchr::{memchr, memchr_iter, memrchr};

use crate::io::input::Excerpt;

/// A place in a text.
#[derive(Clone, Copy)]
pub struct Position {
    pub offset: u64,
    /// From 1.
    pub line: u64,
    /// The offset of column 1.
    line_start: u64,
}

impl Position {
    /// The start of a text, whose byte-order mark takes up no column.
    pub fn start(mark_len: usize) -> Self {
        Self { offset: 0, line: 1, line_start: mark_len as u64 }
    }

    /// From 1, in bytes.
    pub fn column(self) -> u64 {
        self.offset.saturating_sub(self.line_start) + 1
    }

    /// The place after `bytes`, which start here.
    pub fn after(self, bytes: &[u8]) -> Self {
        self.take(Step::over(bytes))
    }

    pub fn take(self, step: Step) -> Self {
        Self {
            offset: self.offset + step.bytes,
            line: self.line + step.lines,
            line_start: step.last_line_start.map_or(self.line_start, |start| self.offset + start),
        }
    }
}

/// How far some bytes move a position, wherever they start.
pub struct Step {
    bytes: u64,
    lines: u64,
    last_line_start: Option<u64>,
}

impl Step {
    pub fn over(bytes: &[u8]) -> Self {
        let last = memrchr(b'\n', bytes);
        Self {
            bytes: bytes.len() as u64,
            lines: last.map_or(0, |last| 1 + count_line_feeds(&bytes[..last])),
            last_line_start: last.map(|last| last as u64 + 1),
        }
    }
}

fn count_line_feeds(bytes: &[u8]) -> u64 {
    memchr_iter(b'\n', bytes).count() as u64
}

/// Finds the positions of offsets that come nearly in order, as the starts of matches do.
pub struct Locator {
    /// The start of the text that is held.
    first: Position,
    /// The end of the line that was last asked about, or as much of that line as was held.
    line_end: Position,
}

impl Locator {
    pub fn new(first: Position) -> Self {
        Self { first, line_end: first }
    }

    #[inline]
    pub fn locate(&mut self, offset: u64, text: Excerpt) -> Position {
        if offset < self.line_end.line_start || offset > self.line_end.offset {
            self.move_to(offset, text);
        }
        Position { offset, ..self.line_end }
    }

    /// The text before `offset` is about to be dropped.
    pub fn release(&mut self, offset: u64, text: Excerpt) {
        self.first = self.locate(offset, text);
    }

    fn move_to(&mut self, offset: u64, text: Excerpt) {
        let known = self.line_end;
        let position = if offset >= known.offset {
            known.after(text.get(known.offset..offset))
        } else {
            // A match that spans lines starts before one that ended sooner.
            let line = known.line - count_line_feeds(text.get(offset..known.offset));
            let line_start = memrchr(b'\n', text.get(self.first.offset..offset))
                .map_or(self.first.line_start, |last| self.first.offset + last as u64 + 1);
            Position { offset, line, line_start }
        };
        let rest = text.get(offset..text.end());
        let line_end = offset + memchr(b'\n', rest).unwrap_or(rest.len()) as u64;
        self.line_end = Position { offset: line_end, ..position };
    }
}
