//! Where each state goes in the double array: dense rows first, then the sparse states interlocked.

use std::cmp::Reverse;

use crate::array::Array;
use crate::construction::{Graph, Label};
use crate::error::Error;
use crate::memory;

/// Dense rows get a cell for every few states, within these bounds. More measured no faster.
const STATES_PER_DENSE_CELL: usize = 6;
const DENSE_CELLS: (usize, usize) = (32 << 10, 128 << 10);

/// A search for a base starts so many words before the highest base of a state with about as many
/// edges. This keeps placing linear and a state near its parent, and gives up the few gaps that are
/// left further back.
const LOOK_BACK: usize = 4;

pub(super) struct Layout {
    /// By state: 0 for a leaf, and otherwise one more than a base that no other state has.
    bases: Array<u32>,
    dense_end: usize,
    /// The number of cells, which leaves a whole row after each base.
    pub len: usize,
}

impl Layout {
    /// `symbol_of` a state is less than `row_len`. The root gets base 0.
    pub fn new<L: Label>(
        graph: &Graph<L>,
        row_len: usize,
        symbol_of: impl Fn(usize) -> usize,
        max_len: usize,
    ) -> Result<Self, Error> {
        let dense_cells = (graph.len() / STATES_PER_DENSE_CELL).clamp(DENSE_CELLS.0, DENSE_CELLS.1);
        let dense = dense_states(graph, (dense_cells / row_len).max(1))?;
        let order = graph.depth_first()?;
        let mut bases = Array::zeroed(graph.len())?;
        for (row, &state) in dense.iter().enumerate() {
            bases[state as usize] = (row * row_len + 1) as u32;
        }
        let dense_end = dense.len() * row_len;
        let (mut packer, mut len) = (Packer::new(dense_end, row_len), dense_end);
        let mut symbols = memory::with_capacity(row_len)?;
        // Depth first, the cells along a word are neighbours.
        for state in order.iter().map(|&state| state as usize) {
            if bases[state] == 0 && !graph.children(state).is_empty() {
                symbols.clear();
                symbols.extend(graph.children(state).map(&symbol_of));
                let base = packer.place(&symbols)?;
                len = len.max(base + row_len);
                if len > max_len {
                    return Err(Error::TooManyStates);
                }
                bases[state] = base as u32 + 1;
            }
        }
        Ok(Self { bases, dense_end, len })
    }

    /// `None` for a leaf, unless it is dense.
    #[inline(always)]
    pub fn base(&self, state: usize) -> Option<usize> {
        (self.bases[state] as usize).checked_sub(1)
    }

    pub fn is_dense(&self, base: usize) -> bool {
        base < self.dense_end
    }
}

/// The root, and up to `rows` states in all that are on the most failure chains.
///
/// That takes the patterns as a sample of the text. A failure state outweighs each state that
/// fails to it, so a dense state's failure is dense too.
fn dense_states<L: Label>(graph: &Graph<L>, rows: usize) -> Result<Vec<u32>, Error> {
    let mut weight = Array::<u32>::zeroed(graph.len())?;
    for state in (1..graph.len()).rev() {
        weight[graph.failure(state)] += weight[state] + 1;
    }
    heaviest(&weight, rows)
}

/// State 0, and those with the most weight up to `rows` in all. It is compiled once for all labels.
fn heaviest(weight: &[u32], rows: usize) -> Result<Vec<u32>, Error> {
    let mut dense = memory::filled(0, 1)?;
    for state in (1..weight.len()).filter(|&state| weight[state] > 0) {
        memory::push(&mut dense, state as u32)?;
    }
    if dense.len() > rows {
        dense.select_nth_unstable_by_key(rows, |&state| Reverse(weight[state as usize]));
        dense.truncate(rows);
    }
    dense.sort_unstable();
    Ok(dense)
}

/// Finds each sparse state a base, testing 64 at a time.
struct Packer {
    /// A bit for each position, from word `first_word` on.
    words: Vec<Word>,
    first_word: usize,
    /// A state's cells lie within this many words of its base's word.
    reach: usize,
    /// By the logarithm of a state's edges: the index in `words` of the highest base so far. States
    /// with many edges go where most cells are free, and those with few fill the gaps that they
    /// leave.
    fronts: [usize; u16::BITS as usize + 1],
}

#[derive(Clone, Copy)]
struct Word {
    free_bases: u64,
    free_cells: u64,
}

impl Packer {
    /// Positions before `start` are taken.
    fn new(start: usize, row_len: usize) -> Self {
        let (first_word, reach) = (start.div_ceil(64), row_len / 64 + 2);
        Self { words: Vec::new(), first_word, reach, fronts: Default::default() }
    }

    /// Takes a base that no other state has, and its cell for each of `symbols`.
    fn place(&mut self, symbols: &[usize]) -> Result<usize, Error> {
        let kind = symbols.len().next_power_of_two().ilog2() as usize;
        let mut word = self.fronts[kind].saturating_sub(LOOK_BACK);
        let base = loop {
            while self.words.len() <= word + self.reach {
                memory::push(&mut self.words, Word { free_bases: u64::MAX, free_cells: u64::MAX })?;
            }
            let mut fits = self.words[word].free_bases;
            for symbol in symbols {
                fits &= self.free_cells_from(word * 64 + symbol);
                if fits == 0 {
                    break;
                }
            }
            if fits != 0 {
                break word * 64 + fits.trailing_zeros() as usize;
            }
            word += 1;
        };
        self.fronts[kind] = self.fronts[kind].max(word);
        self.words[word].free_bases &= !(1 << (base % 64));
        for cell in symbols.iter().map(|symbol| base + symbol) {
            self.words[cell / 64].free_cells &= !(1 << (cell % 64));
        }
        Ok(self.first_word * 64 + base)
    }

    #[inline(always)]
    fn free_cells_from(&self, position: usize) -> u64 {
        let (low, high) = (self.words[position / 64], self.words[position / 64 + 1]);
        ((u128::from(high.free_cells) << 64 | u128::from(low.free_cells)) >> (position % 64)) as u64
    }
}
