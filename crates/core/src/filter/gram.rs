//! The hash of a few bytes, by which a sieve knows a pattern.

use crate::hash::{MIX, WORD, word};

/// The longest gram.
pub(super) const MAX_LEN: usize = 2 * WORD;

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
