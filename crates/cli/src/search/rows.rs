//! A row for each match: plain, or as JSON.

use std::io::{self, Read, Write};

use pmatch::{Match, Matcher};

use super::part::{Part, Visitor};
use super::position::{Locator, Position};
use super::{Label, Mode};
use crate::input::Excerpt;
use crate::output::{MATCH, Painter};

pub struct Rows<F> {
    pub matcher: Matcher,
    pub format: F,
}

pub struct Row<'a> {
    label: &'a Label,
    position: Position,
    found: Match,
    text: &'a [u8],
}

pub trait RowFormat: Sync {
    fn write(&self, row: Row, out: &mut impl Write) -> io::Result<()>;
}

/// `FILE:LINE:COLUMN:TEXT`
pub struct Plain(pub Painter);

impl RowFormat for Plain {
    #[inline]
    fn write(&self, row: Row, out: &mut impl Write) -> io::Result<()> {
        out.write_all(&row.label.prefix)?;
        self.0.number_field(out, row.position.line)?;
        self.0.number_field(out, row.position.column())?;
        self.0.styled(out, MATCH, row.text)?;
        out.write_all(b"\n")
    }
}

/// JSON Lines.
pub struct Json(pub Painter);

impl RowFormat for Json {
    fn write(&self, row: Row, out: &mut impl Write) -> io::Result<()> {
        out.write_all(br#"{"file":"#)?;
        out.write_all(&row.label.json)?;
        for (key, value) in [
            (r#","line":"#, row.position.line),
            (r#","column":"#, row.position.column()),
            (r#","start":"#, row.found.start),
            (r#","end":"#, row.found.end),
            (r#","pattern":"#, row.found.pattern as u64),
        ] {
            out.write_all(key.as_bytes())?;
            out.write_all(itoa::Buffer::new().format(value).as_bytes())?;
        }
        out.write_all(br#","text":"#)?;
        self.0.json_string(out, row.text)?;
        out.write_all(b"}\n")
    }
}

impl<F: RowFormat> Mode for Rows<F> {
    fn numbers_lines(&self) -> bool {
        true
    }

    fn search(&self, part: &mut Part<impl Read>, out: &mut impl Write) -> io::Result<u64> {
        let locator = Locator::new(part.start);
        let mut printer = Printer { format: &self.format, label: part.label, locator };
        part.scan(&self.matcher, &mut printer, out)
    }
}

struct Printer<'a, F> {
    format: &'a F,
    label: &'a Label,
    locator: Locator,
}

impl<F: RowFormat> Visitor for Printer<'_, F> {
    #[inline]
    fn visit(&mut self, found: Match, text: Excerpt, out: &mut impl Write) -> io::Result<()> {
        let position = self.locator.locate(found.start, text);
        let text = text.get(found.start..found.end);
        self.format.write(Row { label: self.label, position, found, text }, out)
    }

    fn release(&mut self, offset: u64, text: Excerpt) {
        self.locator.release(offset, text);
    }
}
