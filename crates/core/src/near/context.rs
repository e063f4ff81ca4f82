//! The filter: eight codes next to a piece, compared with the text's for eight patterns at once.
//!
//! A vector comparison gives one word of 64 bits, with a byte for each pattern and a bit in that for
//! each code. The tests take one such byte, and have no branch, so that loops over them become vectors.

use crate::simd::{Lanes, sweep};

/// How many contexts are compared at once.
pub(super) const BLOCK: usize = 8;

/// Eight codes. They run away from the piece: first those before it, then those after it.
pub(super) type Context = [u8; 8];

/// In a pattern's context: a place that is outside the pattern.
pub(super) const OUTSIDE: u8 = 0x80;

/// The codes around the start of a piece, and around its end: enough for a context at any shift.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    before: u128,
    after: u128,
}

impl Surroundings {
    /// `outside` stands for what lies beyond `codes`.
    #[inline(always)]
    pub fn new(codes: &[u8], start: usize, end: usize, outside: u8) -> Self {
        let load = |at: usize| match codes.get(at..).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => u128::from_le_bytes(bytes),
            None => load_at_edge(codes, at, outside),
        };
        Self { before: load(start.wrapping_sub(12)), after: load(end.wrapping_sub(4)) }
    }

    /// The context with `before` codes from before the piece, moved `shift` codes further out.
    #[inline(always)]
    pub fn context(&self, before: u8, shift: isize) -> Context {
        let earlier = ((self.before >> (8 * (4 - shift))) as u64).swap_bytes();
        let later = (self.after >> (8 * (4 + shift))) as u64;
        let bits = 8 * u32::from(before);
        (earlier & !u64::MAX.unbounded_shl(bits) | later.unbounded_shl(bits)).to_le_bytes()
    }
}

#[inline(never)]
fn load_at_edge(codes: &[u8], at: usize, outside: u8) -> u128 {
    let code = |index| *codes.get(at.wrapping_add(index)).unwrap_or(&outside);
    u128::from_le_bytes(std::array::from_fn(code))
}

/// A bit for each code of the patterns' `contexts` that is inside its pattern and not the text's.
///
/// # Safety
/// The processor has `V`'s instruction set.
#[inline(always)]
pub(super) unsafe fn differences<V: Lanes>(contexts: &[Context; BLOCK], text: Context) -> u64 {
    let texts = [u64::from_ne_bytes(text); BLOCK];
    !sweep::<V>(
        0,
        size_of_val(contexts),
        // SAFETY: the same contract; and `sweep` stays within the size, which both arrays have.
        #[inline(always)]
        |at, len| unsafe {
            let own = V::load(contexts.as_ptr().cast::<u8>().add(at), len);
            let text = V::load(texts.as_ptr().cast::<u8>().add(at), len);
            own.equals(text).non_zero() | own.within(OUTSIDE, u8::MAX)
        },
    )
}

/// Whether one edit explains a pattern's differences at the shifts −1, 0 and 1. The edit can be
/// taken to lie at the first difference.
#[inline(always)]
pub(super) fn is_one_edit_away(if_deleted: u8, in_place: u8, if_inserted: u8) -> bool {
    let (first, later) = (in_place & in_place.wrapping_neg(), in_place ^ in_place.wrapping_neg());
    let second = first.wrapping_add(first);
    let if_swapped = in_place & later & !second | if_inserted & first | if_deleted & second;
    (in_place & later).min(if_deleted & later).min(if_inserted & (first | later)).min(if_swapped)
        == 0
}
