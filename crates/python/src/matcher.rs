//! The class `Matcher`, but for the methods in `calls`.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList, PyTuple, PyType};
use pyo3::{PyTraverseError, PyVisit};

use crate::batch::{self, Request, Verb};
use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::lazy::{MatchIterator, Stream};
use crate::options::{self, Flag};
use crate::patterns::Patterns;
use crate::replace::{self, Replacement};
use crate::results::Tuples;
use crate::text::{self, TextType};
use crate::values::{PerPattern, Values};
use crate::{anchored, arrow, objects, saving, search, warnings};

/// A compiled dictionary. It is immutable, so threads may share it.
///
/// `patterns` is an iterable of `str` or of `bytes`, or a mapping from pattern to value. A match
/// is a tuple `(pattern, start, end)`, for which `text[start:end]` is what matched.
///
/// values: a value for each pattern, in the same order, in place of a mapping.
/// exceptions: strings inside whose occurrences no occurrence of a pattern counts.
/// kind: "all" for every occurrence; "leftmost_longest" or "leftmost_first" for no overlaps; or
///     "cover", for which occurrences that overlap are one match.
/// ignore_case: compare by Unicode's case folding.
/// whole_words: pass over occurrences with a word character just before or after them.
/// normalize: compare by Unicode's compatibility equivalence.
/// ignore_accents: the same, and drop accents.
/// ignore_chars: characters to drop from the patterns and the text.
/// loose_spaces: any run of white space equals any other.
/// joiners: for whole words, characters that join the words on both sides of them.
/// unspaced: for whole words, each character of a script without spaces is a word.
/// equate: a str of characters that are equal to each other, or a collection of such sets.
/// loose_punctuation: all apostrophes are equal, and so are all double quotes, and all dashes.
/// hosts: the patterns are hosts, addresses, URLs or hashes, each found whole and in any case.
/// edits: allow up to 3 typos in a match, and one for each four characters after the first.
/// mismatches: allow up to 3 characters of a match to differ.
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

impl Matcher {
    fn request<'a, 'py>(&'a self, verb: Verb, threads: Option<isize>) -> Request<'a, 'py> {
        let (dictionary, values) = (&*self.dictionary, &self.values);
        Request { dictionary, values, verb, replacement: None, threads }
    }
}

#[pymethods]
impl Matcher {
    #[new]
    #[pyo3(
        signature = (
            patterns, kind="all", ignore_case=Flag(false), whole_words=Flag(false), *,
            values=None, exceptions=None, **options,
        ),
        text_signature = "(patterns, kind='all', ignore_case=False, whole_words=False, *, \
            values=None, exceptions=None, **options)"
    )]
    fn new<'py>(
        patterns: &Bound<'py, PyAny>,
        kind: &str,
        ignore_case: Flag,
        whole_words: Flag,
        values: Option<&Bound<'py, PyAny>>,
        exceptions: Option<&Bound<'py, PyAny>>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Self> {
        let builder = options::builder((kind, ignore_case, whole_words), options)?;
        let (py, (copy, values)) = (patterns.py(), Patterns::with_values(patterns, values)?);
        let exceptions = match exceptions {
            Some(given) => Patterns::read(given, copy.text_type, "exception")?,
            None => Patterns::default(),
        };
        let build = || builder.build_except(copy.iter(), exceptions.iter());
        let matcher = search::unlocked(py, copy.size() + exceptions.size(), build);
        let text_type = copy.text_type.or(exceptions.text_type);
        let dictionary = Dictionary::new(py, matcher.map_err(exception)?, builder, text_type)?;
        warnings::check_line_feeds(&dictionary, patterns)?;
        if let Some(values) = &values {
            warnings::check_values(&dictionary, patterns, values)?;
        }
        let values = values.map(|values| values.unbind().into());
        Ok((dictionary, Values { values, ..Values::default() }).into())
    }

    /// The longest match that starts at the offset `at`, or None. For "leftmost_first" it is the one
    /// whose pattern comes first. The text before `at` counts for the edges of words.
    #[pyo3(signature = (text, /, at=0))]
    fn match_at<'py>(
        &self,
        text: &Bound<'py, PyAny>,
        at: isize,
    ) -> PyResult<Option<Bound<'py, PyTuple>>> {
        let negative = |_| PyValueError::new_err(format!("at must be 0 or more, not {at}"));
        let found = anchored::match_at(&self.dictionary, text, at.try_into().map_err(negative)?)?;
        found.map(|found| Tuples::new(text.py(), &self.dictionary).tuple(&found)).transpose()
    }

    /// The edits or mismatches between a match's `pattern` and `matched`, its `text[start:end]`.
    ///
    /// It is None if they are more than that pattern is allowed.
    #[pyo3(signature = (pattern, matched, /))]
    fn distance(
        &self,
        pattern: &Bound<'_, PyAny>,
        matched: &Bound<'_, PyAny>,
    ) -> PyResult<Option<usize>> {
        let (index, matched) = (self.dictionary.index_of(pattern)?, self.dictionary.text(matched)?);
        self.dictionary.matcher.try_distance(index, matched.bytes()).map_err(exception)
    }

    /// The searches of each row of a column, on all cores or on that many `threads`.
    ///
    /// `column` is a pandas Series, a polars Series or expression, a pyarrow array or chunked array,
    /// or a list. Each search gives a column of the same kind, in which a null stays null.
    #[pyo3(signature = (column, /, *, threads=None))]
    fn over<'py>(
        this: &Bound<'py, Self>,
        column: &Bound<'py, PyAny>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyAny>> {
        this.py().import("pmatch._column")?.getattr("Column")?.call1((this, column, threads))
    }

    /// For `Column`: a verb's result for a sequence of strings.
    fn _over_items<'py>(
        &self,
        texts: &Bound<'py, PyAny>,
        verb: &str,
        replacement: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let request = Request { replacement, ..self.request(Verb::named(verb)?, threads) };
        batch::over_items(&request, texts)
    }

    /// For `Column`: a verb's result for each chunk of an Arrow column.
    fn _over_arrow<'py>(
        &self,
        column: &Bound<'py, PyAny>,
        verb: &str,
        replacement: Option<&Bound<'py, PyAny>>,
        threads: Option<isize>,
    ) -> PyResult<Bound<'py, PyList>> {
        let request = Request { replacement, ..self.request(Verb::named(verb)?, threads) };
        arrow::over_arrow(&request, column)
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
        batch::find_all_many(&self.request(Verb::FindAll, threads), texts)
    }

    /// The matches of `find_all`, found as the iterator is advanced.
    #[pyo3(signature = (text, /))]
    fn find_iter(&self, text: &Bound<'_, PyAny>) -> PyResult<MatchIterator> {
        Ok(MatchIterator::new(Arc::clone(&self.dictionary), self.dictionary.text(text)?))
    }

    /// The text with its matches replaced. For the kind "all" they are the leftmost longest.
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
        let own = (&*self.dictionary, &self.values);
        replace::replace(py, &text, &Replacement::new(own, replacement, Some(text.text_type))?)
    }

    /// A search of a text that arrives in chunks.
    fn stream(&self) -> Stream {
        Stream::new(&self.dictionary)
    }

    /// The patterns as they were given, in a new list.
    #[getter]
    fn patterns<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        objects::list(py, (0..self.__len__()).map(|index| self.dictionary.pattern(py, index)))
    }

    /// The value of each pattern in a new list, or None if the matcher has no values.
    #[getter]
    fn values<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyList>>> {
        let copy = |values: &PerPattern| {
            objects::list(py, (0..self.__len__()).map(|index| values.get(py, index)))
        };
        self.values.values.as_ref().map(copy).transpose()
    }

    /// The exceptions as they were given, in a new list.
    #[getter]
    fn exceptions<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyList>> {
        let text_type = self.dictionary.text_type.unwrap_or(TextType::Bytes);
        objects::list(py, self.dictionary.matcher.exceptions().map(|it| text_type.object(py, it)))
    }

    /// For `Column`: `str` or `bytes`, or None if there are no patterns.
    #[getter]
    fn _text_type<'py>(&self, py: Python<'py>) -> PyResult<Option<Bound<'py, PyType>>> {
        let empty = self.dictionary.text_type.map(|text_type| text_type.object(py, &[]));
        Ok(empty.transpose()?.map(|empty| empty.get_type()))
    }

    /// The bytes that the compiled dictionary takes, not counting Python's objects.
    fn memory_usage(&self) -> usize {
        self.dictionary.memory_usage() + self.values.memory_usage()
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
        let Values { values, replacements, spellings } = &self.values;
        let rest = Values {
            values: None,
            replacements: replacements.as_ref().map(|own| own.list.clone_ref(py).into()),
            spellings: spellings.as_ref().map(|list| list.clone_ref(py)),
        };
        let bytes = saving::to_bytes(py, &self.dictionary, &rest)?;
        let unpickle = py.import("pmatch._native")?.getattr("_unpickle")?;
        (unpickle, (bytes, values.as_ref().map(|values| &values.list))).into_pyobject(py)
    }

    fn __len__(&self) -> usize {
        self.dictionary.matcher.pattern_count()
    }

    fn __repr__(&self) -> String {
        format!("<pmatch.Matcher, patterns: {}>", self.__len__())
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(self.values.values.as_ref().map(|values| &values.list))
    }
}

/// Pickles name this function, so its name and arguments must stay.
#[pyfunction(name = "_unpickle")]
pub fn unpickle(py: Python<'_>, data: &[u8], values: Option<Py<PyList>>) -> PyResult<Matcher> {
    // The list is not checked: if it leads back to the matcher, it is still being filled.
    let (dictionary, saved) = saving::read(py, data, None)?;
    Ok((dictionary, Values { values: values.map(PerPattern::from), ..saved }).into())
}
