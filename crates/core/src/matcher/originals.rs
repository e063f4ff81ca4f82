//! The patterns that rewriting changed, as they were given.

use crate::dictionary::Dictionary;
use crate::{Error, memory};

#[derive(Clone, Debug, Default)]
pub(super) struct Originals {
    /// In order.
    indexes: Vec<u32>,
    patterns: Dictionary,
}

impl Originals {
    /// The dictionary has accepted `index`, so it fits 32 bits.
    #[inline]
    pub fn note(&mut self, index: usize, given: &[u8], rewritten: &[u8]) -> Result<(), Error> {
        if !std::ptr::eq(given, rewritten) && given != rewritten {
            self.indexes.try_reserve(1)?;
            self.patterns.push(given)?;
            self.indexes.push(index as u32);
        }
        Ok(())
    }

    pub fn get(&self, index: usize) -> Option<&[u8]> {
        let at = self.indexes.binary_search(&u32::try_from(index).ok()?).ok()?;
        Some(self.patterns.pattern(at))
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.indexes) + self.patterns.heap_bytes()
    }
}
