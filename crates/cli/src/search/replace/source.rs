//! A file to rewrite. Reading it fails unless all of its text is within the search's reach.

use std::fs::Metadata;
use std::io::{self, Read, Write};

use memchr::{memchr, memchr2, memmem};

use crate::io::buffer::Buffer;
use crate::io::input::Input;
use crate::io::write::Form;
use crate::search::rewrite::{Edits, Rewrite};
use crate::search::scan::{FileJob, FileResult, Found, Part, Scan};

const ESCAPE: u8 = 0x1B;

/// What it takes to read one file, as often as need be.
pub struct Reader<'a> {
    pub scan: &'a Scan<'a>,
    pub rewrite: &'a Rewrite<'a>,
    /// The user asked for bytes, so doubts about the encoding are only warnings.
    pub takes_bytes: bool,
    pub job: &'a FileJob<'a>,
    pub buffer: &'a mut Buffer,
    /// Of the last reading that reached the end.
    pub result: &'a mut FileResult,
}

/// An open file that starts as text.
pub struct Source {
    input: Input,
    has_colors: bool,
}

impl Source {
    pub fn metadata(&self) -> &Metadata {
        self.input.metadata()
    }

    pub fn form(&self) -> Form {
        Form { charset: self.input.charset(), compression: self.input.compression() }
    }
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.input.read(buffer)?;
        if let Some(first) = memchr2(0, ESCAPE, &buffer[..len]) {
            let rest = &buffer[first..len];
            if memchr(0, rest).is_some() {
                return Err(io::Error::other("it is a binary file"));
            }
            self.has_colors |= memmem::find(rest, &[ESCAPE, b'[']).is_some();
        }
        if let Some(name) = self.input.malformed_as() {
            return Err(io::Error::other(format!(
                "it has bytes that are not valid {name}; name another encoding with --encoding"
            )));
        }
        Ok(len)
    }
}

impl Reader<'_> {
    pub fn open(&self) -> io::Result<Source> {
        let input = self.scan.open(self.job)?;
        match input.obstacle() {
            Some(reason) => Err(io::Error::other(reason)),
            None => Ok(Source { input, has_colors: false }),
        }
    }

    /// Takes the whole text through `edits`.
    pub fn read(
        &mut self,
        mut source: Source,
        edits: &mut impl Edits,
        out: &mut impl Write,
    ) -> io::Result<()> {
        let mark_len = source.input.mark_len();
        let mut part = Part::of(&mut source, mark_len, self.job.name, self.buffer);
        let found = Found::matches(self.rewrite.apply(&mut part, edits, out)?);
        let Source { mut input, has_colors } = source;
        let warning = input.warning(found.matched);
        // A doubt that any match would lift is too slight to leave a file out for.
        if let Some(reason) = &warning
            && !self.takes_bytes
            && input.warning(true).is_some()
        {
            return Err(io::Error::other(reason.clone()));
        }
        let hints = self.scan.hints_for(&mut input);
        let mut warnings = Vec::from_iter(warning);
        if has_colors && self.rewrite.dictionary.matcher.options().whole_words {
            warnings.push(
                "it has a terminal's colour codes, which end in a letter, so -w misses a match just \
                 after one; remove them first, or leave out -w"
                    .into(),
            );
        }
        *self.result = FileResult { found, warnings, hints };
        Ok(())
    }

    /// Whether rewriting would change the file. It is read only as far as the first change.
    pub fn would_change(&mut self, source: Source) -> io::Result<bool> {
        let mut first_change = FirstChange(false);
        let read = self.read(source, &mut first_change, &mut io::sink());
        if first_change.0 { Ok(true) } else { read.map(|()| false) }
    }
}

/// Ends the reading with an error at the first change, and notes that it did.
struct FirstChange(bool);

impl Edits for FirstChange {
    fn keep(&mut self, _: &[u8], _: &mut impl Write) -> io::Result<()> {
        Ok(())
    }

    fn swap(&mut self, old: &[u8], new: &[u8], _: &mut impl Write) -> io::Result<()> {
        self.0 = old != new;
        if self.0 { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
    }
}
