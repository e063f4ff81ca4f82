//! Reading and hashing a few bytes as one number.

/// Text is read this many bytes at a time.
pub(super) const WORD: usize = 8;

/// The longest gram.
pub(super) const MAX_LEN: usize = 2 * WORD;

// Odd, with no pattern in their bits.
pub(super) const MIX: [u64; 2] = [0x9e37_79b9_7f4a_7c15, 0xd6e8_feb8_6659_fd93];

/// The eight bytes from `at` as a little-endian number. Bytes past the end read as zero.
#[inline(always)]
pub(super) fn word(bytes: &[u8], at: usize) -> u64 {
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
pub(super) fn word_before(bytes: &[u8], end: usize) -> u64 {
    match bytes[..end].last_chunk() {
        Some(word) => u64::from_le_bytes(*word),
        None => word(bytes, 0).unbounded_shl(8 * (WORD - end) as u32),
    }
}

/// Both halves of the product together, so that every bit depends on every bit of the factors.
#[inline(always)]
pub(super) fn fold(a: u64, b: u64) -> u64 {
    let product = u128::from(a) * u128::from(b);
    product as u64 ^ (product >> 64) as u64
}

/// A number below `len`, from the high bits of `hash`.
#[inline(always)]
pub(super) fn scale(hash: u64, len: usize) -> usize {
    ((u128::from(hash) * len as u128) >> 64) as usize
}

/// A hash of a fixed number of bytes. Only its high bits are good.
#[derive(Clone, Copy, Debug)]
pub(super) struct Gram {
    len: usize,
    /// Shifted so that bytes past the gram fall off the top of the product.
    multiplier: u64,
}

impl Gram {
    pub fn new(len: usize) -> Self {
        assert!((1..=MAX_LEN).contains(&len));
        Self { len, multiplier: MIX[0] << (8 * WORD.saturating_sub(len)) }
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        self.len
    }

    /// Whether it takes two words, which overlap unless it is [`MAX_LEN`] long.
    #[inline(always)]
    pub fn is_wide(self) -> bool {
        self.len > WORD
    }

    /// The hash of `bytes[at..at + len]`.
    #[inline(always)]
    pub fn hash(self, bytes: &[u8], at: usize) -> u64 {
        self.hash_words(self.is_wide(), |offset| word(bytes, at + offset))
    }

    /// The same, from a reader of the word at an offset. `is_wide` is [`Self::is_wide`].
    #[inline(always)]
    pub fn hash_words(self, is_wide: bool, word: impl Fn(usize) -> u64) -> u64 {
        let first = word(0).wrapping_mul(self.multiplier);
        if is_wide { first.wrapping_add(word(self.len - WORD).wrapping_mul(MIX[1])) } else { first }
    }
}

/// How far to shift a hash to index a table of at least `slots` slots, and that table's length.
pub(super) fn table_shape(slots: usize) -> (u32, usize) {
    let len = slots.max(2).next_power_of_two();
    (u64::BITS - len.ilog2(), len)
}
