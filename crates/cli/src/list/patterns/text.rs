//! Reads a list file: decompresses it, decodes it, and refuses what is not text.

use std::io::Read;
use std::ops::Range;

use anyhow::bail;
use memchr::memchr;

use super::shape::{holds, is_parted_by_nuls};
use super::warning::Warning;
use crate::io::buffer::Buffer;
use crate::io::input::{self, Compression, Decoded, Encoding};

const READ_BYTES: usize = 64 << 10;
/// The encoding of a list is judged by this much of it.
const SAMPLE_BYTES: usize = 64 << 10;

/// The text of a list, decompressed and decoded.
pub struct ListText {
    /// Where it lies in the buffer. There is room for one more byte.
    pub place: Range<usize>,
    is_unmarked: bool,
    unmarked_utf16: Option<&'static str>,
}

impl ListText {
    /// Reads `file`, which has about `size` bytes, into `buffer` from `start` on.
    pub fn read(
        file: impl Read,
        size: usize,
        encoding: Encoding,
        (buffer, start): (&mut Buffer, usize),
    ) -> anyhow::Result<Self> {
        let is_raw = matches!(encoding, Encoding::None);
        let file: Box<dyn Read> =
            if is_raw { Box::new(file) } else { Box::new(input::Decompressed::new(file)?) };
        let mut decoded = Decoded::new(file, encoding)?;
        buffer.grow_to(start + size + READ_BYTES)?;
        let mut end = start;
        loop {
            buffer.grow_to(end + READ_BYTES)?;
            match decoded.read(&mut buffer[end..])? {
                0 => break,
                read => end += read,
            }
        }
        if !is_raw {
            refuse_documents(decoded.head(), &buffer[start..end])?;
        }
        if let Some(encoding) = decoded.malformed_as() {
            bail!("it is not valid {encoding}; name another encoding with --pattern-encoding");
        }
        Ok(Self {
            place: start + decoded.mark_len()..end,
            is_unmarked: !decoded.unmarked_head().is_empty(),
            unmarked_utf16: input::unmarked_utf16(decoded.unmarked_head()),
        })
    }

    /// Whether `text` may be in another encoding than UTF-8, for searched files in `searched`.
    pub fn encoding_warning(&self, text: &[u8], searched: Encoding) -> Option<Warning> {
        if let Some(encoding) = self.unmarked_utf16.filter(|_| !is_parted_by_nuls(text)) {
            return Some(Warning::UnmarkedUtf16(encoding));
        }
        let Encoding::Named(other) = searched else { return None };
        if !self.is_unmarked
            || other.is_single_byte()
            || other.output_encoding() == encoding_rs::UTF_8
        {
            return None;
        }
        let text = &text[encoding_rs::Encoding::ascii_valid_up_to(text)..];
        let sample = match text.get(..SAMPLE_BYTES) {
            Some(start) => &start[..memchr::memrchr2(b'\n', b'\r', start)?],
            None => text,
        };
        let as_utf8 = str::from_utf8(sample).ok().filter(|sample| !sample.is_empty())?;
        other.decode_without_bom_handling_and_without_replacement(sample)?;
        // Other encodings pass for UTF-8 by chance mostly as characters of two bytes, whereas real
        // East Asian UTF-8 has three.
        let is_likely = as_utf8.chars().all(|character| character.len_utf8() <= 2);
        Some(Warning::TwoEncodings { other: other.name(), is_likely })
    }
}

/// Fails on a workbook, a document or an archive, whose bytes would be read as lines of patterns.
fn refuse_documents(head: &[u8], text: &[u8]) -> anyhow::Result<()> {
    const WORKBOOK: &str = "it is a workbook; save its sheet as CSV, and read that with --column";
    const DOCUMENT: &str = "it is a formatted document; save it as plain text";
    // A list of file signatures may start as a file does, but lacks the zeros of a real header.
    let is_binary = memchr(0, head).is_some();
    match Compression::of(head).filter(|_| is_binary) {
        Some(Compression::Unread("zip"))
            if holds(text, "xl/") || holds(text, "opendocument.spreadsheet") =>
        {
            bail!(WORKBOOK)
        }
        Some(Compression::Unread("zip"))
            if holds(text, "word/") || holds(text, "opendocument.text") =>
        {
            bail!(DOCUMENT)
        }
        Some(format) => bail!("it is an archive ({}); unpack it first", format.name()),
        None if is_binary && text.get(257..262) == Some(b"ustar") => {
            bail!("it is an archive (tar); unpack it first")
        }
        None if head.starts_with(pmatch::saved::MAGIC) => {
            bail!("it is a compiled dictionary; give it with --dictionary")
        }
        None if is_binary && head.starts_with(b"\xD0\xCF\x11\xE0") => bail!(WORKBOOK),
        None if head.starts_with(br"{\rtf1\") => bail!(DOCUMENT),
        None if head.starts_with(b"%PDF-") && holds(text, "endobj") && holds(text, "startxref") => {
            bail!(DOCUMENT)
        }
        None => Ok(()),
    }
}
