//! Many byte strings in one buffer.

use std::cell::{Ref, RefCell};
use std::io;
use std::ops::Range;

use crate::io::buffer::{Buffer, HUGE_PAGE_BYTES};
use crate::io::line_ends::line_ends;

const BOUND_BYTES: usize = size_of::<usize>();

/// Strings with a line feed after each, so that the lines of a file that was read into the
/// buffer become strings where they lie.
#[derive(Default)]
pub struct Strings {
    bytes: Buffer,
    /// Where the string after each one starts.
    bounds: Buffer,
    len: usize,
    used: usize,
}

impl Strings {
    /// How many strings there are.
    pub fn len(&self) -> usize {
        self.len
    }

    /// Whether there is none.
    pub fn is_empty(&self) -> bool {
        self.len == 0
    }

    /// One of the strings.
    #[inline]
    pub fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.start_of(index)..self.start_of(index + 1) - 1]
    }

    /// The strings in order.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        let (bytes, mut next): (&[u8], _) = (&self.bytes, 0);
        self.bounds().iter().map(move |&bound| {
            let start = std::mem::replace(&mut next, usize::from_ne_bytes(bound));
            &bytes[start..next - 1]
        })
    }

    /// The strings in order, for a caller that copies them. Their memory is given back on the way,
    /// so that a long list is never held twice. Only the last one taken can be read afterwards.
    pub fn drain(strings: &RefCell<Self>) -> impl ExactSizeIterator<Item: AsRef<[u8]>> {
        let (mut start, mut due) = (0, HUGE_PAGE_BYTES);
        (0..strings.borrow().len).map(move |index| {
            if start >= due
                && let Ok(mut strings) = strings.try_borrow_mut()
            {
                strings.bytes.discard_before(start);
                strings.bounds.discard_before((index - 1) * BOUND_BYTES);
                due = (start + 1).next_multiple_of(HUGE_PAGE_BYTES);
            }
            Borrowed(Ref::map(strings.borrow(), |strings| {
                let bound = usize::from_ne_bytes(strings.bounds()[index]);
                &strings.bytes[std::mem::replace(&mut start, bound)..bound - 1]
            }))
        })
    }

    /// Adds a copy of `string`.
    pub fn push(&mut self, string: &[u8]) -> io::Result<()> {
        let place = self.used..self.used + string.len();
        self.bytes.grow_to(place.end + 1)?;
        self.bytes[place.clone()].copy_from_slice(string);
        self.push_in_place(place)
    }

    /// The strings from `index` on as one text, to search them all at once, and its offset.
    pub fn joined_from(&self, index: usize) -> (usize, &[u8]) {
        let start = self.start_of(index);
        (start, &self.bytes[start..self.used])
    }

    /// The index of the string that holds the byte at `offset`.
    pub(super) fn index_at(&self, offset: usize) -> usize {
        self.bounds().partition_point(|&bound| usize::from_ne_bytes(bound) <= offset)
    }

    /// The buffer, and the offset from which it is free to take the text of a file.
    pub(super) fn free_space(&mut self) -> (&mut Buffer, usize) {
        (&mut self.bytes, self.used)
    }

    /// The whole buffer.
    pub(super) fn raw(&self) -> &[u8] {
        &self.bytes
    }

    /// Adds the string that lies at `place` in the free space, with a byte to spare after it.
    #[inline]
    pub(super) fn push_in_place(&mut self, place: Range<usize>) -> io::Result<()> {
        let len = place.len();
        if place.start != self.used {
            self.bytes.copy_within(place, self.used);
        }
        self.bounds.grow_to((self.len + 1) * BOUND_BYTES)?;
        self.bytes[self.used + len] = b'\n';
        self.used += len + 1;
        self.bounds.as_chunks_mut().0[self.len] = self.used.to_ne_bytes();
        self.len += 1;
        Ok(())
    }

    /// Adds the ended lines at `place` for as long as they need not move and `is_clean` says so.
    /// Returns the offset of the first that is left.
    pub(super) fn push_lines_in_place(
        &mut self,
        place: Range<usize>,
        mut is_clean: impl FnMut(&[u8]) -> bool,
    ) -> io::Result<usize> {
        if place.start != self.used {
            return Ok(place.start);
        }
        let (text, mut start) = (&self.bytes[place.clone()], 0);
        for end in line_ends(text, b'\n') {
            if !is_clean(&text[start..end]) {
                break;
            }
            start = end + 1;
            self.bounds.grow_to((self.len + 1) * BOUND_BYTES)?;
            self.used = place.start + start;
            self.bounds.as_chunks_mut().0[self.len] = self.used.to_ne_bytes();
            self.len += 1;
        }
        Ok(self.used)
    }

    #[inline]
    fn start_of(&self, index: usize) -> usize {
        index.checked_sub(1).map_or(0, |before| usize::from_ne_bytes(self.bounds()[before]))
    }

    #[inline]
    fn bounds(&self) -> &[[u8; BOUND_BYTES]] {
        &self.bounds.as_chunks().0[..self.len]
    }
}

struct Borrowed<'a>(Ref<'a, [u8]>);

impl AsRef<[u8]> for Borrowed<'_> {
    #[inline]
    fn as_ref(&self) -> &[u8] {
        &self.0
    }
}
