//! States in breadth-first order, with their edges and failure links.

use std::ops::Range;

use crate::array::Array;
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::error::Error;
use crate::limits::MAX_STATES;
use crate::memory;

/// What an edge reads: a byte, or a whole character.
pub(crate) trait Label: Copy + Ord + Default {
    fn spell(pattern: &[u8]) -> impl Iterator<Item = Self>;

    /// Where this label is among a state's.
    fn find_in(self, labels: &[Self]) -> Option<usize>;
}

impl Label for u8 {
    fn spell(pattern: &[u8]) -> impl Iterator<Item = Self> {
        pattern.iter().copied()
    }

    #[inline(always)]
    fn find_in(self, labels: &[Self]) -> Option<usize> {
        labels.iter().position(|&label| label == self)
    }
}

/// Only for sorted patterns of valid UTF-8, whose edges are then sorted too.
impl Label for char {
    fn spell(pattern: &[u8]) -> impl Iterator<Item = Self> {
        str::from_utf8(pattern).expect("the patterns were checked").chars()
    }

    #[inline(always)]
    fn find_in(self, labels: &[Self]) -> Option<usize> {
        labels.binary_search(&self).ok()
    }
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

/// States are indexes, and the root is 0.
#[derive(Clone, Debug)]
pub(crate) struct Graph<L> {
    /// The children of `s` are the states `first_child[s]..first_child[s + 1]`.
    pub(super) first_child: Array<u32>,
    /// Of the edge that enters the state.
    pub(super) label: Vec<L>,
    /// The builder's name for the pattern that ends at the state, or 0 if none does.
    pub(super) pattern: Array<u32>,
    failure: Array<u32>,
}

impl<L: Label> Graph<L> {
    /// `count` states with no edges yet.
    pub(super) fn blank(count: usize) -> Result<Self, Error> {
        let mut first_child = Array::zeroed(count + 1)?;
        first_child[count] = count as u32;
        let label = memory::filled(L::default(), count)?;
        Ok(Self {
            first_child,
            label,
            pattern: Array::zeroed(count)?,
            failure: Array::zeroed(count)?,
        })
    }

    /// Takes distinct patterns in the order of their bytes, each with a name other than 0.
    pub fn from_sorted<'a>(
        patterns: impl Iterator<Item = (&'a [u8], u32)> + Clone,
        links: Links,
    ) -> Result<Self, Error> {
        // In this order, the states of each depth are made just as breadth first numbers them.
        let mut next_at_depth = memory::filled(1_u32, 1)?;
        let mut count = 1;
        for_each_branch(patterns.clone(), |shared, labels: &[L], _| {
            count += labels.len() - shared;
            if count > MAX_STATES {
                return Err(Error::TooManyStates);
            }
            if next_at_depth.len() <= labels.len() {
                next_at_depth.try_reserve(labels.len() + 1 - next_at_depth.len())?;
                next_at_depth.resize(labels.len() + 1, 0);
            }
            next_at_depth[shared + 1..=labels.len()].iter_mut().for_each(|states| *states += 1);
            Ok(())
        })?;
        memory::push(&mut next_at_depth, 0)?;
        next_at_depth.iter_mut().fold(0, |first, states| first + std::mem::replace(states, first));

        let mut graph = Self::blank(count)?;
        graph.first_child[0] = 1;
        for_each_branch(patterns, |shared, labels: &[L], name| {
            let mut state = 0;
            for (depth, &label) in (shared + 1..).zip(&labels[shared..]) {
                state = next_at_depth[depth] as usize;
                next_at_depth[depth] += 1;
                graph.label[state] = label;
                graph.first_child[state] = next_at_depth[depth + 1];
            }
            graph.pattern[state] = name;
            Ok(())
        })?;
        graph.link(links);
        Ok(graph)
    }

    /// Computes the failure links, in time linear in the patterns' total length.
    pub(super) fn link(&mut self, links: Links) {
        for parent in 1..self.len() {
            self.fetch_failures_after(parent);
            for child in self.children(parent) {
                if self.pattern[child] == 0 || links == Links::Overlapping {
                    self.failure[child] = self.next(self.failure(parent), self.label[child]) as u32;
                }
            }
        }
    }

    /// Starts the loads that linking the children of later states will begin with.
    fn fetch_failures_after(&self, state: usize) {
        if let Some(&far) = self.failure.get(state + 2 * LOOKAHEAD) {
            prefetch(&self.first_child[far as usize]);
            prefetch(&self.failure[far as usize]);
            let first = self.first_child[self.failure(state + LOOKAHEAD)];
            prefetch(self.label.as_ptr().wrapping_add(first as usize));
        }
    }

    pub fn len(&self) -> usize {
        self.label.len()
    }

    #[inline(always)]
    pub fn children(&self, state: usize) -> Range<usize> {
        self.first_child[state] as usize..self.first_child[state + 1] as usize
    }

    /// By state: the label of the edge that enters it. The root's means nothing.
    pub fn labels(&self) -> &[L] {
        &self.label
    }

    /// The name of the pattern that ends at `state`, or 0.
    #[inline(always)]
    pub fn pattern(&self, state: usize) -> u32 {
        self.pattern[state]
    }

    /// The root fails to itself.
    #[inline(always)]
    pub fn failure(&self, state: usize) -> usize {
        self.failure[state] as usize
    }

    #[inline(always)]
    pub fn goto(&self, state: usize, label: L) -> Option<usize> {
        let children = self.children(state);
        Some(children.start + label.find_in(&self.label[children])?)
    }

    /// The state after reading `label` in `state`, following failure links as needed.
    #[inline(always)]
    pub fn next(&self, mut state: usize, label: L) -> usize {
        loop {
            match self.goto(state, label) {
                Some(child) => return child,
                None if state == 0 => return 0,
                None => state = self.failure(state),
            }
        }
    }

    /// By state: `name` of the first state on its failure chain, itself included, where a pattern
    /// ends; else 0.
    pub fn first_outputs(&self, name: impl Fn(usize) -> u32) -> Result<Array<u32>, Error> {
        let mut outputs = Array::zeroed(self.len())?;
        for state in 1..self.len() {
            let inherited = outputs[self.failure(state)];
            outputs[state] = if self.pattern[state] == 0 { inherited } else { name(state) };
        }
        Ok(outputs)
    }

    /// All states, each followed by its descendants.
    pub fn depth_first(&self) -> Result<Array<u32>, Error> {
        // `places` first holds each subtree's size, and then each state's place in the order.
        // Unlike a walk with a stack, this reads the states in order.
        let mut places = Array::<u32>::zeroed(self.len())?;
        for state in (0..self.len()).rev() {
            places[state] = 1 + places[self.children(state)].iter().sum::<u32>();
        }
        places[0] = 0;
        let mut order = Array::zeroed(self.len())?;
        for state in 0..self.len() {
            order[places[state] as usize] = state as u32;
            let mut next = places[state] + 1;
            for child in self.children(state) {
                next += std::mem::replace(&mut places[child], next);
            }
        }
        Ok(order)
    }
}

/// Gives `visit` how many labels each pattern shares with the one before, its labels and its name.
fn for_each_branch<'a, L: Label>(
    patterns: impl Iterator<Item = (&'a [u8], u32)>,
    mut visit: impl FnMut(usize, &[L], u32) -> Result<(), Error>,
) -> Result<(), Error> {
    let (mut before, mut labels) = (Vec::new(), Vec::new());
    for (pattern, name) in patterns {
        labels.clear();
        labels.try_reserve(pattern.len())?;
        labels.extend(L::spell(pattern));
        visit(labels.iter().zip(&before).take_while(|(a, b)| a == b).count(), &labels, name)?;
        std::mem::swap(&mut before, &mut labels);
    }
    Ok(())
}
