//! The automaton of large dictionaries: a double array, 21 bytes a cell.
//!
//! Each state with edges has a base of its own, and its edge for class `c` is the cell at `base + c`, if that
//! cell's `check` is `c`. A cell holds all that the scan needs of the edge's target, and its
//! address serves as that state. A leaf borrows the base of its failure state.
//!
//! The states that most others fail to are *dense*: they have a cell for every class, with
//! failures resolved. A state that fails to a dense one names that row, and its step is a choice
//! between two addresses, with no branch to mispredict. So lanes overlap their cache misses.
//! Only a miss in a state that fails to a sparse one walks the failure links.

use std::hint::select_unpredictable;

use super::classes::ByteClasses;
use super::layout::{Layout, ROW_UNIT, vacant_check};
use super::outputs::{Output, Runs};
use super::{Names, Table, pending_lens};
use crate::automaton::{Automaton, StateId};
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::engine::Tag;
use crate::{Error, memory};

/// Addresses count half cells. The processor scales an index by 8 for free, but not by 16, and
/// this leaves a state's lowest bit to say whether it has outputs.
const SCALE: usize = 2;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(16))]
struct Cell {
    /// As an address.
    base: u32,
    /// With `run` and `count`, the state's [`Output`]. As one field it would be padded.
    longest: Tag,
    run: u32,
    /// The address, in [`ROW_UNIT`]s, of the dense row to use when the state has no edge. Row 0
    /// is no state's, and means that the failure links must be followed.
    fallback: u16,
    check: u8,
    count: u8,
}

/// The two addresses that a step chooses between.
#[derive(Clone, Copy, Default)]
pub(super) struct Aim {
    own: u32,
    dense: u32,
    class: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Compact {
    /// Invariant: in every cell, `base` and `fallback` leave room for all classes after them.
    cells: Vec<Cell>,
    classes: ByteClasses,
    /// By byte: 0 for the unused class, else all ones. No state has an edge for that class, and
    /// looking would cost a cache miss at the end of every word.
    base_mask: [u32; 256],
    /// The root's address, just after row 0's cells for the classes that patterns use. So the
    /// unused class leads straight there.
    root: u32,
    /// By base, as is `pending`: the base of the failure state.
    failure: Vec<u32>,
    pending: Vec<u8>,
    runs: Runs,
}

impl Compact {
    pub fn new(automaton: &Automaton, classes: &ByteClasses) -> Result<(Self, Names<u32>), Error> {
        let root = classes.unused().unwrap_or(classes.count());
        let layout = Layout::new(automaton, classes, root + 1)?;
        let (runs, outputs) = Runs::new(automaton)?;
        let vacant = |at| Cell { check: vacant_check(at), ..Cell::default() };
        let mut table = Self {
            cells: memory::collect((0..layout.len).map(vacant))?,
            classes: classes.clone(),
            base_mask: std::array::from_fn(|byte| {
                if classes.is_unused(byte as u8) { 0 } else { u32::MAX }
            }),
            root: (root * SCALE) as u32,
            failure: memory::filled(0, layout.len)?,
            pending: memory::filled(0, layout.len)?,
            runs,
        };
        let mut cells: Vec<Cell> = memory::with_capacity(outputs.len())?;
        let pending = pending_lens(automaton)?;
        let mut later = automaton.states().skip(LOOKAHEAD);
        for (state, Output { longest, run, count }) in automaton.states().zip(outputs) {
            if let Some(later) = later.next() {
                prefetch(
                    cells.as_ptr().wrapping_add(automaton.failure(later).map_or(0, StateId::index)),
                );
                prefetch(&table.failure[layout.base(later).unwrap_or(0)]);
                prefetch(&table.pending[layout.base(later).unwrap_or(0)]);
            }
            let failure = automaton.failure(state).map(|failure| cells[failure.index()]);
            let (base, fallback) = match (layout.base(state), failure) {
                (None, Some(failure)) => (failure.base, failure.fallback),
                (base, failure) => {
                    let base = base.expect("the root has a row");
                    let failure = failure.map_or(base, |failure| failure.base as usize / SCALE);
                    table.failure[base] = failure as u32;
                    table.pending[base] = pending[state.index()];
                    let row = if layout.is_dense(failure) { failure * SCALE / ROW_UNIT } else { 0 };
                    ((base * SCALE) as u32, row as u16)
                }
            };
            cells.push(Cell { base, longest, run, fallback, check: 0, count });
        }
        let names = table.write_edges(automaton, &layout, &cells)?;
        Ok((table, names))
    }

    /// `cells` has one for each state.
    fn write_edges(
        &mut self,
        automaton: &Automaton,
        layout: &Layout,
        cells: &[Cell],
    ) -> Result<Names<u32>, Error> {
        let (count, root) = (self.classes.count(), cells[0]);
        self.cells[self.root as usize / SCALE] = root;
        for class in 0..count {
            self.cells[root.base as usize / SCALE + class] = Cell { check: class as u8, ..root };
        }
        let mut names = Names {
            states: memory::with_capacity(cells.len())?,
            ids: memory::filled(StateId::ROOT, layout.len)?,
        };
        names.states.push(self.root);
        for state in automaton.states() {
            if let Some(later) = cells.get(state.index() + LOOKAHEAD) {
                prefetch(&self.cells[later.base as usize / SCALE]);
                prefetch(&names.ids[later.base as usize / SCALE]);
            }
            let Some(base) = layout.base(state) else { continue };
            if layout.is_dense(base) {
                let inherited = self.failure[base] as usize;
                self.cells.copy_within(inherited..inherited + count, base);
                names.ids.copy_within(inherited..inherited + count, base);
            }
            for (label, to) in automaton.edges(state) {
                let (class, cell) = (self.classes.of(label), cells[to.index()]);
                self.cells[base + class] = Cell { check: class as u8, ..cell };
                names.ids[base + class] = to;
                names.states.push(((base + class) * SCALE) as u32 + u32::from(cell.count > 0));
            }
        }
        Ok(names)
    }

    /// # Safety
    /// `address` is that of a cell.
    #[inline(always)]
    unsafe fn cell(&self, address: usize) -> &Cell {
        // SAFETY: the caller vouches for the address.
        unsafe { &*self.cells.as_ptr().byte_add(address * (size_of::<Cell>() / SCALE)) }
    }

    /// The address of the edge for `class`, for a state that has none at `own`. Ends at a dense
    /// state at the latest: the root is one.
    #[cold]
    #[inline(never)]
    fn follow_failures(&self, own: u32, class: usize) -> u32 {
        let mut base = own as usize / SCALE - class;
        loop {
            base = self.failure[base] as usize;
            if usize::from(self.cells[base + class].check) == class {
                return ((base + class) * SCALE) as u32;
            }
        }
    }
}

// SAFETY: `root` is the address of a cell, and the cells were made together with `runs`.
unsafe impl Table for Compact {
    type State = u32;
    type Aim = Aim;

    const LANES: usize = 32;
    const LANE_LEN: usize = 136;

    fn root(&self) -> u32 {
        self.root
    }

    #[inline(always)]
    unsafe fn aim(&self, state: u32, byte: u8) -> Aim {
        let class = self.classes.of(byte);
        let column = (SCALE * class) as u32;
        // SAFETY: the caller gives a state.
        let cell = unsafe { self.cell(state as usize & !1) };
        let own = (cell.base & self.base_mask[usize::from(byte)]) + column;
        // SAFETY: a cell leaves room for every class.
        prefetch(unsafe { self.cell(own as usize) });
        Aim { own, dense: u32::from(cell.fallback) * ROW_UNIT as u32 + column, class: class as u8 }
    }

    #[inline(always)]
    unsafe fn land(&self, Aim { own, dense, class }: Aim) -> u32 {
        // SAFETY: both addresses are those of cells, since a cell leaves room for every class.
        unsafe {
            let mut next = select_unpredictable(self.cell(own as usize).check == class, own, dense);
            if next < self.root {
                next = self.follow_failures(own, class.into());
            }
            next + u32::from(self.cell(next as usize).count > 0)
        }
    }

    fn slot(state: u32) -> usize {
        state as usize / SCALE
    }

    #[inline(always)]
    fn has_output(&self, state: u32) -> bool {
        state & 1 == 1
    }

    #[inline(always)]
    unsafe fn output(&self, state: u32) -> Output {
        // SAFETY: the caller gives a state.
        let cell = unsafe { self.cell(state as usize & !1) };
        Output { longest: cell.longest, run: cell.run, count: cell.count }
    }

    fn runs(&self) -> &Runs {
        &self.runs
    }

    fn pending(&self, state: u32) -> u8 {
        self.pending[self.cells[Self::slot(state)].base as usize / SCALE]
    }

    fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.cells)
            + memory::heap_bytes(&self.failure)
            + memory::heap_bytes(&self.pending)
            + self.runs.heap_bytes()
    }
}
