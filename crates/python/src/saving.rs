//! A Python matcher in a saved dictionary, whose format is in `docs/saving.md`.

use std::io;
use std::path::Path;

use pmatch::saved::{self, Reader, Strings, Writer};
use pyo3::exceptions::{PyOSError, PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyList, PyString, PyType};

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::text::{Text, TextType};
use crate::values::{PerPattern, Values};
use crate::{memory, objects, search};

/// The first byte of Python's section. Values that are no labels follow it.
const MARKS: [(u8, TextType); 2] = [(b's', TextType::Str), (b'b', TextType::Bytes)];

/// Runs `write` without the GIL, on a writer that holds everything.
pub fn write<T: Send>(
    py: Python<'_>,
    dictionary: &Dictionary,
    Values { values, replacements, spellings }: &Values,
    write: impl Send + FnOnce(Writer<'_>) -> T,
) -> PyResult<T> {
    let mark = MARKS.iter().find(|(_, marked)| Some(*marked) == dictionary.text_type);
    let mut section = vec![mark.map_or(b'-', |(mark, _)| *mark)];
    let mut writer = Writer::new(&dictionary.matcher);
    let texts = |list: &Bound<'_, PyList>| -> PyResult<Vec<Text>> {
        let mut texts = Vec::new();
        for item in list {
            memory::push(&mut texts, Text::new(&item, None, "a saved string")?)?;
        }
        Ok(texts)
    };
    if let Some(values) = values.as_ref().map(|values| values.list.bind(py)) {
        let is_label = |value: Bound<'_, PyAny>| match dictionary.text_type {
            Some(TextType::Bytes) => value.is_exact_instance_of::<PyBytes>(),
            _ => value.is_exact_instance_of::<PyString>(),
        };
        if values.iter().all(is_label) {
            writer = writer.labels(texts(values)?).map_err(refusal)?;
        } else {
            let encoded = py.import("pmatch._values")?.call_method1("encode", (values,))?;
            memory::extend(&mut section, encoded.cast::<PyBytes>()?.as_bytes())?;
        }
    }
    if let Some(replacements) = replacements {
        writer = writer.replacements(texts(replacements.list.bind(py))?).map_err(refusal)?;
    }
    if let Some(spellings) = spellings {
        writer = pmatch::__private::with_spellings(writer, texts(spellings.bind(py))?)
            .map_err(refusal)?;
    }
    Ok(py.detach(|| write(pmatch::__private::with_python_section(writer, &section))))
}

pub fn to_bytes<'py>(
    py: Python<'py>,
    dictionary: &Dictionary,
    values: &Values,
) -> PyResult<Bound<'py, PyAny>> {
    let bytes = write(py, dictionary, values, |writer| writer.to_bytes())?;
    TextType::Bytes.object(py, &bytes.map_err(refusal)?)
}

pub fn read(
    py: Python<'_>,
    bytes: &[u8],
    wanted: Option<&Bound<'_, PyType>>,
) -> PyResult<(Dictionary, Values)> {
    let wanted = wanted.map(text_type).transpose()?;
    let loaded = search::unlocked(py, bytes.len(), || {
        let reader = Reader::new(bytes)?;
        let matcher = reader.matcher()?;
        Ok((choose_type(&reader, &matcher, wanted), matcher, reader))
    });
    let (text_type, matcher, reader) = loaded.map_err(refusal)?;
    let (text_type, count) = (text_type?, matcher.pattern_count());
    let list_of = |strings: Strings<'_>, text_type: TextType| {
        let list = objects::list(py, strings.map(|string| text_type.object(py, string)))?;
        // One replacement may stand for all patterns.
        let list = if list.len() == count { list } else { list.mul(count)?.cast_into()? };
        PyResult::Ok(list.unbind())
    };
    let list = |strings| list_of(strings, text_type.unwrap_or(TextType::Bytes));
    let values = match pmatch::__private::python_section(&reader) {
        [] | [_] => reader.labels().map(list).transpose()?,
        [_, encoded @ ..] => {
            let decoded = py.import("pmatch._values")?.call_method1("decode", (encoded,))?;
            Some(one_for_each(decoded.cast_into()?, count)?)
        }
    };
    let values = Values {
        values: values.map(PerPattern::from),
        replacements: reader.replacements().map(list).transpose()?.map(PerPattern::from),
        spellings: pmatch::__private::spellings(&reader)
            .map(|typed| list_of(typed, TextType::Bytes))
            .transpose()?,
    };
    Ok((Dictionary::new(py, matcher, reader.options().builder(), text_type)?, values))
}

fn one_for_each(values: Bound<'_, PyList>, patterns: usize) -> PyResult<Py<PyList>> {
    if values.len() != patterns {
        return Err(refusal(saved::Error::Damaged("it has not one value for each pattern")));
    }
    Ok(values.unbind())
}

fn text_type(given: &Bound<'_, PyType>) -> PyResult<TextType> {
    match given {
        _ if given.is(given.py().get_type::<PyString>()) => Ok(TextType::Str),
        _ if given.is(given.py().get_type::<PyBytes>()) => Ok(TextType::Bytes),
        _ => Err(PyTypeError::new_err("text_type must be str, bytes or None")),
    }
}

/// The type that is wanted, or else the one that was saved, or else `str` if that is possible.
fn choose_type(
    reader: &Reader<'_>,
    matcher: &pmatch::Matcher,
    wanted: Option<TextType>,
) -> PyResult<Option<TextType>> {
    let marked = MARKS
        .iter()
        .find(|(mark, _)| Some(mark) == pmatch::__private::python_section(reader).first());
    let lists = [Some(reader.patterns()), reader.labels(), reader.replacements()];
    let is_utf8 = || {
        lists.into_iter().flatten().all(|strings| strings.are_utf8())
            && matcher.exceptions().all(|it| str::from_utf8(it).is_ok())
    };
    match (wanted, marked.map(|(_, marked)| *marked)) {
        (None, None) if reader.patterns().len() == 0 => Ok(None),
        (None, Some(marked)) => Ok(Some(marked)),
        (Some(TextType::Bytes), _) | (_, Some(TextType::Str)) => Ok(wanted),
        _ if is_utf8() => Ok(Some(TextType::Str)),
        (None, None) => Ok(Some(TextType::Bytes)),
        _ => Err(PyValueError::new_err("the saved dictionary is not UTF-8, so it is for bytes")),
    }
}

fn refusal(error: saved::Error) -> PyErr {
    match error {
        saved::Error::Build(error) => exception(error),
        _ => PyValueError::new_err(error.to_string()),
    }
}

/// The subclass of `OSError` that `open` would raise, with its `errno` and `filename`.
pub fn os_error(error: io::Error, path: &Path) -> PyErr {
    let Some(code) = error.raw_os_error().filter(|_| cfg!(unix)) else { return error.into() };
    let message = error.to_string().replace(&format!(" (os error {code})"), "");
    PyOSError::new_err((code, message, path.as_os_str().to_owned()))
}
