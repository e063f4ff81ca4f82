//! One Arrow array of strings, in any of their layouts, as rows to search.

use std::ops::{ControlFlow, Range};

use arrow_array::cast::AsArray;
use arrow_array::{
    Array, BinaryArray, BinaryViewArray, GenericBinaryArray, LargeBinaryArray, OffsetSizeTrait,
};
use arrow_buffer::{ArrowNativeType, NullBuffer, ScalarBuffer};
use arrow_schema::DataType;
use pmatch::{Error, Matcher};

use crate::batch::{OnMatch, ROW_COST, Rows};
use crate::text::TextType;

/// The type of the strings in a column of this type, if it is one of text for a matcher of `wanted`.
pub fn text_type(column: &DataType, wanted: Option<TextType>) -> Option<TextType> {
    let strings = if let DataType::Dictionary(_, values) = column { values } else { column };
    let found = match strings {
        DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View => Some(TextType::Str),
        DataType::Binary | DataType::LargeBinary | DataType::BinaryView => Some(TextType::Bytes),
        // Libraries give this type to a column in which every row is missing.
        DataType::Null => wanted.or(Some(TextType::Str)),
        _ => None,
    };
    found.filter(|&found| wanted.is_none_or(|wanted| wanted == found))
}

/// Strings are read as bytes, whichever type they have.
pub enum Layout {
    Offsets32(BinaryArray),
    Offsets64(LargeBinaryArray),
    Views(BinaryViewArray),
}

/// The keys of a dictionary column. Those of rows that are not null are never negative.
enum Keys {
    U8(ScalarBuffer<u8>),
    U16(ScalarBuffer<u16>),
    U32(ScalarBuffer<u32>),
    U64(ScalarBuffer<u64>),
}

pub struct Chunk {
    pub len: usize,
    pub nulls: Option<NullBuffer>,
    pub strings: Layout,
    /// With keys, a row is the string that its key names. Otherwise it is the one at its own index.
    keys: Option<Keys>,
}

impl Chunk {
    /// `array` has a type that `text_type` accepts.
    pub fn new(array: &dyn Array) -> Self {
        let (len, nulls) = (array.len(), array.logical_nulls().filter(|it| it.null_count() > 0));
        let dictionary = array.as_any_dictionary_opt();
        let mut keys = dictionary.map(|dictionary| {
            let keys = dictionary.keys().to_data();
            let (buffer, offset) = (keys.buffers()[0].clone(), keys.offset());
            match keys.data_type().primitive_width() {
                Some(1) => Keys::U8(ScalarBuffer::new(buffer, offset, len)),
                Some(2) => Keys::U16(ScalarBuffer::new(buffer, offset, len)),
                Some(4) => Keys::U32(ScalarBuffer::new(buffer, offset, len)),
                _ => Keys::U64(ScalarBuffer::new(buffer, offset, len)),
            }
        });
        let array = dictionary.map_or(array, |dictionary| dictionary.values());
        let strings = match array.data_type() {
            DataType::Utf8 => Layout::Offsets32(array.as_string().clone().into()),
            DataType::Binary => Layout::Offsets32(array.as_binary().clone()),
            DataType::LargeUtf8 => Layout::Offsets64(array.as_string().clone().into()),
            DataType::LargeBinary => Layout::Offsets64(array.as_binary().clone()),
            DataType::Utf8View => Layout::Views(array.as_string_view().clone().to_binary_view()),
            DataType::BinaryView => Layout::Views(array.as_binary_view().clone()),
            // Every row is null, so it is a dictionary with no strings, whose keys are never read.
            _ => {
                keys = Some(Keys::U8(Vec::new().into()));
                Layout::Offsets64(LargeBinaryArray::new_null(0))
            }
        };
        Self { len, nulls, strings, keys }
    }

    /// The strings, if they are the rows themselves and no dictionary.
    #[inline]
    pub fn direct(&self) -> Option<&Layout> {
        self.keys.is_none().then_some(&self.strings)
    }

    #[inline]
    fn is_null(&self, row: usize) -> bool {
        self.nulls.as_ref().is_some_and(|nulls| nulls.is_null(row))
    }

    /// Which of the strings a row is, unless it is null.
    #[inline]
    pub fn index(&self, row: usize) -> Option<usize> {
        (!self.is_null(row)).then(|| match &self.keys {
            None => row,
            Some(Keys::U8(keys)) => keys[row].into(),
            Some(Keys::U16(keys)) => keys[row].into(),
            Some(Keys::U32(keys)) => keys[row] as usize,
            Some(Keys::U64(keys)) => keys[row] as usize,
        })
    }

    #[inline]
    pub fn text(&self, row: usize) -> &[u8] {
        self.index(row).map_or(&[], |index| match &self.strings {
            Layout::Offsets32(strings) => strings.value(index),
            Layout::Offsets64(strings) => strings.value(index),
            Layout::Views(strings) => strings.value(index),
        })
    }

    /// The rows from `first` on that use up the budget, and their cost.
    fn take(&self, first: usize, budget: usize) -> (Range<usize>, usize) {
        let (count, cost) = match self.direct() {
            Some(Layout::Offsets32(strings)) => take_joined(&strings.offsets()[first..], budget),
            Some(Layout::Offsets64(strings)) => take_joined(&strings.offsets()[first..], budget),
            Some(Layout::Views(strings)) => {
                take_each(strings.views()[first..].iter().map(|&view| view as u32 as usize), budget)
            }
            None => take_each((first..self.len).map(|row| self.text(row).len()), budget),
        };
        (first..first + count, cost)
    }
}

fn take_each(lengths: impl Iterator<Item = usize>, budget: usize) -> (usize, usize) {
    let (mut count, mut cost) = (0, 0);
    for len in lengths {
        (count, cost) = (count + 1, cost + len + ROW_COST);
        if cost >= budget {
            break;
        }
    }
    (count, cost)
}

fn take_joined(offsets: &[impl ArrowNativeType], budget: usize) -> (usize, usize) {
    let cost = |count: usize| offsets[count].as_usize() - offsets[0].as_usize() + count * ROW_COST;
    let (mut low, mut high) = (0, (offsets.len() - 1).min(budget.div_ceil(ROW_COST)));
    while low < high {
        let middle = low.midpoint(high);
        (low, high) = if cost(middle) < budget { (middle + 1, high) } else { (low, middle) };
    }
    (low, cost(low))
}

/// A run of rows of one chunk.
#[derive(Default)]
pub struct Slice<'a> {
    chunks: &'a [Chunk],
    pub chunk_index: usize,
    pub rows: Range<usize>,
    cost: usize,
}

impl<'a> Slice<'a> {
    /// The empty run before the first row.
    pub fn start(chunks: &'a [Chunk]) -> Self {
        Self { chunks, ..Self::default() }
    }

    /// Moves on to the rows after these, and returns them. They are none at the column's end.
    pub fn advance(&mut self, budget: usize) -> Self {
        while self.chunks.get(self.chunk_index).is_some_and(|chunk| self.rows.end == chunk.len) {
            (self.chunk_index, self.rows) = (self.chunk_index + 1, 0..0);
        }
        if let Some(chunk) = self.chunks.get(self.chunk_index) {
            (self.rows, self.cost) = chunk.take(self.rows.end, budget);
        }
        Self { rows: self.rows.clone(), ..*self }
    }

    #[inline]
    pub fn chunk(&self) -> &'a Chunk {
        &self.chunks[self.chunk_index]
    }

    fn scan_joined(
        &self,
        matcher: &Matcher,
        strings: &GenericBinaryArray<impl OffsetSizeTrait + TryInto<usize>>,
        count: usize,
        on_match: OnMatch<'_>,
    ) -> Result<(), Error> {
        let (chunk, first) = (self.chunk(), self.rows.start);
        let offsets = &strings.offsets()[first..=first + count];
        // Arrow lets a null row have bytes.
        let unless_null: OnMatch<'_> = &mut |row, found| match chunk.is_null(first + row) {
            true => ControlFlow::Continue(()),
            false => on_match(row, found),
        };
        matcher.try_scan_joined(strings.value_data(), offsets, unless_null)
    }
}

impl Rows for Slice<'_> {
    fn len(&self) -> usize {
        self.rows.len()
    }

    fn cost(&self) -> usize {
        self.cost
    }

    #[inline]
    fn text(&self, row: usize) -> &[u8] {
        self.chunk().text(self.rows.start + row)
    }

    fn scan(&self, matcher: &Matcher, count: usize, on_match: OnMatch<'_>) -> Result<(), Error> {
        let (chunk, rows) = (self.chunk(), self.rows.start..self.rows.start + count);
        match chunk.direct() {
            Some(Layout::Offsets32(strings)) => self.scan_joined(matcher, strings, count, on_match),
            Some(Layout::Offsets64(strings)) => self.scan_joined(matcher, strings, count, on_match),
            Some(Layout::Views(strings)) if chunk.nulls.is_none() => {
                matcher.try_scan_many(rows.map(|row| strings.value(row)), on_match)
            }
            _ => matcher.try_scan_many(rows.map(|row| chunk.text(row)), on_match),
        }
    }
}
