//! The full transition table: one load a byte, for dictionaries whose table fits in cache.

use super::symbols::ByteSymbols;
use super::transitions::Transitions;
use crate::array::Array;
use crate::construction::Graph;
use crate::error::Error;
use crate::memory;

/// States are 16 bits wide.
pub(super) const MAX_STATES: usize = 1 << 16;

#[derive(Clone, Debug)]
pub(super) struct Dfa {
    /// A column for each symbol, a state's entry in each. Stored by column, the hot entries
    /// (shallow states, common bytes) are neighbours, and a state needs no multiplying.
    /// Invariant: every entry is a state, and every column is whole.
    next: Array<u16>,
    /// Where each byte's column starts.
    column: [u32; 256],
    /// States after this one have outputs, so that one vector comparison tests many.
    last_without_output: u16,
    outputs: Vec<u32>,
}

impl Dfa {
    /// The graph has [`MAX_STATES`] at most. Also returns the table's number for each state.
    pub fn new(
        graph: &Graph<u8>,
        symbols: &ByteSymbols,
        outputs: &[u32],
    ) -> Result<(Self, Array<u32>), Error> {
        let count = graph.len();
        assert!(count <= MAX_STATES && outputs[0] == 0);
        let mut order = memory::with_capacity(count)?;
        order.extend((0..count).filter(|&state| outputs[state] == 0));
        let last_without_output = (order.len() - 1) as u16;
        order.extend((0..count).filter(|&state| outputs[state] != 0));
        let mut numbers = Array::zeroed(count)?;
        order.iter().zip(0..).for_each(|(&state, number)| numbers[state] = number);

        let column = symbols.of.map(|symbol| u32::from(symbol) * count as u32);
        let mut next = Array::zeroed(symbols.count * count)?;
        let mut failures = memory::with_capacity(count)?;
        for state in 0..count {
            for child in graph.children(state) {
                let entry = column[usize::from(graph.labels()[child])] + numbers[state];
                next[entry as usize] = numbers[child] as u16;
            }
            failures.push((numbers[state] as u16, numbers[graph.failure(state)] as u16));
        }
        // No edge enters the root, so 0 records a missing edge. Breadth first, the failure
        // state's entry is final by the time it is copied.
        for column in next.chunks_exact_mut(count) {
            for &(state, failure) in &failures {
                let (own, inherited) = (column[usize::from(state)], column[usize::from(failure)]);
                column[usize::from(state)] = if own == 0 { inherited } else { own };
            }
        }
        let outputs = memory::collect(order.iter().map(|&state| outputs[state]))?;
        Ok((Self { next, column, last_without_output, outputs }, numbers))
    }

    pub fn heap_bytes(&self) -> usize {
        self.next.heap_bytes() + memory::heap_bytes(&self.outputs)
    }
}

// SAFETY: `new` numbers the states with no output first, and the root is the first of those.
unsafe impl Transitions for Dfa {
    type Input = u8;
    /// An index into `next`.
    type PendingStep = usize;
    type Record = u16;

    const LANES: usize = 8;
    const LANE_LEN: usize = 480;

    #[inline(always)]
    unsafe fn begin_step(&self, state: u32, byte: u8) -> usize {
        self.column[usize::from(byte)] as usize + state as usize
    }

    #[inline(always)]
    unsafe fn finish_step(&self, pending: usize) -> u32 {
        // SAFETY: `begin_step` added a state to the start of a column, and `new` gave each column
        // an entry for each state.
        u32::from(unsafe { *self.next.get_unchecked(pending) })
    }

    #[inline(always)]
    unsafe fn record(&self, state: u32) -> u16 {
        state as u16
    }

    #[inline(always)]
    fn has_output(&self, record: u16) -> bool {
        record > self.last_without_output
    }

    #[inline(always)]
    fn output(&self, record: u16) -> u32 {
        self.outputs[usize::from(record)]
    }
}
