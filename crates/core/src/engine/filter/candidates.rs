//! What a filter's first stage hands to its second.

use crate::engine::buffer::Buffer;

/// The most candidates from one block. A block with more is not worth filtering.
pub(super) const MAX_CANDIDATES: usize = 1024;

/// Where a gram may start, as offsets from the start of the block.
pub(super) type Candidates = Buffer<u16, MAX_CANDIDATES>;

/// The filter is not paying its way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Defeated;

/// Adds `first + bit * stride` for each set bit, `K` at a time whether or not that many are set.
#[inline(always)]
pub(super) fn push_bits<const K: usize>(
    candidates: &mut Candidates,
    mut bits: u64,
    first: usize,
    stride: usize,
) -> Result<(), Defeated> {
    if candidates.room() < 64 + K {
        return Err(Defeated);
    }
    loop {
        let count = bits.count_ones() as usize;
        let offsets: [u16; K] = std::array::from_fn(|_| {
            let offset = first + bits.trailing_zeros() as usize * stride;
            bits &= bits.wrapping_sub(1);
            offset as u16
        });
        candidates.push_some(offsets, count);
        if bits == 0 {
            return Ok(());
        }
    }
}
