//! The goto function, grown one pattern at a time.

use rustc_hash::FxHashMap;

use super::trace::{Observer, Step};
use crate::error::Error;
use crate::limits::{MAX_PATTERNS, MAX_STATES};
use crate::memory;

pub(super) const NO_PATTERN: u32 = u32::MAX;

#[derive(Clone, Copy, Debug)]
pub(super) struct Node {
    pub parent: u32,
    pub pattern: u32,
    pub label: u8,
    /// Bit `label % 16` is set for each edge in `branches`, which spares most failed look-ups.
    branch_labels: u16,
}

/// A trie of patterns. Its states are numbered in the order they were made; the root is 0.
#[derive(Clone, Debug)]
pub struct Trie {
    pub(super) nodes: Vec<Node>,
    /// The states that a pattern adds are consecutive, so all its edges but the first lead from
    /// a state to the next. Only the first edges are stored here.
    branches: FxHashMap<(u32, u8), u32>,
}

/// How much of a pattern is in the trie already.
struct Prefix {
    state: u32,
    len: usize,
}

impl Trie {
    /// A trie with only its root.
    pub fn new() -> Result<Self, Error> {
        let root = Node { parent: 0, pattern: NO_PATTERN, label: 0, branch_labels: 0 };
        Ok(Self { nodes: memory::filled(root, 1)?, branches: FxHashMap::default() })
    }

    /// The number of states, the root included.
    pub fn state_count(&self) -> usize {
        self.nodes.len()
    }

    /// How many states [`add`](Self::add) would make, or `None` if `pattern` is here already.
    pub(crate) fn states_needed(&self, pattern: &[u8]) -> Result<Option<usize>, Error> {
        let prefix = self.prefix_of(pattern);
        let needed = pattern.len() - prefix.len;
        self.check_room(needed)?;
        let is_new = self.nodes[prefix.state as usize].pattern == NO_PATTERN;
        Ok((needed > 0 || is_new).then_some(needed))
    }

    /// Adds `pattern` under `index` and returns the number of the state where it ends.
    ///
    /// A pattern that is added again keeps its first index. After an error the trie is
    /// unchanged and `observer` has seen nothing.
    pub fn add(
        &mut self,
        pattern: &[u8],
        index: usize,
        observer: &mut impl Observer,
    ) -> Result<u32, Error> {
        if pattern.is_empty() {
            return Err(Error::EmptyPattern { index });
        }
        if pattern.len() >= MAX_STATES {
            return Err(Error::PatternTooLong { index });
        }
        if index >= MAX_PATTERNS {
            return Err(Error::TooManyPatterns);
        }
        let Prefix { mut state, len } = self.prefix_of(pattern);
        let rest = &pattern[len..];
        self.check_room(rest.len())?;
        self.nodes.try_reserve(rest.len())?;
        self.branches.try_reserve(1)?;

        for &label in rest {
            let child = self.nodes.len() as u32;
            if child != state + 1 {
                self.branches.insert((state, label), child);
                self.nodes[state as usize].branch_labels |= 1 << (label % 16);
            }
            self.nodes.push(Node { parent: state, pattern: NO_PATTERN, label, branch_labels: 0 });
            observer.observe(Step::NewState { state: child });
            observer.observe(Step::NewEdge { from: state, label, to: child });
            state = child;
        }
        let end = &mut self.nodes[state as usize];
        if end.pattern == NO_PATTERN {
            end.pattern = index as u32;
        }
        Ok(state)
    }

    fn check_room(&self, states: usize) -> Result<(), Error> {
        if states > MAX_STATES - self.nodes.len() { Err(Error::TooManyStates) } else { Ok(()) }
    }

    fn prefix_of(&self, bytes: &[u8]) -> Prefix {
        let mut prefix = Prefix { state: 0, len: 0 };
        for &label in bytes {
            let Some(child) = self.child(prefix.state, label) else { break };
            prefix.state = child;
            prefix.len += 1;
        }
        prefix
    }

    fn child(&self, state: u32, label: u8) -> Option<u32> {
        let next = self.nodes.get(state as usize + 1);
        if next.is_some_and(|next| next.parent == state && next.label == label) {
            return Some(state + 1);
        }
        if self.nodes[state as usize].branch_labels & (1 << (label % 16)) == 0 {
            return None;
        }
        self.branches.get(&(state, label)).copied()
    }
}
