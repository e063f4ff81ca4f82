//! Reads the patterns, and any values, out of what Python gives.

use std::fmt::Display;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyFrozenSet, PyList, PyMapping, PySet};

use crate::text::{self, Text, TextType};
use crate::{memory, objects};

/// A copy of the patterns, so that they can be compiled without the GIL.
#[derive(Default)]
pub struct Patterns {
    bytes: Vec<u8>,
    lengths: Vec<usize>,
    /// That of the first pattern, which all must share.
    pub text_type: Option<TextType>,
}

impl Patterns {
    /// `noun` names one of them in an error.
    pub fn read(
        given: &Bound<'_, PyAny>,
        text_type: Option<TextType>,
        noun: impl Display,
    ) -> PyResult<Self> {
        let mut patterns = Self { text_type, ..Self::default() };
        for pattern in text::strings(given, format_args!("the {noun}s"))? {
            let index = patterns.lengths.len();
            let pattern = Text::new(&pattern?, patterns.text_type, format_args!("{noun} {index}"))?;
            patterns.text_type = Some(pattern.text_type);
            memory::extend(&mut patterns.bytes, pattern.bytes())?;
            memory::push(&mut patterns.lengths, pattern.bytes().len())?;
        }
        Ok(patterns)
    }

    /// The patterns with their values, from a mapping or from two collections side by side.
    pub fn with_values<'py>(
        given: &Bound<'py, PyAny>,
        values: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<(Self, Option<Bound<'py, PyList>>)> {
        let (keys, values) = match (given.cast::<PyMapping>(), values) {
            (Ok(_), Some(_)) => {
                return Err(PyTypeError::new_err("give a mapping or values=, not both"));
            }
            (Ok(mapping), None) => (mapping.keys()?.into_any(), Some(mapping.values()?)),
            (Err(_), None) => (given.clone(), None),
            (Err(_), Some(values)) => {
                if is_unordered(given) || is_unordered(values) {
                    let message = "values= pairs by position, so it takes no set or mapping";
                    return Err(PyTypeError::new_err(message));
                }
                let list = objects::empty_list(given.py())?;
                text::strings(values, "the values")?.try_for_each(|value| list.append(value?))?;
                (given.clone(), Some(list))
            }
        };
        let patterns = Self::read(&keys, None, "pattern")?;
        let count = patterns.lengths.len();
        if let Some(len) = values.as_ref().map(|values| values.len()).filter(|&len| len != count) {
            let message = format!("{len} values for {count} patterns: give one for each");
            return Err(PyValueError::new_err(message));
        }
        Ok((patterns, values))
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.lengths.iter().scan(&self.bytes[..], |rest, &len| rest.split_off(..len))
    }
}

fn is_unordered(collection: &Bound<'_, PyAny>) -> bool {
    collection.is_instance_of::<PySet>()
        || collection.is_instance_of::<PyFrozenSet>()
        || collection.cast::<PyMapping>().is_ok()
}
