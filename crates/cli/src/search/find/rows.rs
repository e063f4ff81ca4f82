//! A row for each match: plain, or as JSON.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::io::{self, Write};

use pmatch::{Match, Matcher};

use crate::app::output::{FILE_NAME, MATCH, Painter};
use crate::io::input::Excerpt;
use crate::list::dictionary::{Dictionary, Label};
use crate::search::scan::{FileName, Found, Locator, Mode, Part, Position, Visitor};

pub struct Rows<'a, F> {
    pub dictionary: &'a Dictionary,
    pub format: F,
}

pub struct Row<'a> {
    /// What [`RowFormat::file`] gave.
    file: &'a [u8],
    label: Option<Label<'a>>,
    position: Position,
    found: Match,
    text: &'a [u8],
}

pub trait RowFormat: Sync {
    /// Writes how rows name their file.
    fn file(&self, file_name: FileName, out: &mut impl Write) -> io::Result<()>;

    fn write(&self, row: Row, out: &mut impl Write) -> io::Result<()>;
}

/// `FILE:LINE:COLUMN:TEXT<TAB>LABEL`
pub struct Plain(pub Painter);

impl Plain {
    /// Writes a tab and a pattern's label, whose text must not add cells or rows of its own.
    pub fn label(&self, label: Option<Label>, out: &mut impl Write) -> io::Result<()> {
        let Some(Label { text, has_columns }) = label else { return Ok(()) };
        let becomes_space = |&byte: &u8| b"\r\n".contains(&byte) || (byte == b'\t' && !has_columns);
        for (index, piece) in text.split(becomes_space).enumerate() {
            out.write_all(if index == 0 { b"\t" } else { b" " })?;
            self.0.text(out, piece)?;
        }
        Ok(())
    }
}

impl RowFormat for Plain {
    fn file(&self, file_name: FileName, out: &mut impl Write) -> io::Result<()> {
        if file_name.is_shown {
            self.0.styled(out, FILE_NAME, &on_one_line(file_name.name))?;
            out.write_all(b":")?;
        }
        Ok(())
    }

    #[inline]
    fn write(&self, row: Row, out: &mut impl Write) -> io::Result<()> {
        out.write_all(row.file)?;
        self.0.number_field(out, row.position.line)?;
        self.0.number_field(out, row.position.column())?;
        self.0.styled(out, MATCH, &on_one_line(row.text))?;
        self.label(row.label, out)?;
        out.write_all(b"\n")
    }
}

/// Spells line ends as `--escapes` reads them, so that a row is one line.
#[inline]
pub fn on_one_line(text: &[u8]) -> Cow<'_, [u8]> {
    if !text.iter().any(|byte| matches!(byte, b'\r' | b'\n')) {
        return Cow::Borrowed(text);
    }
    let spelled = text.iter().flat_map(|byte| match byte {
        b'\r' => br"\r",
        b'\n' => br"\n",
        _ => std::slice::from_ref(byte),
    });
    spelled.copied().collect()
}

/// JSON Lines.
pub struct Json<'a> {
    pub painter: Painter,
    matcher: &'a Matcher,
    /// From [`Dictionary::multiple_labels`].
    multiple_labels: BTreeMap<usize, Vec<&'a [u8]>>,
}

impl<'a> Json<'a> {
    pub fn new(dictionary: &'a Dictionary, painter: Painter) -> Self {
        Self {
            painter,
            matcher: &dictionary.matcher,
            multiple_labels: dictionary.multiple_labels(),
        }
    }

    /// Writes the member `label` of a pattern that has one, and `labels` if it has several.
    pub fn labels(
        &self,
        pattern: usize,
        label: Option<Label>,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let Some(label) = label else { return Ok(()) };
        out.write_all(br#","label":"#)?;
        self.painter.json_string(out, label.text)?;
        let Some(labels) = self.multiple_labels.get(&pattern) else { return Ok(()) };
        for (index, label) in labels.iter().enumerate() {
            out.write_all(if index == 0 { br#","labels":["# } else { b"," })?;
            self.painter.json_string(out, label)?;
        }
        out.write_all(b"]")
    }
}

impl RowFormat for Json<'_> {
    fn file(&self, file_name: FileName, out: &mut impl Write) -> io::Result<()> {
        self.painter.json_string(out, file_name.name)
    }

    fn write(&self, row: Row, out: &mut impl Write) -> io::Result<()> {
        out.write_all(br#"{"file":"#)?;
        out.write_all(row.file)?;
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
        self.painter.json_string(out, row.text)?;
        if self.matcher.options().is_near() {
            // A cover of several occurrences may be near to no one pattern.
            let distance = self.matcher.try_distance(row.found.pattern, row.text)?;
            out.write_all(br#","distance":"#)?;
            serde_json::to_writer(&mut *out, &distance)?;
        }
        self.labels(row.found.pattern, row.label, out)?;
        out.write_all(b"}\n")
    }
}

impl<F: RowFormat> Mode for Rows<'_, F> {
    fn numbers_lines(&self) -> bool {
        true
    }

    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        let mut printer =
            RowPrinter { rows: self, file: Vec::new(), locator: Locator::new(part.start) };
        self.format.file(part.file_name, &mut printer.file)?;
        part.scan(&self.dictionary.matcher, &mut printer, out).map(Found::matches)
    }
}

struct RowPrinter<'a, F> {
    rows: &'a Rows<'a, F>,
    file: Vec<u8>,
    locator: Locator,
}

impl<F: RowFormat> Visitor for RowPrinter<'_, F> {
    #[inline]
    fn visit(&mut self, found: Match, text: Excerpt, out: &mut impl Write) -> io::Result<()> {
        let position = self.locator.locate(found.start, text);
        let text = text.get(found.start..found.end);
        let label = self.rows.dictionary.label(found.pattern);
        self.rows.format.write(Row { file: &self.file, label, position, found, text }, out)
    }

    fn release(&mut self, offset: u64, text: Excerpt, _: &mut impl Write) -> io::Result<()> {
        self.locator.release(offset, text);
        Ok(())
    }
}
