//! One open file, read as text.

use std::fs::{File, Metadata};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::{UTF_8, UTF_16BE, UTF_16LE};

use super::decode::{Charset, Decoded, Encoding};
use super::decompress::Decompressed;
use super::signature::{Compression, document};
use super::text_check::{Expectation, TextCheck};
use super::window::Window;
use crate::app::progress;
use crate::io::buffer::Buffer;

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<File> {
    if is_standard_input(path) {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::open(path)
    }
}

/// Whether a path on the command line means standard input.
pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What a path on the command line is called in results and messages.
pub fn name_of(path: &Path) -> &Path {
    if is_standard_input(path) { Path::new("(standard input)") } else { path }
}

/// An open file. Reading gives its text: decoded where need be, a UTF-8 mark left in place.
pub struct Input {
    name: PathBuf,
    file: Arc<File>,
    metadata: Metadata,
    /// Where the text starts in a regular file. Another program may have read some of it.
    start: Option<u64>,
    compression: Option<Compression>,
    text: Decoded<Box<dyn Read + Send>>,
    /// An error that waits until the text before it has been searched.
    error: Option<io::Error>,
    offset: u64,
    check: TextCheck,
}

impl Input {
    /// Reads the start of `file`, which was opened from `path`.
    pub fn new(path: &Path, file: File, encoding: Encoding, unpack: bool) -> io::Result<Self> {
        let metadata = file.metadata()?;
        let start = match metadata.is_file() {
            true if is_standard_input(path) => Some((&file).stream_position()?),
            is_regular => is_regular.then_some(0),
        };
        let file = Arc::new(file);
        let left = start.and_then(|start| metadata.len().checked_sub(start));
        let source = Source { file: file.clone(), left, ended: false };
        let (compression, source): (_, Box<dyn Read + Send>) = if unpack {
            let source = Decompressed::new(source)?;
            (source.format(), Box::new(source))
        } else {
            (None, Box::new(source))
        };
        Ok(Self {
            name: name_of(path).to_owned(),
            text: Decoded::new(source, encoding)?,
            file,
            metadata,
            start,
            compression,
            error: None,
            offset: 0,
            check: TextCheck::default(),
        })
    }

    /// The name to show.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The file's kind and size when it was opened.
    pub fn metadata(&self) -> &Metadata {
        &self.metadata
    }

    /// How many bytes at the start of the text are a UTF-8 mark.
    pub fn mark_len(&self) -> usize {
        self.text.mark_len()
    }

    /// The compression that reading undoes.
    pub fn compression(&self) -> Option<Compression> {
        self.compression
    }

    /// The encoding that reading undoes.
    pub fn charset(&self) -> Option<Charset> {
        self.text.charset()
    }

    /// The encoding's name, if some bytes read so far were not valid in it.
    pub fn malformed_as(&self) -> Option<&'static str> {
        self.text.malformed_as()
    }

    /// Asks for a warning if the file turns out not to be what the search expects.
    pub fn expect(&mut self, expectation: Expectation) {
        self.check = TextCheck::new(expectation);
    }

    /// The text as a file that can be read at any offset, if it is one.
    pub fn random_access(&self) -> Option<RandomAccess<'_>> {
        let text = RandomAccess { file: &self.file, size: self.metadata.len(), check: &self.check };
        (self.start == Some(0) && self.is_verbatim()).then_some(text)
    }

    /// Leaves a regular file for its next reader: at an offset of the text, or else at its end.
    pub fn leave_at(&self, offset: Option<u64>) -> io::Result<()> {
        let Some(start) = self.start else { return Ok(()) };
        let offset = offset.filter(|_| self.is_verbatim());
        let place = offset.map_or(SeekFrom::End(0), |offset| SeekFrom::Start(start + offset));
        self.file.as_ref().seek(place).map(drop)
    }

    fn is_verbatim(&self) -> bool {
        self.text.is_verbatim() && self.compression.is_none()
    }

    /// Whether the file has a NUL near its start, and is not UTF-16.
    pub fn looks_binary(&self) -> bool {
        let head = self.text.unmarked_head();
        memchr::memchr(0, head).is_some() && super::text_check::unmarked_utf16(head).is_none()
    }

    /// Whether what was searched is compressed or a document, whose bytes are not its text.
    pub fn hides_text(&self) -> bool {
        Compression::of(self.text.head()).is_some() || document(self.text.head()).is_some()
    }

    /// What was read of the start of the text, where it may be spelled otherwise than a pattern.
    pub fn opening(&mut self) -> &[u8] {
        self.check.opening()
    }

    /// Why reading would not give the file's text, as far as its start shows.
    pub fn obstacle(&self) -> Option<String> {
        let head = self.text.head();
        if let Some(format) = Compression::of(head) {
            return Some(format!(
                "it is compressed ({}); {}",
                format.name(),
                self.advice_on(format)
            ));
        }
        if let Some(kind) = document(head) {
            return Some(format!("it is {kind} document; convert it to plain text"));
        }
        if let Some(name) = super::text_check::unmarked_utf16(self.text.unmarked_head()) {
            return Some(format!(
                "it looks like UTF-16 without a byte-order mark; try --encoding {name}"
            ));
        }
        // One --encoding serves all files, and a folder often mixes two.
        let Charset { encoding, .. } = self.charset().filter(|charset| !charset.has_mark)?;
        let is_utf8 = str::from_utf8(head).err().is_none_or(|error| error.error_len().is_none());
        let is_misread = match encoding {
            _ if encoding == UTF_16LE || encoding == UTF_16BE => {
                head.contains(&b'\n') && !head.contains(&0)
            }
            _ => encoding != UTF_8 && head.utf8_chunks().any(|chunk| !chunk.valid().is_ascii()),
        };
        (is_utf8 && is_misread).then(|| {
            format!("it looks like UTF-8 and not {}; leave out --encoding for it", encoding.name())
        })
    }

    fn advice_on(&self, format: Compression) -> &'static str {
        match format {
            _ if self.compression.is_some() => "--decompress undoes only one layer",
            Compression::Unread(_) => "--decompress reads only gzip, bzip2, xz, lzma and zstd",
            _ => "--decompress searches what it holds",
        }
    }

    /// Why the results may be wrong, once the file has been searched.
    pub fn warning(&self, matched: bool) -> Option<String> {
        if let Some(format) = Compression::of(self.text.head()) {
            let (name, advice) = (format.name(), self.advice_on(format));
            return Some(format!("it is compressed ({name}), and was searched as it is; {advice}"));
        }
        if let Some(kind) = document(self.text.head()) {
            return Some(format!(
                "it is {kind} document, and was searched as it is; convert it to plain text, as \
                 its bytes may not show its words"
            ));
        }
        if self.check.expected.utf16_mark && self.text.drops_mark() {
            let warning = "it starts with a mark of UTF-16, as a pattern does, but was decoded; \
                           --encoding none searches its bytes";
            return Some(warning.to_owned());
        }
        match self.text.malformed_as() {
            Some(encoding) => Some(format!(
                "bytes that are not valid {encoding} were read as U+FFFD; \
                 name another encoding with --encoding, or none"
            )),
            None => self.check.warning(self.text.unmarked_head(), matched),
        }
    }

    /// Calls `visit` with each line's number, from 1, and its text without LF, CRLF or byte-order
    /// mark. `out` is flushed before each read, so that results keep up with a slow pipe.
    pub fn for_each_line<W: Write>(
        &mut self,
        out: &mut W,
        mut visit: impl FnMut(u64, &[u8], &mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut mark = self.mark_len();
        let mut buffer = Buffer::default();
        let mut window = Window::new(&mut buffer, self);
        let mut number = 0;
        while let Some(lines) = window.next_lines()? {
            let mut rest = &lines[std::mem::take(&mut mark)..];
            while !rest.is_empty() {
                let end = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
                let line = &rest[..end];
                number += 1;
                visit(number, line.strip_suffix(b"\r").unwrap_or(line), out)?;
                rest = rest.get(end + 1..).unwrap_or_default();
            }
            out.flush()?;
        }
        Ok(())
    }
}

impl Read for Input {
    /// Fills the buffer from a regular file. From a pipe it returns what has arrived.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.error.take().map_or(Ok(()), Err)?;
        let mut len = self.text.read(buffer)?;
        while self.start.is_some() && 0 < len && len < buffer.len() {
            match self.text.read(&mut buffer[len..]) {
                Ok(read @ 1..) => len += read,
                end => {
                    self.error = end.err();
                    break;
                }
            }
        }
        self.check.observe(self.offset, &buffer[..len]);
        self.offset += len as u64;
        Ok(len)
    }
}

/// A regular file that needs no decoding.
#[derive(Clone, Copy)]
pub struct RandomAccess<'a> {
    /// The file.
    pub file: &'a File,
    /// Its size when it was opened.
    pub size: u64,
    /// Whoever reads the file must pass the bytes to this.
    pub check: &'a TextCheck,
}

/// A file whose reads move the progress bar.
struct Source {
    file: Arc<File>,
    /// How much of a regular file is still to come, by its size when it was opened.
    left: Option<u64>,
    /// A terminal would wait for more after its end of file.
    ended: bool,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ended || buffer.is_empty() {
            return Ok(0);
        }
        let read = self.file.as_ref().read(buffer)?;
        self.left = self.left.and_then(|left| left.checked_sub(read as u64));
        // Knowing the end without asking saves one system call in five on a small file.
        self.ended = read == 0 || (self.left == Some(0) && read < buffer.len());
        progress::advance(read);
        Ok(read)
    }
}
