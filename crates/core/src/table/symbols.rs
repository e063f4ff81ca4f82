//! Numbers for the bytes or the characters that patterns hold, the most frequent first, so that
//! their entries share cache lines. All others are the [`BARRIER`], which leads to the root.

use std::cmp::Reverse;

use crate::error::Error;
use crate::memory;

pub(super) const BARRIER: u16 = 0;

/// Turns how often each label occurs into its symbol. Returns how many symbols there are, the
/// barrier included, or `None` if 16 bits are too few.
pub(super) fn rank(uses: &[u32], symbols: &mut [u16]) -> Result<Option<usize>, Error> {
    let mut used = memory::with_capacity(uses.iter().filter(|&&uses| uses > 0).count())?;
    used.extend((0..uses.len()).filter(|&label| uses[label] > 0));
    used.sort_unstable_by_key(|&label| (Reverse(uses[label]), label));
    used.iter().zip(1..=u16::MAX).for_each(|(&label, symbol)| symbols[label] = symbol);
    Ok(u16::try_from(used.len()).ok().map(|_| used.len() + 1))
}

/// Invariant: every symbol is less than `count`.
#[derive(Clone, Debug)]
pub(super) struct ByteSymbols {
    pub of: [u16; 256],
    pub count: usize,
}

impl ByteSymbols {
    pub fn new(labels: &[u8]) -> Result<Self, Error> {
        let (mut uses, mut of) = ([0; 256], [BARRIER; 256]);
        labels.iter().for_each(|&label| uses[usize::from(label)] += 1);
        let count = rank(&uses, &mut of)?.expect("bytes are few");
        Ok(Self { of, count })
    }
}
