//! The string-matching automaton.

use super::search::{Event, Search, checked_copy};
use crate::{Error, memory};

/// One table look-up for each byte of the text, after O(256 m) preprocessing.
///
/// The states are `0..=m`. In state `q`, the longest prefix of the pattern that ends the text
/// read so far has `q` bytes.
///
/// ```
/// use pmatch::classic::{FiniteAutomaton, Search};
///
/// let automaton = FiniteAutomaton::new(b"ababaca")?;
/// assert_eq!(automaton.delta(5, b'b'), 4);
/// assert_eq!(automaton.shifts(b"abababacaba"), [2]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct FiniteAutomaton {
    delta: Vec<[u32; 256]>,
}

impl FiniteAutomaton {
    /// Builds the transition function for `pattern`, which must not be empty.
    pub fn new(pattern: &[u8]) -> Result<Self, Error> {
        let pattern = checked_copy(pattern)?;
        let mut delta = memory::filled([0; 256], pattern.len() + 1)?;
        // The state reached on `pattern[1..state]`. Off the pattern, `state` behaves as it does.
        let mut shadow = 0;
        for (state, &byte) in pattern.iter().enumerate() {
            let byte = usize::from(byte);
            shadow = delta[shadow][byte] as usize;
            delta[state][byte] = state as u32 + 1;
            delta[state + 1] = delta[shadow];
        }
        Ok(Self { delta })
    }

    /// The transition function δ.
    ///
    /// # Panics
    /// If `state` is greater than the pattern's length.
    #[inline]
    pub fn delta(&self, state: usize, byte: u8) -> usize {
        self.delta[state][usize::from(byte)] as usize
    }
}

impl Search for FiniteAutomaton {
    fn search(&self, text: &[u8], mut observer: impl FnMut(Event)) {
        let m = self.delta.len() - 1;
        let mut state = 0;
        for (at, &byte) in text.iter().enumerate() {
            let next = self.delta(state, byte);
            observer(Event::Transition { at, from: state, to: next });
            state = next;
            if state == m {
                observer(Event::Match { pattern: 0, shift: at + 1 - m });
            }
        }
    }

    fn table_size(&self) -> usize {
        size_of_val(self.delta.as_slice())
    }
}
