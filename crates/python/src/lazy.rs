//! Searches that go on between calls: the iterator of `find_iter`, and streams.

use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use self_cell::self_cell;

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::results::Tuples;
use crate::search::{self, Found, ROUND_MATCHES, Rounds, SHORTEST_PIECE, Unit};
use crate::text::{Text, TextType};

self_cell!(
    struct OwnedRounds {
        owner: Arc<Dictionary>,
        #[not_covariant]
        dependent: Rounds,
    }
);

impl OwnedRounds {
    fn start(dictionary: &Arc<Dictionary>, unit: Unit) -> Self {
        Self::new(Arc::clone(dictionary), |dictionary| Rounds::new(&dictionary.matcher, unit))
    }
}

/// The iterator of `Matcher.find_iter`.
#[pyclass(module = "pmatch")]
pub struct MatchIterator {
    dictionary: Arc<Dictionary>,
    /// `None` once it has all been searched, so that a buffer can be closed.
    text: Option<Text>,
    /// Made by the first search of a text that takes more than one.
    rounds: Option<OwnedRounds>,
    /// The latest matches, of which the first `given` have been returned.
    found: Found,
    given: usize,
}

impl MatchIterator {
    pub fn new(dictionary: Arc<Dictionary>, text: Text) -> Self {
        Self { dictionary, text: Some(text), rounds: None, found: Found::new(), given: 0 }
    }

    /// Searches on for a round. It looks twice as far ahead as the last did, to give up the GIL seldom.
    fn refill(&mut self, py: Python<'_>) -> PyResult<()> {
        let Self { dictionary, text: Some(text), rounds, found, .. } = self else { return Ok(()) };
        let (bytes, unit) = (text.bytes(), Unit::of(text));
        let enough = (2 * found.len()).clamp(1, ROUND_MATCHES);
        found.clear();
        self.given = 0;
        let is_done = if bytes.len() <= SHORTEST_PIECE {
            search::short(&dictionary.matcher, bytes, unit, found).map(|()| true)
        } else {
            let rounds = rounds.get_or_insert_with(|| OwnedRounds::start(dictionary, unit));
            rounds.with_dependent_mut(|_, rounds| {
                search::unlocked(py, bytes.len(), || rounds.advance(bytes, true, enough, found))
            })
        };
        if is_done != Ok(false) {
            self.text = None;
        }
        is_done.inspect_err(|_| self.found.clear()).map(drop).map_err(exception)
    }
}

#[pymethods]
impl MatchIterator {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        while self.given == self.found.len() && self.text.is_some() {
            self.refill(py)?;
            py.check_signals()?;
        }
        let Some(found) = self.found.get(self.given) else { return Ok(None) };
        let tuple = Tuples::new(py, &self.dictionary).tuple(found)?;
        self.given += 1;
        Ok(Some(tuple))
    }
}

/// A search of a text that arrives in chunks. `Matcher.stream` makes one.
///
/// Offsets count from the start of the first chunk. Memory does not grow with the text.
#[pyclass(module = "pmatch", generic)]
pub struct Stream {
    rounds: OwnedRounds,
    /// Whether a call ended halfway through its chunk, and so lost matches.
    is_broken: bool,
}

impl Stream {
    pub fn new(dictionary: &Arc<Dictionary>) -> Self {
        let is_str = dictionary.text_type == Some(TextType::Str);
        let unit = if is_str { Unit::CodePoints } else { Unit::Bytes };
        Self { rounds: OwnedRounds::start(dictionary, unit), is_broken: false }
    }

    fn search<'py>(
        &mut self,
        py: Python<'py>,
        chunk: &[u8],
        is_last: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        if self.is_broken {
            let message = "an earlier feed was cut short, so the stream has lost its place";
            return Err(PyValueError::new_err(message));
        }
        let list = self.rounds.with_dependent_mut(|dictionary, rounds| {
            let mut found = Found::new();
            let round = || rounds.advance(chunk, is_last, usize::MAX, &mut found);
            search::until_done(py, chunk.len(), round)?;
            Tuples::new(py, dictionary).list(&found)
        });
        self.is_broken = list.is_err();
        list
    }
}

#[pymethods]
impl Stream {
    /// Searches the next chunk, and returns the matches that no later text can change.
    #[pyo3(signature = (chunk, /))]
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let text = self.rounds.borrow_owner().text(chunk)?;
        self.search(chunk.py(), text.bytes(), false)
    }

    /// Ends the text, and returns the matches that were waiting for what follows them.
    ///
    /// The stream is then ready for another text, from offset 0.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let found = self.search(py, &[], true);
        *self = Self::new(self.rounds.borrow_owner());
        found
    }
}
