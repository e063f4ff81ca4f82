//! The filter: eight codes next to a piece, compared with the text's for eight patterns at once.
//!
//! A vector comparison gives one word of 64 bits, with a byte for each pattern and a bit in that for
//! each code. The tests work on all eight bytes together, and leave the top bit of those that pass.

use crate::simd::{Lanes, sweep};

/// How many contexts are compared at once.
pub(super) const BLOCK: usize = 8;

/// Eight codes. They run away from the piece: first those before it, then those after it.
pub(super) type Context = [u8; 8];

/// In a pattern's context: a place that is outside the pattern.
pub(super) const OUTSIDE: u8 = 0x80;

const ONES: u64 = 0x0101_0101_0101_0101;
pub(super) const TOPS: u64 = 0x80 * ONES;

/// The codes around the start of a piece, and around its end: enough for a context at any shift.
#[derive(Clone, Copy)]
pub(super) struct Surroundings {
    before: [u8; 16],
    after: [u8; 16],
}

impl Surroundings {
    /// `outside` stands for what lies beyond `codes`.
    #[inline(always)]
    pub fn new(codes: &[u8], start: usize, end: usize, outside: u8) -> Self {
        let load = |at: usize| match codes.get(at..).and_then(<[u8]>::first_chunk) {
            Some(&bytes) => bytes,
            None => load_at_edge(codes, at, outside),
        };
        Self { before: load(start.wrapping_sub(12)), after: load(end.wrapping_sub(4)) }
    }

    /// The context with `before` codes from before the piece, moved `shift` codes further out.
    #[inline(always)]
    pub fn context(&self, before: u8, shift: isize) -> Context {
        let word = |bytes: &[u8; 16], at: isize| bytes[at as usize..].as_chunks().0[0];
        let earlier = u64::from_be_bytes(word(&self.before, 4 - shift));
        let later = u64::from_le_bytes(word(&self.after, 4 + shift));
        let bits = 8 * u32::from(before);
        (earlier & !u64::MAX.unbounded_shl(bits) | later.unbounded_shl(bits)).to_le_bytes()
    }
}

#[inline(never)]
fn load_at_edge(codes: &[u8], at: usize, outside: u8) -> [u8; 16] {
    std::array::from_fn(|index| *codes.get(at.wrapping_add(index)).unwrap_or(&outside))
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

/// The patterns with at most `allowance` bits in `wrong`.
#[inline(always)]
pub(super) fn have_few(wrong: u64, allowance: u8) -> u64 {
    let pairs = wrong - (wrong >> 1 & (0x55 * ONES));
    let fours = (pairs & (0x33 * ONES)) + (pairs >> 2 & (0x33 * ONES));
    let counts = (fours + (fours >> 4)) & (0x0F * ONES);
    (TOPS + u64::from(allowance) * ONES - counts) & TOPS
}

/// The patterns for which one edit explains the differences at the shifts −1, 0 and 1. The edit can
/// be taken to lie at the first difference.
#[inline(always)]
pub(super) fn are_one_edit_away([if_deleted, in_place, if_inserted]: [u64; 3]) -> u64 {
    let negated = ((!in_place & !TOPS) + ONES) ^ (!in_place & TOPS);
    let (first, later) = (in_place & negated, in_place ^ negated);
    let second = first << 1 & !ONES;
    let if_swapped = in_place & later & !second | if_inserted & first | if_deleted & second;
    let any = |bits: u64| ((bits & !TOPS) + !TOPS) | bits;
    let if_replaced = in_place & later;
    !(any(if_replaced)
        & any(if_deleted & later)
        & any(if_inserted & (first | later))
        & any(if_swapped))
        & TOPS
}
