//! The matcher and the automaton, through the public API, against brute force.

mod automaton;
mod calls;
mod cases;
mod check;
#[cfg(unix)]
mod edges;
mod errors;
mod inputs;
mod large;
mod lists;
mod loose;
mod loose_cases;
mod near;
mod nesting;
mod oracle;
#[cfg(feature = "rayon")]
mod parallel;
mod properties;
mod reading;
mod setups;
mod streams;
mod unicode_data;
mod versions;
mod words;
