//! What goes with each pattern of a matcher.

use std::sync::OnceLock;

use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString};

use crate::memory;
use crate::text::{self, Text, TextType};

#[derive(Default)]
pub struct Values {
    pub values: Option<PerPattern>,
    /// Only a file can give these apart from the values.
    pub replacements: Option<PerPattern>,
    /// From a file of the command: the patterns as they were typed, kept only to be saved again.
    pub spellings: Option<Py<PyList>>,
}

impl Values {
    /// The bytes of the copies that searches of columns have made.
    pub fn memory_usage(&self) -> usize {
        let lists = self.values.iter().chain(&self.replacements);
        lists.filter_map(|list| list.labels.get()?.as_ref()).map(Labels::memory_usage).sum()
    }
}

/// An object for each pattern.
pub struct PerPattern {
    pub list: Py<PyList>,
    labels: OnceLock<Option<Labels>>,
}

impl From<Py<PyList>> for PerPattern {
    fn from(list: Py<PyList>) -> Self {
        Self { list, labels: OnceLock::new() }
    }
}

impl PerPattern {
    #[inline]
    pub fn get<'py>(&self, py: Python<'py>, pattern: usize) -> PyResult<Bound<'py, PyAny>> {
        self.list.bind(py).get_item(pattern)
    }

    /// The objects' bytes, if all are strings of one type or missing. The first call copies them.
    pub fn labels(&self, py: Python<'_>) -> PyResult<Option<&Labels>> {
        if self.labels.get().is_none() {
            _ = self.labels.set(Labels::copy(self.list.bind(py))?);
        }
        Ok(self.labels.get().and_then(Option::as_ref))
    }
}

/// A string or a gap for each pattern, which can be read without the GIL.
pub struct Labels {
    pub text_type: TextType,
    bytes: Vec<u8>,
    /// One more than there are patterns.
    offsets: Vec<usize>,
    is_gap: Vec<bool>,
}

impl Labels {
    fn copy(list: &Bound<'_, PyList>) -> PyResult<Option<Self>> {
        let (mut text_type, mut bytes) = (None, Vec::new());
        let (mut offsets, mut is_gap) = (vec![0], Vec::new());
        for value in list {
            let is_string = value.is_instance_of::<PyString>() || value.is_instance_of::<PyBytes>();
            if is_string {
                let text = Text::new(&value, None, "a value")?;
                if *text_type.get_or_insert(text.text_type) != text.text_type {
                    return Ok(None);
                }
                memory::extend(&mut bytes, text.bytes())?;
            } else if !text::is_gap(&value)? {
                return Ok(None);
            }
            memory::push(&mut offsets, bytes.len())?;
            memory::push(&mut is_gap, !is_string)?;
        }
        Ok(Some(Self { text_type: text_type.unwrap_or(TextType::Str), bytes, offsets, is_gap }))
    }

    #[inline]
    pub fn get(&self, pattern: usize) -> Option<&[u8]> {
        let is_gap = *self.is_gap.get(pattern)?;
        (!is_gap).then(|| &self.bytes[self.offsets[pattern]..self.offsets[pattern + 1]])
    }

    fn memory_usage(&self) -> usize {
        let offsets = self.offsets.capacity() * size_of::<usize>();
        self.bytes.capacity() + offsets + self.is_gap.capacity()
    }
}
