//! Reads the patterns, and any values, out of what Python gives.

use pyo3::prelude::*;
use pyo3::types::{PyList, PyMapping};

use crate::error::exception;
use crate::text::{self, Text, TextType};

/// A copy of the patterns, so that they can be compiled without the GIL.
#[derive(Default)]
pub struct Patterns {
    bytes: Vec<u8>,
    lengths: Vec<usize>,
    /// That of the first pattern, which all must share.
    pub text_type: Option<TextType>,
    pub values: Option<Py<PyList>>,
}

impl Patterns {
    pub fn read(given: &Bound<'_, PyAny>) -> PyResult<Self> {
        let mut patterns = Self::default();
        let keys = match given.cast::<PyMapping>() {
            Ok(mapping) => {
                patterns.values = Some(mapping.values()?.unbind());
                mapping.keys()?.try_iter()?
            }
            Err(_) => text::strings(given, "the patterns")?,
        };
        for pattern in keys {
            let index = patterns.lengths.len();
            let role = format_args!("pattern {index}");
            let pattern = Text::new(&pattern?, patterns.text_type, role)?;
            patterns.push(&pattern).map_err(exception)?;
        }
        Ok(patterns)
    }

    fn push(&mut self, pattern: &Text) -> Result<(), pmatch::Error> {
        self.text_type = Some(pattern.text_type);
        self.bytes.try_reserve(pattern.bytes().len())?;
        self.lengths.try_reserve(1)?;
        self.bytes.extend_from_slice(pattern.bytes());
        self.lengths.push(pattern.bytes().len());
        Ok(())
    }

    pub fn size(&self) -> usize {
        self.bytes.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = &[u8]> {
        self.lengths.iter().scan(&self.bytes[..], |rest, &len| rest.split_off(..len))
    }
}
