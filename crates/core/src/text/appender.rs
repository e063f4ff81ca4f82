//! Appends to a vector in a hot loop, with no branch on how much.

use crate::Error;

/// Holds the length apart from the vector, where the compiler can keep it in a register.
/// Invariant: the first `len` items at `start`, which is the vector's buffer, are written.
pub(super) struct Appender<'v, T: Copy> {
    vector: &'v mut Vec<T>,
    start: *mut T,
    len: usize,
    capacity: usize,
}

impl<'v, T: Copy> Appender<'v, T> {
    #[inline(always)]
    pub fn new(vector: &'v mut Vec<T>, room: usize) -> Result<Self, Error> {
        vector.try_reserve(room)?;
        let (start, len, capacity) = (vector.as_mut_ptr(), vector.len(), vector.capacity());
        Ok(Self { vector, start, len, capacity })
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.len
    }

    /// Appends the first `len` of `items`. There must be room for all of them.
    #[inline(always)]
    pub fn push_some<const N: usize>(&mut self, items: [T; N], len: usize) {
        assert!(len <= N && N <= self.capacity - self.len);
        // SAFETY: the assertion saw room for `N` more items.
        unsafe { self.start.add(self.len).cast::<[T; N]>().write(items) };
        self.len += len;
    }

    /// Appends the `len` items that `write` puts at the pointer, where it has room for `room`.
    ///
    /// # Safety
    /// `write` writes the first `len` items, and nothing past `room`.
    #[inline(always)]
    pub unsafe fn push_with(&mut self, len: usize, room: usize, write: impl FnOnce(*mut T)) {
        assert!(len <= room && room <= self.capacity - self.len);
        write(self.start.wrapping_add(self.len));
        self.len += len;
    }
}

impl<T: Copy> Drop for Appender<'_, T> {
    #[inline(always)]
    fn drop(&mut self) {
        // SAFETY: both ways to push write the items that they add to `len`, within the capacity.
        unsafe { self.vector.set_len(self.len) };
    }
}
