//! The records of FASTA and FASTQ, in batches that a thread can take.

mod unwrap;

use std::io::{self, BufReader, Cursor, Read};
use std::ops::Range;

use needletail::errors::{ParseError, ParseErrorKind};
use needletail::parser::{FastaReader, FastqReader, FastxReader, SequenceRecord};

use crate::app::output::escape_controls;
use crate::io::input::UTF8_MARK;

/// The format is judged by this much of a file.
const HEAD_BYTES: u64 = 64 << 10;
/// Large enough to make turns at the reader rare, small enough to be searched while in cache.
const BATCH_BYTES: usize = 256 << 10;

/// Whole records that follow each other in a file.
#[derive(Default)]
pub struct Batch {
    /// The bases of all records, end to end.
    pub bases: Vec<u8>,
    headers: Vec<u8>,
    /// Where each record ends, in `bases` and in `headers`.
    ends: Vec<[usize; 2]>,
    /// What ended the file after these records.
    pub error: Option<io::Error>,
}

impl Batch {
    /// Where each record lies in `bases`.
    pub fn places(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.ends.len()).map(|record| self.place(record))
    }

    /// Where one does.
    #[inline]
    pub fn place(&self, record: usize) -> Range<usize> {
        self.range(record, 0)
    }

    /// What a record is called.
    pub fn name(&self, record: usize) -> &[u8] {
        name_in(&self.headers[self.range(record, 1)])
    }

    #[inline]
    fn range(&self, record: usize, side: usize) -> Range<usize> {
        record.checked_sub(1).map_or(0, |before| self.ends[before][side])..self.ends[record][side]
    }

    /// Fails with the reason if the record holds what no sequence does.
    fn push(&mut self, record: &SequenceRecord) -> Result<(), String> {
        let (start, lines) = (self.bases.len(), record.raw_seq());
        if are_letters(lines) {
            self.bases.extend_from_slice(lines);
        } else {
            self.bases.reserve(lines.len());
            let mut rest = lines;
            while let Some(end) = memchr::memchr(b'\n', rest) {
                self.bases.extend_from_slice(rest[..end].trim_ascii_end());
                rest = &rest[end + 1..];
            }
            self.bases.extend_from_slice(rest);
            if !are_letters(&self.bases[start..]) {
                let mut bases = self.bases.split_off(start);
                bases.retain(|byte| !byte.is_ascii_whitespace());
                if let Some(at) = bases.iter().position(|&byte| !is_residue(byte)) {
                    let byte = bases[at].escape_ascii();
                    return Err(format!("it has \"{byte}\" in its sequence, after {at} bases"));
                }
                self.bases.append(&mut bases);
            }
        }
        self.headers.extend_from_slice(record.id());
        self.ends.push([self.bases.len(), self.headers.len()]);
        Ok(())
    }
}

/// Whether a sequence can hold `byte`: a letter, a gap or a stop.
pub fn is_residue(byte: u8) -> bool {
    byte.is_ascii_alphabetic() || matches!(byte, b'-' | b'.' | b'*')
}

/// It stops early only between blocks, so that each is tested with vectors.
#[inline]
fn are_letters(bytes: &[u8]) -> bool {
    let are_all =
        |block: &[u8; 16]| block.iter().fold(true, |all, it| all & it.is_ascii_alphabetic());
    match bytes.last_chunk() {
        Some(last) => bytes.as_chunks().0.iter().all(are_all) && are_all(last),
        None => bytes.iter().all(u8::is_ascii_alphabetic),
    }
}

/// A header up to its first space.
pub fn name_in(header: &[u8]) -> &[u8] {
    header.trim_ascii_start().split(u8::is_ascii_whitespace).next().unwrap_or_default()
}

/// The batches of a file. The one with an error is the last.
pub struct Batches<'a> {
    reader: Option<Box<dyn FastxReader + 'a>>,
    records: u64,
    /// The name of the last record of the batch before.
    last_name: Vec<u8>,
}

impl<'a> Batches<'a> {
    /// Reads the start of `text`, to see what it is.
    pub fn new(mut text: impl Read + Send + 'a) -> io::Result<Self> {
        let mut head = Vec::new();
        text.by_ref().take(HEAD_BYTES).read_to_end(&mut head)?;
        let start = head.strip_prefix(UTF8_MARK).unwrap_or(&head).trim_ascii_start();
        let text = Cursor::new(start.to_vec()).chain(text);
        let first_line = start.split(|&byte| byte == b'\n').next().unwrap_or_default();
        let reader: Option<Box<dyn FastxReader>> = match start.first() {
            None if (head.len() as u64) < HEAD_BYTES => None,
            Some(b'>' | b'@') if first_line.trim_ascii_end().contains(&b'\r') => {
                return Err(io::Error::other(
                    "its lines end in CR alone; convert it with tr '\\r' '\\n'",
                ));
            }
            Some(b'>') => Some(Box::new(FastaReader::new(text))),
            Some(b'@') if unwrap::is_wrapped(start) => {
                Some(Box::new(FastqReader::new(unwrap::Unwrapped::new(BufReader::new(text)))))
            }
            Some(b'@') => Some(Box::new(FastqReader::new(text))),
            _ => {
                return Err(io::Error::other(
                    "it is neither FASTA, which starts with \">\", nor FASTQ, which starts with \"@\"",
                ));
            }
        };
        Ok(Self { reader, records: 0, last_name: Vec::new() })
    }

    /// Names the record after `batch`, or the one before it if it has no name yet.
    fn fault(&self, batch: &Batch, name: Option<&[u8]>, reason: &str) -> io::Error {
        let last = batch.ends.len().checked_sub(1);
        let last_name = last.map_or(&self.last_name[..], |last| batch.name(last));
        let known = match name {
            Some(name) => format!(" ({})", escape_controls(name_in(name))),
            None if self.records > 0 => format!(" (after {})", escape_controls(last_name)),
            None => String::new(),
        };
        io::Error::other(format!("record {}{known}: {reason}", self.records + 1))
    }
}

impl Iterator for Batches<'_> {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        let mut reader = self.reader.take()?;
        let mut batch = Batch { bases: Vec::with_capacity(BATCH_BYTES), ..Batch::default() };
        while batch.bases.len() + batch.headers.len() + batch.ends.len() < BATCH_BYTES {
            batch.error = match reader.next() {
                None => return Some(batch),
                Some(Ok(record)) => {
                    let reason = batch.push(&record).err();
                    reason.map(|reason| self.fault(&batch, Some(record.id()), &reason))
                }
                Some(Err(error)) => {
                    let name = error.position.id.as_deref().map(str::as_bytes);
                    Some(self.fault(&batch, name, reason(&error)))
                }
            };
            if batch.error.is_some() {
                return Some(batch);
            }
            self.records += 1;
        }
        batch.name(batch.ends.len() - 1).clone_into(&mut self.last_name);
        self.reader = Some(reader);
        Some(batch)
    }
}

fn reason(error: &ParseError) -> &str {
    match error.kind {
        ParseErrorKind::InvalidStart => "it does not start with \"@\"",
        ParseErrorKind::InvalidSeparator => "its third line does not start with \"+\"",
        ParseErrorKind::UnequalLengths => "its sequence and its qualities differ in length",
        ParseErrorKind::UnexpectedEnd => "the file ends within it",
        _ => &error.msg,
    }
}
