//! Replacers and their streams.

use std::ffi::{c_int, c_void};
use std::io::{self, Write};

use pmatch::{ReplaceStream, Replacer};

use super::arguments::{array, builder, given, non_null, pmatch_options_t, strings};
use super::status::guarded;
use crate::course::block::Block;

/// A compiled dictionary with its replacements. It is immutable, so threads may share it.
pub struct pmatch_replacer(pub(super) Replacer);

/// A replacement in a text that arrives in chunks. One thread uses it at a time.
pub struct pmatch_replace_stream(ReplaceStream<'static>);

/// A replacer.
pub type pmatch_replacer_t = pmatch_replacer;
/// A stream of replacement.
pub type pmatch_replace_stream_t = pmatch_replace_stream;

/// Gets the next bytes of output, which last only for the call. Non-zero fails the replacement with
/// `PMATCH_ERROR_WRITE`. It must return: no `longjmp` and no exception may leave it.
pub type pmatch_write_t =
    Option<unsafe extern "C" fn(bytes: *const u8, length: usize, context: *mut c_void) -> c_int>;

/// Like `pmatch_new`, with one replacement for all patterns or one for each. Matches are leftmost
/// longest unless `PMATCH_LEFTMOST_FIRST` is set. All strings stay the caller's. The caller owns
/// `*out` and frees it with `pmatch_replacer_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replacer_new(
    patterns: *const *const u8,
    lengths: *const usize,
    count: usize,
    replacements: *const *const u8,
    replacement_lengths: *const usize,
    replacement_count: usize,
    flags: u32,
    out: *mut *mut pmatch_replacer_t,
) -> c_int {
    let options = &pmatch_options_t::of(flags);
    // SAFETY: the header's rules are the same for both functions, and the flags make readable
    // options with empty sets.
    unsafe {
        pmatch_replacer_new_with(
            patterns,
            lengths,
            count,
            replacements,
            replacement_lengths,
            replacement_count,
            options,
            out,
        )
    }
}

/// `pmatch_replacer_new`, with the two sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replacer_new_with(
    patterns: *const *const u8,
    lengths: *const usize,
    count: usize,
    replacements: *const *const u8,
    replacement_lengths: *const usize,
    replacement_count: usize,
    options: *const pmatch_options_t,
    out: *mut *mut pmatch_replacer_t,
) -> c_int {
    // SAFETY: by the header's rules, the arrays hold as many strings as their counts say, `options`
    // is readable, and `out` is writable.
    guarded(|| unsafe {
        let (out, patterns) = (non_null(out)?, strings(patterns, lengths, count)?);
        let replacements = strings(replacements, replacement_lengths, replacement_count)?;
        let replacer = builder(options)?.build_replacer(patterns, replacements)?;
        out.write(Block::new(pmatch_replacer(replacer))?.release());
        Ok(())
    })
}

/// Makes a copy of `text` with its matches replaced. The caller owns `*out` and frees it with
/// `free`. It holds `*out_length` bytes, and then a NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replace(
    replacer: *const pmatch_replacer_t,
    text: *const u8,
    length: usize,
    out: *mut *mut u8,
    out_length: *mut usize,
) -> c_int {
    // SAFETY: by the header's rules, the replacer is live, `text` holds `length` bytes, and the
    // outputs are writable.
    guarded(|| unsafe {
        let (out, out_length) = (non_null(out)?, non_null(out_length)?);
        let replaced = non_null(replacer)?.as_ref().0.try_replace(array(text, length)?)?;
        out.write(Block::c_string(&replaced)?.release());
        out_length.write(replaced.len());
        Ok(())
    })
}

/// Frees a replacer, once its streams are freed. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replacer_free(replacer: *mut pmatch_replacer_t) {
    // SAFETY: by the header's rules, it is NULL or from `pmatch_replacer_new`, and is freed once.
    unsafe { Block::destroy(replacer) }
}

/// Begins a text that will arrive in chunks. The stream borrows `replacer`. The caller owns `*out`
/// and frees it with `pmatch_replace_stream_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replace_stream_new(
    replacer: *const pmatch_replacer_t,
    out: *mut *mut pmatch_replace_stream_t,
) -> c_int {
    // SAFETY: by the header's rules, the replacer outlives the stream, and `out` is writable.
    guarded(|| unsafe {
        let (out, stream) = (non_null(out)?, non_null(replacer)?.as_ref().0.stream());
        out.write(Block::new(pmatch_replace_stream(stream))?.release());
        Ok(())
    })
}

/// Takes the next chunk, which stays the caller's, and writes all output that is decided. After a
/// failed write or allocation, the rest of this text fails too. `output` must not use the stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replace_stream_feed(
    stream: *mut pmatch_replace_stream_t,
    chunk: *const u8,
    length: usize,
    output: pmatch_write_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, the stream is live, `chunk` holds `length` bytes, and `output`
    // takes `context`.
    guarded(|| unsafe {
        let mut writer = Writer { output: given(output)?, context };
        Ok(non_null(stream)?.as_mut().0.feed(array(chunk, length)?, &mut writer)?)
    })
}

/// Ends the text and writes what was held back. The stream is then ready for another text, and is
/// still the caller's to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replace_stream_finish(
    stream: *mut pmatch_replace_stream_t,
    output: pmatch_write_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, the stream is live, and `output` takes `context`.
    guarded(|| unsafe {
        Ok(non_null(stream)?.as_mut().0.finish(&mut Writer { output: given(output)?, context })?)
    })
}

/// Frees a stream, finished or not. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replace_stream_free(stream: *mut pmatch_replace_stream_t) {
    // SAFETY: by the header's rules, it is NULL or from `pmatch_replace_stream_new`, and is freed
    // once.
    unsafe { Block::destroy(stream) }
}

/// Invariant: `output` may be called with `context`. Both come from one call to an export, whose
/// caller pairs them under the header's rules.
struct Writer {
    output: unsafe extern "C" fn(*const u8, usize, *mut c_void) -> c_int,
    context: *mut c_void,
}

impl Write for Writer {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        // SAFETY: the type's invariant pairs `output` with `context`.
        match unsafe { (self.output)(bytes.as_ptr(), bytes.len(), self.context) } {
            0 => Ok(bytes.len()),
            _ => Err(io::ErrorKind::Other.into()),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
