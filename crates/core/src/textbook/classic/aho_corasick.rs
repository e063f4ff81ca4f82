//! The textbook walk of the Aho-Corasick automaton.

use super::search::{Event, Search};
use crate::Error;
use crate::construction::{Automaton, Observer, StateId, Trie};

/// Follows the goto, failure and output functions: at most 2n moves for any number of patterns.
///
/// Its events name states by [`Automaton::number`], as the C library does.
///
/// ```
/// use pmatch::classic::{AhoCorasick, Search};
///
/// let matcher = AhoCorasick::new(["he", "she", "his", "hers"])?;
/// assert_eq!(matcher.shifts(b"ushers"), [1, 2, 2]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct AhoCorasick {
    automaton: Automaton,
}

impl AhoCorasick {
    /// Builds the automaton of `patterns`, none of which may be empty.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::with_observer(patterns, &mut ())
    }

    /// Like [`new`](Self::new), and tells `observer` each step of the construction.
    pub fn with_observer(
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        observer: &mut impl Observer,
    ) -> Result<Self, Error> {
        let mut trie = Trie::new()?;
        for (index, pattern) in patterns.into_iter().enumerate() {
            trie.add(pattern.as_ref(), index, observer)?;
        }
        let automaton = Automaton::new(&trie)?;
        automaton.report_failures(observer);
        Ok(Self { automaton })
    }

    /// The three functions that a search follows.
    pub fn automaton(&self) -> &Automaton {
        &self.automaton
    }
}

impl Search for AhoCorasick {
    fn search(&self, text: &[u8], mut observer: impl FnMut(Event)) {
        let automaton = &self.automaton;
        let number = |state| automaton.number(state) as usize;
        let mut state = StateId::ROOT;
        for (at, &byte) in text.iter().enumerate() {
            let next = loop {
                if let Some(next) = automaton.goto(state, byte) {
                    break next;
                }
                // The root never fails: a byte with no edge leads back to it.
                let Some(failure) = automaton.failure(state) else { break state };
                observer(Event::Failure { at, from: number(state), to: number(failure) });
                state = failure;
            };
            observer(Event::Transition { at, from: number(state), to: number(next) });
            state = next;
            for output in automaton.outputs(state) {
                observer(Event::Match { pattern: output.pattern, shift: at + 1 - output.len });
            }
        }
    }

    fn table_size(&self) -> usize {
        // A state is a label and six 32-bit fields.
        self.automaton.states().len() * (1 + 6 * size_of::<u32>())
    }
}
