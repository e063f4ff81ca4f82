//! Filters: they skip the text that cannot match, and verify the rest. They need no automaton.
//!
//! Patterns of about the same length share a *sieve*, which finds each of them by a few *grams*:
//! substrings of one fixed length. A block of text goes through three stages, each slower and
//! stricter than the one before:
//!
//! 1. `probes`, `samples` or a `gate` *mark* where a gram may start.
//! 2. `tails` looks up each marked gram, and tells where a pattern may end. The bytes before that
//!    place are looked up too.
//! 3. `suffixes` finds the patterns that do end there.

mod anchors;
mod buckets;
mod cost;
mod ends;
mod flags;
mod gate;
mod gram;
mod marks;
mod plan;
mod probes;
mod rarity;
mod samples;
mod scan;
mod short;
mod sieve;
mod suffixes;
mod tails;

pub(crate) use plan::{Method, Plan};
pub(crate) use scan::{GramFilter, SieveStates};
