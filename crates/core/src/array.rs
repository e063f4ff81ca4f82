//! A zeroed array of fixed length, for tables that are read at random.
//!
//! Huge pages spare a large one most of its page faults and its misses in the TLB. The advice that
//! asks for them lasts as long as the mapping, so such an array has a mapping of its own and leaves
//! the program's heap alone.

use std::alloc::{self, Layout};
use std::fmt;
use std::ops::{Deref, DerefMut};
use std::ptr::NonNull;

use crate::error::Error;

/// # Safety
/// All zero bytes must be a value of the type, and its alignment must be less than a page.
pub(crate) unsafe trait Zeroable: Copy + Send + Sync {}

// SAFETY: every pattern of bits is an integer.
unsafe impl Zeroable for u8 {}
// SAFETY: every pattern of bits is an integer.
unsafe impl Zeroable for u16 {}
// SAFETY: every pattern of bits is an integer.
unsafe impl Zeroable for u32 {}
// SAFETY: every pattern of bits is an integer.
unsafe impl Zeroable for u64 {}

/// Invariant: it owns `len` items at `items`, which are from [`allocate`] unless there are none.
pub(crate) struct Array<T: Zeroable> {
    items: NonNull<T>,
    len: usize,
}

// SAFETY: only the array points to its items, and `Zeroable` makes them `Send`.
unsafe impl<T: Zeroable> Send for Array<T> {}
// SAFETY: a shared array only reads its items, and `Zeroable` makes them `Sync`.
unsafe impl<T: Zeroable> Sync for Array<T> {}

impl<T: Zeroable> Array<T> {
    pub fn zeroed(len: usize) -> Result<Self, Error> {
        let layout = Layout::array::<T>(len).map_err(|_| Error::OutOfMemory)?;
        if layout.size() == 0 {
            return Ok(Self { items: NonNull::dangling(), len });
        }
        // SAFETY: an empty layout has returned above, and `Zeroable` bounds the alignment.
        let items = NonNull::new(unsafe { allocate(layout) }).ok_or(Error::OutOfMemory)?;
        Ok(Self { items: items.cast(), len })
    }

    pub fn heap_bytes(&self) -> usize {
        size_of_val(&self[..])
    }
}

impl<T: Zeroable> Drop for Array<T> {
    fn drop(&mut self) {
        let layout = Layout::for_value(&self[..]);
        if layout.size() > 0 {
            // SAFETY: `zeroed` took `items` from `allocate`, with this layout.
            unsafe { release(self.items.as_ptr().cast(), layout) };
        }
    }
}

impl<T: Zeroable> Clone for Array<T> {
    fn clone(&self) -> Self {
        let Ok(mut copy) = Self::zeroed(self.len) else {
            alloc::handle_alloc_error(Layout::for_value(&self[..]))
        };
        copy.copy_from_slice(self);
        copy
    }
}

impl<T: Zeroable> fmt::Debug for Array<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Array({})", self.len)
    }
}

impl<T: Zeroable> Deref for Array<T> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: `zeroed` made `len` items at `items`, and neither field changes.
        unsafe { std::slice::from_raw_parts(self.items.as_ptr(), self.len) }
    }
}

impl<T: Zeroable> DerefMut for Array<T> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: `zeroed` made `len` items at `items`, and neither field changes.
        unsafe { std::slice::from_raw_parts_mut(self.items.as_ptr(), self.len) }
    }
}

#[cfg(target_os = "linux")]
const HUGE_PAGE: usize = 2 << 20;

/// Zeroed memory, or null.
///
/// # Safety
/// The layout is not empty, and is aligned to less than a page.
unsafe fn allocate(layout: Layout) -> *mut u8 {
    #[cfg(target_os = "linux")]
    if layout.size() >= HUGE_PAGE {
        let (access, kind) =
            (libc::PROT_READ | libc::PROT_WRITE, libc::MAP_PRIVATE | libc::MAP_ANONYMOUS);
        // SAFETY: a fresh mapping, which the advice does not change. A kernel without huge pages
        // refuses the advice, and that does no harm.
        unsafe {
            let block = libc::mmap(std::ptr::null_mut(), layout.size(), access, kind, -1, 0);
            if block == libc::MAP_FAILED {
                return std::ptr::null_mut();
            }
            libc::madvise(block, layout.size(), libc::MADV_HUGEPAGE);
            return block.cast();
        }
    }
    // SAFETY: the caller promises that the layout is not empty.
    unsafe { alloc::alloc_zeroed(layout) }
}

/// # Safety
/// `block` is from [`allocate`] with this layout, and is not used again.
unsafe fn release(block: *mut u8, layout: Layout) {
    #[cfg(target_os = "linux")]
    if layout.size() >= HUGE_PAGE {
        // SAFETY: `allocate` makes each block of this size a mapping of its own.
        unsafe { libc::munmap(block.cast(), layout.size()) };
        return;
    }
    // SAFETY: `allocate` takes every other block from the allocator, with this layout.
    unsafe { alloc::dealloc(block, layout) }
}
