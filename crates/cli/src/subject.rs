//! What `explain` and `draw` are given: one pattern, one expression, or a dictionary.

use anyhow::{bail, ensure};
use pmatch::automaton::{Automaton, StateId};
use pmatch::regex::Nfa;

use crate::expression::{self, Scope};
use crate::glyph;
use crate::patterns::PatternArgs;

/// The most bytes in an expression. Listing its DFA can take time cubic in that.
const MAX_EXPRESSION_BYTES: usize = 1000;
/// The most outputs that are listed for one state.
const MOST_OUTPUTS: usize = 12;

/// At least one pattern.
pub struct Subject {
    pub patterns: Vec<Vec<u8>>,
}

impl Subject {
    pub fn load(args: &PatternArgs) -> anyhow::Result<Self> {
        let patterns: Vec<Vec<u8>> = args.load()?.iter().map(Vec::from).collect();
        ensure!(!patterns.is_empty(), "there is no pattern: give one with -e PATTERN");
        Ok(Self { patterns })
    }

    pub fn only_pattern(&self) -> anyhow::Result<&[u8]> {
        match &self.patterns[..] {
            [pattern] => Ok(pattern),
            all => bail!("{} patterns were given, and only ac takes more than one", all.len()),
        }
    }

    /// The only pattern, read as a regular expression.
    pub fn nfa(&self) -> anyhow::Result<Nfa> {
        let expression = self.only_pattern()?;
        ensure!(
            expression.len() <= MAX_EXPRESSION_BYTES,
            "the expression is too long to show: {} bytes, and the limit is {MAX_EXPRESSION_BYTES}",
            expression.len()
        );
        expression::compile(expression, Scope::Whole)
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
