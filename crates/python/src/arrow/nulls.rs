//! Which items of a new array are null.

use arrow_buffer::{BooleanBuffer, Buffer, NullBuffer};
use pyo3::PyResult;

use crate::memory;

/// A bit for each item up to the last that is null, set for those that are.
#[derive(Default)]
pub struct Nulls(Vec<u8>);

impl Nulls {
    pub fn set(&mut self, index: usize) -> PyResult<()> {
        memory::pad(&mut self.0, index / 8 + 1, 0)?;
        self.0[index / 8] |= 1 << (index % 8);
        Ok(())
    }

    pub fn finish(mut self, len: usize) -> PyResult<Option<NullBuffer>> {
        if self.0.is_empty() {
            return Ok(None);
        }
        memory::pad(&mut self.0, len.div_ceil(8), 0)?;
        self.0.iter_mut().for_each(|bits| *bits = !*bits);
        Ok(Some(NullBuffer::new(BooleanBuffer::new(Buffer::from_vec(self.0), 0, len))))
    }
}
