//! The match that starts at a given offset.
//!
//! A tokeniser asks at one offset after another, so a `str` is converted to UTF-8 only around the
//! offset. Converting it all for each call would make that loop quadratic.

use pmatch::__private::deciding_range;
use pmatch::{Match, Matcher};
use pyo3::prelude::*;
use pyo3::types::PyString;

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::text::TextType;
use crate::utf8;

/// So many code points are converted on each side at first, and twice as many until that is enough.
const FIRST_REACH: usize = 48;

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
    let (len, mut bytes) = (utf8::len(text), Vec::new());
    if at >= len {
        return Ok(None);
    }
    let (mut before, mut after) = (FIRST_REACH, FIRST_REACH);
    let start = loop {
        bytes.clear();
        utf8::append_range(text, at.saturating_sub(before)..at, &mut bytes)?;
        let start = bytes.len();
        utf8::append_range(text, at..len.min(at + after), &mut bytes)?;
        let needed = deciding_range(matcher, &bytes, start);
        let lacks_before = needed.start == 0 && before < at;
        let lacks_after = needed.end == bytes.len() && at + after < len;
        if !lacks_before && !lacks_after {
            break start;
        }
        (before, after) = (before << u8::from(lacks_before), after << u8::from(lacks_after));
    };
    Ok(matcher.try_match_at(&bytes, start).map_err(exception)?.map(|found| {
        let code_points = bytes[found.range()].iter().filter(|&&byte| byte & 0xC0 != 0x80).count();
        Match { start: at as u64, end: (at + code_points) as u64, ..found }
    }))
}
