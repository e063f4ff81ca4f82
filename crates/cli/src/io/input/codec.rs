//! The decompression libraries, behind one call that never waits for input.
//!
//! Their own readers hold text back until more input comes, and drop it if an error comes instead.

use std::io::{self, ErrorKind};

use lzma_rust2::{Action, XzStream};
use zstd_safe::zstd_sys::ZSTD_ErrorCode;
use zstd_safe::{DCtx, DParameter, InBuffer, OutBuffer};

/// What `zstd --long=31` asks for. Memory is touched only as the text fills it.
const MAX_ZSTD_WINDOW_BITS: u32 = if usize::BITS == 64 { 31 } else { 30 };

/// Decodes one member of a compressed file.
pub trait Codec: Send {
    /// With `is_last`, nothing follows `input`.
    fn decode(&mut self, input: &[u8], output: &mut [u8], is_last: bool) -> Step;
}

/// What one call did. Bytes that were written are text even if an error follows them.
pub struct Step {
    pub read: usize,
    pub written: usize,
    /// Whether the member has ended.
    pub outcome: io::Result<bool>,
}

/// Makes the codec for a member.
pub type Start = fn() -> io::Result<Box<dyn Codec>>;

pub const GZIP: Start = || Ok(Box::new(flate2::Decompress::new_gzip(15)));
pub const BZIP2: Start = || Ok(Box::new(bzip2::Decompress::new(false)));
pub const XZ: Start = || Ok(Box::new(XzStream::new(false)));
pub const ZSTD: Start = || {
    let mut context = DCtx::try_create().ok_or(ErrorKind::OutOfMemory)?;
    context.set_parameter(DParameter::WindowLogMax(MAX_ZSTD_WINDOW_BITS)).map_err(zstd_error)?;
    Ok(Box::new(context))
};

impl Step {
    /// From a library's totals of bytes read and written, before and after the call.
    fn between(before: [u64; 2], after: [u64; 2], outcome: io::Result<bool>) -> Self {
        let [read, written] = [0, 1].map(|index| (after[index] - before[index]) as usize);
        Self { read, written, outcome }
    }
}

impl Codec for flate2::Decompress {
    fn decode(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let before = [self.total_in(), self.total_out()];
        let status = self.decompress(input, output, flate2::FlushDecompress::None);
        let outcome = status.map(|it| it == flate2::Status::StreamEnd).map_err(io::Error::other);
        Step::between(before, [self.total_in(), self.total_out()], outcome)
    }
}

impl Codec for bzip2::Decompress {
    fn decode(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let before = [self.total_in(), self.total_out()];
        let outcome = match self.decompress(input, output) {
            Ok(bzip2::Status::MemNeeded) => Err(ErrorKind::OutOfMemory.into()),
            status => status.map(|it| it == bzip2::Status::StreamEnd).map_err(io::Error::other),
        };
        Step::between(before, [self.total_in(), self.total_out()], outcome)
    }
}

impl Codec for XzStream {
    fn decode(&mut self, input: &[u8], output: &mut [u8], is_last: bool) -> Step {
        let before = [self.total_in(), self.total_out()];
        let step = self.process(input, output, if is_last { Action::Finish } else { Action::Run });
        let outcome = step.map(|it| it.status == lzma_rust2::Status::StreamEnd);
        Step::between(before, [self.total_in(), self.total_out()], outcome)
    }
}

impl Codec for DCtx<'_> {
    fn decode(&mut self, input: &[u8], output: &mut [u8], _: bool) -> Step {
        let (mut input, mut output) = (InBuffer::around(input), OutBuffer::around(output));
        let wanted = self.decompress_stream(&mut output, &mut input);
        let outcome = wanted.map(|bytes| bytes == 0).map_err(zstd_error);
        Step { read: input.pos(), written: output.pos(), outcome }
    }
}

fn zstd_error(result: usize) -> io::Error {
    // The library returns the code negated.
    let is = |code: ZSTD_ErrorCode| result.wrapping_neg() == code as usize;
    if is(ZSTD_ErrorCode::ZSTD_error_memory_allocation) {
        ErrorKind::OutOfMemory.into()
    } else if is(ZSTD_ErrorCode::ZSTD_error_dictionary_wrong) {
        io::Error::new(ErrorKind::Unsupported, "it needs a dictionary; unpack it with zstd -D")
    } else {
        io::Error::other(zstd_safe::get_error_name(result))
    }
}
