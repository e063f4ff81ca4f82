//! Allocation that reports failure, where `Vec`'s own methods would abort.

use std::alloc::{self, Layout};
use std::mem;
use std::ops::Deref;

use crate::error::Error;

/// An empty vector with room for exactly `capacity` items.
pub(crate) fn with_capacity<T>(capacity: usize) -> Result<Vec<T>, Error> {
    let mut items = Vec::new();
    items.try_reserve_exact(capacity)?;
    Ok(items)
}

/// `vec![value; len]`.
pub(crate) fn filled<T: Clone>(value: T, len: usize) -> Result<Vec<T>, Error> {
    let mut items = with_capacity(len)?;
    items.resize(len, value);
    Ok(items)
}

/// `items.collect()`.
pub(crate) fn collect<T>(items: impl ExactSizeIterator<Item = T>) -> Result<Vec<T>, Error> {
    let mut collected = with_capacity(items.len())?;
    collected.extend(items);
    Ok(collected)
}

/// `items.to_vec()`.
#[inline]
pub(crate) fn copy<T: Copy>(items: &[T]) -> Result<Vec<T>, Error> {
    let mut copy = with_capacity(items.len())?;
    copy.extend_from_slice(items);
    Ok(copy)
}

/// `items.push(item)`.
#[inline]
pub(crate) fn push<T>(items: &mut Vec<T>, item: T) -> Result<(), Error> {
    items.try_reserve(1)?;
    items.push(item);
    Ok(())
}

/// `items.shrink_to_fit()`, except that it keeps the spare room if the allocator refuses.
pub(crate) fn shrink<T>(items: &mut Vec<T>) {
    let (len, bytes) = (items.len(), size_of_val(&items[..]));
    let Ok(layout) = Layout::array::<T>(items.capacity()) else { return };
    if bytes == 0 || bytes == layout.size() {
        return;
    }
    // SAFETY: a vector's block is from the global allocator, with this layout. Once the block has
    // moved, the old vector is forgotten and the new one owns the same items.
    unsafe {
        let block = alloc::realloc(items.as_mut_ptr().cast(), layout, bytes);
        if !block.is_null() {
            mem::forget(mem::replace(items, Vec::from_raw_parts(block.cast(), len, len)));
        }
    }
}

/// The bytes that `items` holds on the heap.
pub(crate) fn heap_bytes<T>(items: &Vec<T>) -> usize {
    items.capacity() * size_of::<T>()
}

/// A box whose allocation can report failure.
#[derive(Clone, Debug)]
pub(crate) struct Boxed<T>(Box<[T; 1]>);

impl<T> Boxed<T> {
    pub fn new(value: T) -> Result<Self, Error> {
        collect([value].into_iter())?.try_into().map(Self).map_err(|_| Error::OutOfMemory)
    }
}

impl<T> Deref for Boxed<T> {
    type Target = T;

    #[inline(always)]
    fn deref(&self) -> &T {
        &self.0[0]
    }
}
