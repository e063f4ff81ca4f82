//! Matches as Python's tuples. Where matches are many, most of a search's time goes here.

use pmatch::Match;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyInt, PyList, PyTuple};

use crate::dictionary::Dictionary;
use crate::error::exception;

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
        self.filled_list(found)
    }

    fn filled_list(&mut self, found: &[Match]) -> PyResult<Bound<'py, PyList>> {
        let py = self.py;
        if let Some(mut repeats) = self.dictionary.repeats.for_line(found) {
            let tuples = found.iter().map(|found| repeats.get(py, found, || self.tuple(found)));
            return PyList::new(py, tuples.map(Made));
        }
        if found.len() >= RECENT {
            self.recent.resize(RECENT, None);
        }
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

/// New lists, hidden from the collector of cycles until the last is made. Otherwise it would look
/// through them and their tuples again and again, for longer than it takes to make them.
#[derive(Default)]
pub struct Lists<'py>(Vec<Bound<'py, PyList>>);

impl<'py> Lists<'py> {
    /// Nothing else may refer to `list`.
    #[inline]
    pub fn push(&mut self, list: Bound<'py, PyList>) -> PyResult<()> {
        self.0.try_reserve(1).map_err(exception)?;
        // SAFETY: it is a list, and one may be freed while it is not tracked.
        unsafe { ffi::PyObject_GC_UnTrack(list.as_ptr().cast()) };
        self.0.push(list);
        Ok(())
    }

    pub fn finish(self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let tracked = self.0.into_iter().inspect(|list| {
            // SAFETY: `push` untracked it, and nothing else could reach it since.
            unsafe { ffi::PyObject_GC_Track(list.as_ptr().cast()) }
        });
        PyList::new(py, tracked)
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
