//! Finds every occurrence of a dictionary of strings in a text.

pub mod automaton;
pub mod classic;
pub mod regex;
pub mod slist;

mod engine;
mod error;
mod memory;

pub use error::Error;
