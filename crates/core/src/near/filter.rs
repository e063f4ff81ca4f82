//! Takes the pieces that an engine finds, and keeps the places whose context passes.

use std::ops::ControlFlow;

use super::context::{self, BLOCK, Surroundings};
use super::distance::Metric;
use super::index::Index;
use crate::cpu::prefetch;
use crate::dictionary::{Hit, Sink};
use crate::engine::Searcher;
use crate::simd::{low_bits, with_lanes};

/// A pattern, and the index of the code at which it starts if no edit moves it. That is negative
/// if the text begins inside the pattern.
pub(super) type Suspect = (u32, i32);

/// It breaks if there are more suspects than `limit`, or memory runs out.
pub(super) struct Filter<'a> {
    pub index: &'a Index,
    pub pieces: &'a Searcher,
    pub metric: Metric,
    pub codes: &'a [u8],
    pub suspects: &'a mut Vec<Suspect>,
    pub limit: usize,
}

impl Sink for Filter<'_> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        match self.metric {
            Metric::Mismatches(_) => self.take_with::<1>(offset, hits),
            Metric::Edits(1) => self.take_with::<3>(offset, hits),
            Metric::Edits(2) => self.take_with::<5>(offset, hits),
            Metric::Edits(_) => self.take_with::<7>(offset, hits),
        }
    }
}

impl Filter<'_> {
    /// Edits can move a context to so many `SHIFTS`, the middle one of which is none.
    fn take_with<const SHIFTS: usize>(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        let (index, codes, pieces) = (self.index, self.codes, self.pieces.dictionary());
        with_lanes!(self.pieces.cpu(), |V| {
            let mut blocks = Blocks::<SHIFTS>::new();
            let first_group = |hit: &Hit| index.groups.as_ptr().wrapping_add(hit.tag().index());
            hits.iter().for_each(|hit| prefetch(first_group(hit)));
            for hit in hits {
                let end = offset + hit.end();
                let start = end.wrapping_sub(pieces.len_of(hit.tag()));
                let around = Surroundings::new(codes, start, end, 0);
                let mut next = hit.tag().index();
                while let Some(group) = index.groups.get(next) {
                    let mut texts = [[0; 8]; SHIFTS];
                    for (at, text) in texts.iter_mut().enumerate() {
                        *text = around.context(group.before, at as isize - SHIFTS as isize / 2);
                    }
                    let mut uses = group.uses.clone();
                    while !uses.is_empty() {
                        let at = blocks.len % MAX_BLOCKS;
                        let contexts = &index.contexts[uses.start as usize..].as_chunks().0[0];
                        for (wrong, text) in blocks.wrong.iter_mut().zip(texts) {
                            // SAFETY: `with_lanes` gives a `V` that the processor has.
                            let bits = unsafe { context::differences::<V>(contexts, text) };
                            wrong[at] = bits.to_le_bytes();
                        }
                        if SHIFTS != 3 {
                            blocks.allowances[at] = [group.allowance; BLOCK];
                        }
                        blocks.places[at] = [uses.start, uses.end, end as u32];
                        (blocks.len, uses.start) = (at + 1, uses.start + BLOCK as u32);
                        if blocks.len == MAX_BLOCKS {
                            self.keep(&mut blocks)?;
                        }
                    }
                    next = group.next as usize;
                }
            }
            self.keep(&mut blocks)
        })
    }

    /// Empties `blocks`, and keeps the uses in them that pass.
    #[inline(always)]
    fn keep<const SHIFTS: usize>(&mut self, blocks: &mut Blocks<SHIFTS>) -> ControlFlow<()> {
        let (len, mut passed) = (std::mem::take(&mut blocks.len), [[0; BLOCK]; MAX_BLOCKS]);
        for (at, passed) in passed.as_flattened_mut().iter_mut().enumerate() {
            *passed = blocks.passes(at).into();
        }
        let has_any = |bits: u64, &passed| 2 * bits + u64::from(passed != [0; BLOCK]);
        match passed.iter().rev().fold(0, has_any) & low_bits(len) {
            0 => ControlFlow::Continue(()),
            which => self.add(which, &passed, &blocks.places),
        }
    }

    /// `which` has a bit for each block in which a use has passed.
    #[inline(never)]
    fn add(
        &mut self,
        mut which: u64,
        passed: &[[u8; BLOCK]],
        places: &[[u32; 3]],
    ) -> ControlFlow<()> {
        if self.suspects.len() > self.limit
            || self.suspects.try_reserve(BLOCK * MAX_BLOCKS).is_err()
        {
            return ControlFlow::Break(());
        }
        while which != 0 {
            let block = which.trailing_zeros() as usize;
            let [first, last, end] = places[block];
            let own = low_bits(8 * BLOCK.min((last - first) as usize));
            let mut bits = u64::from_le_bytes(passed[block]) & own;
            while bits != 0 {
                let (pattern, piece_end) =
                    self.index.places[(first + bits.trailing_zeros() / 8) as usize];
                self.suspects.push((pattern, end as i32 - piece_end as i32));
                bits &= bits - 1;
            }
            which &= which - 1;
        }
        ControlFlow::Continue(())
    }
}

const MAX_BLOCKS: usize = 32;

/// The results of comparing some blocks of contexts, which wait to be tested together.
struct Blocks<const SHIFTS: usize> {
    len: usize,
    /// For each shift, block and use: a bit for each code that differs from the text's.
    wrong: [[[u8; BLOCK]; MAX_BLOCKS]; SHIFTS],
    allowances: [[u8; BLOCK]; MAX_BLOCKS],
    /// For each block: its first use, the end of its group's uses, and the end of the piece.
    places: [[u32; 3]; MAX_BLOCKS],
}

impl<const SHIFTS: usize> Blocks<SHIFTS> {
    #[inline(always)]
    fn new() -> Self {
        let zeros = [[0; BLOCK]; MAX_BLOCKS];
        Self { len: 0, wrong: [zeros; SHIFTS], allowances: zeros, places: [[0; 3]; MAX_BLOCKS] }
    }

    /// For the use with this number, counted through all blocks.
    #[inline(always)]
    fn passes(&self, at: usize) -> bool {
        let (mut wrong, middle) = ([0; SHIFTS], SHIFTS / 2);
        for (own, all) in wrong.iter_mut().zip(&self.wrong) {
            *own = all.as_flattened()[at];
        }
        // A code that is wrong at every shift needs an edit of its own.
        let unmatched = wrong.iter().fold(u8::MAX, |all, bits| all & bits);
        let allowance = self.allowances.as_flattened()[at];
        let has_few = unmatched.count_ones() as u8 <= allowance;
        if SHIFTS == 1 {
            return has_few;
        }
        let is_one_edit =
            context::is_one_edit_away(wrong[middle - 1], wrong[middle], wrong[middle + 1]);
        if SHIFTS == 3 { is_one_edit } else { has_few & ((allowance != 1) | is_one_edit) }
    }
}
