//! The second stage: from a gram to where the patterns that hold it may end.
//!
//! It is a Bloom filter that reads one word. A gram's hash picks the word and three rotations of
//! it, and a *tail*, the distance from the gram's end to the pattern's, is a bit in all three.

use std::mem::MaybeUninit;

use super::ends::Ends;
use super::gram::{Gram, MIX, fold, scale};
use super::marks::{MAX_MARKS, Marks};
use crate::array::Array;
use crate::buffer::Buffer;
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
    /// Mixed hashes and their tails.
    batch: Vec<(u64, u32)>,
}

impl TailsBuilder {
    pub fn new(grams: usize) -> Result<Self, Error> {
        let words = Array::zeroed(grams.clamp(64, CACHED_WORDS).max(grams / 4))?;
        Ok(Self { tails: Tails { words, known: 0 }, batch: memory::with_capacity(BATCH)? })
    }

    #[inline(always)]
    pub fn insert(&mut self, hash: u64, tail: usize) {
        let mixed = mix(hash);
        prefetch(&self.tails.words[scale(mixed, self.tails.words.len())]);
        self.batch.push((mixed, tail as u32));
        if self.batch.len() == BATCH {
            self.flush();
        }
    }

    fn flush(&mut self) {
        let Tails { words, known } = &mut self.tails;
        for (mixed, tail) in self.batch.drain(..) {
            let [a, b, c] = rotations(mixed).map(|by| (1_u64 << tail).rotate_left(by));
            let word = scale(mixed, words.len());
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
        let mixed = mix(hash);
        // SAFETY: `scale` gives less than a length that is not 0.
        let word = unsafe { *self.words.get_unchecked(scale(mixed, self.words.len())) };
        let [a, b, c] = rotations(mixed);
        word.rotate_right(a) & word.rotate_right(b) & word.rotate_right(c)
    }

    /// Turns marks into ends, going by the tails in `wanted`. Returns how many grams it looked up,
    /// and how many of them passed.
    ///
    /// Each round takes one bit of every mark, so that no branch depends on the text.
    #[inline(always)]
    pub fn follow(
        &self,
        text: &[u8],
        (gram, step, wanted): (Gram, usize, u64),
        marks: &mut Marks,
        ends: &mut Ends<'_>,
    ) -> (usize, usize) {
        let mut place = MaybeUninit::uninit();
        let found = Buffer::<(usize, u64), MAX_MARKS>::init(&mut place);
        let (mut grams, mut passed) = (0, 0);
        while !marks.is_empty() {
            let (round, mut left) = (&mut marks[..], 0);
            found.extend_if(
                round.len(),
                #[inline(always)]
                |index| {
                    let mut mark = round[index];
                    let at = mark.first.wrapping_add(mark.bits.trailing_zeros() as usize * step);
                    mark.bits &= mark.bits.wrapping_sub(1);
                    round[left] = mark;
                    left += usize::from(mark.bits != 0);
                    let tails = self.of(gram.hash(text, at)) & wanted;
                    ((at + gram.len() - 1, tails), tails != 0)
                },
            );
            grams += marks.len();
            marks.truncate(left);
            if !found.is_empty() && (left == 0 || found.room() < left) {
                ends.insert(found);
                passed += found.len();
                found.truncate(0);
            }
        }
        (grams, passed)
    }

    pub fn heap_bytes(&self) -> usize {
        self.words.heap_bytes()
    }
}

#[inline(always)]
fn mix(hash: u64) -> u64 {
    fold(hash, MIX[1])
}

#[inline(always)]
fn rotations(mixed: u64) -> [u32; 3] {
    [mixed as u32, mixed as u32 >> 6, mixed as u32 >> 12]
}
