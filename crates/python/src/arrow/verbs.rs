//! The result of each verb, as an Arrow array for each chunk of the column.

use std::sync::Arc;

use arrow_array::new_empty_array;
use arrow_buffer::Buffer;
use arrow_data::{ArrayData, ArrayDataBuilder};
use arrow_schema::{DataType, Field};
use pmatch::Matcher;
use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyList;

use super::capsules::{self, ArrowArray};
use super::chunk::{self, Chunk, Slice};
use super::nulls::Nulls;
use super::strings::Strings;
use crate::batch::{Findings, Request, Rows, Search, Verb};
use crate::replace::Replacement;
use crate::text::TextType;
use crate::values::Labels;
use crate::{memory, objects};

/// For `Verb::Counts` the list has a number for each pattern. If values are no strings, `Verb::Extract`
/// gives the indexes of their patterns, and the caller's library looks them up.
pub fn over_arrow<'py>(
    request: &Request<'_, 'py>,
    column: &Bound<'py, PyAny>,
) -> PyResult<Bound<'py, PyList>> {
    let (py, matcher) = (column.py(), &request.dictionary.matcher);
    let wanted = request.dictionary.text_type;
    let check = |found: &DataType| {
        chunk::text_type(found, wanted).ok_or_else(|| wrong_type(column, found, wanted))
    };
    let (data_type, text_type, mut arrays) = capsules::import(column, check)?;
    if arrays.is_empty() {
        arrays.push(new_empty_array(&data_type));
    }
    let mut chunks = memory::with_capacity(arrays.len())?;
    chunks.extend(arrays.iter().map(|array| Chunk::new(array)));
    let column = Column { py, search: request.search(py)?, chunks: &chunks };
    match (request.verb, &request.values.values) {
        (Verb::IsMatch, _) => {
            column.map(|chunk| memory::with_capacity(chunk.len / 8 + 1).map(Flags))
        }
        (Verb::Count, _) => column.map(|chunk| memory::with_capacity(chunk.len).map(Counts)),
        (Verb::FindAll, _) => column.map_matches(|chunk| Records {
            patterns: Patterns(matcher, Strings::new(chunk, text_type)),
            offsets: Default::default(),
            distances: column.search.wants_distances.then(Default::default),
        }),
        (Verb::Extract, None) => {
            column.map_matches(|chunk| Patterns(matcher, Strings::new(chunk, text_type)))
        }
        (Verb::Extract, Some(values)) => match values.labels(py)? {
            Some(labels) => {
                column.map_matches(|chunk| Labelled(labels, Strings::new(chunk, labels.text_type)))
            }
            None => column.map_matches(|_| Indexes(Vec::new())),
        },
        (Verb::Replace, _) => {
            let replacement = request.replacement(py, Some(text_type))?;
            column.map(|chunk| Replaced::new(&replacement, chunk, text_type))
        }
        (Verb::Counts, _) => {
            let mut totals = Vec::new();
            memory::pad(&mut totals, matcher.pattern_count(), 0)?;
            column.run(&mut |_, found| {
                found.matches.iter().for_each(|found| totals[found.pattern] += 1);
                Ok(())
            })?;
            objects::list(py, totals.into_iter().map(|total| objects::int(py, total)))
        }
    }
}

/// It names the type as the column's own library does, if that can be told.
fn wrong_type(column: &Bound<'_, PyAny>, found: &DataType, wanted: Option<TextType>) -> PyErr {
    let wanted = match wanted {
        Some(TextType::Str) => "strings, as the matcher is for str",
        Some(TextType::Bytes) => "binary, as the matcher is for bytes",
        None => "strings or binary",
    };
    let own = column.getattr("dtype").or_else(|_| column.getattr("type"));
    let found = own.map_or_else(|_| found.to_string(), |own| own.to_string());
    PyTypeError::new_err(format!("the column must be {wanted}, not {found}"))
}

struct Column<'a, 'py> {
    py: Python<'py>,
    search: Search<'a>,
    chunks: &'a [Chunk],
}

type Write<'w> = &'w mut (dyn FnMut(&Slice<'_>, &Findings) -> PyResult<()> + Send);

impl<'py> Column<'_, 'py> {
    fn run(&self, write: Write<'_>) -> PyResult<()> {
        let (search, mut last) = (self.search, Slice::start(self.chunks));
        self.py.detach(|| {
            let read = |rows: &mut _, budget| {
                *rows = last.advance(budget);
                Ok(())
            };
            search.run(None, read, write)
        })
    }

    fn map<W: Writer>(&self, new: impl Fn(&Chunk) -> PyResult<W>) -> PyResult<Bound<'py, PyList>> {
        let mut writers = memory::with_capacity(self.chunks.len())?;
        self.chunks.iter().try_for_each(|chunk| new(chunk).map(|writer| writers.push(writer)))?;
        self.run(&mut |slice, found| writers[slice.chunk_index].write(slice, found))?;
        let arrays = writers.into_iter().zip(self.chunks).map(|(writer, chunk)| {
            let array = writer.finish()?.len(chunk.len).nulls(chunk.nulls.clone());
            // SAFETY: `Search::run` succeeds only once it has given `write` every row, in order, and
            // a `Writer` then makes a valid array of as many. The nulls have that length too.
            Bound::new(self.py, ArrowArray(unsafe { capsules::build(array) }?))
        });
        objects::list(self.py, arrays)
    }

    fn map_matches<I: Items>(&self, new: impl Fn(&Chunk) -> I) -> PyResult<Bound<'py, PyList>> {
        self.map(|chunk| {
            let mut offsets = memory::with_capacity(chunk.len + 1)?;
            offsets.push(0);
            Ok(Lists { offsets, items: new(chunk) })
        })
    }
}

/// Writes the result for one chunk. Given all its rows in order, it makes a valid array of as many.
trait Writer: Send {
    fn write(&mut self, slice: &Slice<'_>, found: &Findings) -> PyResult<()>;

    fn finish(self) -> PyResult<ArrayDataBuilder>;
}

struct Flags(Vec<u8>);

impl Writer for Flags {
    fn write(&mut self, slice: &Slice<'_>, found: &Findings) -> PyResult<()> {
        memory::pad(&mut self.0, slice.rows.end.div_ceil(8), 0)?;
        for row in found.counts.iter().map(|(row, _)| slice.rows.start + row) {
            self.0[row / 8] |= 1 << (row % 8);
        }
        Ok(())
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        Ok(ArrayData::builder(DataType::Boolean).add_buffer(Buffer::from_vec(self.0)))
    }
}

struct Counts(Vec<i64>);

impl Writer for Counts {
    fn write(&mut self, slice: &Slice<'_>, found: &Findings) -> PyResult<()> {
        memory::pad(&mut self.0, slice.rows.end, 0)?;
        for &(row, count) in &found.counts {
            self.0[slice.rows.start + row] = count as i64;
        }
        Ok(())
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        Ok(numbers(self.0))
    }
}

struct Replaced<'a> {
    replacement: &'a Replacement<'a>,
    strings: Strings,
}

impl<'a> Replaced<'a> {
    fn new(replacement: &'a Replacement<'a>, chunk: &Chunk, text_type: TextType) -> PyResult<Self> {
        Ok(Self { replacement, strings: Strings::like(chunk, text_type)? })
    }
}

impl Writer for Replaced<'_> {
    fn write(&mut self, slice: &Slice<'_>, found: &Findings) -> PyResult<()> {
        let (Self { replacement, strings }, chunk) = (self, slice.chunk());
        let mut write_changed = || {
            found.by_row().try_for_each(|(row, matches)| {
                strings.copy_rows(chunk, strings.len()..slice.rows.start + row)?;
                strings.push_with(|out| replacement.write_text(slice.text(row), matches, out))
            })
        };
        match replacement.needs_gil() && !found.counts.is_empty() {
            true => Python::attach(|_| write_changed())?,
            false => write_changed()?,
        }
        strings.copy_rows(chunk, strings.len()..slice.rows.end)
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        self.strings.finish()
    }
}

/// A list for each row, with an item for each of its matches.
struct Lists<I> {
    offsets: Vec<i64>,
    items: I,
}

impl<I: Items> Writer for Lists<I> {
    fn write(&mut self, slice: &Slice<'_>, found: &Findings) -> PyResult<()> {
        let mut total = self.offsets[slice.rows.start];
        for &(row, count) in &found.counts {
            memory::pad(&mut self.offsets, slice.rows.start + row + 1, total)?;
            total += count as i64;
        }
        memory::pad(&mut self.offsets, slice.rows.end + 1, total)?;
        self.items.extend(found)
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        // SAFETY: each `Items` finishes with `Strings` or with a vector and its own length.
        let items = unsafe { capsules::build(self.items.finish()?) }?;
        let item = Arc::new(Field::new_list_field(items.data_type().clone(), true));
        let lists = ArrayData::builder(DataType::LargeList(item));
        Ok(lists.add_buffer(Buffer::from_vec(self.offsets)).add_child_data(items))
    }
}

/// Makes a valid array with an item for each match that it is given.
trait Items: Send {
    fn extend(&mut self, found: &Findings) -> PyResult<()>;

    fn finish(self) -> PyResult<ArrayDataBuilder>;
}

struct Patterns<'a>(&'a Matcher, Strings);

impl Items for Patterns<'_> {
    fn extend(&mut self, found: &Findings) -> PyResult<()> {
        found.matches.iter().try_for_each(|found| self.1.push(Some(self.0.pattern(found.pattern))))
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        self.1.finish()
    }
}

struct Labelled<'a>(&'a Labels, Strings);

impl Items for Labelled<'_> {
    fn extend(&mut self, found: &Findings) -> PyResult<()> {
        found.matches.iter().try_for_each(|found| self.1.push(self.0.get(found.pattern)))
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        self.1.finish()
    }
}

struct Indexes(Vec<u32>);

impl Items for Indexes {
    fn extend(&mut self, found: &Findings) -> PyResult<()> {
        found.matches.iter().try_for_each(|found| memory::push(&mut self.0, found.pattern as u32))
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        let indexes = ArrayData::builder(DataType::UInt32).len(self.0.len());
        Ok(indexes.add_buffer(Buffer::from_vec(self.0)))
    }
}

/// Structs of `pattern`, `start` and `end`, and of `distance` if matches may be near ones.
struct Records<'a> {
    patterns: Patterns<'a>,
    offsets: [Vec<i64>; 2],
    distances: Option<(Vec<i64>, Nulls)>,
}

impl Items for Records<'_> {
    fn extend(&mut self, found: &Findings) -> PyResult<()> {
        self.patterns.extend(found)?;
        for found in &found.matches {
            memory::push(&mut self.offsets[0], found.start as i64)?;
            memory::push(&mut self.offsets[1], found.end as i64)?;
        }
        let Some((distances, nulls)) = &mut self.distances else { return Ok(()) };
        found.distances.iter().try_for_each(|distance| {
            if distance.is_none() {
                nulls.set(distances.len())?;
            }
            memory::push(distances, distance.unwrap_or(0).into())
        })
    }

    fn finish(self) -> PyResult<ArrayDataBuilder> {
        let (len, [starts, ends]) = (self.offsets[0].len(), self.offsets.map(numbers));
        let mut named =
            vec![("pattern", self.patterns.finish()?), ("start", starts), ("end", ends)];
        if let Some((distances, nulls)) = self.distances {
            named.push(("distance", numbers(distances).nulls(nulls.finish(len)?)));
        }
        let (mut fields, mut children) = (Vec::new(), Vec::new());
        for (name, child) in named {
            // SAFETY: `Strings` has its invariant, and `numbers` takes its vector's own length.
            let child = unsafe { capsules::build(child) }?;
            fields.push(Field::new(name, child.data_type().clone(), true));
            children.push(child);
        }
        Ok(ArrayData::builder(DataType::Struct(fields.into())).len(len).child_data(children))
    }
}

fn numbers(numbers: Vec<i64>) -> ArrayDataBuilder {
    ArrayData::builder(DataType::Int64).len(numbers.len()).add_buffer(Buffer::from_vec(numbers))
}
