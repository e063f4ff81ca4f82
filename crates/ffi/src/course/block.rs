//! Blocks from `malloc`, for all that C code may pass to `free`.

use std::mem::{self, MaybeUninit};
use std::ptr::NonNull;

use pmatch::Error;

/// Freed when dropped, unless it is released first. Its content is never dropped.
pub(crate) struct Block<T>(NonNull<T>);

impl<T> Block<T> {
    pub fn new(value: T) -> Result<Self, Error> {
        let block = Self::uninit(1)?;
        // SAFETY: the block has room for one `T`.
        unsafe { block.0.write(value) };
        Ok(block)
    }

    pub fn as_ptr(&self) -> *mut T {
        self.0.as_ptr()
    }

    /// Makes the block the caller's to free.
    pub fn release(self) -> *mut T {
        mem::ManuallyDrop::new(self).as_ptr()
    }

    /// Drops the content of a released block and frees it.
    ///
    /// # Safety
    /// `block` is NULL, or was released and holds a value that is not used again.
    pub unsafe fn destroy(block: *mut T) {
        if let Some(block) = NonNull::new(block).map(Self) {
            // SAFETY: the caller vouches for the value.
            unsafe { block.0.drop_in_place() };
        }
    }

    fn uninit(count: usize) -> Result<Self, Error> {
        const { assert!(align_of::<T>() <= align_of::<libc::max_align_t>()) };
        let size = count.checked_mul(size_of::<T>()).ok_or(Error::OutOfMemory)?;
        // SAFETY: `malloc` has no preconditions.
        NonNull::new(unsafe { libc::malloc(size) }.cast()).map(Self).ok_or(Error::OutOfMemory)
    }
}

impl<T> Block<MaybeUninit<T>> {
    /// Room for `count` values, which is more than none.
    pub fn array(count: usize) -> Result<Self, Error> {
        Self::uninit(count)
    }
}

impl Block<u8> {
    /// A copy of `bytes` with a NUL after it.
    pub fn c_string(bytes: &[u8]) -> Result<Self, Error> {
        let block = Self::uninit(bytes.len() + 1)?;
        // SAFETY: the block is fresh, and one byte longer than `bytes`.
        unsafe {
            block.as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            block.0.add(bytes.len()).write(0);
        }
        Ok(block)
    }
}

impl<T> Drop for Block<T> {
    fn drop(&mut self) {
        // SAFETY: the block is from `malloc` and was not released.
        unsafe { libc::free(self.as_ptr().cast()) }
    }
}
