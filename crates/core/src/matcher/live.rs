//! The partial matches that are alive at a place in a text, as the states of a lazy automaton.
//!
//! This is Aho-Corasick over bytes that are flagged where a match may start. A state is the longest
//! live prefix and a link to the state of the shorter ones. The flags come from the text, so states
//! are made as they are met. Where the flags follow from the bytes around them, as the edges of
//! words do, there is about one state for each prefix of a pattern, and a step takes constant time.

use rustc_hash::FxHashMap;

use super::compiled::Matcher;
use crate::dictionary::Dictionary;
use crate::dictionary::MatchKind;
use crate::steps::count_steps;
use crate::{Error, memory};

pub(super) type StateId = u32;

/// A byte, perhaps with this flag; or the taking of a leftmost match.
type Symbol = u32;
const MAY_START: Symbol = 1 << 8;
const MATCH: Symbol = 1 << 9;

/// A text with irregular edges can ask for any number of states, so they are forgotten at a limit.
const MIN_LIMIT: usize = 1 << 16;
const MAX_LIMIT: usize = 1 << 22;

#[derive(Clone, Copy)]
struct State {
    /// The sorted patterns from `first` to `end` begin with this prefix.
    first: u32,
    end: u32,
    depth: u32,
    /// For leftmost first: the lowest pattern that has matched from this start.
    to_beat: u32,
    shorter: StateId,
    /// This state or the first of the shorter ones that is a match, or else the empty state.
    longest_match: StateId,
}

#[derive(Clone)]
pub(super) struct Live<'m> {
    dictionary: &'m Dictionary,
    sorted: &'m [u32],
    kind: MatchKind,
    states: Vec<State>,
    steps: FxHashMap<(StateId, Symbol), StateId>,
    limit: usize,
    /// The states whose step is being worked out, longest first.
    path: Vec<StateId>,
}

impl<'m> Live<'m> {
    /// Its prefix is the empty one, which every pattern begins with.
    pub const EMPTY: StateId = 0;

    pub fn new(matcher: &'m Matcher) -> Result<Self, Error> {
        let dictionary = matcher.searcher.dictionary();
        let sorted = matcher.searcher.sorted()?.indexes();
        let most_prefixes = matcher.longest().saturating_mul(dictionary.len());
        let empty = State {
            first: 0,
            end: sorted.len() as u32,
            depth: 0,
            to_beat: u32::MAX,
            shorter: Self::EMPTY,
            longest_match: Self::EMPTY,
        };
        Ok(Self {
            dictionary,
            sorted,
            kind: matcher.settings.kind,
            states: memory::filled(empty, 1)?,
            steps: FxHashMap::default(),
            limit: most_prefixes.clamp(MIN_LIMIT, MAX_LIMIT).max(4 * matcher.longest()),
            path: Vec::new(),
        })
    }

    /// The length of the longest live prefix.
    pub fn depth(&self, state: StateId) -> u64 {
        self.state(state).depth.into()
    }

    /// The pattern and its length, and the state that has the shorter matches.
    #[inline]
    pub fn longest_match(&self, state: StateId) -> Option<(usize, u64, StateId)> {
        let id = self.state(state).longest_match;
        let State { first, depth, shorter, .. } = self.state(id);
        (id != Self::EMPTY).then(|| (self.sorted[first as usize] as usize, depth.into(), shorter))
    }

    /// Any other state that the caller holds is void afterwards.
    #[inline]
    pub fn after_byte(
        &mut self,
        state: StateId,
        byte: u8,
        may_start: bool,
    ) -> Result<StateId, Error> {
        self.step(state, Symbol::from(byte) | if may_start { MAY_START } else { 0 })
    }

    /// Takes the longest match, which `state` must have. That ends all that began inside it.
    #[inline]
    pub fn after_match(&mut self, state: StateId) -> Result<StateId, Error> {
        self.step(state, MATCH)
    }

    #[inline]
    fn state(&self, id: StateId) -> State {
        self.states[id as usize]
    }

    #[inline]
    fn step(&mut self, state: StateId, symbol: Symbol) -> Result<StateId, Error> {
        count_steps(1);
        self.steps.get(&(state, symbol)).copied().map_or_else(|| self.work_out(state, symbol), Ok)
    }

    /// Goes down to the first state whose step is known, and builds on that on the way back.
    #[cold]
    fn work_out(&mut self, mut id: StateId, symbol: Symbol) -> Result<StateId, Error> {
        if self.steps.len() > self.limit {
            id = self.forget_all_but(id)?;
        }
        let mut next = loop {
            if let Some(&known) = self.steps.get(&(id, symbol)) {
                break known;
            }
            self.path.try_reserve(1)?;
            self.path.push(id);
            if id == Self::EMPTY || (symbol == MATCH && self.state(id).longest_match == id) {
                break Self::EMPTY;
            }
            id = self.state(id).shorter;
        };
        count_steps(self.path.len());
        while let Some(id) = self.path.pop() {
            if let Some(state) = self.advance(id, symbol) {
                next = self.add(state, next)?;
            }
            self.steps.try_reserve(1)?;
            self.steps.insert((id, symbol), next);
        }
        Ok(next)
    }

    /// What becomes of one prefix, unless it dies.
    fn advance(&self, id: StateId, symbol: Symbol) -> Option<State> {
        let mut state = self.state(id);
        if symbol == MATCH {
            if state.longest_match == id && self.kind == MatchKind::LeftmostFirst {
                state.to_beat = self.sorted[state.first as usize];
            }
            return Some(state);
        }
        if id == Self::EMPTY && symbol & MAY_START == 0 {
            return None;
        }
        let patterns = &self.sorted[state.first as usize..state.end as usize];
        let next = |&index: &u32| self.dictionary.pattern(index as usize).get(state.depth as usize);
        let byte = Some(&(symbol as u8));
        let first = state.first + patterns.partition_point(|index| next(index) < byte) as u32;
        let end = state.first + patterns.partition_point(|index| next(index) <= byte) as u32;
        (first < end).then_some(State { first, end, depth: state.depth + 1, ..state })
    }

    fn add(&mut self, state: State, shorter: StateId) -> Result<StateId, Error> {
        let (id, pattern) = (self.states.len() as StateId, self.sorted[state.first as usize]);
        let is_whole = self.dictionary.pattern(pattern as usize).len() == state.depth as usize;
        let is_match = is_whole && pattern < state.to_beat;
        let longest_match = if is_match { id } else { self.state(shorter).longest_match };
        self.states.try_reserve(1)?;
        self.states.push(State { shorter, longest_match, ..state });
        Ok(id)
    }

    fn forget_all_but(&mut self, mut id: StateId) -> Result<StateId, Error> {
        let mut kept = memory::with_capacity(self.depth(id) as usize)?;
        while id != Self::EMPTY {
            kept.push(self.state(id));
            id = self.state(id).shorter;
        }
        self.states.truncate(1);
        self.steps.clear();
        kept.into_iter().rev().try_fold(Self::EMPTY, |shorter, state| self.add(state, shorter))
    }
}
