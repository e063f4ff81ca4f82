//! Reading bytes as numbers, and hashing those.

/// Text is read this many bytes at a time.
pub(crate) const WORD: usize = 8;

// Odd, with no pattern in their bits.
pub(crate) const MIX: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];

/// The eight bytes from `at` as a little-endian number. Bytes past the end read as zero.
#[inline(always)]
pub(crate) fn word(bytes: &[u8], at: usize) -> u64 {
    match bytes[at..].first_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => partial_word(bytes, at),
    }
}

#[inline]
fn partial_word(bytes: &[u8], at: usize) -> u64 {
    match bytes.last_chunk() {
        Some(last) => u64::from_le_bytes(*last).unbounded_shr(8 * (at + WORD - bytes.len()) as u32),
        None => bytes[at..].iter().rfold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

/// The eight bytes before `end` as a little-endian number. Bytes before the start read as zero.
#[inline(always)]
pub(crate) fn word_before(bytes: &[u8], end: usize) -> u64 {
    match bytes[..end].last_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => word(bytes, 0).unbounded_shl(8 * (WORD - end) as u32),
    }
}

/// Both halves of the product together, so that every bit depends on every bit of the factors.
#[inline(always)]
pub(crate) fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// A number below `len`, from the high bits of `hash`.
#[inline(always)]
pub(crate) fn scale(hash: u64, len: usize) -> usize {
    ((u128::from(hash) * len as u128) >> 64) as usize
}

/// How far to shift a hash to index a table of at least `slots` slots, and that table's length.
pub(crate) fn table_shape(slots: usize) -> (u32, usize) {
    let len = slots.max(2).next_power_of_two();
    (u64::BITS - len.ilog2(), len)
}

/// A seed that a list's author cannot know, so that no list can be made to collide. It comes from
/// where the heap and the stack happen to lie.
pub(crate) fn seed<T>(on_heap: &[T]) -> u64 {
    let on_stack = 0_u8;
    fold(on_heap.as_ptr().addr() as u64 ^ MIX[0], (&raw const on_stack).addr() as u64 ^ MIX[1])
}
