//! Byte-order marks and `--encoding`: the one place where input becomes UTF-8.

use std::io::{self, BufRead, Cursor, Read};
use std::str::FromStr;

use encoding_rs::{CoderResult, Decoder};

use super::peek::Peeked;

/// The byte-order mark of UTF-8.
pub const UTF8_MARK: &[u8] = b"\xEF\xBB\xBF";
const UTF32_MARKS: [&[u8]; 2] = [b"\xFF\xFE\0\0", b"\0\0\xFE\xFF"];
const MARKS: [&[u8]; 4] = [UTF8_MARK, b"\xFE\xFF", UTF32_MARKS[0], UTF32_MARKS[1]];
const RAW_BYTES: usize = 64 << 10;

/// How to read a file's bytes.
#[derive(Clone, Copy, Default)]
pub enum Encoding {
    /// As they are, unless a byte-order mark says UTF-16.
    #[default]
    Auto,
    /// As they are.
    None,
    /// In this encoding, unless a byte-order mark names another.
    Named(&'static encoding_rs::Encoding),
}

impl FromStr for Encoding {
    type Err = &'static str;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        match name {
            "auto" => Ok(Self::Auto),
            "none" => Ok(Self::None),
            _ => encoding_rs::Encoding::for_label_no_replacement(name.as_bytes())
                .map(Self::Named)
                .ok_or(
                    "unknown encoding; the names are those that web browsers know, such as \
                     utf-16le, latin1, windows-1255, macintosh, shift_jis and gbk",
                ),
        }
    }
}

/// What a text was decoded from.
#[derive(Clone, Copy)]
pub struct Charset {
    /// The encoding.
    pub encoding: &'static encoding_rs::Encoding,
    /// A byte-order mark was taken off.
    pub has_mark: bool,
}

/// A reader that decodes if it must, and otherwise hands bytes through uncopied.
pub struct Decoded<R> {
    source: Peeked<R>,
    is_unmarked: bool,
    mark_len: usize,
    transcoder: Option<Transcoder>,
}

impl<R: Read> Decoded<R> {
    /// Reads the start of `source`, to see whether it has a byte-order mark.
    pub fn new(source: R, encoding: Encoding) -> io::Result<Self> {
        let begins_mark = |head: &[u8]| MARKS.iter().any(|it| *it != head && it.starts_with(head));
        let source = Peeked::new(source, begins_mark)?;
        let head = if matches!(encoding, Encoding::None) { &[] } else { source.head() };
        if UTF32_MARKS.iter().any(|mark| head.starts_with(mark)) {
            return Err(io::Error::other(
                "it starts with the mark of UTF-32, which is not supported; \
                 convert it to UTF-8, or search its bytes with --encoding none",
            ));
        }
        let has_utf8_mark = head.starts_with(UTF8_MARK);
        let decoder = match (encoding_rs::Encoding::for_bom(head), encoding) {
            _ if has_utf8_mark => None,
            (Some((encoding, _)), _) | (None, Encoding::Named(encoding)) => {
                Some(encoding.new_decoder_with_bom_removal())
            }
            (None, _) => None,
        };
        Ok(Self {
            source,
            is_unmarked: matches!(encoding, Encoding::Auto) && decoder.is_none() && !has_utf8_mark,
            mark_len: if has_utf8_mark { UTF8_MARK.len() } else { 0 },
            transcoder: decoder.map(Transcoder::new),
        })
    }

    /// How many bytes at the start of the text are a UTF-8 mark.
    pub fn mark_len(&self) -> usize {
        self.mark_len
    }

    /// The first bytes of a source that is taken to be UTF-8 for want of a mark or a name.
    pub fn unmarked_head(&self) -> &[u8] {
        if self.is_unmarked { self.head() } else { &[] }
    }

    /// Whether the source starts with a mark of UTF-16, which decoding takes off.
    pub fn drops_mark(&self) -> bool {
        !self.is_verbatim() && encoding_rs::Encoding::for_bom(self.head()).is_some()
    }

    /// The first bytes of the source.
    pub fn head(&self) -> &[u8] {
        self.source.head()
    }

    /// Whether the source's bytes are the text.
    pub fn is_verbatim(&self) -> bool {
        self.transcoder.is_none()
    }

    /// What the text is decoded from, unless the source's bytes are the text.
    pub fn charset(&self) -> Option<Charset> {
        let encoding = self.transcoder.as_ref()?.decoder.encoding();
        Some(Charset { encoding, has_mark: self.drops_mark() })
    }

    /// The encoding's name, if some bytes read so far were not valid in it.
    pub fn malformed_as(&self) -> Option<&'static str> {
        let transcoder = self.transcoder.as_ref()?;
        transcoder.malformed.then(|| transcoder.decoder.encoding().name())
    }
}

impl<R: Read> Read for Decoded<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match &mut self.transcoder {
            Some(transcoder) => transcoder.read(&mut self.source, buffer),
            None => self.source.read(buffer),
        }
    }
}

struct Transcoder {
    decoder: Decoder,
    raw: Vec<u8>,
    decoded: Cursor<Vec<u8>>,
    finished: bool,
    malformed: bool,
}

impl Transcoder {
    fn new(decoder: Decoder) -> Self {
        let raw = vec![0; RAW_BYTES];
        Self { decoder, raw, decoded: Cursor::default(), finished: false, malformed: false }
    }

    fn read(&mut self, source: &mut impl Read, buffer: &mut [u8]) -> io::Result<usize> {
        while self.decoded.fill_buf()?.is_empty() && !self.finished {
            let read = source.read(&mut self.raw)?;
            self.finished = read == 0;
            let room = self.decoder.max_utf8_buffer_length(read).expect("a read is small");
            let decoded = self.decoded.get_mut();
            decoded.resize(room, 0);
            let (result, _, written, malformed) =
                self.decoder.decode_to_utf8(&self.raw[..read], decoded, self.finished);
            debug_assert_eq!(result, CoderResult::InputEmpty);
            decoded.truncate(written);
            self.decoded.set_position(0);
            self.malformed |= malformed;
        }
        self.decoded.read(buffer)
    }
}
