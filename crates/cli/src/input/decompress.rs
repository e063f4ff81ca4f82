//! Compressed files, known by their content.

use std::io::{self, BufRead, BufReader, Read};

use flate2::bufread::GzDecoder;
use ruzstd::decoding::errors::{FrameDecoderError, ReadFrameHeaderError};
use ruzstd::decoding::{BlockDecodingStrategy, FrameDecoder};

use super::peek::Peeked;

const PACKED_BYTES: usize = 64 << 10;
/// What `zstd --long=31` asks for. Memory is taken only as the text fills it.
const MAX_ZSTD_WINDOW: u64 = 2 << 30;

const GZIP: &[u8] = b"\x1F\x8B\x08";
const XZ: &[u8] = b"\xFD7zXZ\0";
const ZSTD: &[u8] = b"\x28\xB5\x2F\xFD";
/// A frame without text, with which `pzstd` begins.
const ZSTD_NOTE: &[u8] = b"\x50\x2A\x4D\x18";
/// After `BZh` and a digit: the start of a block, or the end of an empty stream.
const BZIP2_FIRST: [&[u8]; 2] = [b"1AY&SY", b"\x17\x72\x45\x38\x50\x90"];

/// Formats that are recognised only to be named.
const UNREAD: [(&[u8], &str); 6] = [
    (b"PK\x03\x04", "zip"),
    (b"7z\xBC\xAF\x27\x1C", "7z"),
    (b"Rar!\x1A\x07", "rar"),
    (b"\x04\x22\x4D\x18", "lz4"),
    (b"LZIP\x01", "lzip"),
    (b"\x1F\x9D\x90", "compress"),
];

/// A way to compress a file.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Compression {
    /// `.gz`
    Gzip,
    /// `.bz2`
    Bzip2,
    /// `.xz`
    Xz,
    /// `.zst`
    Zstd,
    /// One that `--decompress` does not read.
    Unread(&'static str),
}

impl Compression {
    /// The compression of a file that starts with `head`, if any.
    pub fn of(head: &[u8]) -> Option<Self> {
        match head {
            _ if head.starts_with(GZIP) => Some(Self::Gzip),
            _ if head.starts_with(XZ) => Some(Self::Xz),
            _ if head.starts_with(ZSTD) || head.starts_with(ZSTD_NOTE) => Some(Self::Zstd),
            [b'B', b'Z', b'h', b'1'..=b'9', rest @ ..] => {
                BZIP2_FIRST.iter().any(|first| rest.starts_with(first)).then_some(Self::Bzip2)
            }
            _ => UNREAD.iter().find(|it| head.starts_with(it.0)).map(|it| Self::Unread(it.1)),
        }
    }

    /// What people call it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Gzip => "gzip",
            Self::Bzip2 => "bzip2",
            Self::Xz => "xz",
            Self::Zstd => "zstd",
            Self::Unread(name) => name,
        }
    }
}

/// What `source` holds, and whether it had to be decompressed.
pub fn decompress<'a>(source: impl Read + 'a) -> io::Result<(Box<dyn Read + 'a>, bool)> {
    let bzip2: [[u8; 10]; 9] = std::array::from_fn(|level| {
        let mut mark = *b"BZh11AY&SY";
        mark[3] += level as u8;
        mark
    });
    let marks = [GZIP, XZ, ZSTD, ZSTD_NOTE].into_iter().chain(bzip2.iter().map(|it| &it[..]));
    let source = Peeked::new(source, &marks.collect::<Vec<_>>())?;
    let buffered = |source| BufReader::with_capacity(PACKED_BYTES, source);
    let Some(format) = Compression::of(source.head()) else { return Ok((Box::new(source), false)) };
    let decoder: Box<dyn Read> = match format {
        Compression::Gzip => Box::new(GzipMembers(Some(GzDecoder::new(buffered(source))))),
        Compression::Bzip2 => Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(source))),
        Compression::Xz => Box::new(lzma_rust2::XzReader::new(buffered(source), true)),
        Compression::Zstd => Box::new(ZstdFrames::new(buffered(source))),
        Compression::Unread(_) => return Ok((Box::new(source), false)),
    };
    Ok((Box::new(Explained { decoder, format }), true))
}

/// Puts a decoder's errors into words that a user can act on.
struct Explained<'a> {
    decoder: Box<dyn Read + 'a>,
    format: Compression,
}

impl Read for Explained<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.decoder.read(buffer).map_err(|error| {
            if error.raw_os_error().is_some() || error.kind() == io::ErrorKind::OutOfMemory {
                return error;
            }
            let name = self.format.name();
            io::Error::other(format!("its {name} data is cut short or damaged ({error})"))
        })
    }
}

/// The library's reader of many members fails on the zeros with which tar fills its last block.
struct GzipMembers<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for GzipMembers<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let read = member.read(buffer)?;
            if read > 0 || buffer.is_empty() {
                return Ok(read);
            }
            let has_more = skip_zeros(member.get_mut())?;
            self.0 = self.0.take().filter(|_| has_more).map(|it| GzDecoder::new(it.into_inner()));
        }
        Ok(0)
    }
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

/// The library reads one frame, and leaves its checksum to the caller.
struct ZstdFrames<R> {
    source: R,
    decoder: FrameDecoder,
    is_in_frame: bool,
}

impl<R: BufRead> ZstdFrames<R> {
    fn new(source: R) -> Self {
        let mut decoder = FrameDecoder::new();
        decoder.set_max_window_size(MAX_ZSTD_WINDOW);
        Self { source, decoder, is_in_frame: false }
    }

    fn start_frame(&mut self) -> io::Result<()> {
        use {FrameDecoderError::ReadFrameHeaderError as Header, ReadFrameHeaderError::SkipFrame};
        match self.decoder.reset(&mut self.source) {
            Ok(()) => self.is_in_frame = true,
            Err(Header(SkipFrame { length, .. })) => {
                let mut note = self.source.by_ref().take(length.into());
                if io::copy(&mut note, &mut io::sink())? < length.into() {
                    return Err(io::ErrorKind::UnexpectedEof.into());
                }
            }
            Err(error) => return Err(io::Error::other(error)),
        }
        Ok(())
    }

    fn end_frame(&mut self) -> io::Result<()> {
        self.is_in_frame = false;
        match self.decoder.get_checksum_from_data() {
            stored @ Some(_) if stored != self.decoder.get_calculated_checksum() => {
                Err(io::Error::other("the checksum is wrong"))
            }
            _ => Ok(()),
        }
    }
}

impl<R: BufRead> Read for ZstdFrames<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        loop {
            if !self.is_in_frame {
                if self.source.fill_buf()?.is_empty() {
                    return Ok(0);
                }
                self.start_frame()?;
            } else if self.decoder.can_collect() > 0 {
                return self.decoder.read(buffer);
            } else if self.decoder.is_finished() {
                self.end_frame()?;
            } else {
                let one_block = BlockDecodingStrategy::UptoBlocks(1);
                self.decoder
                    .decode_blocks(&mut self.source, one_block)
                    .map_err(io::Error::other)?;
            }
        }
    }
}
