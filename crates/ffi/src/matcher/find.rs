//! Searches that give one answer and need no callback.

use std::ffi::{c_int, c_void};

use ::pmatch::Match;

use super::arguments::{bytes, given, non_null};
use super::search::{pmatch_match_t, pmatch_t};
use super::status::{PMATCH_NO_MATCH, Status, guarded};

/// Writes 1 to `*out` if `text` has a match, and otherwise 0. It reads little past the first.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_is_match(
    matcher: *const pmatch_t,
    text: *const c_void,
    length: usize,
    out: *mut c_int,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, `text` holds `length` bytes, and `out`
    // is writable.
    guarded(|| unsafe {
        let (matcher, out) = (&non_null(matcher)?.as_ref().0, non_null(out)?);
        out.write(matcher.try_is_match(bytes(text, length)?)?.into());
        Ok(())
    })
}

/// Writes the first match that `pmatch_scan` would report to `*out`, or returns `PMATCH_NO_MATCH`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_find(
    matcher: *const pmatch_t,
    text: *const c_void,
    length: usize,
    out: *mut pmatch_match_t,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, `text` holds `length` bytes, and `out`
    // is writable.
    guarded(|| unsafe {
        let (matcher, out) = (&non_null(matcher)?.as_ref().0, non_null(out)?);
        out.write(or_no_match(matcher.try_find(bytes(text, length)?)?)?);
        Ok(())
    })
}

/// Writes the longest match that starts at the offset `at` to `*out`, or returns `PMATCH_NO_MATCH`.
/// With `PMATCH_LEFTMOST_FIRST` the lowest index wins. The text before `at` counts only for the
/// edges of words and for exceptions. The first call sorts the patterns, which keeps four bytes
/// for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_match_at(
    matcher: *const pmatch_t,
    text: *const c_void,
    length: usize,
    at: usize,
    out: *mut pmatch_match_t,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, `text` holds `length` bytes, and `out`
    // is writable.
    guarded(|| unsafe {
        let (matcher, out) = (&non_null(matcher)?.as_ref().0, non_null(out)?);
        out.write(or_no_match(matcher.try_match_at(bytes(text, length)?, at)?)?);
        Ok(())
    })
}

/// Writes to `*out` the edits or mismatches between the pattern with this index and `matched`, the
/// text of a match. It returns `PMATCH_NO_MATCH` if they are more than that pattern is allowed. An
/// index past the last is `PMATCH_ERROR_ARGUMENT`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn pmatch_distance(
    matcher: *const pmatch_t,
    pattern: usize,
    matched: *const c_void,
    length: usize,
    out: *mut usize,
) -> c_int {
    // SAFETY: by the header's rules, the matcher is live, `matched` holds `length` bytes, and `out`
    // is writable.
    guarded(|| unsafe {
        let (matcher, out) = (&non_null(matcher)?.as_ref().0, non_null(out)?);
        let pattern = given((pattern < matcher.pattern_count()).then_some(pattern))?;
        let distance = matcher.try_distance(pattern, bytes(matched, length)?)?;
        out.write(distance.ok_or(Status(PMATCH_NO_MATCH))?);
        Ok(())
    })
}

fn or_no_match(found: Option<Match>) -> Result<pmatch_match_t, Status> {
    found.map(Into::into).ok_or(Status(PMATCH_NO_MATCH))
}
