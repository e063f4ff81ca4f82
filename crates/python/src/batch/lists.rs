//! The results for an iterable of Python's strings, as a list with an item for each.

use pmatch::Match;
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyBytes, PyDict, PyIterator, PyList, PyString, PyTuple};

use super::items::{Items, Reader};
use super::job::{Findings, Rows, Search};
use super::request::{Request, Verb};
use crate::dictionary::Dictionary;
use crate::results::{Lists, Tuples};
use crate::text::{self, TextType};
use crate::{memory, objects};

/// What the search found in one row.
struct Row<'a> {
    items: &'a Items,
    index: usize,
    count: u64,
    matches: &'a [Match],
    distances: &'a [Option<u8>],
}

impl Row<'_> {
    fn is_gap(&self) -> bool {
        self.items.is_gap(self.index)
    }
}

struct Batch<'a, 'py> {
    py: Python<'py>,
    search: Search<'a>,
    reader: Reader<'py>,
}

impl<'a, 'py> Batch<'a, 'py> {
    fn new(
        request: &Request<'a, 'py>,
        texts: Bound<'py, PyIterator>,
        may_reuse_buffers: bool,
    ) -> PyResult<Self> {
        let (py, text_type) = (texts.py(), request.dictionary.text_type);
        let reader = Reader { texts: Some(texts), text_type, may_reuse_buffers };
        Ok(Self { py, search: request.search(py)?, reader })
    }

    fn run(mut self, write: &mut dyn FnMut(&Items, &Findings) -> PyResult<()>) -> PyResult<()> {
        self.search.run(Some(self.py), |rows, budget| self.reader.read(rows, budget), write)
    }

    fn each_row(self, mut write: impl FnMut(Row<'_>) -> PyResult<()>) -> PyResult<()> {
        self.run(&mut |items, found| {
            let (mut counts, mut rest) = (found.counts.iter().peekable(), &found.matches[..]);
            let mut all_distances = &found.distances[..];
            (0..items.len()).try_for_each(|index| {
                let count = counts.next_if(|(row, _)| *row == index).map_or(0, |(_, count)| *count);
                let matches = rest.split_off(..count as usize).unwrap_or_default();
                let distances = all_distances.split_off(..count as usize).unwrap_or_default();
                write(Row { items, index, count, matches, distances })
            })
        })
    }

    /// An object for each row.
    fn map(
        self,
        mut make: impl FnMut(&Row<'_>) -> PyResult<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let (py, results) = (self.py, objects::empty_list(self.py)?);
        self.each_row(|row| {
            let made = make(&row)?;
            results.append(if row.is_gap() { py.None().into_bound(py) } else { made })
        })?;
        Ok(results)
    }

    /// A list for each row, with an object for each of its matches and any distance of that.
    fn map_matches<T>(
        self,
        make: impl Fn(&Match, Option<&Option<u8>>) -> PyResult<Bound<'py, T>>,
    ) -> PyResult<Bound<'py, PyList>> {
        let mut lists = Lists::new(self.py);
        self.each_row(|row| match row.is_gap() {
            true => lists.push_none(),
            false => lists.push(
                row.matches
                    .iter()
                    .enumerate()
                    .map(|(index, found)| make(found, row.distances.get(index))),
            ),
        })?;
        lists.finish()
    }
}

/// Unlike in a column, matches are tuples and a missing text has none.
pub fn find_all_many<'py>(
    request: &Request<'_, 'py>,
    texts: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyList>> {
    let is_lazy = !(texts.is_instance_of::<PyList>() || texts.is_instance_of::<PyTuple>());
    let mut batch = Batch::new(request, text::strings(texts, "the texts")?, is_lazy)?;
    batch.search.wants_distances = false;
    let (mut tuples, mut lists) = (Tuples::new(batch.py, request.dictionary), Lists::new(batch.py));
    batch.each_row(|row| lists.push_matches(&mut tuples, row.matches))?;
    lists.finish()
}

/// `texts` is a sequence. For `Verb::Counts` the list has an item for each pattern.
pub fn over_items<'py>(
    request: &Request<'_, 'py>,
    texts: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, dictionary) = (texts.py(), request.dictionary);
    let batch = Batch::new(request, texts.try_iter()?, false)?;
    match request.verb {
        Verb::IsMatch => batch.map(|row| Ok(PyBool::new(py, row.count > 0).to_owned().into_any())),
        Verb::Count => batch.map(|row| objects::int(py, row.count)),
        Verb::FindAll => {
            batch.map_matches(|found, distance| record(py, dictionary, found, distance))
        }
        Verb::Extract => batch.map_matches(|found, _| match &request.values.values {
            Some(values) => values.get(py, found.pattern),
            None => dictionary.pattern(py, found.pattern),
        }),
        Verb::Replace => replace(request, batch, texts.try_iter()?),
        Verb::Counts => {
            let mut totals = Vec::new();
            memory::pad(&mut totals, dictionary.matcher.pattern_count(), 0)?;
            batch.run(&mut |_, found| {
                found.matches.iter().for_each(|found| totals[found.pattern] += 1);
                Ok(())
            })?;
            objects::list(py, totals.into_iter().map(|total| objects::int(py, total)))
        }
    }
}

/// A match as Arrow's libraries show a struct.
fn record<'py>(
    py: Python<'py>,
    dictionary: &Dictionary,
    found: &Match,
    distance: Option<&Option<u8>>,
) -> PyResult<Bound<'py, PyDict>> {
    let record = objects::dict(py)?;
    record.set_item(intern!(py, "pattern"), dictionary.pattern(py, found.pattern)?)?;
    record.set_item(intern!(py, "start"), objects::int(py, found.start)?)?;
    record.set_item(intern!(py, "end"), objects::int(py, found.end)?)?;
    if let Some(distance) = distance {
        record.set_item("distance", distance)?;
    }
    Ok(record)
}

/// A row with no match keeps its object, which `originals` gives.
fn replace<'py>(
    request: &Request<'_, 'py>,
    batch: Batch<'_, 'py>,
    mut originals: Bound<'py, PyIterator>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, text_type, mut out) = (batch.py, request.dictionary.text_type, Vec::new());
    let replacement = request.replacement(py, text_type)?;
    batch.map(|row| {
        let original = originals.next().transpose()?;
        let is_str = original.as_ref().is_some_and(|it| it.is_instance_of::<PyString>());
        let is_plain = |original: &Bound<'_, PyAny>| {
            original.is_exact_instance_of::<PyString>()
                || original.is_exact_instance_of::<PyBytes>()
        };
        if let Some(original) = original.filter(|original| row.count == 0 && is_plain(original)) {
            return Ok(original);
        }
        out.clear();
        replacement.write_text(row.items.text(row.index), row.matches, &mut out)?;
        text_type.unwrap_or(if is_str { TextType::Str } else { TextType::Bytes }).object(py, &out)
    })
}
