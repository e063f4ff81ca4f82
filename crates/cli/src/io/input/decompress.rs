//! Reads the text of a compressed file: all that can be decoded, as soon as it can be.

use std::io::{self, BufRead, BufReader, ErrorKind, Read};

use lzma_rust2::{LzmaReader, XzReader};

use super::codec::{self, Codec, Start, Step};
use super::peek::Peeked;
use super::signature::{Compression, is_undecided};

const COMPRESSED_BYTES: usize = 64 << 10;

/// What a source holds: its own bytes, unless it starts as a compressed file does.
pub struct Decompressed<R: Read> {
    decoder: Decoder<Peeked<R>>,
    format: Option<Compression>,
}

enum Decoder<R: Read> {
    Plain(R),
    Members(Members<R>),
    ChainedXz(Box<XzReader<BufReader<R>>>),
    Lzma(Box<Lzma<R>>),
}

impl<R: Read> Decompressed<R> {
    /// Reads the start of `source`, to see what it is.
    pub fn new(source: R) -> io::Result<Self> {
        let source = Peeked::new(source, is_undecided)?;
        let format = Compression::of(source.head());
        let decoder = match format {
            Some(Compression::Gzip) => Decoder::Members(Members::new(source, codec::GZIP)),
            Some(Compression::Bzip2) => Decoder::Members(Members::new(source, codec::BZIP2)),
            Some(Compression::Xz) if chains_filters(source.head()) => {
                Decoder::ChainedXz(Box::new(XzReader::new(BufReader::new(source), true)))
            }
            Some(Compression::Xz) => Decoder::Members(Members::new(source, codec::XZ)),
            Some(Compression::Lzma) => {
                Decoder::Lzma(Box::new(Lzma::new(source).map_err(|error| explain(error, format))?))
            }
            Some(Compression::Zstd) => Decoder::Members(Members::new(source, codec::ZSTD)),
            Some(Compression::Unread(_)) | None => {
                return Ok(Self { decoder: Decoder::Plain(source), format: None });
            }
        };
        Ok(Self { decoder, format })
    }

    /// The compression that is being undone.
    pub fn format(&self) -> Option<Compression> {
        self.format
    }
}

impl<R: Read> Read for Decompressed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let read = match &mut self.decoder {
            Decoder::Plain(reader) => reader.read(buffer),
            Decoder::Members(reader) => reader.read(buffer),
            Decoder::ChainedXz(reader) => reader.read(buffer),
            Decoder::Lzma(reader) => reader.read(buffer),
        };
        read.map_err(|error| explain(error, self.format))
    }
}

/// Whether an xz file's first block has three filters or four, which only the library's own
/// reader takes. Its flags hold their number less one.
fn chains_filters(head: &[u8]) -> bool {
    matches!(head.get(12..14), Some(&[1..=u8::MAX, flags]) if flags & 3 >= 2)
}

/// An `.lzma` file has one member and cannot be flushed, so the library's own reader will do. That
/// is `None` after the end.
struct Lzma<R>(Option<LzmaReader<R>>);

impl<R: Read> Lzma<R> {
    fn new(source: R) -> io::Result<Self> {
        let mut reader = LzmaReader::new_mem_limit(source, u32::MAX, None)?;
        reader.set_relaxed_end_condition(false);
        reader.set_defer_errors(true);
        Ok(Self(Some(reader)))
    }
}

impl<R: Read> Read for Lzma<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let len = self.0.as_mut().map_or(Ok(0), |reader| reader.read(buffer))?;
        if let Some(reader) = self.0.take_if(|_| len == 0 && !buffer.is_empty()) {
            let (source, unused) = reader.into_parts();
            if skip_zeros(&mut unused.chain(BufReader::new(source)))? {
                return Err(io::Error::other("more data follows its end"));
            }
        }
        Ok(len)
    }
}

/// Puts a decoder's error into words that a user can act on.
fn explain(error: io::Error, format: Option<Compression>) -> io::Error {
    let Some(format) = format else { return error };
    let fault = match error.kind() {
        _ if error.raw_os_error().is_some() => return error,
        ErrorKind::OutOfMemory => return error,
        ErrorKind::Unsupported => "cannot be read",
        _ => "is cut short or damaged",
    };
    io::Error::other(format!("its {} data {fault} ({error})", format.name()))
}

/// Says whether anything follows them.
fn skip_zeros(source: &mut impl BufRead) -> io::Result<bool> {
    loop {
        let bytes = source.fill_buf()?;
        match bytes.iter().take_while(|&&byte| byte == 0).count() {
            0 => return Ok(!bytes.is_empty()),
            zeros => source.consume(zeros),
        }
    }
}

/// The members of a file, one after the other. Zeros may follow each, as they fill tar's blocks.
struct Members<R> {
    source: BufReader<R>,
    is_at_end: bool,
    start: Start,
    /// `None` between members.
    codec: Option<Box<dyn Codec>>,
    /// An error that waits until the text before it has been read.
    error: Option<io::Error>,
}

impl<R: Read> Members<R> {
    fn new(source: R, start: Start) -> Self {
        let source = BufReader::with_capacity(COMPRESSED_BYTES, source);
        Self { source, is_at_end: false, start, codec: None, error: None }
    }
}

impl<R: Read> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !buffer.is_empty() {
            self.error.take().map_or(Ok(()), Err)?;
            let Some(codec) = &mut self.codec else {
                if !skip_zeros(&mut self.source)? {
                    break;
                }
                self.codec = Some((self.start)()?);
                continue;
            };
            let Step { read, written, outcome } =
                codec.decode(self.source.buffer(), buffer, self.is_at_end);
            self.source.consume(read);
            match outcome {
                Err(error) => self.error = Some(error),
                Ok(true) => self.codec = None,
                Ok(false) if read + written > 0 => {}
                Ok(false) if self.is_at_end || !self.source.buffer().is_empty() => {
                    return Err(ErrorKind::UnexpectedEof.into());
                }
                // Only now may a slow pipe be waited for.
                Ok(false) => self.is_at_end = self.source.fill_buf()?.is_empty(),
            }
            if written > 0 {
                return Ok(written);
            }
        }
        Ok(0)
    }
}
