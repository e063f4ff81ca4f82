//! From flags and list files to a matcher.

pub mod compiled;
pub mod dictionary;
pub mod hints;
pub mod matching;
pub mod patterns;
pub mod repeats;

mod prune;
