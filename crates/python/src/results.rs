//! Matches as Python's tuples. Where matches are many, most of a search's time goes here.

use pmatch::Match;
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};

use crate::dictionary::Dictionary;
use crate::{memory, objects};

/// Python has one object for each number up to this.
const LARGEST_SHARED: u64 = 256;
const RECENT: usize = 32;

/// Makes `(pattern, start, end)` from matches whose offsets are Python's.
pub struct Tuples<'a, 'py> {
    py: Python<'py>,
    dictionary: &'a Dictionary,
    /// Matches that touch or overlap have offsets in common, and share the objects for them.
    recent: Vec<Option<(u64, Bound<'py, PyAny>)>>,
}

impl<'a, 'py> Tuples<'a, 'py> {
    #[inline]
    pub fn new(py: Python<'py>, dictionary: &'a Dictionary) -> Self {
        Self { py, dictionary, recent: Vec::new() }
    }

    #[inline]
    pub fn each(
        &mut self,
        found: &[Match],
    ) -> impl ExactSizeIterator<Item = PyResult<Bound<'py, PyTuple>>> {
        if found.len() >= RECENT
            && self.recent.is_empty()
            && self.recent.try_reserve(RECENT).is_ok()
        {
            self.recent.resize(RECENT, None);
        }
        found.iter().map(|found| self.tuple(found))
    }

    #[inline]
    pub fn list(&mut self, found: &[Match]) -> PyResult<Bound<'py, PyList>> {
        let py = self.py;
        match self.dictionary.repeats.for_line(found) {
            Some(mut repeats) => objects::list(
                py,
                found.iter().map(|found| repeats.get(py, found, || self.tuple(found))),
            ),
            None => objects::list(py, self.each(found)),
        }
    }

    #[inline]
    pub fn tuple(&mut self, found: &Match) -> PyResult<Bound<'py, PyTuple>> {
        let pattern = self.dictionary.pattern(self.py, found.pattern)?;
        let items = [pattern, self.offset(found.start)?, self.offset(found.end)?];
        let tuple = objects::tuple(self.py, items)?;
        // SAFETY: a tuple of a plain string and two numbers is in no cycle. The collector would
        // find that out and untrack it too, at several times the cost.
        unsafe { ffi::PyObject_GC_UnTrack(tuple.as_ptr().cast()) };
        Ok(tuple)
    }

    #[inline]
    fn offset(&mut self, offset: u64) -> PyResult<Bound<'py, PyAny>> {
        let make = || objects::int(self.py, offset);
        match self.recent.get_mut(offset as usize % RECENT).filter(|_| offset > LARGEST_SHARED) {
            Some(Some((known, object))) if *known == offset => Ok(object.clone()),
            Some(slot) => Ok(slot.insert((offset, make()?)).1.clone()),
            None => make(),
        }
    }
}

/// A list of lists, which are hidden from the collector of cycles until the last is made. Otherwise
/// it would look through them again and again, for longer than it takes to make them.
///
/// Invariant: each list was untracked by `hide`, and nothing else refers to it before `finish`.
pub struct Lists<'py> {
    py: Python<'py>,
    lists: Vec<Option<Bound<'py, PyList>>>,
}

impl<'py> Lists<'py> {
    pub fn new(py: Python<'py>) -> Self {
        Self { py, lists: Vec::new() }
    }

    /// Adds a new list of these items.
    #[inline]
    pub fn push<T>(
        &mut self,
        items: impl ExactSizeIterator<Item = PyResult<Bound<'py, T>>>,
    ) -> PyResult<()> {
        // SAFETY: the list is new.
        unsafe { self.hide(objects::list(self.py, items)?) }
    }

    /// Adds a new list of the tuples for these matches.
    #[inline]
    pub fn push_matches(&mut self, tuples: &mut Tuples<'_, 'py>, found: &[Match]) -> PyResult<()> {
        // SAFETY: `Tuples::list` makes a new list each time.
        unsafe { self.hide(tuples.list(found)?) }
    }

    /// # Safety
    /// Nothing else refers to `list`.
    #[inline]
    unsafe fn hide(&mut self, list: Bound<'py, PyList>) -> PyResult<()> {
        // SAFETY: it is a list, and one may be freed while it is not tracked.
        unsafe { ffi::PyObject_GC_UnTrack(list.as_ptr().cast()) };
        memory::push(&mut self.lists, Some(list))
    }

    pub fn push_none(&mut self) -> PyResult<()> {
        memory::push(&mut self.lists, None)
    }

    pub fn finish(self) -> PyResult<Bound<'py, PyList>> {
        let items = self.lists.into_iter().map(|list| {
            let Some(list) = list else { return Ok(self.py.None().into_bound(self.py)) };
            // SAFETY: by the invariant it is untracked, and is tracked only this once.
            unsafe { ffi::PyObject_GC_Track(list.as_ptr().cast()) };
            Ok(list.into_any())
        });
        objects::list(self.py, items)
    }
}
