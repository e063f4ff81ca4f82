//! From UTF-8 back to the encoding that a text was decoded from.

use std::io::{self, Write};

use encoding_rs::{Encoder, EncoderResult, Encoding, UTF_16BE, UTF_16LE};

use crate::io::input::Charset;

/// A writer that encodes if it must, and otherwise hands bytes through.
pub struct Encoded<W> {
    out: W,
    transcoder: Option<Transcoder>,
}

impl<W: Write> Encoded<W> {
    pub fn new(out: W, charset: Option<Charset>) -> io::Result<Self> {
        let transcoder = charset.map(|charset| Transcoder::new(charset.encoding));
        let mut encoded = Self { out, transcoder };
        if charset.is_some_and(|charset| charset.has_mark) {
            encoded.write_all("\u{feff}".as_bytes())?;
        }
        Ok(encoded)
    }

    pub fn finish(mut self) -> io::Result<W> {
        if let Some(transcoder) = &mut self.transcoder {
            self.out.write_all(transcoder.encode(b"", true)?)?;
        }
        Ok(self.out)
    }
}

impl<W: Write> Write for Encoded<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let Some(transcoder) = &mut self.transcoder else { return self.out.write(bytes) };
        self.out.write_all(transcoder.encode(bytes, false)?).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

struct Transcoder {
    encoding: &'static Encoding,
    /// Of no use for UTF-16, which the library only reads.
    encoder: Encoder,
    /// Between calls, the start of a character whose end is still to come.
    pending: Vec<u8>,
    encoded: Vec<u8>,
}

impl Transcoder {
    fn new(encoding: &'static Encoding) -> Self {
        Self { encoding, encoder: encoding.new_encoder(), pending: Vec::new(), encoded: Vec::new() }
    }

    fn encode(&mut self, bytes: &[u8], is_last: bool) -> io::Result<&[u8]> {
        let Self { encoding, encoder, pending, encoded } = self;
        let name = encoding.name();
        pending.extend_from_slice(bytes);
        let (text, rest) = pending.split_at(Encoding::utf8_valid_up_to(pending));
        if str::from_utf8(rest).is_err_and(|error| is_last || error.error_len().is_some()) {
            return Err(io::Error::other(format!(
                "it cannot be saved as {name}, because a pattern or a replacement is not UTF-8"
            )));
        }
        let text = str::from_utf8(text).map_err(io::Error::other)?;
        encoded.clear();
        if *encoding == UTF_16LE {
            encoded.extend(text.encode_utf16().flat_map(u16::to_le_bytes));
        } else if *encoding == UTF_16BE {
            encoded.extend(text.encode_utf16().flat_map(u16::to_be_bytes));
        } else {
            let room = encoder.max_buffer_length_from_utf8_without_replacement(text.len());
            encoded.reserve(room.ok_or(io::ErrorKind::OutOfMemory)?);
            let (result, _) =
                encoder.encode_from_utf8_to_vec_without_replacement(text, encoded, is_last);
            if let EncoderResult::Unmappable(character) = result {
                return Err(io::Error::other(format!(
                    "it cannot be saved as {name}, which has no \"{character}\""
                )));
            }
        }
        let done = text.len();
        pending.drain(..done);
        Ok(encoded)
    }
}
