//! Warnings about a list of patterns that compiles, but is probably not what was meant.

use std::collections::HashMap;
use std::ffi::CString;

use pmatch::__private::rewritten_pattern;
use pyo3::exceptions::PyUserWarning;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyMapping};

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::text;

/// Warns of patterns that look like the lines of a file, with their line feeds.
pub fn check_line_feeds(dictionary: &Dictionary, given: &Bound<'_, PyAny>) -> PyResult<()> {
    let (py, matcher) = (given.py(), &dictionary.matcher);
    let (count, keeps_line_feed) =
        (matcher.pattern_count(), |index| rewritten_pattern(matcher, index).ends_with(b"\n"));
    // A file's last line may lack its line feed.
    let lines = (0..count).take_while(|&index| keeps_line_feed(index)).count();
    let has_words = || (0..lines).any(|index| !matcher.pattern(index).trim_ascii().is_empty());
    if lines + 1 < count || !has_words() || given.cast::<PyMapping>().is_ok() {
        return Ok(());
    }
    if lines == 1 && !given.hasattr("readline")? {
        return Ok(());
    }
    let first = dictionary.pattern(py, 0)?;
    warn(
        py,
        format!(
            "the patterns end in line feeds, as {first:?} does, so they match only at the end \
             of a line: to read a file, use file.read().splitlines()"
        ),
    )
}

/// Warns of values that are never used, because an earlier pattern is equal under the options.
pub fn check_values(
    dictionary: &Dictionary,
    given: &Bound<'_, PyAny>,
    values: &Bound<'_, PyList>,
) -> PyResult<()> {
    let (py, matcher) = (values.py(), &dictionary.matcher);
    let indexes = 0..matcher.pattern_count();
    let is_unchanged = |index| rewritten_pattern(matcher, index) == matcher.pattern(index);
    if given.cast::<PyMapping>().is_ok() && indexes.clone().all(is_unchanged) {
        return Ok(());
    }
    let (mut firsts, mut example, mut lost) = (HashMap::new(), None, 0);
    firsts.try_reserve(indexes.len()).map_err(exception)?;
    for index in indexes {
        let first = *firsts.entry(rewritten_pattern(matcher, index)).or_insert(index);
        if first != index && !are_same(&values.get_item(first)?, &values.get_item(index)?)? {
            example.get_or_insert((first, index));
            lost += 1;
        }
    }
    let Some((first, later)) = example else { return Ok(()) };
    let (kept, dropped) = (values.get_item(first)?, values.get_item(later)?);
    let (first, later) = (dictionary.pattern(py, first)?, dictionary.pattern(py, later)?);
    warn(
        py,
        format!(
            "the patterns {first:?} and {later:?} are equal to this matcher, so both give the \
             value {kept:?} and never {dropped:?} (values lost in this way: {lost})"
        ),
    )
}

/// Values that cannot be compared, such as NumPy's arrays, count as different.
fn are_same(one: &Bound<'_, PyAny>, other: &Bound<'_, PyAny>) -> PyResult<bool> {
    Ok(one.is(other)
        || one.eq(other).unwrap_or(false)
        || text::is_gap(one)? && text::is_gap(other)?)
}

fn warn(py: Python<'_>, message: String) -> PyResult<()> {
    let message = CString::new(message.replace('\0', "\\x00"))?;
    PyErr::warn(py, &py.get_type::<PyUserWarning>(), &message, 1)
}
