//! The automaton of large dictionaries: a double array, about 17 bytes a state.
//!
//! Each state has a `base` of its own, and its edge for class `c` is the cell at `base + c`, if
//! that cell's `check` is `c`. A cell is the whole target state, so a step needs no other load.
//!
//! The states that most others fail to are *dense*: they have a cell for every class, with
//! failures resolved. A state that fails to a dense one names that row, and its step is a choice
//! between two addresses, with no branch to mispredict. So lanes overlap their cache misses.
//! Only a miss in a state that fails to a sparse one walks the failure links.

use std::hint::select_unpredictable;

use super::classes::ByteClasses;
use super::outputs::Outputs;
use super::packing::{Packer, vacant_check};
use super::{Table, pending_lens};
use crate::automaton::{Automaton, StateId};
use crate::{Error, memory};

/// Dense rows start on multiples of this, which lets 16 bits name one.
const ROW_UNIT: usize = 8;
const MAX_DENSE_CELLS: usize = ROW_UNIT << 16;

/// The first row belongs to no state. Its cells have this base, which says "follow the links".
const DETOUR: u32 = 0;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(8))]
pub(super) struct Cell {
    base: u32,
    /// The dense row to use when the state has no edge, in [`ROW_UNIT`]s.
    fallback: u16,
    check: u8,
    short_len: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Compact {
    /// Invariant: in every cell, `base` and `fallback` leave room for all classes after them.
    cells: Vec<Cell>,
    classes: ByteClasses,
    root: Cell,
    /// By base, as are the next two: the base of the nearest failure state that has edges.
    failure: Vec<u32>,
    run_start: Vec<u32>,
    pending: Vec<u8>,
    outputs: Outputs,
}

impl Compact {
    /// Also returns the cell for each of the automaton's states.
    pub fn new(automaton: &Automaton, classes: &ByteClasses) -> Result<(Self, Vec<Cell>), Error> {
        let row_len = classes.count().next_multiple_of(ROW_UNIT);
        let dense = dense_states(automaton, row_len)?;
        let dense_end = (dense.len() + 1) * row_len;
        let order = automaton.depth_first()?;
        let (bases, len) = place(automaton, classes, &order, &dense, row_len)?;
        let (outputs, runs) = Outputs::new(automaton, &order)?;
        drop(order);

        let mut table = Self {
            cells: memory::collect(
                (0..len).map(|at| Cell { check: vacant_check(at), ..Cell::default() }),
            )?,
            classes: classes.clone(),
            root: Cell::default(),
            failure: memory::filled(0, len)?,
            run_start: memory::filled(0, len)?,
            pending: memory::filled(0, len)?,
            outputs,
        };
        let pending = pending_lens(automaton)?;
        let mut states = memory::with_capacity(bases.len())?;
        for state in automaton.states() {
            let (base, run) = (bases[state.index()], runs[state.index()]);
            let parent = automaton.failure(state).unwrap_or(StateId::ROOT);
            let mut failure = bases[parent.index()] as usize;
            if failure >= dense_end && automaton.edges(parent).len() == 0 {
                failure = table.failure[failure] as usize;
            }
            table.failure[base as usize] = failure as u32;
            table.run_start[base as usize] = run.start;
            table.pending[base as usize] = pending[state.index()];
            let fallback = if failure < dense_end { (failure / ROW_UNIT) as u16 } else { 0 };
            states.push(Cell { base, fallback, check: 0, short_len: run.short_len });
        }
        table.root = states[0];
        table.write_edges(automaton, &states, dense_end);
        Ok((table, states))
    }

    fn write_edges(&mut self, automaton: &Automaton, states: &[Cell], dense_end: usize) {
        let count = self.classes.count();
        for class in 0..count {
            let to_root = Cell { check: class as u8, ..self.root };
            let detour = Cell { base: DETOUR, ..to_root };
            self.cells[class] = if Some(class) == self.classes.unused() { to_root } else { detour };
            self.cells[self.root.base as usize + class] = to_root;
        }
        for state in automaton.states() {
            let base = states[state.index()].base as usize;
            if base < dense_end {
                let inherited = self.failure[base] as usize;
                self.cells.copy_within(inherited..inherited + count, base);
            }
            for (label, to) in automaton.edges(state) {
                let class = self.classes.of(label);
                self.cells[base + class] = Cell { check: class as u8, ..states[to.index()] };
            }
        }
    }

    /// Ends at a dense state at the latest, and the root is one.
    #[cold]
    fn follow_failures(&self, mut base: u32, class: usize) -> Cell {
        loop {
            base = self.failure[base as usize];
            let cell = self.cells[base as usize + class];
            if usize::from(cell.check) == class {
                return cell;
            }
        }
    }
}

/// The states with the most others above them on failure chains, as many as the budget allows.
///
/// That takes the patterns as a sample of the text. A failure state outweighs each state that
/// fails to it, so a dense state's failure is dense too.
fn dense_states(automaton: &Automaton, row_len: usize) -> Result<Vec<StateId>, Error> {
    let count = automaton.states().len();
    let rows = (count.min(MAX_DENSE_CELLS - row_len) / row_len).max(1);
    let mut weight = memory::filled(1_u32, count)?;
    for state in automaton.states().rev() {
        if let Some(failure) = automaton.failure(state) {
            weight[failure.index()] += weight[state.index()];
        }
    }
    let mut dense = memory::with_capacity(count)?;
    dense.push(StateId::ROOT);
    dense.extend(automaton.states().skip(1).filter(|state| weight[state.index()] > 1));
    if dense.len() > rows {
        dense.select_nth_unstable_by_key(rows, |state| std::cmp::Reverse(weight[state.index()]));
        dense.truncate(rows);
    }
    dense.sort_unstable();
    memory::collect(dense.into_iter())
}

/// Each state's base, and the number of cells. Depth first, a word's cells are neighbours.
fn place(
    automaton: &Automaton,
    classes: &ByteClasses,
    depth_first: &[StateId],
    dense: &[StateId],
    row_len: usize,
) -> Result<(Vec<u32>, usize), Error> {
    let mut bases = memory::filled(DETOUR, depth_first.len())?;
    for (row, state) in dense.iter().enumerate() {
        bases[state.index()] = ((row + 1) * row_len) as u32;
    }
    let mut packer = Packer::new((dense.len() + 1) * row_len);
    for &state in depth_first {
        if bases[state.index()] == DETOUR {
            let edges = automaton.edges(state).map(|(label, _)| classes.of(label));
            bases[state.index()] = packer.place(edges)?;
        }
    }
    let last = bases.iter().copied().max().unwrap_or(0);
    Ok((bases, last as usize + row_len))
}

impl Table for Compact {
    type State = Cell;

    const LANES: usize = 16;
    const LANE_LEN: usize = 136;

    fn root(&self) -> Cell {
        self.root
    }

    #[inline(always)]
    unsafe fn next(&self, state: Cell, byte: u8) -> Cell {
        let class = self.classes.of(byte);
        // SAFETY: the caller gives one of our cells, and those leave room for every class.
        let next = unsafe {
            let column = self.cells.as_ptr().add(class);
            let (own, dense) = (state.base as usize, usize::from(state.fallback) * ROW_UNIT);
            *column.add(select_unpredictable((*column.add(own)).check == class as u8, own, dense))
        };
        if next.base == DETOUR { self.follow_failures(state.base, class) } else { next }
    }

    #[inline(always)]
    fn key(state: Cell) -> usize {
        state.base as usize
    }

    #[inline(always)]
    fn has_output(&self, state: Cell) -> bool {
        state.short_len != 0
    }

    #[inline(always)]
    fn short_len(&self, state: Cell) -> u8 {
        state.short_len
    }

    #[inline(always)]
    fn run_start(&self, state: Cell) -> u32 {
        self.run_start[state.base as usize]
    }

    fn outputs(&self) -> &Outputs {
        &self.outputs
    }

    fn pending(&self) -> &[u8] {
        &self.pending
    }

    fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.cells)
            + memory::heap_bytes(&self.failure)
            + memory::heap_bytes(&self.run_start)
            + memory::heap_bytes(&self.pending)
            + self.outputs.heap_bytes()
    }
}
