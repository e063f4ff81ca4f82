//! The tuned scan for callers that want to know the automaton's state at each match.

use std::ops::ControlFlow;

use super::{AnyState, Kind, Names, Path, Table, Walker, lanes, with_table};
use crate::Error;
use crate::automaton::{Automaton, StateId};
use crate::cpu::Cpu;

/// An [`Automaton`] compiled for speed, which still speaks of that automaton's states.
///
/// This is the scan behind the C course's `pm_fsm_search`. It allocates nothing. If the states
/// are of no interest, a [`Matcher`](crate::Matcher) is faster.
///
/// ```
/// use std::ops::ControlFlow;
/// use pmatch::automaton::{Automaton, Scanner, StateId, Trie};
///
/// let mut trie = Trie::new()?;
/// trie.add(b"ab", 0, &mut ())?;
/// let automaton = Automaton::new(&trie)?;
/// let mut found = Vec::new();
/// let _ = Scanner::new(&automaton)?.scan(StateId::ROOT, b"cab", |end, state, pattern| {
///     found.push((end, automaton.number(state), pattern));
///     ControlFlow::Continue(())
/// });
/// assert_eq!(found, [(3, 2, 0)]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Scanner {
    walker: Walker,
    names: Names<AnyState>,
}

impl Scanner {
    /// Compiles `automaton`: to a full table if that is small, else in linear memory.
    pub fn new(automaton: &Automaton) -> Result<Self, Error> {
        let mut names = Names::default();
        let walker = Walker::with_names(automaton, None, Cpu::best(), Some(&mut names))?;
        Ok(Self { walker, names })
    }

    /// Reads `text` from the state `from`. Calls `on_match` with each match's end (exclusive), the
    /// state there and the pattern's index, by end and then longest first.
    ///
    /// # Panics
    /// May panic if `from` is a state of another automaton.
    pub fn scan(
        &self,
        from: StateId,
        text: &[u8],
        mut on_match: impl FnMut(usize, StateId, usize) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut from = self.names.states[from.index()];
        with_table!(self.walker, from, |table, state| {
            let mut visit = |offset: usize, path: Path<'_, _>| {
                path.stops().try_for_each(|(at, state, output)| {
                    let id = self.names.ids[slot(table, state)];
                    let mut patterns = table.runs().patterns(output);
                    patterns.try_for_each(|pattern| on_match(offset + at + 1, id, pattern.index()))
                })
            };
            // SAFETY: `names` holds states of this table.
            unsafe { lanes::walk(table, *state, text, &mut visit) }?;
        });
        ControlFlow::Continue(())
    }
}

fn slot<T: Table>(_: &T, state: T::State) -> usize {
    T::slot(state)
}
