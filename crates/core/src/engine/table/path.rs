//! The states of a walk, and the matches along them.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::Table;
use super::outputs::{COPY_WIDTH, Output};
use crate::engine::buffer::Buffer;
use crate::engine::{Hit, Sink};

const BATCH: usize = 256;

/// The state after each byte of some text. Invariant: all are states of the table.
pub(super) struct Path<'a, T: Table> {
    table: &'a T,
    states: &'a [T::State],
}

impl<'a, T: Table> Path<'a, T> {
    /// # Safety
    /// The invariant.
    pub unsafe fn new(table: &'a T, states: &'a [T::State]) -> Self {
        Self { table, states }
    }

    /// The position, the state and the outputs wherever a state has any.
    #[inline(always)]
    pub fn stops(self) -> Stops<'a, T> {
        Stops { path: self, first: 0, next: 0, bits: 0 }
    }

    /// The number of matches, without listing them.
    #[inline(always)]
    pub fn count(self) -> u64 {
        let (runs, mut count) = (self.table.runs(), 0);
        for (_, _, output) in self.stops() {
            count += runs.count(output) as u64;
        }
        count
    }

    /// Gives `sink` the matches, where the first state follows the byte at `offset`.
    #[inline(always)]
    pub fn list(self, offset: usize, sink: &mut dyn Sink) -> ControlFlow<()> {
        let runs = self.table.runs();
        let mut place = MaybeUninit::uninit();
        let hits = Buffer::<Hit, BATCH>::init(&mut place);
        let mut stops = self.stops();
        loop {
            let mut long_run = None;
            let is_full = hits.extend_some(
                #[inline(always)]
                || {
                    let (at, _, output) = stops.next()?;
                    if usize::from(output.count) > 1 + COPY_WIDTH {
                        long_run = Some((at, output));
                        return None;
                    }
                    let mut shorter = [Hit(0); COPY_WIDTH];
                    // SAFETY: the output and the runs are of one table.
                    for (hit, &tag) in shorter.iter_mut().zip(unsafe { runs.padded(output) }) {
                        *hit = Hit::new(at + 1, tag);
                    }
                    Some((Hit::new(at + 1, output.longest), shorter, usize::from(output.count)))
                },
            );
            if let Some((at, output)) = long_run {
                for tag in runs.patterns(output) {
                    if hits.room() == 0 {
                        flush(hits, offset, sink)?;
                    }
                    hits.push_some([Hit::new(at + 1, tag)], 1);
                }
            } else {
                flush(hits, offset, sink)?;
                if !is_full {
                    return ControlFlow::Continue(());
                }
            }
        }
    }
}

fn flush(hits: &mut Buffer<Hit, BATCH>, offset: usize, sink: &mut dyn Sink) -> ControlFlow<()> {
    if !hits.is_empty() {
        sink.take_walked(offset, hits)?;
        hits.truncate(0);
    }
    ControlFlow::Continue(())
}

/// Tests 64 states at a time.
pub(super) struct Stops<'a, T: Table> {
    path: Path<'a, T>,
    /// A bit for each stop still to come among the states from `first` to `next`.
    bits: u64,
    first: usize,
    next: usize,
}

impl<T: Table> Iterator for Stops<'_, T> {
    type Item = (usize, T::State, Output);

    #[inline(always)]
    fn next(&mut self) -> Option<Self::Item> {
        let Path { table, states } = self.path;
        while self.bits == 0 {
            let rest = states.get(self.next..).filter(|rest| !rest.is_empty())?;
            self.bits = match rest.first_chunk::<64>() {
                Some(group) => output_bits(table, group),
                None => output_bits(table, rest),
            };
            (self.first, self.next) = (self.next, self.next + 64);
        }
        let at = self.first + self.bits.trailing_zeros() as usize;
        self.bits &= self.bits - 1;
        // SAFETY: each bit stands for an item of the path, and those are states.
        unsafe {
            let state = *states.get_unchecked(at);
            Some((at, state, table.output(state)))
        }
    }
}

/// A bit for each of up to 64 states that has outputs. The compiler makes vectors of the flags.
#[inline(always)]
fn output_bits<T: Table>(table: &T, states: &[T::State]) -> u64 {
    let mut flags = [0_u8; 64];
    let mut any = 0;
    for (flag, &state) in flags.iter_mut().zip(states) {
        *flag = u8::from(table.has_output(state));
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
