//! Matchers and replacers to and from the bytes of a saved dictionary.

use std::ffi::{c_int, c_void};
use std::ptr::NonNull;

use ::pmatch::saved::{Reader, Writer};
use ::pmatch::{Matcher, Replacer};

use super::arguments::{array, given, non_null, strings};
use super::replace::{pmatch_replacer, pmatch_replacer_t, pmatch_write_t};
use super::search::{pmatch, pmatch_t};
use super::status::{PMATCH_ERROR_WRITE, Status, guarded};
use crate::course::block::Block;

/// Saves a matcher's patterns and options as bytes that every later release loads, on every
/// processor. `labels` is NULL, or has a string for each pattern. The caller owns `*out` and frees
/// it with `free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_save(
    matcher: *const pmatch_t,
    labels: *const *const u8,
    label_lengths: *const usize,
    out: *mut *mut u8,
    out_length: *mut usize,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, any labels are one for each pattern, and
    // the outputs are writable.
    guarded(|| unsafe {
        let (matcher, out) =
            (&non_null(matcher)?.as_ref().0, (non_null(out)?, non_null(out_length)?));
        let mut writer = Writer::new(matcher);
        if !labels.is_null() {
            writer = writer.labels(strings(labels, label_lengths, matcher.pattern_count())?)?;
        }
        hand_over(&writer.to_bytes()?, out)
    })
}

/// Loads a dictionary that was saved here, by `pmatch compile`, or from Rust or Python. The bytes
/// may be anything, and stay the caller's. The caller owns `*out` and frees it with `pmatch_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_load(
    saved: *const u8,
    length: usize,
    out: *mut *mut pmatch_t,
) -> c_int {
    // SAFETY: by the header's rules, `saved` holds `length` bytes, and `out` is writable.
    guarded(|| unsafe {
        let out = non_null(out)?;
        out.write(Block::new(pmatch(Matcher::from_bytes(array(saved, length)?)?))?.release());
        Ok(())
    })
}

/// Calls `on_label` with the label of each pattern of a saved dictionary, in order, if it has
/// labels. They point into `saved`. Non-zero ends the calls, with `PMATCH_ERROR_WRITE`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_saved_labels(
    saved: *const u8,
    length: usize,
    on_label: pmatch_write_t,
    context: *mut c_void,
) -> c_int {
    // SAFETY: by the header's rules, `saved` holds `length` bytes, and `on_label` takes `context`.
    guarded(|| unsafe {
        let on_label = given(on_label)?;
        let mut labels = Reader::new(array(saved, length)?)?.labels().into_iter().flatten();
        labels.try_for_each(|label| match on_label(label.as_ptr(), label.len(), context) {
            0 => Ok(()),
            _ => Err(Status(PMATCH_ERROR_WRITE)),
        })
    })
}

/// How many patterns a matcher has, repeated ones included. It is 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_pattern_count(matcher: *const pmatch_t) -> usize {
    // SAFETY: by the header's rules, the matcher is NULL or live.
    unsafe { matcher.as_ref() }.map_or(0, |matcher| matcher.0.pattern_count())
}

/// Points `*out` at a pattern as it was given. It stays the matcher's, and no NUL follows it. An
/// index past the last is `PMATCH_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_pattern(
    matcher: *const pmatch_t,
    index: usize,
    out: *mut *const u8,
    out_length: *mut usize,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, and the outputs are writable.
    guarded(|| unsafe {
        let (out, out_length) = (non_null(out)?, non_null(out_length)?);
        let matcher = &non_null(matcher)?.as_ref().0;
        let pattern = given((index < matcher.pattern_count()).then(|| matcher.pattern(index)))?;
        out.write(pattern.as_ptr());
        out_length.write(pattern.len());
        Ok(())
    })
}

/// Like `pmatch_save`, with the replacements.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replacer_save(
    replacer: *const pmatch_replacer_t,
    out: *mut *mut u8,
    out_length: *mut usize,
) -> c_int {
    // SAFETY: by the header's rules, the replacer is live, and the outputs are writable.
    guarded(|| unsafe {
        let out = (non_null(out)?, non_null(out_length)?);
        hand_over(&non_null(replacer)?.as_ref().0.to_bytes()?, out)
    })
}

/// Like `pmatch_load`, for a dictionary that has replacements. The caller owns `*out` and frees it
/// with `pmatch_replacer_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_replacer_load(
    saved: *const u8,
    length: usize,
    out: *mut *mut pmatch_replacer_t,
) -> c_int {
    // SAFETY: by the header's rules, `saved` holds `length` bytes, and `out` is writable.
    guarded(|| unsafe {
        let (out, replacer) = (non_null(out)?, Replacer::from_bytes(array(saved, length)?)?);
        out.write(Block::new(pmatch_replacer(replacer))?.release());
        Ok(())
    })
}

/// # Safety
/// Both outputs are writable.
unsafe fn hand_over(
    bytes: &[u8],
    (out, out_length): (NonNull<*mut u8>, NonNull<usize>),
) -> Result<(), Status> {
    let copy = Block::c_string(bytes)?;
    // SAFETY: this function's contract makes both outputs writable.
    unsafe {
        out.write(copy.release());
        out_length.write(bytes.len());
    }
    Ok(())
}
