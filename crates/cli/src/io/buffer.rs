//! Memory for a text or a list, which may be of any size.

use std::io;
use std::ops::{Deref, DerefMut};

use memmap2::{MmapMut, UncheckedAdvice};

/// Pages that are never touched cost nothing, so even a small buffer maps this much.
const LEAST_BYTES: usize = 1 << 20;
pub const HUGE_PAGE_BYTES: usize = 2 << 20;

/// Bytes that start as zeros, in a mapping of their own. Unlike a `Vec` it need not be cleared
/// before a read, and its huge-page advice ends with it instead of staying on the heap.
#[derive(Default)]
pub struct Buffer(Option<MmapMut>);

impl Buffer {
    /// Makes it at least `len` bytes long, and keeps its contents.
    #[inline]
    pub fn grow_to(&mut self, len: usize) -> io::Result<()> {
        if len <= self.len() { Ok(()) } else { self.grow(len) }
    }

    /// Gives the whole huge pages before `end` back to the system. Their bytes may become zeros.
    pub fn discard_before(&mut self, end: usize) {
        let len = end.min(self.len()) / HUGE_PAGE_BYTES * HUGE_PAGE_BYTES;
        if let Some(map) = self.0.as_mut().filter(|_| len > 0) {
            // SAFETY: `len` is at most the mapping's length, by the `min` above. The pages stay
            // readable, and `&mut self` shows that no reference sees them become zeros.
            let _ = unsafe { map.unchecked_advise_range(UncheckedAdvice::DontNeed, 0, len) };
        }
    }

    #[cold]
    fn grow(&mut self, len: usize) -> io::Result<()> {
        let len = len.max(LEAST_BYTES).max(self.len() + self.len() / 2);
        let is_large = len > HUGE_PAGE_BYTES;
        let len = if is_large { len.next_multiple_of(HUGE_PAGE_BYTES) } else { len };
        match &mut self.0 {
            Some(map) => resize(map, len)?,
            None => self.0 = Some(MmapMut::map_anon(len)?),
        }
        // Faulting in 4 KiB at a time takes longer than reading and searching it.
        #[cfg(target_os = "linux")]
        if let Some(map) = self.0.as_ref().filter(|_| is_large) {
            let _ = map.advise(memmap2::Advice::HugePage);
        }
        Ok(())
    }
}

#[cfg(target_os = "linux")]
fn resize(map: &mut MmapMut, len: usize) -> io::Result<()> {
    // SAFETY: the mapping is anonymous, so there is no file whose end it could pass, and the
    // exclusive borrow shows that nothing points into it.
    unsafe { map.remap(len, memmap2::RemapOptions::new().may_move(true)) }
}

#[cfg(not(target_os = "linux"))]
fn resize(map: &mut MmapMut, len: usize) -> io::Result<()> {
    let mut larger = MmapMut::map_anon(len)?;
    larger[..map.len()].copy_from_slice(map);
    *map = larger;
    Ok(())
}

impl Deref for Buffer {
    type Target = [u8];

    #[inline]
    fn deref(&self) -> &[u8] {
        self.0.as_deref().unwrap_or_default()
    }
}

impl DerefMut for Buffer {
    #[inline]
    fn deref_mut(&mut self) -> &mut [u8] {
        self.0.as_deref_mut().unwrap_or_default()
    }
}
