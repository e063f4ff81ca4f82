//! Saving a text in the form that it was read from.

mod compress;
mod encode;

use std::io::{self, BufWriter, IntoInnerError, Write};

use compress::Compressed;
use encode::Encoded;

use crate::io::input::{Charset, Compression};

const BUFFER_BYTES: usize = 64 << 10;

/// What lies between a file's bytes and its text. By default nothing does.
#[derive(Clone, Copy, Default)]
pub struct Form {
    /// The encoding, unless the bytes are the text.
    pub charset: Option<Charset>,
    /// The compression around it.
    pub compression: Option<Compression>,
}

/// A buffered writer of text. It is complete only after [`Self::finish`].
pub struct TextWriter<'a>(BufWriter<Encoded<Compressed<'a>>>);

impl<'a> TextWriter<'a> {
    /// Starts a text on `out`, with its byte-order mark if it had one.
    pub fn new(out: &'a mut dyn Write, form: Form) -> io::Result<Self> {
        let encoded = Encoded::new(Compressed::new(out, form.compression)?, form.charset)?;
        Ok(Self(BufWriter::with_capacity(BUFFER_BYTES, encoded)))
    }

    /// Writes what is held back, and the end of the compressed stream.
    pub fn finish(self) -> io::Result<()> {
        self.0.into_inner().map_err(IntoInnerError::into_error)?.finish()?.finish()
    }
}

impl Write for TextWriter<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.0.write_all(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}
