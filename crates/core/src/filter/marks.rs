//! What a filter's first stage hands to its second.

use crate::buffer::Buffer;

/// The most text that is filtered at a time.
pub(super) const MAX_BLOCK: usize = 16 << 10;

/// A gram ends at most this many bytes before its pattern does.
pub(super) const MAX_TAIL: usize = 63;

/// A gram may start at `first + bit * step`, for each set bit. The sum may wrap.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    pub first: usize,
    pub bits: u64,
}

/// Enough for a block with the tails and the run of a gate before it, however it is aligned.
pub(super) const MAX_MARKS: usize = MAX_BLOCK / 64 + 4;

/// Each has a bit set.
pub(super) type Marks = Buffer<Mark, MAX_MARKS>;

#[inline(always)]
pub(super) fn mark(first: usize, bits: u64) -> (Mark, bool) {
    (Mark { first, bits }, bits != 0)
}
