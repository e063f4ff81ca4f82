//! The patterns' bytes, held once. Every engine refers to a pattern by its index here.

use crate::automaton::{MAX_PATTERNS, MAX_STATES};
use crate::{Error, memory};

/// Every pattern as it was added, repeated ones included.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    bytes: Vec<u8>,
    ends: Vec<usize>,
}

impl Dictionary {
    pub fn push(&mut self, pattern: &[u8]) -> Result<(), Error> {
        match pattern.len() {
            0 => return Err(Error::EmptyPattern { index: self.len() }),
            MAX_STATES.. => return Err(Error::TooManyStates),
            _ if self.len() == MAX_PATTERNS => return Err(Error::TooManyPatterns),
            _ => {}
        }
        self.bytes.try_reserve(pattern.len())?;
        self.ends.try_reserve(1)?;
        self.bytes.extend_from_slice(pattern);
        self.ends.push(self.bytes.len());
        Ok(())
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn pattern(&self, index: usize) -> &[u8] {
        &self.bytes[index.checked_sub(1).map_or(0, |before| self.ends[before])..self.ends[index]]
    }

    pub fn patterns(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        (0..self.len()).map(|index| self.pattern(index))
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.bytes) + memory::heap_bytes(&self.ends)
    }
}
