//! The automaton of a trie, as learners and the C course see it.

use std::iter;

use super::graph::{Graph, Links};
use super::trace::{Observer, Step};
use super::trie::{NO_PATTERN, Node, Trie};
use crate::array::Array;
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::error::Error;
use crate::memory;

/// A state of an [`Automaton`]. States are ordered breadth first, siblings as they were added.
///
/// An automaton's methods may panic when given a state of another automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(pub(crate) u32);

impl StateId {
    /// The state of the empty string.
    pub const ROOT: Self = Self(0);

    /// The state's place in [`Automaton::states`].
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

/// A pattern that ends at a state.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Output {
    /// The index that it was added under.
    pub pattern: usize,
    /// Its length in bytes.
    pub len: usize,
}

/// The goto, failure and output functions of a finished [`Trie`].
#[derive(Clone, Debug)]
pub struct Automaton {
    /// It names each pattern by its index plus one, since 0 means none.
    graph: Graph<u8>,
    number: Vec<u32>,
    depth: Vec<u32>,
    /// The first state on the failure chain, itself included, where a pattern ends; else the root.
    first_output: Array<u32>,
}

impl Automaton {
    /// Computes the failure links and outputs, in time linear in the patterns' total length.
    pub fn new(trie: &Trie) -> Result<Self, Error> {
        let (mut graph, number) = breadth_first(trie)?;
        graph.link(Links::Overlapping);
        let mut depth = memory::filled(0, graph.len())?;
        for parent in 0..graph.len() {
            let deeper = depth[parent] + 1;
            depth[graph.children(parent)].fill(deeper);
        }
        let first_output = graph.first_outputs(|state| state as u32)?;
        Ok(Self { graph, number, depth, first_output })
    }

    /// Tells `observer` each failure link that had to be computed, in the order of computing.
    pub fn report_failures(&self, observer: &mut impl Observer) {
        for state in self.states().filter(|&state| self.depth(state) > 1) {
            let target = self.number[self.graph.failure(state.index())];
            observer.observe(Step::Failure { state: self.number(state), target });
        }
    }

    /// All states, breadth first.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + use<> {
        (0..self.graph.len() as u32).map(StateId)
    }

    /// The number that the [`Trie`] gave `state`, which is also its `id` in the C library.
    pub fn number(&self, state: StateId) -> u32 {
        self.number[state.index()]
    }

    /// The length of the string that leads to `state`.
    pub fn depth(&self, state: StateId) -> usize {
        self.depth[state.index()] as usize
    }

    /// The labels and targets of the edges that leave `state`, as they were added.
    pub fn edges(&self, state: StateId) -> impl ExactSizeIterator<Item = (u8, StateId)> + Clone {
        let children = self.graph.children(state.index());
        children.map(|child| (self.graph.label[child], StateId(child as u32)))
    }

    /// The goto function: where the edge labelled `byte` leads, if `state` has one.
    pub fn goto(&self, state: StateId, byte: u8) -> Option<StateId> {
        self.graph.goto(state.index(), byte).map(|child| StateId(child as u32))
    }

    /// The failure function: the state of the longest proper suffix. The root has none.
    pub fn failure(&self, state: StateId) -> Option<StateId> {
        (state != StateId::ROOT).then(|| StateId(self.graph.failure(state.index()) as u32))
    }

    /// The state after reading `byte` in `state`, following failure links as needed.
    pub fn next(&self, state: StateId, byte: u8) -> StateId {
        StateId(self.graph.next(state.index(), byte) as u32)
    }

    /// The output function: the patterns that end at `state`, longest first.
    pub fn outputs(&self, state: StateId) -> impl Iterator<Item = Output> {
        iter::successors(self.first_output(state), |&owner| self.first_output(self.failure(owner)?))
            .map(|owner| Output {
                pattern: self.graph.pattern(owner.index()) as usize - 1,
                len: self.depth(owner),
            })
    }

    /// The state that spells the longest of the outputs of `state`.
    pub(crate) fn first_output(&self, state: StateId) -> Option<StateId> {
        Some(StateId(self.first_output[state.index()])).filter(|&owner| owner != StateId::ROOT)
    }

    pub(crate) fn graph(&self) -> &Graph<u8> {
        &self.graph
    }
}

/// The trie's states in breadth-first order, all still failing to the root, and their numbers.
fn breadth_first(trie: &Trie) -> Result<(Graph<u8>, Vec<u32>), Error> {
    #[derive(Clone, Copy)]
    struct Relatives {
        /// These two are trie numbers, or 0 for none.
        oldest_child: u32,
        next_sibling: u32,
        pattern: u32,
        label: u8,
    }
    let count = trie.state_count();
    let alone = |node: &Node| Relatives {
        oldest_child: 0,
        next_sibling: 0,
        pattern: node.pattern,
        label: node.label,
    };
    let mut relatives = memory::collect(trie.nodes.iter().map(alone))?;
    // Pushing the newest state first leaves each list of siblings oldest first.
    for (number, node) in trie.nodes.iter().enumerate().skip(1).rev() {
        let oldest = &mut relatives[node.parent as usize].oldest_child;
        relatives[number].next_sibling = std::mem::replace(oldest, number as u32);
    }

    let (mut graph, mut numbers) = (Graph::blank(count)?, memory::with_capacity(count)?);
    numbers.push(0);
    for parent in 0..count {
        if let Some(&later) = numbers.get(parent + LOOKAHEAD) {
            prefetch(relatives.as_ptr().wrapping_add(later as usize + 1));
        }
        let Relatives { oldest_child: mut child, pattern, label, .. } =
            relatives[numbers[parent] as usize];
        graph.first_child[parent] = numbers.len() as u32;
        graph.label[parent] = label;
        graph.pattern[parent] = if pattern == NO_PATTERN { 0 } else { pattern + 1 };
        while child != 0 {
            numbers.push(child);
            child = relatives[child as usize].next_sibling;
        }
    }
    Ok((graph, numbers))
}
