//! Standard output as the target: the new text, or `--diff`.

use std::io::{self, Write};

use super::source::{Reader, Source};
use crate::app::output::Painter;
use crate::io::write::{Form, TextWriter};
use crate::search::rewrite::{Diff, NewText};

/// Writes the new text in `form`, and says whether it differs from the old.
pub fn new_text(
    reader: &mut Reader,
    source: Source,
    form: Form,
    out: &mut dyn Write,
) -> io::Result<bool> {
    let (mut edits, mut writer) = (NewText::default(), TextWriter::new(out, form)?);
    reader.read(source, &mut edits, &mut writer)?;
    writer.finish().map(|()| edits.is_changed)
}

/// Prints a file's part of the diff, and says whether it has one.
pub fn diff(reader: &mut Reader, painter: Painter, out: &mut dyn Write) -> io::Result<bool> {
    let mut source = reader.open()?;
    let Form { charset, compression } = source.form();
    if compression.is_some() || charset.is_some_and(|it| !it.encoding.is_ascii_compatible()) {
        if !reader.would_change(source)? {
            return Ok(false);
        }
        let form = charset.map_or("compressed", |charset| charset.encoding.name());
        return Err(io::Error::other(format!(
            "it would change, but patch cannot apply a diff to a {form} file; use --out-dir"
        )));
    }
    if reader.job.is_regular {
        // A file that is left out must not have half of its changes in the diff.
        if !new_text(reader, source, Form { charset, compression }, &mut io::sink())? {
            return Ok(false);
        }
        source = reader.open()?;
    }
    let mut out = AfterHeader { header: Diff::header(reader.job.name.name, painter)?, out };
    let form = Form { charset: charset.filter(|_| !painter.is_terminal()), compression };
    let (mut diff, mut writer) = (Diff::new(painter), TextWriter::new(&mut out, form)?);
    reader.read(source, &mut diff, &mut writer)?;
    diff.finish(&mut writer)?;
    writer.finish().map(|()| diff.is_changed)
}

/// Writes a header before the first byte. It holds the file's name, which is not to be encoded.
struct AfterHeader<'a> {
    header: Vec<u8>,
    out: &'a mut dyn Write,
}

impl Write for AfterHeader<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write_all(&std::mem::take(&mut self.header))?;
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
