//! From a list and the options of matching to a matcher, for every subcommand that searches.

mod args;
mod context;
mod loaded;

pub use args::{DictionaryArgs, Purpose, Request};
pub use context::is_literal;
pub use loaded::{Dictionary, Label};
