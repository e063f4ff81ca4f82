//! The automaton as a transition table, walked in lanes. Any dictionary and any text cost
//! O(text + matches) here.

mod cache;
mod chars;
mod compact;
mod dfa;
mod lanes;
mod layout;
mod outputs;
mod stops;
mod symbols;
mod transitions;
mod walker;

pub(crate) use walker::{Cursor, Form, States, Table};
