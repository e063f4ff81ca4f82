//! The Knuth-Morris-Pratt matcher.

use super::search::{Event, Search, checked_copy};
use crate::{Error, memory};

/// Never moves back in the text: at most 2n comparisons, after O(m) preprocessing.
///
/// ```
/// use pmatch::classic::{KnuthMorrisPratt, Search};
///
/// let kmp = KnuthMorrisPratt::new(b"ababaca")?;
/// assert_eq!(kmp.prefix_function(), [0, 0, 1, 2, 3, 0, 1]);
/// assert_eq!(kmp.shifts(b"abababacaba"), [2]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct KnuthMorrisPratt {
    pattern: Vec<u8>,
    pi: Vec<usize>,
}

impl KnuthMorrisPratt {
    /// Computes the prefix function of `pattern`, which must not be empty.
    pub fn new(pattern: &[u8]) -> Result<Self, Error> {
        Ok(Self { pattern: checked_copy(pattern)?, pi: prefix_function(pattern)? })
    }

    /// π: entry `q - 1` is the length of the longest border of the pattern's first `q` bytes.
    ///
    /// A border of a string is a proper prefix of it that is also a suffix.
    pub fn prefix_function(&self) -> &[usize] {
        &self.pi
    }
}

pub(super) fn prefix_function(pattern: &[u8]) -> Result<Vec<usize>, Error> {
    let mut pi = memory::filled(0, pattern.len())?;
    let mut border = 0;
    for (index, &byte) in pattern.iter().enumerate().skip(1) {
        while border > 0 && pattern[border] != byte {
            border = pi[border - 1];
        }
        if pattern[border] == byte {
            border += 1;
        }
        pi[index] = border;
    }
    Ok(pi)
}

impl Search for KnuthMorrisPratt {
    fn search(&self, text: &[u8], mut observer: impl FnMut(Event)) {
        let m = self.pattern.len();
        let mut matched = 0;
        for (at, &byte) in text.iter().enumerate() {
            // The usual `while` and then `if` would make the last comparison twice.
            loop {
                let equal = self.pattern[matched] == byte;
                observer(Event::Compare { at, index: matched, equal });
                if equal {
                    matched += 1;
                    break;
                }
                if matched == 0 {
                    break;
                }
                observer(Event::FallBack { from: matched, to: self.pi[matched - 1] });
                matched = self.pi[matched - 1];
            }
            if matched == m {
                observer(Event::Match { pattern: 0, shift: at + 1 - m });
                matched = self.pi[m - 1];
                observer(Event::FallBack { from: m, to: matched });
            }
        }
    }

    fn table_size(&self) -> usize {
        size_of_val(self.pi.as_slice())
    }
}
