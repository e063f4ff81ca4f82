//! A copy of some text on the stack, between zeros.
//!
//! Lines vary in length, so branches on the length are often mispredicted. In a padded copy a
//! kernel reads whole vectors and words with no such branch.

use std::mem::MaybeUninit;

use crate::simd::Lanes;

/// The zeros on each side.
pub(crate) const BEFORE: usize = 16;
pub(crate) const AFTER: usize = 128;

/// The bytes around one offset of a copy: [`BEFORE`] before it, and [`AFTER`] from it on. The
/// padding gives one to each offset of the text, and to its end.
pub(crate) type PaddedWindow = [u8; BEFORE + AFTER];

/// The room that a copy of `len` bytes takes.
pub(crate) const fn room_for(len: usize) -> usize {
    BEFORE + len + 64 + AFTER
}

/// The same text at an address that exists. An empty slice may point anywhere, and a masked load
/// from a page that is not mapped takes a hundred cycles, though it reads nothing.
#[inline(always)]
pub(crate) fn at_mapped_address(text: &[u8]) -> &[u8] {
    static MAPPED: [u8; AFTER] = [0; AFTER];
    std::hint::select_unpredictable(text.is_empty(), &MAPPED[..0], text)
}

/// Returns `text` with its padding, and with `map` applied to each byte. It maps 0 to 0.
///
/// # Safety
/// The processor has `V`'s instruction set.
#[inline(always)]
pub(crate) unsafe fn copy<'a, V: Lanes>(
    text: &[u8],
    room: &'a mut [MaybeUninit<u8>],
    map: impl Fn(u8) -> u8,
) -> &'a [u8] {
    let start = room[..room_for(text.len())].as_mut_ptr().cast::<u8>();
    // SAFETY: `start` was sliced to `room_for` bytes: the padding, the text and one vector more.
    // All that is returned is written, and the caller promises `V`'s instruction set.
    unsafe {
        start.write_bytes(0, BEFORE);
        let (to, mut copied) = (start.add(BEFORE), 0);
        if V::HAS_MASKS {
            let text = at_mapped_address(text);
            loop {
                let lanes = V::load(text.as_ptr().add(copied), (text.len() - copied).min(64));
                let mut bytes: [u8; 64] = std::mem::transmute_copy(&lanes);
                bytes.iter_mut().for_each(|byte| *byte = map(*byte));
                to.add(copied).cast::<[u8; 64]>().write(bytes);
                copied += 64;
                if copied >= text.len() {
                    break;
                }
            }
        } else {
            match text.len() {
                16.. => copy_by::<16, 4>(text, to, map),
                4.. => copy_by::<4, 4>(text, to, map),
                1.. => copy_by::<1, 3>(text, to, map),
                0 => {}
            }
            copied = text.len();
        }
        to.add(copied).write_bytes(0, AFTER);
        std::slice::from_raw_parts(start, BEFORE + text.len() + AFTER)
    }
}

/// Copies `N` bytes at a time, in groups of `COUNT` copies. Those that would pass the end repeat the
/// last `N` bytes instead.
///
/// # Safety
/// `text` has at least `N` bytes, and `to` has room for them all.
#[inline(always)]
unsafe fn copy_by<const N: usize, const COUNT: usize>(
    text: &[u8],
    to: *mut u8,
    map: impl Fn(u8) -> u8,
) {
    let (mut group, last) = (0, text.len() - N);
    loop {
        for step in 0..COUNT {
            let at = (group + step * N).min(last);
            // SAFETY: `at` is at most `last`, so `N` bytes lie within `text`, for which `to` has
            // room.
            unsafe {
                let mut bytes = text.as_ptr().add(at).cast::<[u8; N]>().read();
                for byte in &mut bytes {
                    *byte = map(*byte);
                }
                to.add(at).cast::<[u8; N]>().write(bytes);
            }
        }
        group += COUNT * N;
        if group >= text.len() {
            return;
        }
    }
}
