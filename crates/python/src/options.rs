//! The options that Python gives by name.

use std::fmt::Display;

use pmatch::MatchKind;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

const KINDS: [(&str, MatchKind); 3] = [
    ("all", MatchKind::All),
    ("leftmost_longest", MatchKind::LeftmostLongest),
    ("leftmost_first", MatchKind::LeftmostFirst),
];

pub fn kind(name: &str) -> PyResult<MatchKind> {
    Ok(KINDS[position("kind", name, &KINDS.map(|(name, _)| name))?].1)
}

/// The one of `choices` that is displayed as `name`.
pub fn named<T: Copy + Display>(option: &str, name: &str, choices: &[T]) -> PyResult<T> {
    Ok(choices[position(option, name, choices)?])
}

fn position(option: &str, name: &str, choices: &[impl Display]) -> PyResult<usize> {
    let names: Vec<_> = choices.iter().map(ToString::to_string).collect();
    names.iter().position(|known| known == name).ok_or_else(|| {
        PyValueError::new_err(format!("{option} must be one of {names:?}, not {name:?}"))
    })
}
