//! A compiled matcher with its patterns as Python objects.

use std::sync::OnceLock;

use pmatch::{MatchKind, MatcherBuilder};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};

use crate::error::exception;
use crate::objects;
use crate::repeats::Repeats;
use crate::text::{Text, TextType};

pub struct Dictionary {
    pub matcher: pmatch::Matcher,
    /// For replacement, if the matches of `matcher` may overlap.
    leftmost_builder: Option<MatcherBuilder>,
    leftmost: OnceLock<pmatch::Matcher>,
    /// `None` if there are no patterns, and so either type of text will do.
    pub text_type: Option<TextType>,
    /// `None` for each pattern until it is asked for. Most never are, and loading stays fast.
    patterns: Py<PyList>,
    /// From each pattern to its index. Only a distance needs it.
    indexes: OnceLock<Py<PyDict>>,
    pub repeats: Repeats,
}

impl Dictionary {
    pub fn new(
        py: Python<'_>,
        matcher: pmatch::Matcher,
        builder: MatcherBuilder,
        text_type: Option<TextType>,
    ) -> PyResult<Self> {
        let nones = (0..matcher.pattern_count()).map(|_| Ok(py.None().into_bound(py)));
        let patterns = objects::list(py, nones)?.unbind();
        let overlaps = matcher.options().kind == MatchKind::All;
        let leftmost_builder = overlaps.then(|| builder.kind(MatchKind::LeftmostLongest));
        let (leftmost, repeats, indexes) = (OnceLock::new(), Repeats::default(), OnceLock::new());
        Ok(Self { matcher, leftmost_builder, leftmost, text_type, patterns, indexes, repeats })
    }

    /// A matcher of the same patterns whose matches never overlap.
    pub fn leftmost(&self, py: Python<'_>) -> PyResult<&pmatch::Matcher> {
        let Some(builder) = &self.leftmost_builder else { return Ok(&self.matcher) };
        if let Some(leftmost) = self.leftmost.get() {
            return Ok(leftmost);
        }
        // Two threads may both build it. A lock held meanwhile would hang the child of a fork.
        let patterns = (0..self.matcher.pattern_count()).map(|index| self.matcher.pattern(index));
        let built = py.detach(|| builder.build_except(patterns, self.matcher.exceptions()));
        let built = built.map_err(exception)?;
        Ok(self.leftmost.get_or_init(|| built))
    }

    pub fn memory_usage(&self) -> usize {
        let leftmost = self.leftmost.get().map_or(0, pmatch::Matcher::memory_usage);
        self.matcher.memory_usage() + leftmost + self.repeats.memory_usage()
    }

    #[inline]
    pub fn text(&self, text: &Bound<'_, PyAny>) -> PyResult<Text> {
        Text::new(text, self.text_type, "the text")
    }

    /// An exact `str` or `bytes`.
    #[inline]
    pub fn pattern<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyAny>> {
        let pattern = self.patterns.bind(py).get_item(index)?;
        if pattern.is_none() { self.make_pattern(py, index) } else { Ok(pattern) }
    }

    /// The index of a pattern as a match gives it.
    pub fn index_of(&self, pattern: &Bound<'_, PyAny>) -> PyResult<usize> {
        let py = pattern.py();
        let indexes = match self.indexes.get() {
            Some(indexes) => indexes,
            None => {
                let indexes = objects::dict(py)?;
                for index in (0..self.matcher.pattern_count()).rev() {
                    indexes.set_item(self.pattern(py, index)?, objects::int(py, index as u64)?)?;
                }
                self.indexes.get_or_init(|| indexes.unbind())
            }
        };
        match indexes.bind(py).get_item(pattern)? {
            Some(index) => index.extract(),
            None => Err(PyValueError::new_err(format!("{pattern:?} is not one of the patterns"))),
        }
    }

    #[cold]
    fn make_pattern<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyAny>> {
        let text_type = self.text_type.unwrap_or(TextType::Bytes);
        let pattern = text_type.object(py, self.matcher.pattern(index))?;
        self.patterns.bind(py).set_item(index, &pattern)?;
        Ok(pattern)
    }
}
