//! The matcher and the automaton, through the public API, against brute force.

mod automaton;
mod cases;
#[cfg(unix)]
mod edges;
mod errors;
mod inputs;
mod oracle;
#[cfg(feature = "rayon")]
mod parallel;
mod properties;
mod setups;
mod streams;
