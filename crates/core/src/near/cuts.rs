//! Where to cut patterns into pieces.
//!
//! A piece that many patterns share makes each of them a suspect wherever it is found. So codes in
//! a beginning or an end that many share count for less, and each piece of a pattern gets the same
//! weight.

use std::ops::Range;

use libm::log2f;

use super::distance::MAX_DISTANCE;
use crate::dictionary::Dictionary;
use crate::hash::MIX;
use crate::{Error, memory};

/// Up to this many patterns may share a beginning or an end at no cost. It is also above the
/// noise in the counts.
const FEW: u32 = 8;

/// However rare in the patterns, a shorter piece is common in a text. It is cut only if need be.
const SHORT: usize = 5;

/// No code weighs less, so that a pattern that is shared throughout is cut evenly.
const MIN_WEIGHT: f32 = 1.0 / 64.0;

/// The hashes of beginnings and of ends start from different values.
const SEEDS: [u64; 2] = [1, 2];

pub(super) struct Cutter {
    /// By a hash of a beginning or an end: about how many patterns have it.
    counts: Vec<u32>,
    patterns: u32,
    /// What one code tells, if codes are drawn at random from the patterns.
    bits_per_code: f32,
    /// Those of the pattern that is being cut.
    weights: Vec<f32>,
}

impl Cutter {
    pub fn new(coded: &Dictionary) -> Result<Self, Error> {
        let long = coded.patterns().filter(|codes| has_choice(codes, 2));
        let total: usize = long.clone().map(<[u8]>::len).sum();
        let len = total.max(64).next_power_of_two();
        let (mut counts, mut uses, mut patterns) = (memory::filled(0_u32, len)?, [0_usize; 128], 0);
        for codes in long {
            let ends = slots(codes.iter().rev(), SEEDS[1], len);
            for slot in slots(codes.iter(), SEEDS[0], len).chain(ends) {
                counts[slot] = counts[slot].saturating_add(1);
            }
            codes.iter().for_each(|&code| uses[usize::from(code)] += 1);
            patterns += 1;
        }
        let shares = uses.iter().map(|&uses| uses as f32 / total as f32);
        let bits_per_code = (-log2f(shares.map(|share| share * share).sum())).max(1.0);
        Ok(Self { counts, patterns, bits_per_code, weights: Vec::new() })
    }

    /// Cuts `codes` into `count` pieces.
    pub fn cut(
        &mut self,
        codes: &[u8],
        count: usize,
    ) -> Result<impl Iterator<Item = Range<usize>> + use<>, Error> {
        let mut cuts: [_; MAX_DISTANCE + 2] =
            std::array::from_fn(|piece| codes.len() * piece / count);
        if count > 1 && has_choice(codes, count) {
            self.weigh(codes)?;
            let (total, mut at, mut passed) = (self.weights.iter().sum::<f32>(), 0, 0.0);
            for (piece, cut) in cuts.iter_mut().enumerate().take(count).skip(1) {
                let wanted = total * piece as f32 / count as f32;
                let (least, most) = (at + SHORT, codes.len() - SHORT * (count - piece));
                while at < least || at < most && passed + self.weights[at] / 2.0 < wanted {
                    (passed, at) = (passed + self.weights[at], at + 1);
                }
                *cut = at;
            }
        }
        Ok((0..count).map(move |piece| cuts[piece]..cuts[piece + 1]))
    }

    /// A code weighs 1, unless it narrows down the patterns by less than a random one would.
    fn weigh(&mut self, codes: &[u8]) -> Result<(), Error> {
        let Self { counts, patterns, bits_per_code, weights } = self;
        weights.clear();
        weights.try_reserve(codes.len())?;
        weights.resize(codes.len(), 1.0);
        let lighten = |slots: &mut dyn Iterator<Item = (usize, &mut f32)>| {
            let mut sharing = *patterns;
            for (slot, weight) in slots.take_while(|&(slot, _)| counts[slot] > FEW) {
                let bits = log2f(sharing as f32 / counts[slot] as f32);
                *weight = weight.min(bits / *bits_per_code).max(MIN_WEIGHT);
                sharing = counts[slot];
            }
        };
        let len = counts.len();
        lighten(&mut slots(codes.iter(), SEEDS[0], len).zip(weights.iter_mut()));
        lighten(&mut slots(codes.iter().rev(), SEEDS[1], len).zip(weights.iter_mut().rev()));
        Ok(())
    }
}

/// Whether `count` pieces that are not short can be far from even.
fn has_choice(codes: &[u8], count: usize) -> bool {
    codes.len() > SHORT * count + 1
}

/// For each beginning of `codes`, its place among `len` counts.
fn slots<'a>(
    codes: impl Iterator<Item = &'a u8>,
    mut hash: u64,
    len: usize,
) -> impl Iterator<Item = usize> {
    codes.map(move |&code| {
        hash = (hash.rotate_left(26) ^ u64::from(code) << 8).wrapping_mul(MIX[0]);
        (hash >> (u64::BITS - len.ilog2())) as usize
    })
}
