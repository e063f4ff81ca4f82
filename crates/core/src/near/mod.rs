//! Occurrences within a few edits or mismatches of a pattern.
//!
//! A pattern that is allowed k of them is cut into k + 1 pieces, of which an occurrence holds one
//! exactly. The exact engines find the pieces. A bit-parallel filter compares the eight characters
//! next to a piece, and only the places that pass are verified in full.
//!
//! The pieces and the filter see one code for each character. Verification sees the characters.

mod candidates;
mod codes;
mod context;
mod cuts;
mod distance;
mod filter;
mod index;
mod pieces;
mod search;

pub(crate) use candidates::Criteria;
pub(crate) use codes::Coding;
pub(crate) use distance::Metric;
pub(crate) use search::{Near, NearSearch, NewNear, Selection};
