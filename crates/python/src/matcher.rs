//! The class `Matcher`, but for the methods in `calls`.

use std::path::PathBuf;
use std::sync::Arc;

use pmatch::{Engine, InstructionSet};
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::{PyList, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use crate::dictionary::{Dictionary, Values};
use crate::error::exception;
use crate::lazy::{MatchIterator, Stream};
use crate::patterns::Patterns;
use crate::replace::{self, Replacement};
use crate::results::Made;
use crate::text::{self, Text};
use crate::{batch, options, saving, search};

/// A compiled dictionary. It is immutable, so threads may share it.
///
/// `patterns` is an iterable of `str` or of `bytes`, or a mapping from pattern to value. A match
/// is a tuple `(pattern, start, end)`, for which `text[start:end]` is what matched.
///
/// kind: "all" for every occurrence, or "leftmost_longest" or "leftmost_first" for no overlaps.
/// ignore_case: compare by Unicode's case folding.
/// whole_words: pass over occurrences with a word character just before or after them.
/// normalize: compare by Unicode's compatibility equivalence.
/// ignore_accents: the same, and drop accents.
/// ignore_chars: characters to drop from the patterns and the text.
/// loose_spaces: any run of white space equals any other.
/// joiners: for whole words, characters that join the words on both sides of them.
/// unspaced: for whole words, each character of a script without spaces is a word.
/// engine, instruction_set: force one, for tests and benchmarks.
#[pyclass(module = "pmatch", frozen, generic, weakref)]
pub struct Matcher {
    pub dictionary: Arc<Dictionary>,
    pub values: Values,
}

impl From<(Dictionary, Values)> for Matcher {
    fn from((dictionary, values): (Dictionary, Values)) -> Self {
        Self { dictionary: Arc::new(dictionary), values }
    }
}

#[pymethods]
impl Matcher {
    #[new]
    #[pyo3(signature = (
        patterns, kind="all", ignore_case=false, whole_words=false, *,
        normalize=false, ignore_accents=false, ignore_chars="", loose_spaces=false,
        joiners="", unspaced=false, engine=None, instruction_set=None,
    ))]
    #[allow(clippy::too_many_arguments)]
    fn new(
        patterns: &Bound<'_, PyAny>,
        kind: &str,
        ignore_case: bool,
        whole_words: bool,
        normalize: bool,
        ignore_accents: bool,
        ignore_chars: &str,
        loose_spaces: bool,
        joiners: &str,
        unspaced: bool,
        engine: Option<String>,
        instruction_set: Option<String>,
    ) -> PyResult<Self> {
        let kind = options::kind(kind)?;
        let mut builder = pmatch::Matcher::builder()
            .kind(kind)
            .ignore_case(ignore_case)
            .whole_words(whole_words)
            .normalize(normalize)
            .ignore_accents(ignore_accents)
            .ignore_chars(ignore_chars)
            .loose_spaces(loose_spaces)
            .joiners(joiners)
            .unspaced(unspaced);
        if let Some(name) = engine {
            builder = builder.engine(options::named("engine", &name, Engine::ALL)?);
        }
        if let Some(name) = instruction_set {
            let set = options::named("instruction_set", &name, InstructionSet::ALL)?;
            builder = builder.instruction_set(set);
        }
        let (py, patterns) = (patterns.py(), Patterns::read(patterns)?);
        let matcher = search::unlocked(py, patterns.size(), || builder.build(patterns.iter()));
        let dictionary =
            Dictionary::new(py, matcher.map_err(exception)?, (builder, kind), patterns.text_type)?;
        Ok((dictionary, Values { values: patterns.values, replacements: None }).into())
    }

    /// `find_all` for each of many texts, on all cores or on that many `threads`.
    ///
    /// None, NaN and pandas' NA stand for a missing text, which has no matches.
    #[pyo3(signature = (texts, /, *, threads=None))]
    fn find_all_many<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        batch::find_all(&self.dictionary, texts, threads)
    }

    /// The matches of `find_all`, found as the iterator is advanced.
    #[pyo3(signature = (text, /))]
    fn find_iter(&self, text: &Bound<'_, PyAny>) -> PyResult<MatchIterator> {
        Ok(MatchIterator::new(Arc::clone(&self.dictionary), self.dictionary.text(text)?))
    }

    /// The text with its matches replaced. They are leftmost longest unless the kind is
    /// "leftmost_first".
    ///
    /// `replacement` is one string for all, or a function from a match to its string. Without it,
    /// each pattern is replaced by its value.
    #[pyo3(signature = (text, /, replacement=None))]
    fn replace<'py>(
        &self,
        text: &Bound<'py, PyAny>,
        replacement: Option<&Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        let (py, text) = (text.py(), self.dictionary.text(text)?);
        let own = self.values.replacements.as_ref().or(self.values.values.as_ref());
        let replacement = match (replacement, own) {
            (Some(function), _) if function.is_callable() => Replacement::Function(function),
            (Some(same), _) => {
                Replacement::Same(Text::new(same, Some(text.text_type), "a replacement")?)
            }
            (None, Some(values)) => Replacement::ByPattern(values.bind(py)),
            (None, None) => {
                return Err(PyTypeError::new_err("give a replacement: the matcher has no values"));
            }
        };
        replace::replace(py, &self.dictionary, &text, &replacement)
    }

    /// A search of a text that arrives in chunks.
    fn stream(&self) -> Stream {
        Stream::new(Arc::clone(&self.dictionary))
    }

    /// The patterns as they were given, in a new list.
    #[getter]
    fn patterns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        PyList::new(py, (0..self.__len__()).map(|index| Made(self.dictionary.pattern(py, index))))
    }

    /// The bytes that the compiled dictionary takes, not counting Python's objects.
    fn memory_usage(&self) -> usize {
        self.dictionary.memory_usage()
    }

    /// Writes the matcher to a file, atomically. Every later release of pmatch opens it.
    ///
    /// Values must be plain data: None, bool, int, float, str and bytes, and tuples, lists and
    /// dicts with str keys of those. Pickling takes any others.
    fn save(&self, py: Python<'_>, path: PathBuf) -> PyResult<()> {
        saving::write(py, &self.dictionary, &self.values, |writer| writer.write_file(&path))?
            .map_err(|error| saving::os_error(error, &path))
    }

    /// What `save` would write.
    fn to_bytes<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyAny>> {
        saving::to_bytes(py, &self.dictionary, &self.values)
    }

    /// Reads a file from `save` or from `pmatch compile`. Nothing in it is unpickled or run.
    ///
    /// `text_type` is `str` or `bytes`. By default it is what was saved from Python, and for
    /// another file `str` if all its strings are UTF-8.
    #[staticmethod]
    #[pyo3(signature = (path, text_type=None))]
    fn load(
        py: Python<'_>,
        path: PathBuf,
        text_type: Option<&Bound<'_, PyType>>,
    ) -> PyResult<Self> {
        let bytes = py.detach(|| pmatch::saved::read_file(&path));
        let bytes = bytes.map_err(|error| saving::os_error(error, &path))?;
        saving::read(py, &bytes, text_type).map(Self::from)
    }

    /// Like `load`, from the bytes of a file.
    #[staticmethod]
    #[pyo3(signature = (data, text_type=None))]
    fn from_bytes(
        data: &Bound<'_, PyAny>,
        text_type: Option<&Bound<'_, PyType>>,
    ) -> PyResult<Self> {
        saving::read(data.py(), text::frozen(data)?.as_bytes(), text_type).map(Self::from)
    }

    /// The values travel beside the saved dictionary, so they may be anything that pickles.
    fn __reduce__<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyTuple>> {
        let replacements = self.values.replacements.as_ref().map(|list| list.clone_ref(py));
        let bytes = saving::to_bytes(py, &self.dictionary, &Values { values: None, replacements })?;
        let unpickle = py.import("pmatch._native")?.getattr("_unpickle")?;
        (unpickle, (bytes, &self.values.values)).into_pyobject(py)
    }

    fn __len__(&self) -> usize {
        self.dictionary.matcher.pattern_count()
    }

    fn __repr__(&self) -> String {
        format!("<pmatch.Matcher, patterns: {}>", self.__len__())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.values.values)
    }
}

/// Pickles name this function, so its name and arguments must stay.
#[pyfunction(name = "_unpickle")]
pub fn unpickle(py: Python<'_>, data: &[u8], values: Option<Py<PyList>>) -> PyResult<Matcher> {
    // The list is not checked: if it leads back to the matcher, it is still being filled.
    let (dictionary, saved) = saving::read(py, data, None)?;
    Ok((dictionary, Values { values, ..saved }).into())
}
