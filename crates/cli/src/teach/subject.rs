//! What `explain` and `draw` are given: one pattern, one expression, or a dictionary.

use std::cell::OnceCell;

use anyhow::{bail, ensure};
use pmatch::automaton::{Automaton, StateId};
use pmatch::regex::Nfa;

use crate::list::patterns::PatternArgs;
use crate::teach::expression::{self, Scope};
use crate::teach::glyph;

/// The most bytes in an expression. Listing its DFA can take time cubic in that.
const MAX_EXPRESSION_BYTES: usize = 1000;
/// The most outputs that are listed for one state.
const MOST_OUTPUTS: usize = 12;

/// The patterns to explain or draw. There is at least one.
pub struct Subject {
    pub patterns: Vec<Vec<u8>>,
    /// Kept so that a warning about the expression is given once.
    nfa: OnceCell<Nfa>,
}

impl Subject {
    pub fn new(patterns: Vec<Vec<u8>>) -> Self {
        Self { patterns, nfa: OnceCell::new() }
    }

    pub fn load(args: &PatternArgs) -> anyhow::Result<Self> {
        let patterns: Vec<Vec<u8>> = args.load()?.iter().map(Vec::from).collect();
        ensure!(!patterns.is_empty(), "there is no pattern: give one with -e PATTERN");
        Ok(Self::new(patterns))
    }

    pub fn only_pattern(&self) -> anyhow::Result<&[u8]> {
        match &self.patterns[..] {
            [pattern] => Ok(pattern),
            all => bail!("{} patterns were given, and only ac takes more than one", all.len()),
        }
    }

    /// The only pattern, read as a regular expression.
    pub fn nfa(&self) -> anyhow::Result<&Nfa> {
        if let Some(nfa) = self.nfa.get() {
            return Ok(nfa);
        }
        let expression = self.only_pattern()?;
        ensure!(
            expression.len() <= MAX_EXPRESSION_BYTES,
            "the expression is too long to show: {} bytes, and the limit is {MAX_EXPRESSION_BYTES}",
            expression.len()
        );
        let nfa = expression::compile(expression, Scope::Whole)?;
        Ok(self.nfa.get_or_init(|| nfa))
    }

    /// The bytes in all the patterns.
    pub fn size(&self) -> usize {
        self.patterns.iter().map(Vec::len).sum()
    }

    /// The pattern that `state` spells, as `{she}`, if it spells one.
    pub fn own_output(&self, automaton: &Automaton, state: StateId) -> Option<String> {
        let own = automaton.outputs(state).next().filter(|it| it.len == automaton.depth(state))?;
        Some(glyph::set([glyph::of_string(&self.patterns[own.pattern])]))
    }

    /// The patterns that end at `state` of their automaton, as `{she, he}`, if there are any.
    pub fn outputs(&self, automaton: &Automaton, state: StateId) -> Option<String> {
        let mut outputs = automaton.outputs(state);
        let shown = outputs.by_ref().take(MOST_OUTPUTS);
        let mut names: Vec<_> =
            shown.map(|it| glyph::of_string(&self.patterns[it.pattern])).collect();
        names.extend(outputs.next().map(|_| "…".to_owned()));
        (!names.is_empty()).then(|| glyph::set(names))
    }
}

/// The states in the order of the numbers that the C library gives them.
pub fn states_by_number(automaton: &Automaton) -> Vec<StateId> {
    let mut states: Vec<StateId> = automaton.states().collect();
    states.sort_unstable_by_key(|&state| automaton.number(state));
    states
}
