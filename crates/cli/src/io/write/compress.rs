//! The compression libraries, each at the default level of its own command.

use std::io::{self, ErrorKind, Write};

use bzip2::write::BzEncoder;
use flate2::write::GzEncoder;
use lzma_rust2::{LzmaOptions, LzmaWriter, XzOptions, XzWriter};

use crate::io::input::Compression;

const LZMA_PRESET: u32 = 6;

type Out<'a> = &'a mut dyn Write;

pub enum Compressed<'a> {
    Plain(Out<'a>),
    Gzip(Box<GzEncoder<Out<'a>>>),
    Bzip2(Box<BzEncoder<Out<'a>>>),
    Xz(Box<XzWriter<Out<'a>>>),
    Lzma(Box<LzmaWriter<Out<'a>>>),
    Zstd(Box<zstd::Encoder<'static, Out<'a>>>),
}

impl<'a> Compressed<'a> {
    pub fn new(out: Out<'a>, format: Option<Compression>) -> io::Result<Self> {
        let Some(format) = format else { return Ok(Self::Plain(out)) };
        Ok(match format {
            Compression::Gzip => Self::Gzip(GzEncoder::new(out, Default::default()).into()),
            Compression::Bzip2 => {
                Self::Bzip2(BzEncoder::new(out, bzip2::Compression::best()).into())
            }
            Compression::Xz => {
                Self::Xz(XzWriter::new(out, XzOptions::with_preset(LZMA_PRESET))?.into())
            }
            Compression::Lzma => {
                let options = LzmaOptions::with_preset(LZMA_PRESET);
                Self::Lzma(LzmaWriter::new_use_header(out, &options, None)?.into())
            }
            Compression::Zstd => {
                let mut encoder = zstd::Encoder::new(out, zstd::DEFAULT_COMPRESSION_LEVEL)?;
                encoder.include_checksum(true)?;
                Self::Zstd(encoder.into())
            }
            Compression::Unread(_) => return Err(ErrorKind::Unsupported.into()),
        })
    }

    pub fn finish(self) -> io::Result<()> {
        let out = match self {
            Self::Plain(out) => out,
            Self::Gzip(encoder) => encoder.finish()?,
            Self::Bzip2(encoder) => encoder.finish()?,
            Self::Xz(encoder) => encoder.finish()?,
            Self::Lzma(encoder) => encoder.finish()?,
            Self::Zstd(encoder) => encoder.finish()?,
        };
        out.flush()
    }
}

impl Write for Compressed<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::Plain(out) => out.write(bytes),
            Self::Gzip(encoder) => encoder.write(bytes),
            Self::Bzip2(encoder) => encoder.write(bytes),
            Self::Xz(encoder) => encoder.write(bytes),
            Self::Lzma(encoder) => encoder.write(bytes),
            Self::Zstd(encoder) => encoder.write(bytes),
        }
    }

    /// A compressor is not flushed, as that would end a block after every read of the text.
    fn flush(&mut self) -> io::Result<()> {
        match self {
            Self::Plain(out) => out.flush(),
            _ => Ok(()),
        }
    }
}
