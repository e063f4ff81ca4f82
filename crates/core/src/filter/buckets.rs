//! Sorts a vector sieve's grams into eight buckets.
//!
//! A position passes if, at every offset, the text has a byte that some gram of one bucket has
//! there. So grams that resemble each other belong together.

use super::rarity::Rarity;
use crate::error::Error;
use crate::memory;

/// Also the longest gram of a vector sieve.
pub(super) const MAX_PROBES: usize = 8;

/// With more grams than this every bucket passes nearly all text, however they are sorted.
const WORTH_SORTING: usize = 256;
const PASSES: usize = 4;

/// A gram's bytes, cut down to the bits that a look-up goes by.
pub(super) type Indexes = [u8; MAX_PROBES];

/// What the grams of each bucket let pass. An *index* is a byte, masked as in [`Indexes`].
pub(super) struct Buckets {
    /// By bucket, offset and index: how many grams have that index there.
    uses: Vec<[[u32; 128]; MAX_PROBES]>,
    /// By bucket and offset: the chance that a byte of text passes.
    passes: [[f32; MAX_PROBES]; 8],
    /// By index.
    chance: [f32; 128],
    len: usize,
}

impl Buckets {
    /// Puts each gram where it adds the fewest candidates, then reconsiders each a few times.
    pub fn new(grams: &[Indexes], len: usize, mask: u8, rarity: &Rarity) -> Result<Self, Error> {
        let mut chance = [0.0; 128];
        for byte in 0..=u8::MAX {
            chance[usize::from(byte & mask)] += rarity.of(byte);
        }
        let uses = memory::filled([[0; 128]; MAX_PROBES], 8)?;
        let mut buckets = Self { uses, passes: [[0.0; MAX_PROBES]; 8], chance, len };
        let mut homes = memory::filled(None, grams.len())?;
        for _ in 0..if grams.len() <= WORTH_SORTING { PASSES } else { 1 } {
            for (gram, home) in grams.iter().zip(&mut homes) {
                if let Some(bucket) = *home {
                    buckets.count(bucket, gram, -1);
                }
                let costs = (0..8).map(|bucket| (buckets.cost_of_adding(bucket, gram), bucket));
                let best = costs.min_by(|a, b| a.0.total_cmp(&b.0)).map_or(0, |(_, bucket)| bucket);
                buckets.count(best, gram, 1);
                *home = Some(best);
            }
        }
        Ok(buckets)
    }

    /// A bit for each bucket that lets `index` pass at `offset`.
    pub fn passing(&self, offset: usize, index: usize) -> u8 {
        (0..8).map(|bucket| u8::from(self.uses[bucket][offset][index] > 0) << bucket).sum()
    }

    /// The expected share of positions that pass at all of `offsets`.
    pub fn pass_rate(&self, offsets: &[usize]) -> f32 {
        self.passes.iter().map(|passes| offsets.iter().map(|&at| passes[at]).product::<f32>()).sum()
    }

    fn cost_of_adding(&self, bucket: usize, gram: &Indexes) -> f32 {
        let (mut before, mut after) = (1.0, 1.0);
        for (offset, &index) in gram[..self.len].iter().enumerate() {
            let is_new = self.uses[bucket][offset][usize::from(index)] == 0;
            let passes = self.passes[bucket][offset];
            before *= passes;
            after *= passes + if is_new { self.chance[usize::from(index)] } else { 0.0 };
        }
        after - before
    }

    fn count(&mut self, bucket: usize, gram: &Indexes, change: i32) {
        for (offset, &index) in gram[..self.len].iter().enumerate() {
            let uses = &mut self.uses[bucket][offset][usize::from(index)];
            let was_unused = *uses == 0;
            *uses = uses.wrapping_add_signed(change);
            if was_unused || *uses == 0 {
                self.passes[bucket][offset] += change as f32 * self.chance[usize::from(index)];
            }
        }
    }
}
