//! What a caller wants of a column, and so what the search has to find.

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;

use super::job::{Search, Wanted};
use crate::dictionary::Dictionary;
use crate::replace::Replacement;
use crate::search::Unit;
use crate::text::TextType;
use crate::values::Values;

/// The methods of Python's `Column`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verb {
    IsMatch,
    Count,
    FindAll,
    Extract,
    Replace,
    Counts,
}

impl Verb {
    pub fn named(name: &str) -> PyResult<Self> {
        Ok(match name {
            "is_match" => Self::IsMatch,
            "count" => Self::Count,
            "find_all" => Self::FindAll,
            "extract" => Self::Extract,
            "replace" => Self::Replace,
            "counts" => Self::Counts,
            _ => return Err(PyValueError::new_err(format!("a column has no method {name:?}"))),
        })
    }
}

pub struct Request<'a, 'py> {
    pub dictionary: &'a Dictionary,
    pub values: &'a Values,
    pub verb: Verb,
    pub replacement: Option<&'a Bound<'py, PyAny>>,
    /// `None` for all cores.
    pub threads: Option<isize>,
}

impl<'a> Request<'a, '_> {
    pub fn search(&self, py: Python<'_>) -> PyResult<Search<'a>> {
        if self.threads.is_some_and(|threads| threads < 1) {
            return Err(PyValueError::new_err("threads must be 1 or more, or None for all cores"));
        }
        let is_str = self.dictionary.text_type == Some(TextType::Str);
        let wanted = match self.verb {
            Verb::IsMatch => Wanted::Any,
            Verb::Count => Wanted::Count,
            Verb::FindAll if is_str => Wanted::Matches(Unit::CodePoints),
            _ => Wanted::Matches(Unit::Bytes),
        };
        let matcher = match self.verb {
            Verb::Replace => self.dictionary.leftmost(py)?,
            _ => &self.dictionary.matcher,
        };
        let wants_distances = self.verb == Verb::FindAll && matcher.options().is_near();
        Ok(Search {
            matcher,
            wanted,
            wants_distances,
            threads: self.threads.map(isize::unsigned_abs),
        })
    }

    pub fn replacement(
        &self,
        py: Python<'_>,
        text_type: Option<TextType>,
    ) -> PyResult<Replacement<'a>> {
        Replacement::new((self.dictionary, self.values), self.replacement, text_type)?
            .with_labels(py)
    }
}
