//! The one Aho-Corasick construction.
//!
//! A [`Graph`] holds the goto and failure functions. It is filled from sorted patterns for the
//! engines, or from a [`Trie`] where the states' numbers and the order of edges are on show.

mod automaton;
mod graph;
mod trace;
mod trie;

pub use automaton::{Automaton, Output, StateId};
pub(crate) use graph::{Graph, Label, Links};
pub use trace::{Observer, Step};
pub use trie::Trie;
