//! The output function, stored flat: each state's patterns are one run of an array.
//!
//! States that have the same longest output share a run, and a pattern has no more suffixes than
//! bytes, so the array is no longer than the patterns together.

use crate::automaton::{Automaton, StateId};
use crate::{Error, memory};

/// Runs are copied this many patterns at a time, whatever their length, to spare a branch.
pub(super) const COPY_WIDTH: usize = 8;

/// Stands for any length from here up. The true one then precedes the run.
const LONG: u8 = u8::MAX;

/// Where a state's patterns are.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Run {
    pub start: u32,
    /// 0 for a state with no output. At most [`LONG`].
    pub short_len: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Outputs {
    /// Pattern indexes, each run longest first, then [`COPY_WIDTH`] of padding.
    patterns: Vec<u32>,
}

impl Outputs {
    /// Lays the runs out in the given order of all states. Also returns each state's run.
    pub fn new(automaton: &Automaton, order: &[StateId]) -> Result<(Self, Vec<Run>), Error> {
        let mut lens = memory::filled(0_u32, order.len())?;
        let mut total = COPY_WIDTH as u64;
        let owns_run = |state: &StateId| automaton.first_output(*state) == Some(*state);
        for state in automaton.states().filter(owns_run) {
            let len = 1 + automaton.second_output(state).map_or(0, |owner| lens[owner.index()]);
            lens[state.index()] = len;
            total += u64::from(len) + u64::from(len >= u32::from(LONG));
        }
        let total = u32::try_from(total).map_err(|_| Error::OutOfMemory)? as usize;

        let mut runs = memory::filled(Run::default(), order.len())?;
        let mut start = 0;
        for &state in order {
            let len = lens[state.index()];
            start += u32::from(len >= u32::from(LONG));
            runs[state.index()] = Run { start, short_len: len.min(u32::from(LONG)) as u8 };
            start += len;
        }

        // Breadth first, so that a run's rest, the run of a shorter pattern, is there to copy.
        let mut patterns = memory::filled(0, total)?;
        for state in automaton.states() {
            let Some(owner) = automaton.first_output(state) else { continue };
            if owner != state {
                runs[state.index()] = runs[owner.index()];
                continue;
            }
            let (start, len) = (runs[state.index()].start as usize, lens[state.index()]);
            if len >= u32::from(LONG) {
                patterns[start - 1] = len;
            }
            patterns[start] = automaton.own_pattern(state);
            if let Some(shorter) = automaton.second_output(state) {
                let rest = runs[shorter.index()].start as usize;
                patterns.copy_within(rest..rest + len as usize - 1, start + 1);
            }
        }
        Ok((Self { patterns }, runs))
    }

    /// How many patterns a run has. `start` is asked for only if the run is very long.
    #[inline(always)]
    pub fn len(&self, short_len: u8, start: impl FnOnce() -> u32) -> usize {
        match short_len {
            LONG => self.patterns[start() as usize - 1] as usize,
            len => usize::from(len),
        }
    }

    #[inline(always)]
    pub fn patterns(&self, run: Run) -> &[u32] {
        &self.patterns[run.start as usize..][..self.len(run.short_len, || run.start)]
    }

    /// The run's first [`COPY_WIDTH`] patterns; past its end, whatever follows it.
    #[inline(always)]
    pub fn padded(&self, run: Run) -> &[u32; COPY_WIDTH] {
        self.patterns[run.start as usize..].first_chunk().expect("the array is padded")
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.patterns)
    }
}
