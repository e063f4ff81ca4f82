//! Matches as Python's tuples. Where matches are many, most of a search's time goes here.

use pmatch::Match;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

use crate::dictionary::Dictionary;

/// Python has one object for each number up to this.
const LARGEST_SHARED: u64 = 256;
const RECENT: usize = 32;

/// Makes `(pattern, start, end)` from matches whose offsets are Python's.
pub struct Tuples<'a, 'py> {
    py: Python<'py>,
    dictionary: &'a Dictionary,
    /// Matches that touch or overlap have offsets in common, and share the objects for them.
    recent: Vec<Option<(u64, Bound<'py, PyInt>)>>,
}

impl<'a, 'py> Tuples<'a, 'py> {
    #[inline]
    pub fn new(py: Python<'py>, dictionary: &'a Dictionary) -> Self {
        Self { py, dictionary, recent: Vec::new() }
    }

    #[inline]
    pub fn list(&mut self, found: &[Match]) -> PyResult<Bound<'py, PyList>> {
        if found.is_empty() {
            return Ok(PyList::empty(self.py));
        }
        if found.len() >= RECENT {
            self.recent.resize(RECENT, None);
        }
        let py = self.py;
        PyList::new(py, found.iter().map(|found| Made(self.tuple(found))))
    }

    pub fn append(&mut self, list: &Bound<'py, PyList>, found: &[Match]) -> PyResult<()> {
        self.recent.resize(RECENT, None);
        found.iter().try_for_each(|found| list.append(self.tuple(found)?))
    }

    #[inline]
    pub fn tuple(&mut self, found: &Match) -> PyResult<Bound<'py, PyTuple>> {
        let pattern = self.dictionary.pattern(self.py, found.pattern)?;
        let tuple =
            (pattern, self.offset(found.start), self.offset(found.end)).into_pyobject(self.py)?;
        // SAFETY: a tuple of a plain string and two numbers is in no cycle. The collector would
        // find that out and untrack it too, at several times the cost.
        unsafe { ffi::PyObject_GC_UnTrack(tuple.as_ptr().cast()) };
        Ok(tuple)
    }

    #[inline]
    fn offset(&mut self, offset: u64) -> Bound<'py, PyInt> {
        let make = || PyInt::new(self.py, offset as i64);
        match self.recent.get_mut(offset as usize % RECENT).filter(|_| offset > LARGEST_SHARED) {
            Some(Some((known, object))) if *known == offset => object.clone(),
            Some(slot) => slot.insert((offset, make())).1.clone(),
            None => make(),
        }
    }
}

/// Lets a list be filled with objects whose making may fail.
pub struct Made<'py, T>(pub PyResult<Bound<'py, T>>);

impl<'py, T: pyo3::PyTypeCheck> IntoPyObject<'py> for Made<'py, T> {
    type Target = T;
    type Output = Bound<'py, T>;
    type Error = PyErr;

    #[inline]
    fn into_pyobject(self, _: Python<'py>) -> PyResult<Self::Output> {
        self.0
    }
}
