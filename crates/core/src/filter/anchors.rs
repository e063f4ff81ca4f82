//! Picks the grams by which a sieve will know each pattern.
//!
//! A sieve that samples every `stride`th position needs one gram of a pattern for each offset
//! modulo the stride. Where there is time it takes the rarest, so that patterns with a common
//! beginning or ending (`www.`, `ation`) do not pass much text. Else it takes the last.

use libm::log2f;

use super::gram::Gram;
use super::marks::MAX_TAIL;
use super::rarity::Rarity;
use crate::error::Error;
use crate::hash::table_shape;
use crate::memory;

#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor<'a> {
    pub pattern: &'a [u8],
    /// Where the gram starts. It ends [`MAX_TAIL`] or less before the pattern does.
    pub at: usize,
    /// True for one anchor of each pattern. A gate skips no position, so it needs only that one.
    pub is_lead: bool,
}

/// Gives `take` the last `stride` grams of each pattern, all of which have so many.
#[inline(always)]
pub(super) fn last<'a>(
    patterns: impl Iterator<Item = &'a [u8]>,
    gram: Gram,
    stride: usize,
    mut take: impl FnMut(Anchor<'a>),
) {
    for pattern in patterns {
        for tail in 0..stride {
            take(Anchor { pattern, at: pattern.len() - gram.len() - tail, is_lead: tail == 0 });
        }
    }
}

/// As [`last`], but for the rarest grams. A lead anchor starts with a whole character, if it can.
pub(super) fn rarest<'a>(
    patterns: impl Iterator<Item = &'a [u8]> + Clone,
    gram: Gram,
    stride: usize,
    rarity: &Rarity,
    mut take: impl FnMut(Anchor<'a>),
) -> Result<(), Error> {
    let starts = |pattern: &[u8]| {
        let last = pattern.len() - gram.len();
        last.saturating_sub(MAX_TAIL)..last + 1
    };
    let total: usize = patterns.clone().map(|pattern| starts(pattern).len()).sum();

    // How often each gram occurs in the patterns, give or take collisions.
    let (shift, len) = table_shape((total * 8).clamp(1 << 10, 1 << 20));
    let slot = |pattern, at| (gram.hash(pattern, at) >> shift) as usize;
    let mut counts = memory::filled(0_u8, len)?;
    for pattern in patterns.clone() {
        for at in starts(pattern) {
            let count = &mut counts[slot(pattern, at)];
            *count = count.saturating_add(1);
        }
    }

    // How surprising a gram is, in sixteenths of a bit: by its bytes, and by its other occurrences.
    let surprise = |chance: f32| (-16.0 * log2f(chance)) as u32;
    let by_byte: [u32; 256] = std::array::from_fn(|byte| surprise(rarity.of(byte as u8)));
    let by_others: [u32; 256] =
        std::array::from_fn(|others| surprise(others as f32 / (4 * total + 4096) as f32));
    let keeps_characters = rarity.is_multi_byte();
    for pattern in patterns {
        // The later a lead lies, the longer the run that a gate may ask for.
        let is_cut = |at: usize| keeps_characters && pattern[at].leading_ones() == 1;
        let firsts = starts(pattern).take(stride);
        let lead = firsts.clone().rfind(|&at| !is_cut(at)).unwrap_or(starts(pattern).start);
        for first in firsts {
            let rank = |&at: &usize| {
                let by_bytes: u32 = pattern[at..][..gram.len()]
                    .iter()
                    .map(|&byte| by_byte[usize::from(byte)])
                    .sum();
                let by_others = by_others[usize::from(counts[slot(pattern, at)] - 1)];
                (first != lead || !is_cut(at), by_bytes.min(by_others), by_bytes)
            };
            let at = (first..starts(pattern).end).step_by(stride).max_by_key(rank).unwrap_or(first);
            take(Anchor { pattern, at, is_lead: first == lead });
        }
    }
    Ok(())
}
