//! The match that starts at a given offset.
//!
//! A tokeniser asks at one offset after another, so a `str` is converted to UTF-8 only around the
//! offset. Converting it all for each call would make that loop quadratic.

use std::ops::ControlFlow;

use pmatch::{Match, Matcher};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::text::TextType;
use crate::utf8;

/// So many code points before the offset are more than the test of a word's edge reads.
const CONTEXT: usize = 160;

/// The same where an option looks across a run of marks or dropped characters, of up to 4,096 bytes.
const LONG_CONTEXT: usize = 4096 + CONTEXT;

/// The code points after the offset are taken in steps that double from this many.
const FIRST_STEP: usize = 128;

/// Both `at` and the match have Python's offsets.
pub fn match_at(
    dictionary: &Dictionary,
    text: &Bound<'_, PyAny>,
    at: usize,
) -> PyResult<Option<Match>> {
    let matcher = &dictionary.matcher;
    match text.cast::<PyString>() {
        Ok(text) if dictionary.text_type == Some(TextType::Str) && utf8::ascii(text).is_none() => {
            in_wide_text(matcher, text, at)
        }
        _ => matcher.try_match_at(dictionary.text(text)?.bytes(), at).map_err(exception),
    }
}

fn in_wide_text(
    matcher: &Matcher,
    text: &Bound<'_, PyString>,
    at: usize,
) -> PyResult<Option<Match>> {
    let (len, options, mut bytes) = (utf8::len(text), matcher.options(), Vec::new());
    if at >= len {
        return Ok(None);
    }
    let context = if options.drops_chars() || options.unspaced { LONG_CONTEXT } else { CONTEXT };
    utf8::append_range(text, at.saturating_sub(context)..at, &mut bytes)?;

    // A stream from `at` tells when no more text can change what starts there.
    let (start, mut end, mut stream) = (bytes.len(), at, matcher.stream());
    while end < len && stream.settled() == 0 {
        let (fed, next) = (bytes.len(), len.min(end + FIRST_STEP.max(end - at)));
        utf8::append_range(text, end..next, &mut bytes)?;
        end = next;
        if end < len {
            _ = stream.feed(&bytes[fed..], |_| ControlFlow::Continue(())).map_err(exception)?;
        }
    }
    Ok(matcher.try_match_at(&bytes, start).map_err(exception)?.map(|found| {
        let code_points = bytes[found.range()].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        Match { start: at as u64, end: (at + code_points) as u64, ..found }
    }))
}
