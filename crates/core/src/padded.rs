//! A copy of some text on the stack, between zeros.
//!
//! From one line to the next the processor cannot guess a text's length, and each branch on it is
//! costly. In a padded copy a kernel reads whole vectors and words with no such branch.

use std::mem::MaybeUninit;

/// The zeros on each side. A vector of 64 bytes may be read from the text's end, and a word more.
pub(crate) const BEFORE: usize = 16;
pub(crate) const AFTER: usize = 80;

/// The room that a copy of `len` bytes takes.
pub(crate) const fn room_for(len: usize) -> usize {
    BEFORE + len + AFTER
}

/// Returns `text` with its padding, and with `map` applied to each byte.
#[inline(always)]
pub(crate) fn copy<'a>(
    text: &[u8],
    room: &'a mut [MaybeUninit<u8>],
    map: impl Fn(u8) -> u8,
) -> &'a [u8] {
    let room = &mut room[..room_for(text.len())];
    room[..BEFORE].fill(MaybeUninit::new(0));
    room[BEFORE + text.len()..][..AFTER].fill(MaybeUninit::new(0));
    let to = room[BEFORE..].as_mut_ptr().cast::<u8>();
    // SAFETY: `room` was cut to have the text's length after `to`, and more.
    unsafe {
        match text.len() {
            16.. => copy_by::<16, 4>(text, to, map),
            4.. => copy_by::<4, 4>(text, to, map),
            1.. => copy_by::<1, 3>(text, to, map),
            0 => {}
        }
    }
    // SAFETY: both paddings and all between them were written above.
    unsafe { std::slice::from_raw_parts(room.as_ptr().cast(), room.len()) }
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
            // SAFETY: `at + N` is at most the text's length.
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
