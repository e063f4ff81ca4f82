//! Numbers for the bytes or the characters that patterns hold, the most frequent first, so that
//! their entries share cache lines. All others share the symbol [`OTHER`], which leads to the root.

use crate::error::Error;
use crate::memory;

pub(super) const OTHER: u16 = 0;

/// Turns how often each label occurs into its symbol. Returns how many symbols there are, [`OTHER`]
/// included, or `None` if 16 bits are too few.
pub(super) fn rank(uses: &[u32], symbols: &mut [u16]) -> Result<Option<usize>, Error> {
    let mut used = memory::with_capacity(uses.iter().filter(|&&uses| uses > 0).count())?;
    // The commonest first. Each key for sorting would cost a program 10 KB, so these are numbers.
    let key = |label: usize| u64::from(!uses[label]) << 32 | label as u64;
    used.extend((0..uses.len()).filter(|&label| uses[label] > 0).map(key));
    used.sort_unstable();
    used.iter().zip(1..=u16::MAX).for_each(|(&key, symbol)| symbols[key as u32 as usize] = symbol);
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
        let (mut uses, mut of) = ([0; 256], [OTHER; 256]);
        labels.iter().for_each(|&label| uses[usize::from(label)] += 1);
        let count = rank(&uses, &mut of)?.expect("bytes are few");
        Ok(Self { of, count })
    }
}
