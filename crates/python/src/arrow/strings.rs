//! Writes an Arrow array of strings. Arrow's own builders abort if memory runs out.

use std::mem;
use std::ops::Range;

use arrow_array::builder::make_view;
use arrow_array::{GenericBinaryArray, OffsetSizeTrait};
use arrow_buffer::Buffer;
use arrow_data::{ArrayData, ArrayDataBuilder, MAX_INLINE_VIEW_LEN};
use arrow_schema::DataType;
use pyo3::exceptions::{PyOverflowError, PyValueError};
use pyo3::prelude::*;

use super::chunk::{Chunk, Layout};
use super::nulls::Nulls;
use crate::error::exception;
use crate::memory;
use crate::text::TextType;

/// A view's offset has 31 bits, so a buffer that is this long takes no more strings.
const FULL_BUFFER: usize = 1 << 30;

/// Where each string is.
enum Index {
    Offsets32(Vec<i32>),
    Offsets64(Vec<i64>),
    /// Views into the buffers, or into `Strings::bytes` as the buffer after them.
    Views(Vec<u128>, Vec<Buffer>),
}

/// Invariant: the index names only bytes that are there, and those of a `str` column are UTF-8.
pub struct Strings {
    text_type: TextType,
    index: Index,
    bytes: Vec<u8>,
    nulls: Nulls,
}

impl Strings {
    /// For any number of new strings: views if the chunk has those, and otherwise large strings.
    pub fn new(chunk: &Chunk, text_type: TextType) -> Self {
        let index = match chunk.strings {
            Layout::Views(_) => Index::Views(Vec::new(), Vec::new()),
            _ => Index::Offsets64(vec![0]),
        };
        Self { text_type, index, bytes: Vec::new(), nulls: Nulls::default() }
    }

    /// For a string in place of each row of the chunk, in the chunk's layout.
    pub fn like(chunk: &Chunk, text_type: TextType) -> PyResult<Self> {
        fn offsets<O: OffsetSizeTrait>(rows: usize) -> PyResult<Vec<O>> {
            let mut offsets = memory::with_capacity(rows + 1)?;
            offsets.push(O::zero());
            Ok(offsets)
        }
        let index = match (&chunk.strings, chunk.direct()) {
            (Layout::Views(views), _) => {
                Index::Views(memory::with_capacity(chunk.len)?, views.data_buffers().to_vec())
            }
            (Layout::Offsets32(_), Some(_)) => Index::Offsets32(offsets(chunk.len)?),
            _ => Index::Offsets64(offsets(chunk.len)?),
        };
        Ok(Self { text_type, index, bytes: Vec::new(), nulls: Nulls::default() })
    }

    pub fn len(&self) -> usize {
        match &self.index {
            Index::Offsets32(offsets) => offsets.len() - 1,
            Index::Offsets64(offsets) => offsets.len() - 1,
            Index::Views(views, _) => views.len(),
        }
    }

    pub fn push(&mut self, string: Option<&[u8]>) -> PyResult<()> {
        if string.is_none() {
            self.nulls.set(self.len())?;
        }
        self.push_with(|bytes| memory::extend(bytes, string.unwrap_or_default()))
    }

    /// Adds the string that `write` appends.
    #[inline]
    pub fn push_with(&mut self, write: impl FnOnce(&mut Vec<u8>) -> PyResult<()>) -> PyResult<()> {
        let start = self.bytes.len();
        write(&mut self.bytes)?;
        let string = &self.bytes[start..];
        if self.text_type == TextType::Str && !string.is_ascii() && str::from_utf8(string).is_err()
        {
            let message = "a result has a lone surrogate, which an Arrow string cannot hold";
            return Err(PyValueError::new_err(message));
        }
        self.end_string(start)
    }

    #[inline]
    fn end_string(&mut self, start: usize) -> PyResult<()> {
        let end = self.bytes.len();
        match &mut self.index {
            Index::Offsets32(offsets) => memory::push(offsets, offset(end)?),
            Index::Offsets64(offsets) => memory::push(offsets, offset(end)?),
            Index::Views(views, buffers) => {
                offset::<i32>(end - start)?;
                let view = make_view(&self.bytes[start..], buffers.len() as u32, start as u32);
                if end - start <= MAX_INLINE_VIEW_LEN as usize {
                    self.bytes.truncate(start);
                } else if end >= FULL_BUFFER {
                    buffers.push(Buffer::from_vec(mem::take(&mut self.bytes)));
                }
                memory::push(views, view)
            }
        }
    }

    /// Adds rows as they are, from the chunk that `like` was given. Views share their bytes with it.
    pub fn copy_rows(&mut self, chunk: &Chunk, mut rows: Range<usize>) -> PyResult<()> {
        match (&mut self.index, &chunk.strings, chunk.direct()) {
            (Index::Offsets32(offsets), _, Some(Layout::Offsets32(strings))) => {
                copy_joined(strings, rows, offsets, &mut self.bytes)
            }
            (Index::Offsets64(offsets), _, Some(Layout::Offsets64(strings))) => {
                copy_joined(strings, rows, offsets, &mut self.bytes)
            }
            (Index::Views(views, _), _, Some(Layout::Views(strings))) => {
                memory::extend(views, &strings.views()[rows])
            }
            (Index::Views(views, _), Layout::Views(strings), None) => rows.try_for_each(|row| {
                memory::push(views, chunk.index(row).map_or(0, |index| strings.views()[index]))
            }),
            _ => rows.try_for_each(|row| {
                let start = self.bytes.len();
                memory::extend(&mut self.bytes, chunk.text(row))?;
                self.end_string(start)
            }),
        }
    }

    /// By the invariant, the array is valid.
    pub fn finish(self) -> PyResult<ArrayDataBuilder> {
        let (len, is_str) = (self.len(), self.text_type == TextType::Str);
        let (types, mut buffers) = match self.index {
            Index::Offsets32(offsets) => ((DataType::Utf8, DataType::Binary), vec![offsets.into()]),
            Index::Offsets64(offsets) => {
                ((DataType::LargeUtf8, DataType::LargeBinary), vec![offsets.into()])
            }
            Index::Views(views, mut buffers) => {
                buffers.insert(0, Buffer::from_vec(views));
                ((DataType::Utf8View, DataType::BinaryView), buffers)
            }
        };
        buffers.push(Buffer::from_vec(self.bytes));
        let array = ArrayData::builder(if is_str { types.0 } else { types.1 }).buffers(buffers);
        Ok(array.len(len).nulls(self.nulls.finish(len)?))
    }
}

#[inline]
fn offset<O: OffsetSizeTrait>(bytes: usize) -> PyResult<O> {
    O::from_usize(bytes).ok_or_else(|| {
        PyOverflowError::new_err("the result is over 2 GB: cast the column to large strings")
    })
}

fn copy_joined<O: OffsetSizeTrait>(
    strings: &GenericBinaryArray<O>,
    rows: Range<usize>,
    offsets: &mut Vec<O>,
    bytes: &mut Vec<u8>,
) -> PyResult<()> {
    let (from, to) = (strings.offsets()[rows.start], strings.offsets()[rows.end]);
    let start: O = offset(bytes.len())?;
    offset::<O>(bytes.len() + (to - from).as_usize())?;
    memory::extend(bytes, &strings.value_data()[from.as_usize()..to.as_usize()])?;
    offsets.try_reserve(rows.len()).map_err(exception)?;
    let ends = &strings.offsets()[rows.start + 1..=rows.end];
    offsets.extend(ends.iter().map(|&end| end - from + start));
    Ok(())
}
