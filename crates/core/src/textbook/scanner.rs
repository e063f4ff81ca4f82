//! The tuned scan for callers that want to know the automaton's state at each match.
//!
//! Where a filter suits the patterns, it finds the places where they end. The state there follows
//! from the last bytes before it, so the table walks only those.

use std::ops::{ControlFlow, Range};

use crate::construction::{Automaton, StateId};
use crate::cpu::Cpu;
use crate::dictionary::{Census, Dictionary, Hit, Sink};
use crate::engine::{Handover, Prefilter, choose_filter};
use crate::error::Error;
use crate::memory;
use crate::table::{Cursor, States, Table};

/// An [`Automaton`] compiled for speed, which still reports that automaton's states.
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
    /// A state's output is its own index, if any pattern ends there.
    table: Table,
    states: States,
    /// By state.
    outputs: Vec<Outputs>,
    filter: Option<(Prefilter, Dictionary)>,
    /// No state is deeper.
    depth: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Outputs {
    /// The longest pattern that ends at a state.
    pattern: u32,
    /// A state that has just the shorter ones, or the root if there are none.
    shorter: u32,
}

impl Scanner {
    /// Compiles `automaton`: to a full table if that is small, else in linear memory.
    pub fn new(automaton: &Automaton) -> Result<Self, Error> {
        let depth = automaton.states().next_back().map_or(0, |last| automaton.depth(last));
        let output_of = |state: StateId| automaton.first_output(state).map_or(0, |_| state.0);
        let by_state = memory::collect(automaton.states().map(output_of))?;
        let (table, states) = Table::with_outputs(automaton.graph(), &by_state, depth)?;
        let outputs = memory::collect(automaton.states().map(|state| {
            let shorter = automaton.first_output(state).and_then(|owner| automaton.failure(owner));
            let pattern = automaton.outputs(state).next().map_or(0, |output| output.pattern as u32);
            Outputs { pattern, shorter: shorter.map_or(0, output_of) }
        }))?;

        let dictionary = spell(automaton)?;
        let census = Census::new(&dictionary);
        let filter = choose_filter(&dictionary, &census, None, None, Cpu::best())?;
        let filter = filter.map(|filter| (filter, dictionary));
        Ok(Self { table, states, outputs, filter, depth })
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
        // SAFETY: `new` took `states` and `table` from one call of `with_outputs`.
        let cursor = unsafe { self.table.cursor_at(&self.states, from.index()) };
        let mut walk = Walk { scanner: self, cursor, text, at: 0, on_match: &mut on_match };
        let Some((filter, dictionary)) = &self.filter else { return walk.read(0..text.len()) };
        // The filter cannot see a match that began before the text.
        let mut at = if from == StateId::ROOT { 0 } else { self.depth.min(text.len()) };
        if at > 0 {
            walk.read(0..at)?;
        }
        let mut handover = Handover::default();
        while at < text.len() {
            let for_table = handover.filter_until_handover(
                filter,
                dictionary,
                text,
                at,
                &|_| true,
                &mut walk,
            )?;
            at = for_table.range.end;
            if !for_table.range.is_empty() {
                walk.read(for_table.range)?;
            }
        }
        ControlFlow::Continue(())
    }
}

/// The automaton's patterns, in any order.
fn spell(automaton: &Automaton) -> Result<Dictionary, Error> {
    let (mut dictionary, mut path) = (Dictionary::default(), Vec::new());
    for &state in &automaton.graph().depth_first()?[1..] {
        path.truncate(automaton.depth(StateId(state)) - 1);
        memory::push(&mut path, automaton.graph().labels()[state as usize])?;
        if automaton.graph().pattern(state as usize) != 0 {
            dictionary.push(&path)?;
        }
    }
    dictionary.shrink();
    Ok(dictionary)
}

/// A walk of the table that skips the text in which the filter found no match.
struct Walk<'a, F> {
    scanner: &'a Scanner,
    cursor: Cursor<'a>,
    text: &'a [u8],
    at: usize,
    on_match: &'a mut F,
}

impl<F: FnMut(usize, StateId, usize) -> ControlFlow<()>> Walk<'_, F> {
    /// Reports the matches that end in `range`. None ends between the last range and this one.
    fn read(&mut self, range: Range<usize>) -> ControlFlow<()> {
        let Self { scanner, cursor, text, at, on_match } = self;
        if range.start > *at + scanner.depth {
            (*cursor, *at) = (scanner.table.cursor(), range.start - scanner.depth);
        }
        let start = std::mem::replace(at, range.end);
        cursor.visit(&text[start..range.end], |end, state| {
            let mut owner = state;
            while owner != 0 {
                let Outputs { pattern, shorter } = scanner.outputs[owner as usize];
                on_match(start + end, StateId(state), pattern as usize)?;
                owner = shorter;
            }
            ControlFlow::Continue(())
        })
    }
}

impl<F: FnMut(usize, StateId, usize) -> ControlFlow<()>> Sink for Walk<'_, F> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        hits.iter().try_for_each(|hit| self.read(offset + hit.end()..offset + hit.end()))
    }
}
