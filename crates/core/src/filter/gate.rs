//! A first stage that skips the text that is not in the patterns' alphabet.
//!
//! Nine digits in a row are rare in a log, and so are Cyrillic letters in a program. A gate marks
//! only the grams that end a long enough run of bytes from the alphabet. In a script of several
//! bytes to the character, a gram must also begin with a whole character.

use std::ops::Range;

use super::marks::Mark;
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::dictionary::ByteSet;
use crate::simd::{Lanes, members};

pub(super) const MAX_RUN: usize = 64;

#[derive(Clone, Copy, Debug)]
pub(super) struct Gate {
    alphabet: ByteSet,
    /// What a gram may begin with.
    first_bytes: Option<ByteSet>,
    gram_len: usize,
    /// How many bytes of the alphabet a run needs: from the gram's length to [`MAX_RUN`].
    run: usize,
    /// ANDing a mask with itself at each of these shifts leaves the bits that end a run. Each shift
    /// at most doubles the length covered, and together they are one less than `run`.
    shifts: [u8; MAX_RUN.ilog2() as usize],
}

impl Gate {
    pub fn new(
        alphabet: ByteSet,
        first_bytes: Option<ByteSet>,
        gram_len: usize,
        run: usize,
    ) -> Self {
        assert!((gram_len..=MAX_RUN).contains(&run));
        let shifts =
            std::array::from_fn(|step| (run.saturating_sub(1 << step)).min(1 << step) as u8);
        Self { alphabet, first_bytes, gram_len, run, shifts }
    }

    /// Marks among `starts`, where each gram lies within the text, and perhaps some before them
    /// at the very start of the text.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn mark<V: Lanes>(
        &self,
        text: &[u8],
        starts: Range<usize>,
        mut take: impl FnMut(Mark),
    ) {
        let Self { alphabet, first_bytes, gram_len, run, shifts } = *self;
        let text = &text[..starts.end + gram_len - 1];
        let mut at = (starts.start + gram_len).saturating_sub(run);
        let (mut run_before, mut firsts_before) = (0, 0_u64);
        while at < text.len() {
            prefetch(text.as_ptr().wrapping_add(at + PREFETCH_DISTANCE));
            // SAFETY: the caller promises `V`'s instruction set.
            let inside = unsafe { members::<V>(&alphabet, text, at) };
            let mut bits = shifts.iter().fold(inside, |bits, &shift| bits & bits << shift);
            let first_run = inside & !inside.wrapping_add(1);
            bits |= first_run & u64::MAX << (run - 1).saturating_sub(run_before);
            run_before = inside.leading_ones() as usize;
            if let Some(first_bytes) = &first_bytes {
                // SAFETY: the caller promises `V`'s instruction set.
                let firsts = unsafe { members::<V>(first_bytes, text, at) };
                bits &= firsts << (gram_len - 1) | firsts_before >> 1 >> (64 - gram_len);
                firsts_before = firsts;
            }
            take(Mark { first: at.wrapping_sub(gram_len - 1), bits });
            at += 64;
        }
    }
}
