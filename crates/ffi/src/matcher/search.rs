//! Matchers and their streams.

use std::ffi::{c_int, c_void};
use std::ops::ControlFlow;

use ::pmatch::{Match, Matcher, Stream};

use super::arguments::{array, builder, given, non_null, pmatch_options_t, strings};
use super::status::{Status, guarded, refused_index};
use crate::course::block::Block;

/// A compiled dictionary. It is immutable, so threads may share it.
pub struct pmatch(pub(super) Matcher);

/// A search of a text that arrives in chunks. One thread uses it at a time.
pub struct pmatch_stream(Stream<'static>);

/// An occurrence of a pattern. Offsets count bytes from the start of the whole text.
#[repr(C)]
pub struct pmatch_match {
    /// The index in `patterns`. Patterns that are equal go by the lowest of their indexes.
    pub pattern: usize,
    /// The offset of the first byte.
    pub start: u64,
    /// The offset just past the last byte.
    pub end: u64,
}

impl From<Match> for pmatch_match {
    fn from(Match { pattern, start, end }: Match) -> Self {
        Self { pattern, start, end }
    }
}

/// A matcher.
pub type pmatch_t = pmatch;
/// A stream.
pub type pmatch_stream_t = pmatch_stream;
/// A match.
pub type pmatch_match_t = pmatch_match;

/// Gets each match, which lasts only for the call. Non-zero stops the scan, which still succeeds.
/// It must return: no `longjmp` and no exception may leave it.
pub type pmatch_callback_t =
    Option<unsafe extern "C" fn(found: *const pmatch_match_t, context: *mut c_void) -> c_int>;

/// Compiles `count` patterns, which stay the caller's and may be freed at once. `flags` is 0 for
/// every occurrence. The caller owns `*out` and frees it with `pmatch_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_new(
    patterns: *const *const u8,
    lengths: *const usize,
    count: usize,
    flags: u32,
    out: *mut *mut pmatch_t,
) -> c_int {
    // SAFETY: the header's rules are the same for both functions, and the flags make readable
    // options with empty sets.
    unsafe { pmatch_new_with(patterns, lengths, count, &pmatch_options_t::of(flags), out) }
}

/// `pmatch_new`, with the two sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_new_with(
    patterns: *const *const u8,
    lengths: *const usize,
    count: usize,
    options: *const pmatch_options_t,
    out: *mut *mut pmatch_t,
) -> c_int {
    // SAFETY: by the header's rules, the arrays hold `count` strings, `options` is readable, and
    // `out` is writable.
    guarded(|| unsafe {
        let out = non_null(out)?;
        let matcher = builder(options)?.build(strings(patterns, lengths, count)?)?;
        out.write(Block::new(pmatch(matcher))?.release());
        Ok(())
    })
}

/// The index of the first pattern for which `pmatch_new` or `pmatch_replacer_new` gives
/// `PMATCH_ERROR_EMPTY_PATTERN` or `PMATCH_ERROR_INVALID_UTF8`. Otherwise `count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_refused_pattern(
    patterns: *const *const u8,
    lengths: *const usize,
    count: usize,
    flags: u32,
) -> usize {
    // SAFETY: the header's rules are the same for both functions, and the flags make readable
    // options with empty sets.
    unsafe { pmatch_refused_pattern_with(patterns, lengths, count, &pmatch_options_t::of(flags)) }
}

/// `pmatch_refused_pattern`, with the two sets.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_refused_pattern_with(
    patterns: *const *const u8,
    lengths: *const usize,
    count: usize,
    options: *const pmatch_options_t,
) -> usize {
    let mut refused = count;
    guarded(|| {
        // SAFETY: by the header's rules, the arrays hold `count` strings, and `options` is
        // readable.
        let checked = unsafe { builder(options)?.check(strings(patterns, lengths, count)?) };
        refused = checked.err().as_ref().and_then(refused_index).unwrap_or(count);
        Ok(())
    });
    refused
}

/// Calls `callback` with each match in `text`: by end and then longest first, or from left to
/// right for a leftmost kind. With no flags it never fails for lack of memory, and allocates only
/// when it must build a fallback table: see `pmatch_memory`. `text` stays the caller's.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_scan(
    matcher: *const pmatch_t,
    text: *const u8,
    length: usize,
    callback: pmatch_callback_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, `text` holds `length` bytes, and
    // `callback` takes `context`.
    guarded(|| unsafe {
        Ok(non_null(matcher)?
            .as_ref()
            .0
            .try_scan(array(text, length)?, on_match(callback, context)?)?)
    })
}

/// Writes the number of matches in `text`, which stays the caller's, to `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_count(
    matcher: *const pmatch_t,
    text: *const u8,
    length: usize,
    out: *mut u64,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, `text` holds `length` bytes, and `out` is
    // writable.
    guarded(|| unsafe {
        non_null(out)?.write(non_null(matcher)?.as_ref().0.try_count(array(text, length)?)?);
        Ok(())
    })
}

/// All the bytes that the matcher holds now, or 0 for NULL. They grow once if its filter keeps
/// meeting too many candidates, and a search builds the fallback table.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_memory(matcher: *const pmatch_t) -> usize {
    // SAFETY: by the header's rules, it is NULL or live.
    unsafe { matcher.as_ref() }.map_or(0, |matcher| size_of::<pmatch>() + matcher.0.memory_usage())
}

/// Frees a matcher, once its streams are freed. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_free(matcher: *mut pmatch_t) {
    // SAFETY: by the header's rules, it is NULL or from `pmatch_new`, and is freed once.
    unsafe { Block::destroy(matcher) }
}

/// Begins a text that will arrive in chunks. The stream borrows `matcher`. The caller owns `*out`
/// and frees it with `pmatch_stream_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_stream_new(
    matcher: *const pmatch_t,
    out: *mut *mut pmatch_stream_t,
) -> c_int {
    // SAFETY: by the header's rules, the matcher outlives the stream, and `out` is writable.
    guarded(|| unsafe {
        non_null(out)?
            .write(Block::new(pmatch_stream(non_null(matcher)?.as_ref().0.stream()))?.release());
        Ok(())
    })
}

/// Searches the next chunk, which may have any length and stays the caller's. Once the callback has
/// stopped the scan, or memory has run out, the rest of this text is ignored. The callback must not
/// use the same stream.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_stream_feed(
    stream: *mut pmatch_stream_t,
    chunk: *const u8,
    length: usize,
    callback: pmatch_callback_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, the stream is live, `chunk` holds `length` bytes, and
    // `callback` takes `context`.
    guarded(|| unsafe {
        Ok(non_null(stream)?
            .as_mut()
            .0
            .feed(array(chunk, length)?, on_match(callback, context)?)
            .map(drop)?)
    })
}

/// Ends the text and reports the matches that were waiting for what follows them. The stream is
/// then ready for another text, from offset 0, and is still the caller's to free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_stream_finish(
    stream: *mut pmatch_stream_t,
    callback: pmatch_callback_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, the stream is live, and `callback` takes `context`.
    guarded(|| unsafe {
        Ok(non_null(stream)?.as_mut().0.finish(on_match(callback, context)?).map(drop)?)
    })
}

/// Frees a stream, finished or not. NULL is allowed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_stream_free(stream: *mut pmatch_stream_t) {
    // SAFETY: by the header's rules, it is NULL or from `pmatch_stream_new`, and is freed once.
    unsafe { Block::destroy(stream) }
}

/// # Safety
/// `callback` may be called with `context` for as long as the result lives.
#[inline(always)]
unsafe fn on_match(
    callback: pmatch_callback_t,
    context: *mut c_void,
) -> Result<impl FnMut(Match) -> ControlFlow<()>, Status> {
    let callback = given(callback)?;
    Ok(move |found: Match| {
        // SAFETY: the contract of `on_match` lets `callback` be called with `context`.
        match unsafe { callback(&found.into(), context) } {
            0 => ControlFlow::Continue(()),
            _ => ControlFlow::Break(()),
        }
    })
}
