//! The second stage: from a gram to where the patterns that hold it may end.
//!
//! It is a Bloom filter that reads one word. A gram's hash picks the word and three rotations of
//! it, and a *tail*, the distance from the gram's end to the pattern's, is a bit in all three.

use crate::array::Array;
use crate::cpu::prefetch;
use crate::error::Error;
use crate::memory;

/// Each gram gets a word while that keeps within this many, and at least a quarter of one.
const CACHED_WORDS: usize = 16 << 10;

/// Grams are added so many at a time, so that their cache misses overlap.
const BATCH: usize = 64;

#[derive(Clone, Debug)]
pub(super) struct Tails {
    /// Invariant: not empty.
    words: Array<u64>,
    /// A bit for each tail that any gram has.
    pub known: u64,
}

pub(super) struct TailsBuilder {
    tails: Tails,
    /// Hashes and their tails.
    batch: Vec<(u64, u32)>,
}

impl TailsBuilder {
    pub fn new(grams: usize) -> Result<Self, Error> {
        let words = Array::zeroed(grams.clamp(64, CACHED_WORDS).max(grams / 4) | 1)?;
        Ok(Self { tails: Tails { words, known: 0 }, batch: memory::with_capacity(BATCH)? })
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64, tail: usize) {
        prefetch(&self.tails.words[place(hash, self.tails.words.len()).0]);
        self.batch.push((hash, tail as u32));
        if self.batch.len() == BATCH {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let Tails { words, known } = &mut self.tails;
        for (hash, tail) in self.batch.drain(..) {
            let (word, rotations) = place(hash, words.len());
            let [a, b, c] = rotations.map(|by| (1_u64 << tail).rotate_left(by));
            words[word] |= a | b | c;
            *known |= 1 << tail;
        }
    }

    pub fn finish(mut self) -> Tails {
        self.flush();
        self.tails
    }
}

impl Tails {
    /// A bit for each tail that a gram with this hash may have. Only those in `known` mean anything.
    #[inline(always)]
    pub fn of(&self, hash: u64) -> u64 {
        let (word, [a, b, c]) = place(hash, self.words.len());
        // SAFETY: `place` gives less than the length, which `TailsBuilder::new` makes at least 64.
        let word = unsafe { *self.words.get_unchecked(word) };
        word.rotate_right(a) & word.rotate_right(b) & word.rotate_right(c)
    }

    pub fn heap_bytes(&self) -> usize {
        self.words.heap_bytes()
    }
}

/// The index of a hash's word, and its rotations. Those come from what scaling leaves over, which
/// is the best bits of the hash after the ones that picked the word.
#[inline(always)]
fn place(hash: u64, words: usize) -> (usize, [u32; 3]) {
    let product = u128::from(hash) * words as u128;
    ((product >> 64) as usize, [58, 52, 46].map(|shift| (product as u64 >> shift) as u32))
}
