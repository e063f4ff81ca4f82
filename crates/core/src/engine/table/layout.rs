//! Where each state goes in the double array: dense rows first, then the sparse states interlocked.

use std::cmp::Reverse;

use super::classes::ByteClasses;
use crate::automaton::{Automaton, StateId};
use crate::{Error, memory};

/// Dense rows start on multiples of this, which lets 16 bits name one.
pub(super) const ROW_UNIT: usize = 8;

/// Dense rows get a cell for every six states, within these bounds. More measured no faster.
const DENSE_CELLS: (usize, usize) = (32 << 10, ROW_UNIT << 15);

/// Twice an index must fit 32 bits.
const MAX_BASE: usize = 1 << 30;

/// How many words back from the newest cell a search starts. This keeps placing linear and a
/// state near its parent, and gives up the few gaps that are left further back.
const WINDOW: usize = 4;

/// A state's cells lie within this many words of its base's word.
const REACH: usize = 256 / 64 + 1;

/// The `check` for the cell at `position` if it stays vacant. Only a base that is 255 modulo 256
/// would take it for its own, and no state gets such a base.
pub(super) fn vacant_check(position: usize) -> u8 {
    (position + 1) as u8
}

pub(super) struct Layout {
    /// By state: 0 for a leaf, and otherwise one that no other state has.
    bases: Vec<u32>,
    dense_end: usize,
    /// The number of cells, which leaves a whole row after each base.
    pub len: usize,
}

impl Layout {
    /// Rows are at least `width` long, which is no less than the number of classes.
    pub fn new(automaton: &Automaton, classes: &ByteClasses, width: usize) -> Result<Self, Error> {
        let (count, row_len) = (automaton.states().len(), width.next_multiple_of(ROW_UNIT));
        let dense =
            dense_states(automaton, (count / 6).clamp(DENSE_CELLS.0, DENSE_CELLS.1) / row_len - 1)?;
        let mut bases = memory::filled(0, count)?;
        for (row, state) in dense.iter().enumerate() {
            bases[state.index()] = ((row + 1) * row_len) as u32;
        }
        let dense_end = (dense.len() + 1) * row_len;
        let mut packer = Packer::new(dense_end);
        // Depth first, the cells along a word are neighbours.
        for state in automaton.depth_first()? {
            if bases[state.index()] == 0 && automaton.edges(state).len() > 0 {
                bases[state.index()] =
                    packer.place(automaton.edges(state).map(|(label, _)| classes.of(label)))?;
            }
        }
        let len = bases.iter().copied().max().unwrap_or(0) as usize + row_len;
        Ok(Self { bases, dense_end, len })
    }

    /// `None` for a leaf, unless it is dense.
    pub fn base(&self, state: StateId) -> Option<usize> {
        Some(self.bases[state.index()] as usize).filter(|&base| base > 0)
    }

    pub fn is_dense(&self, base: usize) -> bool {
        base < self.dense_end
    }
}

/// The root, and up to `rows` states in all that are on the most failure chains.
///
/// That takes the patterns as a sample of the text. A failure state outweighs each state that
/// fails to it, so a dense state's failure is dense too.
fn dense_states(automaton: &Automaton, rows: usize) -> Result<Vec<StateId>, Error> {
    let mut weight = memory::filled(1_u32, automaton.states().len())?;
    for state in automaton.states().rev() {
        if let Some(failure) = automaton.failure(state) {
            weight[failure.index()] += weight[state.index()];
        }
    }
    let mut dense = memory::with_capacity(weight.len())?;
    dense.push(StateId::ROOT);
    dense.extend(automaton.states().skip(1).filter(|state| weight[state.index()] > 1));
    if dense.len() > rows {
        dense.select_nth_unstable_by_key(rows, |state| Reverse(weight[state.index()]));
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
    /// The index in `words` of the highest base so far.
    newest: usize,
}

#[derive(Clone, Copy)]
struct Word {
    free_bases: u64,
    free_cells: u64,
}

impl Packer {
    /// Positions before `start` are taken.
    fn new(start: usize) -> Self {
        Self { words: Vec::new(), first_word: start.div_ceil(64), newest: 0 }
    }

    /// Takes a base that no other state has, and its cell for each of `classes`.
    fn place(&mut self, classes: impl Iterator<Item = usize> + Clone) -> Result<u32, Error> {
        let mut word = self.newest.saturating_sub(WINDOW);
        let base = loop {
            self.grow_to(word + REACH + 1)?;
            let mut fits = self.words[word].free_bases;
            for class in classes.clone() {
                if fits == 0 {
                    break;
                }
                fits &= self.free_cells_from(word * 64 + class);
            }
            if fits != 0 {
                break word * 64 + fits.trailing_zeros() as usize;
            }
            word += 1;
        };
        self.newest = self.newest.max(word);
        self.words[word].free_bases &= !(1 << (base % 64));
        for cell in classes.map(|class| base + class) {
            self.words[cell / 64].free_cells &= !(1 << (cell % 64));
        }
        let base = self.first_word * 64 + base;
        if base < MAX_BASE { Ok(base as u32) } else { Err(Error::TooManyStates) }
    }

    fn free_cells_from(&self, position: usize) -> u64 {
        let (low, high) = (self.words[position / 64], self.words[position / 64 + 1]);
        ((u128::from(high.free_cells) << 64 | u128::from(low.free_cells)) >> (position % 64)) as u64
    }

    fn grow_to(&mut self, len: usize) -> Result<(), Error> {
        while self.words.len() < len {
            let holds_base_255 = (self.first_word + self.words.len()) % 4 == 3;
            let free_bases = u64::MAX >> u32::from(holds_base_255);
            self.words.try_reserve(1)?;
            self.words.push(Word { free_bases, free_cells: u64::MAX });
        }
        Ok(())
    }
}
