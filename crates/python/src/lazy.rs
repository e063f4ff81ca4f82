//! Searches that go on between calls: the iterator of `find_iter`, and streams.

use std::sync::Arc;

use pmatch::{Match, Matches};
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple};
use self_cell::self_cell;

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::offsets::CodePoints;
use crate::results::Tuples;
use crate::search::{self, Found};
use crate::text::{Text, TextType};

/// The iterator looks ahead by as many matches as it has given, and by this many at most.
const MOST_AHEAD: usize = 16 << 10;

type MatchesOf<'a> = Matches<'a, 'a>;
type StreamOf<'a> = pmatch::Stream<'a>;

self_cell!(
    struct OwnedMatches {
        owner: (Arc<Dictionary>, Text),
        #[not_covariant]
        dependent: MatchesOf,
    }
);

self_cell!(
    struct OwnedStream {
        owner: Arc<Dictionary>,
        #[not_covariant]
        dependent: StreamOf,
    }
);

/// The iterator of `Matcher.find_iter`.
#[pyclass(module = "pmatch")]
pub struct MatchIterator {
    /// `None` after the last match, so that a buffer can be closed.
    matches: Option<OwnedMatches>,
    code_points: CodePoints,
    /// The next match is the last.
    ahead: Vec<Match>,
    step: usize,
}

impl MatchIterator {
    pub fn new(dictionary: Arc<Dictionary>, text: Text) -> Self {
        let matches = OwnedMatches::new((dictionary, text), |(dictionary, text)| {
            dictionary.matcher.find_iter(text.bytes())
        });
        Self { matches: Some(matches), code_points: <_>::default(), ahead: Vec::new(), step: 1 }
    }
}

#[pymethods]
impl MatchIterator {
    fn __iter__(this: Bound<'_, Self>) -> Bound<'_, Self> {
        this
    }

    fn __next__<'py>(&mut self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let Some(matches) = &mut self.matches else { return Ok(None) };
        if self.ahead.is_empty() {
            matches.with_dependent_mut(|(_, text), matches| {
                search::unlocked(py, text.bytes().len(), || {
                    self.ahead.extend(matches.take(self.step));
                    if text.is_wide {
                        self.code_points.convert_in(text.bytes(), &mut self.ahead);
                    }
                });
            });
            self.ahead.reverse();
            self.step = MOST_AHEAD.min(2 * self.step);
        }
        let Some(found) = self.ahead.pop() else {
            self.matches = None;
            return Ok(None);
        };
        Tuples::new(py, &matches.borrow_owner().0).tuple(&found).map(Some)
    }
}

/// A search of a text that arrives in chunks. `Matcher.stream` makes one.
///
/// Offsets count from the start of the first chunk. Memory does not grow with the text.
#[pyclass(module = "pmatch", generic)]
pub struct Stream {
    stream: OwnedStream,
    code_points: CodePoints,
}

impl Stream {
    pub fn new(dictionary: Arc<Dictionary>) -> Self {
        let stream = OwnedStream::new(dictionary, |dictionary| dictionary.matcher.stream());
        Self { stream, code_points: CodePoints::default() }
    }

    fn search<'py>(
        &mut self,
        py: Python<'py>,
        chunk: &[u8],
        is_last: bool,
    ) -> PyResult<Bound<'py, PyList>> {
        self.stream.with_dependent_mut(|dictionary, stream| {
            let mut found = Found::new();
            let fed = search::unlocked(py, chunk.len(), || {
                search::feed(stream, chunk, is_last, &mut found)?;
                if dictionary.text_type == Some(TextType::Str) {
                    self.code_points.extend(chunk);
                    self.code_points.convert(&mut found);
                    self.code_points.forget_before(stream.settled());
                }
                Ok::<_, pmatch::Error>(())
            });
            fed.map_err(exception)?;
            Tuples::new(py, dictionary).list(&found)
        })
    }
}

#[pymethods]
impl Stream {
    /// Searches the next chunk, and returns the matches that no later text can change.
    #[pyo3(signature = (chunk, /))]
    fn feed<'py>(&mut self, chunk: &Bound<'py, PyAny>) -> PyResult<Bound<'py, PyList>> {
        let text = self.stream.borrow_owner().text(chunk)?;
        self.search(chunk.py(), text.bytes(), false)
    }

    /// Ends the text, and returns the matches that were waiting for what follows them.
    ///
    /// The stream is then ready for another text, from offset 0.
    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let found = self.search(py, &[], true);
        self.code_points = CodePoints::default();
        found
    }
}
