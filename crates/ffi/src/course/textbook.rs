//! The functions that go by the visible structs alone, so that they work on any caller's states.
//!
//! A *graph* here is a state from which every pointer is NULL or valid: lists end, transitions
//! hold edges, and outputs hold C strings.

use std::ptr::NonNull;

use pmatch::Error;
use pmatch::automaton::{Observer, Step};

use super::block::Block;
use super::found::Found;
use super::guard::{Errno, non_null};
use super::machine::Machine;
use super::trace::Trace;
use super::types::{pm_labeled_edge, pm_state};
use super::view::View;

type State = NonNull<pm_state>;

/// # Safety
/// `state` is a graph.
pub(super) unsafe fn goto(state: State, symbol: u8) -> Option<State> {
    // SAFETY: by this function's contract `state` is a graph, so its transitions hold edges.
    unsafe {
        let edges = state.as_ref()._transitions.as_ref()?.iter();
        let mut edges = edges.filter_map(|edge| edge.cast::<pm_labeled_edge>().as_ref());
        NonNull::new(edges.find(|edge| edge.label == symbol)?.state)
    }
}

/// # Safety
/// `from` and `to` are graphs that no other thread is using.
pub(super) unsafe fn add_edge(from: State, label: u8, to: State) -> Result<(), Errno> {
    // SAFETY: this function's contract covers both states. The node is a `malloc` block from below,
    // which either the caller's list or our machine goes on to own.
    unsafe {
        let mut transitions = non_null(from.as_ref()._transitions)?;
        if goto(from, label).is_some() {
            return Err(Errno(libc::EEXIST));
        }
        let blocks = (Block::new(pm_labeled_edge { label, state: to.as_ptr() })?, Block::array(1)?);
        let (edge, node) = (blocks.0.as_ptr(), blocks.1.as_ptr());
        match Machine::of(from) {
            Some(mut machine) => machine.as_mut().adopt(blocks)?,
            None => std::mem::forget(blocks),
        }
        pmatch::__private::link_back(transitions.as_mut(), node.cast(), edge.cast());
        Trace::current().observe(Step::NewEdge {
            from: from.as_ref().id,
            label,
            to: to.as_ref().id,
        });
    }
    Ok(())
}

/// # Safety
/// `start` is a graph.
pub(super) unsafe fn search(start: State, text: &[u8], found: &mut Found) -> Result<(), Error> {
    let mut state = start;
    for (at, &byte) in text.iter().enumerate() {
        // SAFETY: by this function's contract the walk begins at a graph, and every state reached
        // from one is a graph too.
        unsafe {
            match step(state, byte, start) {
                Ok(next) => {
                    state = next;
                    report(state, at + 1, found)?;
                }
                Err(dead_end) => state = dead_end,
            }
        }
    }
    Ok(())
}

/// Follows failure links to an edge for `byte`. With none, the error is where the links ended.
///
/// # Safety
/// `state` and `start` are graphs.
unsafe fn step(mut state: State, byte: u8, start: State) -> Result<State, State> {
    // Brent's cycle detection: links may form any loop, such as a root that fails to itself.
    let (mut landmark, mut steps) = (state, 0_usize);
    loop {
        // SAFETY: by this function's contract the walk begins at a graph, and every state reached
        // from one is a graph too.
        let (next, visible) = unsafe { (goto(state, byte), state.as_ref()) };
        if let Some(next) = next {
            return Ok(next);
        }
        state = match NonNull::new(visible.fail) {
            Some(failure) => failure,
            // A state below the root that was given no link can only start over.
            None if visible.depth > 0 => start,
            None => return Err(state),
        };
        if state == landmark {
            return Err(state);
        }
        steps += 1;
        if steps.is_power_of_two() {
            landmark = state;
        }
    }
}

/// # Safety
/// `state` is a graph.
unsafe fn report(state: State, end: usize, found: &mut Found) -> Result<(), Error> {
    // SAFETY: by this function's contract `state` is a graph, so its outputs hold C strings.
    // `pattern_len` gets only nodes of a state that `View::owner` knows.
    unsafe {
        let is_ours = View::owner(state).is_some();
        for (node, pattern) in
            state.as_ref().output.as_ref().into_iter().flat_map(pmatch::__private::nodes)
        {
            if !pattern.is_null() {
                let len =
                    if is_ours { View::pattern_len(node) } else { libc::strlen(pattern.cast()) };
                found.push(pattern.cast(), len, end, state.as_ptr())?;
            }
        }
    }
    Ok(())
}
