//! Places in a block of text, as one stage of a filter hands them to the next.

use std::mem::MaybeUninit;

use crate::budget::MAX_BLOCK;
use crate::buffer::Buffer;

/// A gram ends at most this many bytes before its pattern does.
pub(super) const MAX_TAIL: usize = 63;

/// The places `first + bit * step`, for each set bit. The sum may wrap.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub first: usize,
    pub bits: u64,
}

impl Mark {
    #[inline(always)]
    pub fn places(mut self, step: usize) -> impl Iterator<Item = usize> {
        std::iter::from_fn(move || {
            let bit = (self.bits != 0).then(|| self.bits.trailing_zeros() as usize)?;
            self.bits &= self.bits - 1;
            Some(self.first.wrapping_add(bit * step))
        })
    }
}

/// Enough for a block, and for the longest tail and the longest run of a gate before it, however it
/// is aligned.
pub(super) const MAX_MARKS: usize = MAX_BLOCK / 64 + 4;

/// The marks of a block. None is empty.
pub(super) type Marks = Buffer<Mark, MAX_MARKS>;

#[inline(always)]
pub(super) fn mark(first: usize, bits: u64) -> (Mark, bool) {
    (Mark { first, bits }, bits != 0)
}

/// How many places `marks` have.
#[inline(always)]
pub(super) fn count(marks: &[Mark]) -> usize {
    marks.iter().map(|mark| mark.bits.count_ones() as usize).sum()
}

/// Empties `marks`, and gives `take` what `test` makes of their places, some at a time. Returns how
/// many places there were.
///
/// Each round takes one bit of every mark, so that no branch depends on the text.
#[inline(always)]
pub(super) fn refine(
    marks: &mut Marks,
    step: usize,
    test: impl Fn(usize) -> (Mark, bool),
    mut take: impl FnMut(&mut Marks),
) -> usize {
    let mut place = MaybeUninit::uninit();
    let (passed, mut places) = (Marks::init(&mut place), 0);
    while !marks.is_empty() {
        let (round, mut left) = (&mut marks[..], 0);
        passed.extend_if(
            round.len(),
            #[inline(always)]
            |index| {
                let Mark { first, bits } = round[index];
                let rest = bits & bits.wrapping_sub(1);
                round[left] = Mark { first, bits: rest };
                left += usize::from(rest != 0);
                test(first.wrapping_add(bits.trailing_zeros() as usize * step))
            },
        );
        places += marks.len();
        marks.truncate(left);
        if !passed.is_empty() && (left == 0 || passed.room() < left) {
            take(passed);
            passed.truncate(0);
        }
    }
    places
}
