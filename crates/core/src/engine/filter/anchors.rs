//! Picks the grams by which a filter will know each pattern.
//!
//! A filter that samples every `stride`th position needs one gram of a pattern for each offset
//! modulo the stride. Among those it takes the rarest, so that patterns with a common beginning
//! or ending (`www.`, `ation`) neither raise many candidates nor share a bucket.

use std::ops::Range;

use super::gram::{Gram, table_shape};
use crate::engine::dictionary::Dictionary;
use crate::engine::rarity::Rarity;
use crate::{Error, memory};

/// Grams are taken from this many bytes at the end of a pattern.
pub(super) const MAX_REACH: usize = u8::MAX as usize;

#[derive(Clone, Copy, Debug)]
pub(super) struct Anchor {
    pub member: u32,
    /// The distance from the gram's start to the pattern's end.
    pub tail: u8,
}

impl Anchor {
    /// The pattern from the gram on.
    pub fn bytes(self, dictionary: &Dictionary) -> &[u8] {
        let pattern = dictionary.pattern(self.member as usize);
        &pattern[pattern.len() - usize::from(self.tail)..]
    }
}

/// The part of a pattern that its grams come from.
pub(super) fn reach(pattern: &[u8]) -> &[u8] {
    &pattern[pattern.len().saturating_sub(MAX_REACH)..]
}

/// `stride` anchors for each of `members`, which are all `gram.len() + stride - 1` long or more.
pub(super) fn choose(
    dictionary: &Dictionary,
    members: Range<usize>,
    gram: Gram,
    stride: usize,
    rarity: &Rarity,
) -> Result<Vec<Anchor>, Error> {
    let patterns = || members.clone().map(|member| (member, reach(dictionary.pattern(member))));
    let starts = |pattern: &[u8]| 0..pattern.len() + 1 - gram.len();
    let total: usize = patterns().map(|(_, pattern)| starts(pattern).len()).sum();

    // How often each gram occurs in the patterns, give or take collisions.
    let (shift, len) = table_shape((total * 8).clamp(1 << 10, 1 << 20).max(total));
    let slot = |pattern, at| (gram.hash(pattern, at) >> shift) as usize;
    let mut counts = memory::filled(0_u8, len)?;
    for (_, pattern) in patterns() {
        for at in starts(pattern) {
            let count = &mut counts[slot(pattern, at)];
            *count = count.saturating_add(1);
        }
    }

    let mut anchors = memory::with_capacity(members.len() * stride)?;
    for (member, pattern) in patterns() {
        let chance = |at: usize| {
            let by_bytes: f32 = pattern[at..][..gram.len()].iter().map(|&b| rarity.of(b)).product();
            by_bytes + f32::from(counts[slot(pattern, at)] - 1) / (4 * total + 4096) as f32
        };
        for first in 0..stride {
            let choices = starts(pattern).skip(first).step_by(stride).map(|at| (chance(at), at));
            let (_, at) = choices.min_by(|a, b| a.0.total_cmp(&b.0)).expect("it is long enough");
            anchors.push(Anchor { member: member as u32, tail: (pattern.len() - at) as u8 });
        }
    }
    Ok(anchors)
}
