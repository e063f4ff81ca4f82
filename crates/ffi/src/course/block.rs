//! Blocks from `malloc`, for all that C code may pass to `free`.

use std::mem::{self, MaybeUninit};
use std::ptr::{self, NonNull};

use pmatch::Error;

/// Freed when dropped, unless it is released first. Its content is never dropped.
///
/// Invariant: it points to a live `malloc` block with room for a `T`, which `uninit` allocated.
pub(crate) struct Block<T>(NonNull<T>);

impl<T> Block<T> {
    pub fn new(value: T) -> Result<Self, Error> {
        let block = Self::uninit(1)?;
        // SAFETY: `uninit` has just allocated room for one `T`.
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
            // SAFETY: by this function's contract, the block holds a value that is not used again.
            unsafe { block.0.drop_in_place() };
        }
    }

    fn uninit(count: usize) -> Result<Self, Error> {
        let size = count.checked_mul(size_of::<T>()).ok_or(Error::OutOfMemory)?;
        let mut start = ptr::null_mut();
        if align_of::<T>() <= align_of::<libc::max_align_t>() {
            // SAFETY: `malloc` has no preconditions.
            start = unsafe { libc::malloc(size) };
        } else {
            // SAFETY: the call writes one pointer, to the local `start`, which a failure leaves NULL.
            unsafe { libc::posix_memalign(&mut start, align_of::<T>(), size) };
        }
        NonNull::new(start.cast()).map(Self).ok_or(Error::OutOfMemory)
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
        // SAFETY: `uninit` has just allocated the block, one byte longer than `bytes`.
        unsafe {
            block.as_ptr().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len());
            block.0.add(bytes.len()).write(0);
        }
        Ok(block)
    }
}

impl<T> Drop for Block<T> {
    fn drop(&mut self) {
        // SAFETY: by the type's invariant the block is from `malloc`, and `release` skips this
        // drop.
        unsafe { libc::free(self.as_ptr().cast()) }
    }
}
