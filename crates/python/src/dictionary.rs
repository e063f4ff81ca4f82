//! A compiled matcher with its patterns as Python objects.

use std::sync::OnceLock;

use pmatch::{MatchKind, MatcherBuilder};
use pyo3::prelude::*;
use pyo3::types::PyList;

use crate::error::exception;
use crate::objects;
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
        Ok(Self { matcher, leftmost_builder, leftmost: OnceLock::new(), text_type, patterns })
    }

    /// A matcher of the same patterns whose matches never overlap.
    pub fn leftmost(&self, py: Python<'_>) -> PyResult<&pmatch::Matcher> {
        let Some(builder) = &self.leftmost_builder else { return Ok(&self.matcher) };
        if let Some(leftmost) = self.leftmost.get() {
            return Ok(leftmost);
        }
        // Two threads may both build it. A lock held meanwhile would hang the child of a fork.
        let patterns = (0..self.matcher.pattern_count()).map(|index| self.matcher.pattern(index));
        let built = py.detach(|| builder.build(patterns)).map_err(exception)?;
        Ok(self.leftmost.get_or_init(|| built))
    }

    pub fn memory_usage(&self) -> usize {
        self.matcher.memory_usage() + self.leftmost.get().map_or(0, pmatch::Matcher::memory_usage)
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

    #[cold]
    fn make_pattern<'py>(&self, py: Python<'py>, index: usize) -> PyResult<Bound<'py, PyAny>> {
        let text_type = self.text_type.unwrap_or(TextType::Bytes);
        let pattern = text_type.object(py, self.matcher.pattern(index))?;
        self.patterns.bind(py).set_item(index, &pattern)?;
        Ok(pattern)
    }
}
