//! What a `pm_t` stands for: the trie, the states that C sees, and the compiled scan.
//!
//! Each change makes all its allocations first. So a failure leaves no mark and prints nothing.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;
use std::ptr::NonNull;

use pmatch::Error;
use pmatch::automaton::{Automaton, Observer, Scanner, StateId, Step, Trie};

use super::block::Block;
use super::found::Found;
use super::guard::Errno;
use super::trace::Trace;
use super::types::{pm_labeled_edge, pm_state};
use super::view::{View, Views};
use crate::edition::Node;

/// An edge from `pm_goto_set`, and its node.
pub(super) type AddedEdge = (Block<pm_labeled_edge>, Block<MaybeUninit<Node>>);

pub(super) struct Machine {
    trie: Trie,
    views: Views,
    /// Each pattern as a C string, and its length.
    patterns: Vec<(Block<u8>, usize)>,
    /// `None` until `pm_makeFSM`, and again after a change.
    compiled: Option<Compiled>,
    added_edges: Vec<AddedEdge>,
}

struct Compiled {
    scanner: Scanner,
    /// By state number.
    ids: Vec<StateId>,
    /// By [`StateId`].
    states: Vec<*mut pm_state>,
}

impl Machine {
    /// Makes a machine and returns its root, through which it is found again.
    /// [`Block::destroy`] frees it.
    pub fn create() -> Result<*mut pm_state, Error> {
        let mut views = Views::default();
        views.reserve(1)?;
        let (trie, patterns, added_edges) = (Trie::new()?, Vec::new(), Vec::new());
        let machine = Block::new(Self { trie, views, patterns, compiled: None, added_edges })?;
        // SAFETY: by its invariant a `Block` is not NULL, and this one was given a machine above.
        unsafe {
            let machine = NonNull::new_unchecked(machine.release());
            let views = &mut (*machine.as_ptr()).views;
            views.push(machine.cast(), None);
            Ok(views.state(0))
        }
    }

    /// The machine that made `state`, or `None` for a state that the caller made.
    ///
    /// # Safety
    /// As for [`View::owner`].
    pub unsafe fn of(state: NonNull<pm_state>) -> Option<NonNull<Self>> {
        // SAFETY: `View::owner` has this function's contract.
        unsafe { View::owner(state) }.map(NonNull::cast)
    }

    pub fn state_count(&self) -> u32 {
        self.trie.state_count() as u32
    }

    /// `address` is that of `self`, for the new states to remember.
    pub fn add(&mut self, address: NonNull<Self>, pattern: &[u8]) -> Result<(), Errno> {
        if pattern.is_empty() || self.has_added_edges() {
            return Err(Errno(libc::EINVAL));
        }
        let Some(new_states) = pmatch::__private::states_needed(&self.trie, pattern)? else {
            return Ok(());
        };
        self.views.reserve(new_states)?;
        self.patterns.try_reserve(1)?;
        let copy = Block::c_string(pattern)?;

        let mut trace = Trace::current();
        let end = self.trie.add(pattern, self.patterns.len(), &mut |step: Step<'_>| {
            if let Step::NewEdge { from, label, .. } = step {
                self.views.push(address.cast(), Some((from, label)));
            }
            trace.observe(step);
        })?;
        self.views.set_pattern(end, copy.as_ptr().cast());
        self.patterns.push((copy, pattern.len()));
        self.compiled = None;
        Ok(())
    }

    pub fn is_compiled(&self) -> bool {
        self.compiled.is_some()
    }

    pub fn compile(&mut self) -> Result<(), Error> {
        let automaton = Automaton::new(&self.trie)?;
        let scanner = Scanner::new(&automaton)?;
        let (mut ids, mut states) = (Vec::new(), Vec::new());
        ids.try_reserve_exact(self.trie.state_count())?;
        states.try_reserve_exact(self.trie.state_count())?;

        ids.resize(self.trie.state_count(), StateId::ROOT);
        for id in automaton.states() {
            let number = automaton.number(id);
            ids[number as usize] = id;
            states.push(self.views.state(number));
            if let Some(failure) = automaton.failure(id) {
                self.views.set_failure(number, automaton.number(failure));
            }
        }
        let mut trace = Trace::current();
        if trace.is_on() {
            automaton.report_failures(&mut trace);
        }
        self.compiled = Some(Compiled { scanner, ids, states });
        Ok(())
    }

    /// Whether `pm_goto_set` has made the visible states differ from the trie.
    pub fn has_added_edges(&self) -> bool {
        !self.added_edges.is_empty()
    }

    /// Keeps the blocks of an edge until the machine is destroyed.
    pub fn adopt(&mut self, edge: AddedEdge) -> Result<(), Error> {
        self.added_edges.try_reserve(1)?;
        self.added_edges.push(edge);
        Ok(())
    }

    /// The tuned search, from the state numbered `from`. The machine must be compiled.
    pub fn search(&self, from: u32, text: &[u8], found: &mut Found) -> Result<(), Error> {
        let compiled = self.compiled.as_ref().expect("a search compiles first");
        let mut result = Ok(());
        let _ = compiled.scanner.scan(compiled.ids[from as usize], text, |end, state, pattern| {
            let (pattern, len) = &self.patterns[pattern];
            // SAFETY: `add` made the block, of `len` bytes and a NUL. The machine owns it and the
            // states, and outlives a search.
            result =
                unsafe { found.push(pattern.as_ptr(), *len, end, compiled.states[state.index()]) };
            if result.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        });
        result
    }
}
