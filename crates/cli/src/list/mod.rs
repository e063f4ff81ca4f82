//! From flags and list files to a matcher.

pub mod compiled;
pub mod dictionary;
pub mod hints;
pub mod matching;
pub mod patterns;

mod prune;
mod repeats;
