//! What a dictionary looks like as a whole.

use super::byte_set::ByteSet;
use super::store::Dictionary;

/// Patterns of this length or more are counted together.
pub(crate) const LONG: usize = 31;

#[derive(Clone, Debug)]
pub(crate) struct Census {
    /// The bytes that the patterns hold.
    pub alphabet: ByteSet,
    /// How many patterns have each length.
    pub by_len: [u32; LONG + 1],
    /// Both are 0 if there are no patterns.
    pub shortest: usize,
    pub longest: usize,
}

impl Census {
    pub fn new(dictionary: &Dictionary) -> Self {
        let (mut by_len, mut shortest, mut longest) = ([0; LONG + 1], usize::MAX, 0);
        for pattern in dictionary.patterns() {
            by_len[pattern.len().min(LONG)] += 1;
            (shortest, longest) = (shortest.min(pattern.len()), longest.max(pattern.len()));
        }
        let alphabet = ByteSet::of([dictionary.bytes()]);
        Self { alphabet, by_len, shortest: shortest.min(longest), longest }
    }
}
