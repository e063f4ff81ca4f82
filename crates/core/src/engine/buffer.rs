//! A list on the stack whose writes need no branch.
//!
//! Whether a state has outputs or a candidate survives cannot be predicted. So the engines write
//! each item unconditionally, and then move the end of the list by what they should have written.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

/// Invariant: the first `len` items are initialised. Making one touches no memory.
pub(super) struct Buffer<T, const N: usize> {
    items: [MaybeUninit<T>; N],
    len: usize,
}

impl<T: Copy, const N: usize> Buffer<T, N> {
    /// Not a constructor, because returning the array by value can cost a copy of it.
    #[inline(always)]
    pub fn init(place: &mut MaybeUninit<Self>) -> &mut Self {
        // SAFETY: `len` is the only field that has to be initialised.
        unsafe {
            (&raw mut (*place.as_mut_ptr()).len).write(0);
            place.assume_init_mut()
        }
    }

    #[inline(always)]
    pub fn room(&self) -> usize {
        N - self.len
    }

    /// Keeps the first `count` of `items`. There must be room for them all.
    #[inline(always)]
    pub fn push_some<const K: usize>(&mut self, items: [T; K], count: usize) {
        self.items[self.len..][..K].copy_from_slice(&items.map(MaybeUninit::new));
        self.len += count.min(K);
    }

    /// For each index below `count`, adds what `item` gives if that comes with `true`. There must
    /// be room for them all.
    #[inline(always)]
    pub fn extend_if(&mut self, count: usize, mut item: impl FnMut(usize) -> (T, bool)) {
        assert!(count <= self.room());
        let mut len = self.len;
        for index in 0..count {
            let (item, keep) = item(index);
            // SAFETY: `len` has grown by `index` at most, and there was room for `count`.
            unsafe { self.items.get_unchecked_mut(len).write(item) };
            len += usize::from(keep);
        }
        self.len = len;
    }

    /// Each of `groups` is an item, `K` more, and how many of them all to keep. Stops when they end
    /// or room runs short, and says whether it was for lack of room.
    #[inline(always)]
    pub fn extend_some<const K: usize>(
        &mut self,
        mut groups: impl FnMut() -> Option<(T, [T; K], usize)>,
    ) -> bool {
        let mut len = self.len;
        while len < N - K
            && let Some((first, rest, count)) = groups()
        {
            // SAFETY: a plain store. Volatile keeps it from being merged into the vector store
            // below, which would cost five shuffles.
            unsafe { self.items[len].as_mut_ptr().write_volatile(first) };
            self.items[len + 1..len + 1 + K].copy_from_slice(&rest.map(MaybeUninit::new));
            len += count.min(1 + K);
        }
        self.len = len;
        len >= N - K
    }

    /// From index `from` on, keeps the items for which `keep` says so. It may change them.
    #[inline(always)]
    pub fn retain_from(&mut self, from: usize, mut keep: impl FnMut(&mut T) -> bool) {
        let items = &mut self[from..];
        let mut kept = 0;
        for at in 0..items.len() {
            let mut item = items[at];
            let is_kept = keep(&mut item);
            items[kept] = item;
            kept += usize::from(is_kept);
        }
        self.len = from + kept;
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

impl<T, const N: usize> Deref for Buffer<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: the invariant.
        unsafe { std::slice::from_raw_parts(self.items.as_ptr().cast(), self.len) }
    }
}

impl<T, const N: usize> DerefMut for Buffer<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: the invariant.
        unsafe { std::slice::from_raw_parts_mut(self.items.as_mut_ptr().cast(), self.len) }
    }
}
