//! Finds each sparse state a base in the double array, testing 64 bases at a time.

use crate::Error;

/// How many words back from the newest cell a search starts. This keeps placing linear and a
/// state near its parent, and gives up the few gaps that are left further back.
const WINDOW: usize = 8;

/// A state's cells lie within this many words of its base's word.
const REACH: usize = 256 / 64 + 1;

/// The `check` for the cell at `position` if it stays vacant. Only a base that is 255 modulo 256
/// would take it for its own, and no state gets such a base.
pub(super) fn vacant_check(position: usize) -> u8 {
    (position + 1) as u8
}

pub(super) struct Packer {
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
    pub fn new(start: usize) -> Self {
        Self { words: Vec::new(), first_word: start.div_ceil(64), newest: 0 }
    }

    /// Takes a base that no other state has, and its cell for each of `classes`.
    pub fn place(&mut self, classes: impl Iterator<Item = usize> + Clone) -> Result<u32, Error> {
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
        u32::try_from(self.first_word * 64 + base).map_err(|_| Error::TooManyStates)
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
