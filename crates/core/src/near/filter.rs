//! Takes the pieces that an engine finds, and keeps the places whose context passes.

use std::ops::ControlFlow;

use super::context::{self, BLOCK, Surroundings, TOPS};
use super::distance::Metric;
use super::index::{Group, Index};
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::dictionary::{Hit, Sink};
use crate::engine::Searcher;
use crate::simd::{Lanes, with_lanes};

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
            let first_group = |hit: &Hit| index.groups.as_ptr().wrapping_add(hit.tag().index());
            hits.iter().for_each(|hit| prefetch(first_group(hit)));
            for (at, hit) in hits.iter().enumerate() {
                if let Some(later) = hits.get(at + LOOKAHEAD / 2) {
                    let first = index.groups[later.tag().index()].uses.start as usize;
                    prefetch(index.contexts.as_ptr().wrapping_add(first));
                    prefetch(index.contexts.as_ptr().wrapping_add(first + BLOCK - 1));
                }
                let end = offset + hit.end();
                let start = end.wrapping_sub(pieces.len_of(hit.tag()));
                let around = Surroundings::new(codes, start, end, 0);
                let mut group = &index.groups[hit.tag().index()];
                loop {
                    // SAFETY: `with_lanes` gives a `V` that the processor has.
                    unsafe { self.take_group::<V, SHIFTS>(index, group, &around, end)? };
                    let Some(next) = index.groups.get(group.next as usize) else { break };
                    group = next;
                }
            }
            ControlFlow::Continue(())
        })
    }

    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    unsafe fn take_group<V: Lanes, const SHIFTS: usize>(
        &mut self,
        index: &Index,
        group: &Group,
        around: &Surroundings,
        end: usize,
    ) -> ControlFlow<()> {
        let mut texts = [[0; 8]; SHIFTS];
        for (at, text) in texts.iter_mut().enumerate() {
            *text = around.context(group.before, at as isize - SHIFTS as isize / 2);
        }
        let (mut first, last) = (group.uses.start as usize, group.uses.end as usize - 1);
        loop {
            let (contexts, mut wrong) = (&index.contexts[first..].as_chunks().0[0], [0; SHIFTS]);
            for (wrong, text) in wrong.iter_mut().zip(texts) {
                // SAFETY: the same contract.
                *wrong = unsafe { context::differences::<V>(contexts, text) };
            }
            let mut passed = match wrong[(SHIFTS / 2).saturating_sub(1)..].first_chunk() {
                Some(&middle) if SHIFTS == 3 || group.allowance == 1 => {
                    context::are_one_edit_away(middle)
                }
                // A code that is wrong at every shift needs an edit of its own.
                _ => context::have_few(wrong.iter().fold(u64::MAX, |a, b| a & b), group.allowance),
            };
            passed &= TOPS >> (8 * (first + BLOCK - 1).saturating_sub(last));
            if passed != 0 {
                self.add(first, passed, end)?;
            }
            first += BLOCK;
            if first > last {
                return ControlFlow::Continue(());
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, first_use: usize, mut passed: u64, end: usize) -> ControlFlow<()> {
        if self.suspects.len() > self.limit || self.suspects.try_reserve(BLOCK).is_err() {
            return ControlFlow::Break(());
        }
        while passed != 0 {
            let (pattern, piece_end) =
                self.index.places[first_use + passed.trailing_zeros() as usize / 8];
            self.suspects.push((pattern, end as i32 - piece_end as i32));
            passed &= passed - 1;
        }
        ControlFlow::Continue(())
    }
}
