//! Growth of vectors that raises `MemoryError` where the standard library would abort.

use pyo3::PyResult;

use crate::error::exception;

pub fn with_capacity<T>(capacity: usize) -> PyResult<Vec<T>> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity).map_err(exception)?;
    Ok(items)
}

#[inline]
pub fn push<T>(items: &mut Vec<T>, item: T) -> PyResult<()> {
    items.try_reserve(1).map_err(exception)?;
    items.push(item);
    Ok(())
}

#[inline]
pub fn extend<T: Copy>(items: &mut Vec<T>, more: &[T]) -> PyResult<()> {
    items.try_reserve(more.len()).map_err(exception)?;
    items.extend_from_slice(more);
    Ok(())
}

/// Appends copies of `item` until there are `len` items.
#[inline]
pub fn pad<T: Copy>(items: &mut Vec<T>, len: usize, item: T) -> PyResult<()> {
    if len > items.len() {
        items.try_reserve(len - items.len()).map_err(exception)?;
        items.resize(len, item);
    }
    Ok(())
}
