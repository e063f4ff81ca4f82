//! Finds the accepting steps in the records of a walk, and turns their outputs into hits.
//!
//! A step accepts if a pattern ends at its state. The lanes only record states, so that their loop
//! has no branch, and the records are read here afterwards.

use std::hint::select_unpredictable;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::outputs::{Outputs, RUN};
use super::transitions::Transitions;
use crate::buffer::Buffer;
use crate::dictionary::{Hit, Sink, Tag};

const BATCH: usize = 256;

/// The records of a walk, padded to whole groups with records that have no output.
pub(super) type Records<T> = [[<T as Transitions>::Record; 64]];

/// The index and the output of each record that has one.
pub(super) struct Accepting<'a, T: Transitions> {
    table: &'a T,
    records: &'a Records<T>,
    /// A bit for each accepting step still to come in the group before `next`.
    bits: u64,
    next: usize,
}

impl<'a, T: Transitions> Accepting<'a, T> {
    #[inline(always)]
    pub fn new(table: &'a T, records: &'a Records<T>) -> Self {
        Self { table, records, bits: 0, next: 0 }
    }

    /// Gives `sink` the matches, as [`report`] does.
    #[inline(always)]
    pub fn report(
        mut self,
        outputs: &Outputs,
        offset: usize,
        end_of: impl Fn(usize) -> usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        outputs.fetch_runs(
            self.records.as_flattened().iter().map(|&record| Tag(self.table.output(record))),
        );
        report(
            #[inline(always)]
            || self.next(),
            outputs,
            offset,
            end_of,
            sink,
        )
    }
}

/// Gives `sink` the matches at each accepting step, which is an index and an output. An iterator's
/// adapters would not always be inlined, and then lose the instruction set. `end_of` an index is
/// where that step ends, counted from `offset`.
#[inline(always)]
pub(super) fn report(
    mut next_accepting: impl FnMut() -> Option<(usize, u32)>,
    outputs: &Outputs,
    offset: usize,
    end_of: impl Fn(usize) -> usize,
    sink: &mut dyn Sink,
) -> ControlFlow<()> {
    if let Some(tally) = sink.tally() {
        while let Some((_, longest)) = next_accepting() {
            *tally += 1 + outputs.count(outputs.run_after(Tag(longest))) as u64;
        }
        return ControlFlow::Continue(());
    }
    let mut place = MaybeUninit::uninit();
    let hits = Buffer::<Hit, BATCH>::init(&mut place);
    loop {
        let mut long_run = None;
        let is_full = hits.extend_some(
            #[inline(always)]
            || {
                let (index, longest) = next_accepting()?;
                let (end, longest) = (end_of(index), Tag(longest));
                let (run, tags) = outputs.padded_run_after(longest);
                if run.len() > RUN {
                    long_run = Some((end, longest));
                    return None;
                }
                let mut shorter = [Hit::default(); RUN];
                for (hit, &tag) in shorter.iter_mut().zip(tags) {
                    *hit = Hit::new(end, Tag(tag));
                }
                Some((Hit::new(end, longest), shorter, 1 + run.len()))
            },
        );
        if let Some((end, longest)) = long_run {
            for tag in outputs.patterns(longest) {
                if hits.room() == 0 {
                    flush(hits, outputs, offset, sink)?;
                }
                hits.push_if((Hit::new(end, tag), true));
            }
        } else {
            flush(hits, outputs, offset, sink)?;
            if !is_full {
                return ControlFlow::Continue(());
            }
        }
    }
}

#[inline(always)]
fn flush(
    hits: &mut Buffer<Hit, BATCH>,
    outputs: &Outputs,
    offset: usize,
    sink: &mut dyn Sink,
) -> ControlFlow<()> {
    if !hits.is_empty() {
        sink.take(offset, if outputs.are_leftmost { without_replaced(hits) } else { hits })?;
        hits.truncate(0);
    }
    ControlFlow::Continue(())
}

/// With leftmost links, each hit replaces the earlier ones that it overlaps. Going backwards drops
/// those with no branch to mispredict. A long pattern may leave some, which the sink then drops.
#[inline(always)]
fn without_replaced(hits: &mut [Hit]) -> &[Hit] {
    let (mut first, mut limit) = (hits.len(), isize::MAX);
    for at in (0..hits.len()).rev() {
        let (hit, end) = (hits[at], hits[at].end() as isize);
        let lasts = end <= limit;
        hits[first - 1] = hit;
        first -= usize::from(lasts);
        limit = select_unpredictable(lasts, end - hit.tag().least_len() as isize, limit);
    }
    &hits[first..]
}

impl<T: Transitions> Iterator for Accepting<'_, T> {
    type Item = (usize, u32);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        while self.bits == 0 {
            self.bits = output_bits(self.table, self.records.get(self.next)?);
            self.next += 1;
        }
        let index = 64 * (self.next - 1) + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        // SAFETY: `bits` came from the group before `next`, which `get` found and which has 64
        // records.
        let record = unsafe { *self.records.as_flattened().get_unchecked(index) };
        Some((index, self.table.output(record)))
    }
}

/// A bit for each record that has an output. The compiler makes vectors of the flags.
#[inline(always)]
fn output_bits<T: Transitions>(table: &T, records: &[T::Record; 64]) -> u64 {
    let mut flags = [0_u8; 64];
    let mut any = 0;
    for (flag, &record) in flags.iter_mut().zip(records) {
        *flag = u8::from(table.has_output(record));
        any |= *flag;
    }
    if any == 0 {
        return 0;
    }
    // The product gathers the low bit of each byte into the top byte.
    let gather =
        |eight: &[u8; 8]| u64::from_le_bytes(*eight).wrapping_mul(0x0102_0408_1020_4080) >> 56;
    flags.as_chunks().0.iter().rfold(0, |bits, eight| bits << 8 | gather(eight))
}
