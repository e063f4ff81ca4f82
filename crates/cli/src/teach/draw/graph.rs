//! Each automaton as states and labelled edges, with no geometry.

use std::collections::BTreeMap;

use anyhow::Context;
use pmatch::classic::{AhoCorasick, FiniteAutomaton, KnuthMorrisPratt};
use pmatch::regex::{Dfa, Nfa, Node, Symbol};

use super::part::Part;
use crate::teach::glyph::{self, of_byte, of_symbol};
use crate::teach::subject::{Subject, states_by_number};

/// Every state can be reached from `start` without a failure edge.
#[derive(Debug, Default)]
pub struct Graph {
    pub states: Vec<State>,
    pub edges: Vec<Edge>,
    /// The edges that were left out. A page shows each while it is in use.
    pub omitted: Vec<Edge>,
    pub start: usize,
    /// What the reader must be told, such as which edges were left out.
    pub note: Option<&'static str>,
    /// The set that each state of a DFA stands for.
    pub sets: Vec<String>,
    /// Whether branches that meet again should do so to the right of both, as in a flow chart.
    pub flows_right: bool,
}

#[derive(Debug)]
pub struct State {
    pub name: String,
    pub accepting: bool,
    /// Its outputs.
    pub caption: Option<String>,
    /// The pattern that it spells, which a page shows until the failure edge brings the others.
    pub own_output: Option<String>,
}

#[derive(Debug)]
pub struct Edge {
    pub from: usize,
    pub to: usize,
    pub kind: EdgeKind,
}

#[derive(Debug, PartialEq, Eq)]
pub enum EdgeKind {
    /// Reads what its label says.
    Reads(String),
    /// Reads nothing.
    Choice,
    /// Taken when no other edge fits.
    Failure,
}

impl Edge {
    pub fn part(&self) -> Part {
        match self.kind {
            EdgeKind::Failure => Part::Failure(self.from),
            _ => Part::Edge(self.from, self.to),
        }
    }
}

impl EdgeKind {
    pub fn label(&self) -> Option<&str> {
        match self {
            Self::Reads(label) => Some(label),
            Self::Choice => Some("ε"),
            Self::Failure => None,
        }
    }

    pub fn color(&self) -> &'static str {
        match self {
            Self::Reads(_) => "#000000",
            Self::Choice => "#707070",
            Self::Failure => "#d62728",
        }
    }
}

/// The colour inside an accepting state.
pub const ACCEPTING_FILL: &str = "#e3eefa";

impl Graph {
    pub fn aho_corasick(subject: &Subject, all_edges: bool) -> anyhow::Result<Self> {
        let matcher = AhoCorasick::new(&subject.patterns)?;
        let automaton = matcher.automaton();
        let number = |state| automaton.number(state) as usize;
        let mut graph = Self::default();
        for state in states_by_number(automaton) {
            let outputs = subject.outputs(automaton, state);
            graph.add_state(number(state), outputs.is_some(), outputs);
            graph.states[number(state)].own_output = subject.own_output(automaton, state);
            for (byte, child) in automaton.edges(state) {
                graph.add_edge(number(state), number(child), EdgeKind::Reads(of_byte(byte)));
            }
            if let Some(target) = automaton.failure(state) {
                graph.add_failure(number(state), number(target), all_edges);
            }
        }
        graph.omitted.push(other_bytes(0));
        Ok(graph)
    }

    pub fn finite_automaton(pattern: &[u8], all_edges: bool) -> anyhow::Result<Self> {
        let automaton = FiniteAutomaton::new(pattern)?;
        let alphabet = glyph::alphabet(pattern);
        let mut graph = Self::prefixes_of(pattern);
        for from in 0..=pattern.len() {
            for &byte in &alphabet {
                match automaton.delta(from, byte) {
                    0 => {}
                    to => graph.add_edge(from, to, EdgeKind::Reads(of_byte(byte))),
                }
            }
            if all_edges { &mut graph.edges } else { &mut graph.omitted }.push(other_bytes(from));
        }
        graph.note = (!all_edges).then_some("Any other byte leads to state 0.");
        Ok(graph)
    }

    pub fn knuth_morris_pratt(pattern: &[u8], all_edges: bool) -> anyhow::Result<Self> {
        let matcher = KnuthMorrisPratt::new(pattern)?;
        let mut graph = Self::prefixes_of(pattern);
        for (index, (&byte, &border)) in pattern.iter().zip(matcher.prefix_function()).enumerate() {
            graph.add_edge(index, index + 1, EdgeKind::Reads(of_byte(byte)));
            graph.add_failure(index + 1, border, all_edges);
        }
        graph.omitted.push(other_bytes(0));
        Ok(graph)
    }

    pub fn nfa(nfa: &Nfa) -> Self {
        let mut graph = Self { start: nfa.start(), flows_right: true, ..Self::default() };
        for (from, &node) in nfa.nodes().iter().enumerate() {
            graph.add_state(from, node == Node::Accept, None);
            match node {
                Node::Literal(symbol, to) => {
                    graph.add_edge(from, to, EdgeKind::Reads(of_symbol(symbol)));
                }
                Node::Any(to) => graph.add_edge(from, to, EdgeKind::Reads("any".to_owned())),
                Node::Choice(first, second) => {
                    graph.add_edge(from, first, EdgeKind::Choice);
                    graph.add_edge(from, second, EdgeKind::Choice);
                    graph.note = Some("Grey ε edges read nothing.");
                }
                Node::Accept => {}
            }
        }
        graph
    }

    pub fn dfa(nfa: &Nfa, all_edges: bool) -> anyhow::Result<Self> {
        let mut dfa = Dfa::new(nfa);
        let subsets = (dfa.subsets())
            .context("the DFA has too many states to list, even as DOT; draw the nfa instead")?;
        let dead = subsets.len();
        let mut graph = Self::default();
        for (from, subset) in subsets.iter().enumerate() {
            graph.add_state(glyph::dfa_state(from), subset.accepting, None);
            graph.sets.push(glyph::set(&subset.nodes));

            let mut symbols_to = BTreeMap::<usize, Vec<Symbol>>::new();
            for (&symbol, &next) in dfa.alphabet().iter().zip(&subset.next) {
                if next != subset.other {
                    symbols_to.entry(next.unwrap_or(dead)).or_default().push(symbol);
                }
            }
            for (&to, symbols) in &symbols_to {
                graph.add_edge(from, to, EdgeKind::Reads(symbol_list(symbols)));
            }
            let rest = if symbols_to.is_empty() { "any" } else { "other" };
            graph.add_edge(from, subset.other.unwrap_or(dead), EdgeKind::Reads(rest.to_owned()));
        }
        if graph.edges.iter().any(|edge| edge.to == dead) {
            if all_edges {
                graph.add_state("∅", false, None);
                graph.add_edge(dead, dead, EdgeKind::Reads("any".to_owned()));
            } else {
                graph.edges.retain(|edge| edge.to != dead);
                graph.note = Some("A character with no edge rejects the text.");
            }
        }
        Ok(graph)
    }

    /// Leaves only the trie or the chain, whose states are numbered away from the start.
    pub fn omit_edges_back(&mut self) {
        let leads_back = |edge: &mut Edge| edge.kind == EdgeKind::Failure || edge.to <= edge.from;
        self.omitted.extend(self.edges.extract_if(.., leads_back));
    }

    /// A state for each prefix of `pattern`, and no edges.
    fn prefixes_of(pattern: &[u8]) -> Self {
        let mut graph = Self::default();
        (0..pattern.len()).for_each(|state| graph.add_state(state, false, None));
        graph.add_state(pattern.len(), true, Some(glyph::set([glyph::of_string(pattern)])));
        graph
    }

    fn add_state(&mut self, name: impl ToString, accepting: bool, caption: Option<String>) {
        self.states.push(State { name: name.to_string(), accepting, caption, own_output: None });
    }

    fn add_edge(&mut self, from: usize, to: usize, kind: EdgeKind) {
        self.edges.push(Edge { from, to, kind });
    }

    fn add_failure(&mut self, from: usize, to: usize, all_edges: bool) {
        if to != 0 || all_edges {
            self.add_edge(from, to, EdgeKind::Failure);
        } else {
            self.omitted.push(Edge { from, to, kind: EdgeKind::Failure });
            self.note = Some("Failure edges (dashed) to state 0 are not drawn.");
        }
    }
}

/// The way to state 0 for a byte that has no edge of its own.
fn other_bytes(from: usize) -> Edge {
    Edge { from, to: 0, kind: EdgeKind::Reads("other".to_owned()) }
}

/// Ascending symbols as `0–9, a, b`.
fn symbol_list(symbols: &[Symbol]) -> String {
    let is_next = |a: &Symbol, b: &Symbol| match (*a, *b) {
        (Symbol::Char(a), Symbol::Char(b)) => {
            a.is_ascii_alphanumeric() && b.is_ascii_alphanumeric() && a as u8 + 1 == b as u8
        }
        _ => false,
    };
    let spell_run = |run: &[Symbol]| match run {
        [first, _, _, .., last] => vec![format!("{}–{}", of_symbol(*first), of_symbol(*last))],
        _ => run.iter().map(|&symbol| of_symbol(symbol)).collect(),
    };
    symbols.chunk_by(is_next).flat_map(spell_run).collect::<Vec<_>>().join(", ")
}
