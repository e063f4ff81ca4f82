//! Replacement, with strings that Python gives for each call or each match.

use pmatch::Match;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;

use crate::dictionary::Dictionary;
use crate::error::exception;
use crate::offsets::CodePoints;
use crate::results::Tuples;
use crate::search::{self, Unit};
use crate::text::{Text, TextType};
use crate::values::{Labels, PerPattern, Values};
use crate::{memory, objects};

/// What takes the place of the matches of a dictionary, in texts of one type.
pub struct Replacement<'a> {
    dictionary: &'a Dictionary,
    text_type: Option<TextType>,
    source: Source<'a>,
}

enum Source<'a> {
    Same(Text),
    /// The labels are a copy of the same strings, for use without the GIL.
    ByPattern(&'a PerPattern, Option<&'a Labels>),
    Function(&'a Py<PyAny>),
}

impl<'a> Replacement<'a> {
    /// `given` is a string or a function. Without it the matcher's own strings are used.
    pub fn new(
        (dictionary, values): (&'a Dictionary, &'a Values),
        given: Option<&'a Bound<'_, PyAny>>,
        text_type: Option<TextType>,
    ) -> PyResult<Self> {
        let source = match (given, values.replacements.as_ref().or(values.values.as_ref())) {
            (Some(function), _) if function.is_callable() => {
                Source::Function(function.as_unbound())
            }
            (Some(same), _) => Source::Same(Text::new(same, text_type, "a replacement")?),
            (None, Some(own)) => Source::ByPattern(own, None),
            (None, None) => {
                return Err(PyTypeError::new_err("give a replacement: the matcher has no values"));
            }
        };
        Ok(Self { dictionary, text_type, source })
    }

    /// Prepares for many texts, by copying the matcher's own strings out of Python.
    pub fn with_labels(mut self, py: Python<'_>) -> PyResult<Self> {
        if let Source::ByPattern(own, labels) = &mut self.source {
            *labels = own.labels(py)?.filter(|labels| Some(labels.text_type) == self.text_type);
        }
        Ok(self)
    }

    /// Whether each match takes the GIL. A caller with many should then hold it throughout.
    pub fn needs_gil(&self) -> bool {
        matches!(self.source, Source::Function(_) | Source::ByPattern(_, None))
    }

    /// Appends `text` to `out`, with all its matches replaced. Their offsets count bytes.
    pub fn write_text(&self, text: &[u8], found: &[Match], out: &mut Vec<u8>) -> PyResult<()> {
        let mut progress = Progress::default();
        self.write_up_to(text, found, &mut progress, out)?;
        memory::extend(out, &text[progress.written..])
    }

    /// Appends the text from where it was left up to the end of the last match.
    fn write_up_to(
        &self,
        text: &[u8],
        found: &[Match],
        Progress { written, code_points }: &mut Progress,
        out: &mut Vec<u8>,
    ) -> PyResult<()> {
        for found in found {
            memory::extend(out, &text[*written..found.range().start])?;
            *written = found.range().end;
            let mut write = |made: Bound<'_, PyAny>| {
                memory::extend(out, Text::new(&made, self.text_type, "a replacement")?.bytes())
            };
            match &self.source {
                Source::Same(same) => memory::extend(out, same.bytes()),
                Source::ByPattern(own, labels) => {
                    match labels.and_then(|labels| labels.get(found.pattern)) {
                        Some(label) => memory::extend(out, label),
                        None => Python::attach(|py| write(own.get(py, found.pattern)?)),
                    }
                }
                Source::Function(function) => Python::attach(|py| {
                    let mut converted = [*found];
                    if self.text_type == Some(TextType::Str) {
                        code_points.convert_in(text, &mut converted).map_err(exception)?;
                        code_points.forget_before(found.end);
                    }
                    let tuple = Tuples::new(py, self.dictionary).tuple(&converted[0])?;
                    write(function.bind(py).call1(objects::tuple(py, [tuple.into_any()])?)?)
                }),
            }?;
        }
        Ok(())
    }
}

/// How far the replacement of one text has come.
#[derive(Default)]
struct Progress {
    written: usize,
    code_points: CodePoints,
}

pub fn replace<'py>(
    py: Python<'py>,
    text: &Text,
    replacement: &Replacement<'_>,
) -> PyResult<Bound<'py, PyAny>> {
    let (bytes, leftmost) = (text.bytes(), replacement.dictionary.leftmost(py)?);
    let (mut out, mut progress) = (memory::with_capacity(bytes.len())?, Progress::default());
    search::each(py, leftmost, bytes, Unit::Bytes, |found| {
        replacement.write_up_to(bytes, found, &mut progress, &mut out)
    })?;
    memory::extend(&mut out, &bytes[progress.written..])?;
    text.text_type.object(py, &out)
}
