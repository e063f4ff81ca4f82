//! A list on the stack whose writes need no branch.
//!
//! Whether a state has outputs or a candidate survives cannot be predicted. So the engines write
//! each item unconditionally, and then move the end of the list by what they should have written.

use std::mem::MaybeUninit;
use std::ops::{Deref, DerefMut};

use crate::cpu::InstructionSet;

/// Invariant: the first `len` items are initialised. Making one touches no memory.
#[derive(Clone, Debug)]
pub(crate) struct Buffer<T: Copy, const N: usize> {
    items: [MaybeUninit<T>; N],
    len: usize,
}

impl<T: Copy, const N: usize> Buffer<T, N> {
    /// For a small buffer. A large one is made in place, by [`init`](Self::init).
    #[inline(always)]
    pub fn new() -> Self {
        Self { items: [const { MaybeUninit::uninit() }; N], len: 0 }
    }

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

    /// Adds the item if it comes with `true`. There must be room for it.
    #[inline(always)]
    pub fn push_if(&mut self, (item, keep): (T, bool)) {
        self.items[self.len].write(item);
        self.len += usize::from(keep);
    }

    /// For each index below `count`, adds what `item` gives if that comes with `true`. There must
    /// be room for them all.
    #[inline(always)]
    pub fn extend_if(&mut self, count: usize, mut item: impl FnMut(usize) -> (T, bool)) {
        assert!(count <= self.room());
        let mut len = self.len;
        for index in 0..count {
            let (item, keep) = item(index);
            // SAFETY: `len` has grown by `index` at most, and the assertion saw room for `count`.
            unsafe { self.items.get_unchecked_mut(len).write(item) };
            len += usize::from(keep);
        }
        self.len = len;
    }

    /// Each of `groups` is an item, `K` more items, and how many of those `1 + K` to keep. Returns
    /// `true` if it stopped for lack of room, and `false` if the groups ended.
    #[inline(always)]
    pub fn extend_some<const K: usize>(
        &mut self,
        mut groups: impl FnMut() -> Option<(T, [T; K], usize)>,
    ) -> bool {
        let mut len = self.len;
        while len < N - K
            && let Some((first, rest, count)) = groups()
        {
            // SAFETY: the pointer is from a checked index. Volatile keeps it from being merged into
            // the vector store below, which would cost five shuffles.
            unsafe { self.items[len].as_mut_ptr().write_volatile(first) };
            self.items[len + 1..len + 1 + K].copy_from_slice(&rest.map(MaybeUninit::new));
            len += count.min(1 + K);
        }
        self.len = len;
        len >= N - K
    }

    /// Copies the items of a larger buffer, or returns `false` if they do not fit. It always copies
    /// `N` places, since a copy of fixed length has no branch.
    #[inline(always)]
    pub fn copy_from<const M: usize>(&mut self, other: &Buffer<T, M>) -> bool {
        if (1..=N).contains(&other.len) {
            self.items.copy_from_slice(&other.items[..N]);
        }
        self.len = if other.len <= N { other.len } else { 0 };
        other.len <= N
    }

    /// All the room, for a loop that keeps the length in a register.
    #[inline(always)]
    pub fn spare(&mut self) -> &mut [MaybeUninit<T>; N] {
        self.len = 0;
        &mut self.items
    }

    /// # Safety
    /// The first `len` items are written.
    #[inline(always)]
    pub unsafe fn set_len(&mut self, len: usize) {
        self.len = len;
    }

    #[inline(always)]
    pub fn truncate(&mut self, len: usize) {
        self.len = self.len.min(len);
    }
}

/// Writes `bytes` to the start of `room`, which has 64 more that may be overwritten.
///
/// # Safety
/// The processor has `set`.
#[inline(always)]
pub(crate) unsafe fn copy_short(bytes: &[u8], room: &mut [MaybeUninit<u8>], set: InstructionSet) {
    let to = room[..bytes.len() + 64].as_mut_ptr().cast::<u8>();
    match set {
        // `memcpy` branches on the length, which is mispredicted for lines of varying length.
        #[cfg(target_arch = "x86_64")]
        // SAFETY: a masked load reads only `bytes`, and `to` was sliced with 64 bytes to spare. The
        // caller promises AVX-512.
        InstructionSet::Avx512 if bytes.len() <= 128 => unsafe {
            use std::arch::x86_64::{_bzhi_u64, _mm512_maskz_loadu_epi8, _mm512_storeu_si512};
            for at in [0, bytes.len().min(64)] {
                let mask = _bzhi_u64(u64::MAX, (bytes.len() - at) as u32);
                let lanes = _mm512_maskz_loadu_epi8(mask, bytes.as_ptr().add(at).cast());
                _mm512_storeu_si512(to.add(at).cast(), lanes);
            }
        },
        // SAFETY: `to` was sliced above to more than the length of `bytes`.
        _ => unsafe { to.copy_from_nonoverlapping(bytes.as_ptr(), bytes.len()) },
    }
}

impl<T: Copy, const N: usize> Deref for Buffer<T, N> {
    type Target = [T];

    #[inline(always)]
    fn deref(&self) -> &[T] {
        // SAFETY: each method that raises `len` has written the items below it.
        unsafe { std::slice::from_raw_parts(self.items.as_ptr().cast(), self.len) }
    }
}

impl<T: Copy, const N: usize> DerefMut for Buffer<T, N> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut [T] {
        // SAFETY: each method that raises `len` has written the items below it.
        unsafe { std::slice::from_raw_parts_mut(self.items.as_mut_ptr().cast(), self.len) }
    }
}
