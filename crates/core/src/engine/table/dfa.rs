//! The full transition table: one load a byte, for dictionaries whose table fits in cache.

use super::classes::ByteClasses;
use super::outputs::{Output, Runs};
use super::{Names, Table, pending_lens};
use crate::automaton::Automaton;
use crate::{Error, memory};

/// States are 16 bits wide.
pub(super) const MAX_STATES: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Dfa {
    /// A column for each byte class, a state's entry in each. Stored by column, the hot entries
    /// (shallow states, common bytes) are neighbours, and a state needs no multiplying.
    /// Invariant: every entry is a state, and every column is whole.
    next: Vec<u16>,
    /// Where each byte's column starts.
    column: [u32; 256],
    /// States after this one have outputs, so that one vector comparison tests many.
    last_quiet: u16,
    outputs: Vec<Output>,
    pending: Vec<u8>,
    runs: Runs,
}

impl Dfa {
    /// The automaton has [`MAX_STATES`] at most.
    pub fn new(automaton: &Automaton, classes: &ByteClasses) -> Result<(Self, Names<u16>), Error> {
        let count = automaton.states().len();
        assert!(count <= MAX_STATES);
        let is_quiet = |state: &_| automaton.first_output(*state).is_none();
        let mut order = memory::with_capacity(count)?;
        order.extend(automaton.states().filter(is_quiet));
        let last_quiet = (order.len() - 1) as u16;
        order.extend(automaton.states().filter(|state| !is_quiet(state)));
        let mut renamed = memory::filled(0_u16, count)?;
        for (name, state) in order.iter().enumerate() {
            renamed[state.index()] = name as u16;
        }

        let column = std::array::from_fn(|byte| (classes.of(byte as u8) * count) as u32);
        let mut next = memory::filled(0_u16, classes.count() * count)?;
        let mut failures = memory::with_capacity(count)?;
        for state in automaton.states() {
            let from = usize::from(renamed[state.index()]);
            for (label, to) in automaton.edges(state) {
                next[column[usize::from(label)] as usize + from] = renamed[to.index()];
            }
            failures.extend(automaton.failure(state).map(|to| (from, renamed[to.index()])));
        }
        // No edge enters the root, so 0 marks a missing edge. Breadth first, the failure
        // state's entry is final by the time it is copied.
        for column in next.chunks_exact_mut(count) {
            for &(state, failure) in &failures {
                let (own, inherited) = (column[state], column[usize::from(failure)]);
                column[state] = if own == 0 { inherited } else { own };
            }
        }

        let (runs, outputs) = Runs::new(automaton)?;
        let pending = pending_lens(automaton)?;
        let outputs = memory::collect(order.iter().map(|state| outputs[state.index()]))?;
        let pending = memory::collect(order.iter().map(|state| pending[state.index()]))?;
        Ok((
            Self { next, column, last_quiet, outputs, pending, runs },
            Names { states: renamed, ids: order },
        ))
    }
}

// SAFETY: 0 is a state, and `outputs` were made together with `runs`.
unsafe impl Table for Dfa {
    type State = u16;
    /// An index into `next`.
    type Aim = usize;

    const LANES: usize = 8;
    const LANE_LEN: usize = 480;

    fn root(&self) -> u16 {
        0
    }

    #[inline(always)]
    unsafe fn aim(&self, state: u16, byte: u8) -> usize {
        self.column[usize::from(byte)] as usize + usize::from(state)
    }

    #[inline(always)]
    unsafe fn land(&self, aim: usize) -> u16 {
        // SAFETY: each column has an entry for each state.
        unsafe { *self.next.get_unchecked(aim) }
    }

    fn slot(state: u16) -> usize {
        usize::from(state)
    }

    #[inline(always)]
    unsafe fn output(&self, state: u16) -> Output {
        // SAFETY: there is an entry for each state, and the caller gives a state.
        unsafe { *self.outputs.get_unchecked(usize::from(state)) }
    }

    #[inline(always)]
    fn has_output(&self, state: u16) -> bool {
        state > self.last_quiet
    }

    fn runs(&self) -> &Runs {
        &self.runs
    }

    fn pending(&self, state: u16) -> u8 {
        self.pending[usize::from(state)]
    }

    fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.next)
            + memory::heap_bytes(&self.outputs)
            + memory::heap_bytes(&self.pending)
            + self.runs.heap_bytes()
    }
}
