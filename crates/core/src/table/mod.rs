//! The automaton as a transition table, walked in lanes. Any dictionary and any text cost
//! O(text + matches) here.

mod accepting;
mod cache;
mod chars;
mod compact;
mod cursor;
mod dfa;
mod forms;
mod lanes;
mod layout;
mod outputs;
mod symbols;
mod transitions;

pub(crate) use cursor::Cursor;
pub(crate) use forms::{Form, States, Table};
