//! The Aho-Corasick automaton: a trie, its failure links and its outputs.
//!
//! This is the one construction behind the fast engines, the C course's interface and the
//! textbook walk.
//!
//! ```
//! use pmatch::automaton::{Automaton, StateId, Trie};
//!
//! let mut trie = Trie::new()?;
//! for (index, pattern) in ["he", "she"].iter().enumerate() {
//!     trie.add(pattern.as_bytes(), index, &mut ())?;
//! }
//! let automaton = Automaton::new(&trie)?;
//! let state = b"ushe".iter().fold(StateId::ROOT, |state, &byte| automaton.next(state, byte));
//! let found: Vec<usize> = automaton.outputs(state).map(|output| output.pattern).collect();
//! assert_eq!(found, [1, 0]);
//! # Ok::<(), pmatch::Error>(())
//! ```

mod trace;
mod trie;

use std::iter;
use std::ops::Range;

pub use trace::{Observer, Step};
pub use trie::Trie;

pub use crate::engine::Scanner;

use self::trie::Node;
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::{Error, memory};

/// The most states that a dictionary may need. It needs one for each distinct prefix.
pub const MAX_STATES: usize = 1 << 28;

/// The most patterns in a dictionary, repeated ones included.
pub const MAX_PATTERNS: usize = 1 << 28;

const NO_PATTERN: u32 = u32::MAX;

/// A state of an [`Automaton`]. States are ordered breadth first, siblings as they were added.
///
/// An automaton's methods may panic when given a state of another automaton.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct StateId(u32);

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

/// Which suffixes the failure links may lead to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Links {
    /// Any suffix, so that every occurrence is found.
    Overlapping,
    /// Only suffixes that do not start inside a leftmost-longest match of the state's own string.
    /// A state then has one output at most: the match that would replace those it overlaps if
    /// the text ended here.
    Leftmost,
}

/// The goto, failure and output functions of a finished [`Trie`].
#[derive(Clone, Debug)]
pub struct Automaton {
    /// Breadth-first order makes the children of `s` the states
    /// `first_child[s]..first_child[s + 1]`.
    first_child: Vec<u32>,
    label: Vec<u8>,
    number: Vec<u32>,
    depth: Vec<u32>,
    pattern: Vec<u32>,
    failure: Vec<StateId>,
    /// The first state on the failure chain, itself included, where a pattern ends; else the root.
    first_output: Vec<StateId>,
}

impl Automaton {
    /// Computes the failure links and outputs, in time linear in the patterns' total length.
    pub fn new(trie: &Trie) -> Result<Self, Error> {
        Self::with_links(trie, Links::Overlapping)
    }

    pub(crate) fn with_links(trie: &Trie, links: Links) -> Result<Self, Error> {
        let mut automaton = Self::breadth_first(trie)?;
        for parent in automaton.states() {
            automaton.fetch_failures_after(parent);
            for child in automaton.children(parent) {
                automaton.link(parent, StateId(child as u32), links);
            }
        }
        Ok(automaton)
    }

    /// The trie's states in breadth-first order, all still failing to the root.
    fn breadth_first(trie: &Trie) -> Result<Self, Error> {
        #[derive(Clone, Copy)]
        struct Family {
            /// These two are trie numbers, or 0 for none.
            oldest_child: u32,
            next_sibling: u32,
            pattern: u32,
            label: u8,
        }
        let count = trie.state_count();
        let alone = |node: &Node| Family {
            oldest_child: 0,
            next_sibling: 0,
            pattern: node.pattern,
            label: node.label,
        };
        let mut families = memory::collect(trie.nodes.iter().map(alone))?;
        // Pushing the newest state first leaves each list of siblings oldest first.
        for (number, node) in trie.nodes.iter().enumerate().skip(1).rev() {
            let oldest = &mut families[node.parent as usize].oldest_child;
            families[number].next_sibling = std::mem::replace(oldest, number as u32);
        }

        let mut automaton = Self {
            first_child: memory::with_capacity(count + 1)?,
            label: memory::with_capacity(count)?,
            number: memory::with_capacity(count)?,
            pattern: memory::with_capacity(count)?,
            depth: memory::filled(0, count)?,
            failure: memory::filled(StateId::ROOT, count)?,
            first_output: memory::filled(StateId::ROOT, count)?,
        };
        automaton.number.push(0);
        for parent in 0..count {
            if let Some(&later) = automaton.number.get(parent + LOOKAHEAD) {
                prefetch(families.as_ptr().wrapping_add(later as usize + 1));
            }
            let Family { oldest_child: mut child, pattern, label, .. } =
                families[automaton.number[parent] as usize];
            automaton.first_child.push(automaton.number.len() as u32);
            automaton.label.push(label);
            automaton.pattern.push(pattern);
            while child != 0 {
                automaton.number.push(child);
                child = families[child as usize].next_sibling;
            }
        }
        automaton.first_child.push(count as u32);
        Ok(automaton)
    }

    /// Starts the loads that linking the children of later states will begin with.
    fn fetch_failures_after(&self, state: StateId) {
        if let Some(&far) = self.failure.get(state.index() + 2 * LOOKAHEAD) {
            prefetch(&self.first_child[far.index()]);
            prefetch(&self.failure[far.index()]);
            let near = self.failure[state.index() + LOOKAHEAD];
            let first = self.first_child[near.index()] as usize;
            prefetch(self.label.as_ptr().wrapping_add(first));
            prefetch(self.first_output.as_ptr().wrapping_add(first));
        }
    }

    /// Needs every shallower state to be linked.
    fn link(&mut self, parent: StateId, child: StateId, links: Links) {
        let ends_pattern = self.pattern[child.index()] != NO_PATTERN;
        let failure = if parent == StateId::ROOT || (ends_pattern && links == Links::Leftmost) {
            StateId::ROOT
        } else {
            self.next(self.failure[parent.index()], self.label[child.index()])
        };
        self.depth[child.index()] = self.depth[parent.index()] + 1;
        self.failure[child.index()] = failure;
        self.first_output[child.index()] =
            if ends_pattern { child } else { self.first_output[failure.index()] };
    }

    /// Tells `observer` each failure link that had to be computed, in the order of computing.
    pub fn report_failures(&self, observer: &mut impl Observer) {
        for state in self.states().filter(|&state| self.depth(state) > 1) {
            let target = self.number(self.failure[state.index()]);
            observer.observe(Step::Failure { state: self.number(state), target });
        }
    }

    /// All states, breadth first.
    pub fn states(&self) -> impl DoubleEndedIterator<Item = StateId> + ExactSizeIterator + use<> {
        (0..self.label.len() as u32).map(StateId)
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
        self.children(state).map(|child| (self.label[child], StateId(child as u32)))
    }

    /// The goto function: where the edge labelled `byte` leads, if `state` has one.
    pub fn goto(&self, state: StateId, byte: u8) -> Option<StateId> {
        let children = self.children(state);
        let at = self.label[children.clone()].iter().position(|&label| label == byte)?;
        Some(StateId((children.start + at) as u32))
    }

    /// The failure function: the state of the longest proper suffix. The root has none.
    pub fn failure(&self, state: StateId) -> Option<StateId> {
        (state != StateId::ROOT).then(|| self.failure[state.index()])
    }

    /// The state after reading `byte` in `state`, following failure links as needed.
    pub fn next(&self, state: StateId, byte: u8) -> StateId {
        iter::successors(Some(state), |&state| self.failure(state))
            .find_map(|state| self.goto(state, byte))
            .unwrap_or(StateId::ROOT)
    }

    /// The output function: the patterns that end at `state`, longest first.
    pub fn outputs(&self, state: StateId) -> impl Iterator<Item = Output> {
        iter::successors(self.first_output(state), |&owner| self.second_output(owner)).map(
            |owner| Output { pattern: self.own_pattern(owner) as usize, len: self.depth(owner) },
        )
    }

    /// The state that spells the longest of the outputs of `state`.
    pub(crate) fn first_output(&self, state: StateId) -> Option<StateId> {
        Some(self.first_output[state.index()]).filter(|&owner| owner != StateId::ROOT)
    }

    /// The state that spells the next shorter output, for a state where a pattern ends.
    pub(crate) fn second_output(&self, owner: StateId) -> Option<StateId> {
        self.first_output(self.failure[owner.index()])
    }

    /// The index of the pattern that ends at `owner`.
    pub(crate) fn own_pattern(&self, owner: StateId) -> u32 {
        self.pattern[owner.index()]
    }

    /// The most outputs that any state has.
    pub(crate) fn most_outputs(&self) -> Result<usize, Error> {
        let mut counts = memory::filled(0_u32, self.label.len())?;
        for owner in self.states().filter(|state| self.pattern[state.index()] != NO_PATTERN) {
            counts[owner.index()] =
                1 + self.second_output(owner).map_or(0, |next| counts[next.index()]);
        }
        Ok(counts.into_iter().max().unwrap_or(0) as usize)
    }

    /// All states, each followed by its descendants.
    pub(crate) fn depth_first(&self) -> Result<Vec<StateId>, Error> {
        // First each subtree's size, then in its stead the state's place. Unlike a walk with a
        // stack, this reads the states in order.
        let mut places = memory::filled(1_u32, self.label.len())?;
        for state in self.states().rev() {
            places[state.index()] += places[self.children(state)].iter().sum::<u32>();
        }
        places[0] = 0;
        for state in self.states() {
            let mut next = places[state.index()] + 1;
            for child in self.children(state) {
                let size = std::mem::replace(&mut places[child], next);
                next += size;
            }
        }
        let mut order = memory::filled(StateId::ROOT, places.len())?;
        self.states().zip(places).for_each(|(state, place)| order[place as usize] = state);
        Ok(order)
    }

    fn children(&self, state: StateId) -> Range<usize> {
        self.first_child[state.index()] as usize..self.first_child[state.index() + 1] as usize
    }
}
