//! The automaton of large dictionaries: a double array, 12 bytes a cell.
//!
//! Each state with edges has a base of its own, and its edge for symbol `s` is the cell at
//! `base + s`, if that cell's check is `s`. A cell holds all that the scan needs of the edge's
//! target, and its index serves as that state. A leaf borrows the base and link of its failure.
//!
//! The states that most others fail to are *dense*: they have a cell for every symbol, with
//! failures resolved. A state that fails to a dense one links to that row, and its step is a choice
//! between two indexes, with no branch to mispredict. So lanes overlap their cache misses.
//! Only a miss in a state that fails to a sparse one walks the failure links.
//!
//! Rows of thousands of characters are too long for many to be dense. There a state may also link
//! to a sparse row that fails to the root, and a step is a choice between three.

use std::hint::select_unpredictable;

use super::chars::CharSymbols;
use super::layout::Layout;
use super::symbols::{ByteSymbols, OTHER};
use super::transitions::Transitions;
use crate::array::{Array, Zeroable};
use crate::construction::{Graph, Label};
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::error::Error;

/// What a table reads, and how that divides a cell's bits.
///
/// # Safety
/// `symbol` gives less than `count` for the inputs that the table is made for.
pub(super) unsafe trait Alphabet {
    type Label: Label;
    type Input: Copy;

    /// The width of a cell's index. A link has one bit more, and a check the rest.
    const INDEX_BITS: u32;
    /// Whether a link may be the base of a sparse row that fails to the root.
    const LINKS_TO_SPARSE_ROWS: bool;

    fn count(&self) -> usize;
    fn of_label(&self, label: Self::Label) -> u16;
    fn symbol(&self, input: Self::Input) -> u16;
}

// SAFETY: `ByteSymbols::new` and `cache::read` give each of the 256 bytes a symbol below `count`.
unsafe impl Alphabet for ByteSymbols {
    type Label = u8;
    type Input = u8;

    const INDEX_BITS: u32 = 27;
    const LINKS_TO_SPARSE_ROWS: bool = false;

    fn count(&self) -> usize {
        self.count
    }

    fn of_label(&self, label: u8) -> u16 {
        self.symbol(label)
    }

    #[inline(always)]
    fn symbol(&self, byte: u8) -> u16 {
        self.of[usize::from(byte)]
    }
}

// SAFETY: the inputs are the symbols that `CharSymbols` decodes, which its `new` and `cache::read`
// keep below `count`.
unsafe impl Alphabet for CharSymbols {
    type Label = char;
    type Input = u16;

    const INDEX_BITS: u32 = 23;
    const LINKS_TO_SPARSE_ROWS: bool = true;

    fn count(&self) -> usize {
        self.count
    }

    fn of_label(&self, label: char) -> u16 {
        self.of(label as usize)
    }

    #[inline(always)]
    fn symbol(&self, symbol: u16) -> u16 {
        symbol
    }
}

/// A vacant cell is zero. Its check is [`OTHER`], for which no state but the root has an edge.
#[derive(Clone, Copy)]
#[repr(C, packed(4))]
pub(super) struct Cell {
    /// From the lowest bit: the base, the check and the link. The link is the base of a row,
    /// or [`Compact::SPARSE`] plus the failure state.
    pub fields: u64,
    pub output: u32,
}

// SAFETY: it is two integers, aligned to 4.
unsafe impl Zeroable for Cell {}

/// The two cells that a step chooses between.
#[derive(Clone, Copy, Default)]
pub(super) struct PendingStep {
    own: u32,
    linked: u32,
    symbol: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Compact<A> {
    /// Invariant: as [`Compact::from_parts`] checks it. Cell 0 is the root.
    cells: Array<Cell>,
    alphabet: A,
    /// No chain of failure links is longer.
    depth: usize,
}

impl<A: Alphabet> Compact<A> {
    const SPARSE: u32 = 1 << A::INDEX_BITS;
    const LINK_SHIFT: u32 = u64::BITS - 1 - A::INDEX_BITS;
    const CHECK: u64 = (1 << Self::LINK_SHIFT) - Self::SPARSE as u64;

    /// No state is deeper than `depth`. Also returns the table's number for each state.
    pub fn new(
        graph: &Graph<A::Label>,
        alphabet: A,
        outputs: &[u32],
        depth: usize,
    ) -> Result<(Self, Array<u32>), Error> {
        let symbol_of = |state: usize| usize::from(alphabet.of_label(graph.labels()[state]));
        let layout = Layout::new(graph, alphabet.count(), symbol_of, Self::SPARSE as usize)?;
        let mut cells = Array::<Cell>::zeroed(layout.len)?;
        let mut numbers = Array::<u32>::zeroed(graph.len())?;

        // The root's row comes first, so that its cell for `OTHER` is cell 0.
        for (symbol, cell) in cells[..alphabet.count()].iter_mut().enumerate() {
            cell.fields = (symbol as u64) << A::INDEX_BITS;
        }
        for parent in 0..graph.len() {
            let Some(base) = layout.base(parent) else { continue };
            if layout.is_dense(base) {
                let inherited = layout.base(graph.failure(parent)).expect("it is dense too");
                cells.copy_within(inherited..inherited + alphabet.count(), base);
            }
            if let Some(later) = layout.base((parent + LOOKAHEAD).min(graph.len() - 1)) {
                prefetch(&cells[later]);
            }
            for state in graph.children(parent) {
                if state + 2 * LOOKAHEAD < graph.len() {
                    prefetch(&numbers[graph.failure(state + 2 * LOOKAHEAD)]);
                    prefetch(&cells[numbers[graph.failure(state + LOOKAHEAD)] as usize]);
                }
                let failure = numbers[graph.failure(state)];
                let inherited = cells[failure as usize].fields & !Self::CHECK;
                let row = Self::base(inherited);
                let is_near_root = A::LINKS_TO_SPARSE_ROWS && Self::link(inherited) == 0;
                let link = if is_near_root || layout.is_dense(row as usize) {
                    row
                } else {
                    Self::SPARSE + failure
                };
                let own = |base| base as u64 | u64::from(link) << Self::LINK_SHIFT;
                let (fields, symbol) =
                    (layout.base(state).map_or(inherited, own), symbol_of(state));
                let fields = fields | (symbol as u64) << A::INDEX_BITS;
                cells[base + symbol] = Cell { fields, output: outputs[state] };
                numbers[state] = (base + symbol) as u32;
            }
        }
        Ok((Self::from_parts(cells, alphabet, depth).expect("the layout leaves room"), numbers))
    }

    /// `None` if a step could lead outside `cells`, or cell 0 is not the root with no output. So
    /// every base, and every link below `SPARSE`, has a whole row of cells after it.
    pub fn from_parts(cells: Array<Cell>, alphabet: A, depth: usize) -> Option<Self> {
        let last_base = u32::try_from(cells.len().checked_sub(alphabet.count().max(1))?).ok()?;
        let is_sound = |cell: &Cell| {
            let link = Self::link(cell.fields);
            (Self::base(cell.fields) <= last_base)
                & ((link <= last_base) | ((link.wrapping_sub(Self::SPARSE) as usize) < cells.len()))
        };
        let is_root_bare = cells[0].fields == 0 && cells[0].output == 0;
        let are_sound = cells.iter().fold(is_root_bare, |all, cell| all & is_sound(cell));
        (are_sound && cells.len() <= Self::SPARSE as usize).then_some(Self {
            cells,
            alphabet,
            depth,
        })
    }

    pub fn cells(&self) -> &Array<Cell> {
        &self.cells
    }

    pub fn depth(&self) -> usize {
        self.depth
    }

    pub fn alphabet(&self) -> &A {
        &self.alphabet
    }

    #[inline(always)]
    fn base(fields: u64) -> u32 {
        fields as u32 % Self::SPARSE
    }

    #[inline(always)]
    fn link(fields: u64) -> u32 {
        (fields >> Self::LINK_SHIFT) as u32
    }

    #[inline(always)]
    fn is_edge_for(fields: u64, symbol: u32) -> bool {
        ((fields & Self::CHECK) >> A::INDEX_BITS) as u32 == symbol
    }

    /// `linked`, unless that is a cell of a sparse row with no such edge.
    ///
    /// # Safety
    /// `linked` is a cell's index, or else at least `SPARSE`.
    #[inline(always)]
    unsafe fn or_root(&self, linked: u32, symbol: u32) -> u32 {
        if !A::LINKS_TO_SPARSE_ROWS {
            return linked;
        }
        // The root's row has a cell for every symbol, so a link to a state stays as it is.
        let cell = select_unpredictable(linked < Self::SPARSE, linked, symbol);
        // SAFETY: below `SPARSE` the caller promises that `linked` is a cell. `from_parts` saw that
        // there are as many cells as symbols.
        let fields = unsafe { self.cells.get_unchecked(cell as usize) }.fields;
        select_unpredictable(Self::is_edge_for(fields, symbol), linked, symbol)
    }

    /// The state after `symbol`, from a state that has no such edge and this link to a sparse one.
    #[cold]
    #[inline(never)]
    fn follow_failures(&self, mut link: u32, symbol: u32) -> u32 {
        // The bound only matters to cells from a forged file.
        for _ in 0..=self.depth {
            let Some(failure) = link.checked_sub(Self::SPARSE) else {
                // SAFETY: `from_parts` saw that a link below `SPARSE` has a whole row after it.
                return unsafe { self.or_root(link + symbol, symbol) };
            };
            let fields = self.cells[failure as usize].fields;
            let own = Self::base(fields) + symbol;
            if Self::is_edge_for(self.cells[own as usize].fields, symbol) {
                return own;
            }
            link = Self::link(fields);
        }
        0
    }
}

// SAFETY: `from_parts` sees that there is a cell 0.
unsafe impl<A: Alphabet> Transitions for Compact<A> {
    type Input = A::Input;
    type PendingStep = PendingStep;
    /// The output itself.
    type Record = u32;

    const LANES: usize = 32;
    const LANE_LEN: usize = 136;

    #[inline(always)]
    unsafe fn begin_step(&self, state: u32, input: A::Input) -> PendingStep {
        let symbol = u32::from(self.alphabet.symbol(input));
        // SAFETY: the caller promises a state, and a state is the index of a cell.
        let fields = unsafe { self.cells.get_unchecked(state as usize) }.fields;
        // `OTHER` goes straight to cell 0. Looking would cost a cache miss after every word.
        let own = select_unpredictable(symbol == u32::from(OTHER), 0, Self::base(fields) + symbol);
        prefetch(self.cells.as_ptr().wrapping_add(own as usize));
        let linked = Self::link(fields) + symbol;
        if A::LINKS_TO_SPARSE_ROWS {
            prefetch(self.cells.as_ptr().wrapping_add((linked % Self::SPARSE) as usize));
        }
        PendingStep { own, linked, symbol }
    }

    #[inline(always)]
    unsafe fn finish_step(&self, PendingStep { own, linked, symbol }: PendingStep) -> u32 {
        // SAFETY: `begin_step` added a symbol to a base and to a link. `from_parts` saw that each
        // base, and each link below `SPARSE`, has a whole row after it.
        let (fields, linked) = unsafe {
            (self.cells.get_unchecked(own as usize).fields, self.or_root(linked, symbol))
        };
        let next = select_unpredictable(Self::is_edge_for(fields, symbol), own, linked);
        if next < Self::SPARSE { next } else { self.follow_failures(next - symbol, symbol) }
    }

    /// This has branches on purpose: by speculating, the processor goes on past a cache miss.
    #[inline(always)]
    unsafe fn next_alone(&self, state: u32, input: A::Input) -> u32 {
        let symbol = u32::from(self.alphabet.symbol(input));
        if symbol == u32::from(OTHER) {
            return 0;
        }
        // SAFETY: the caller promises that `state` is a cell. `from_parts` saw that each base, and
        // each link below `SPARSE`, has a whole row after it.
        let fields_of = |cell: u32| unsafe { self.cells.get_unchecked(cell as usize) }.fields;
        let fields = fields_of(state);
        let (own, link) = (Self::base(fields) + symbol, Self::link(fields));
        if Self::is_edge_for(fields_of(own), symbol) {
            return own;
        }
        if link >= Self::SPARSE {
            return self.follow_failures(link, symbol);
        }
        if !A::LINKS_TO_SPARSE_ROWS || Self::is_edge_for(fields_of(link + symbol), symbol) {
            link + symbol
        } else {
            symbol
        }
    }

    #[inline(always)]
    unsafe fn record(&self, state: u32) -> u32 {
        // SAFETY: the caller promises a state, and a state is the index of a cell.
        unsafe { self.cells.get_unchecked(state as usize) }.output
    }

    #[inline(always)]
    fn has_output(&self, record: u32) -> bool {
        record != 0
    }

    #[inline(always)]
    fn output(&self, record: u32) -> u32 {
        record
    }
}
