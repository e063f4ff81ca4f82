//! The filter for whole words: it looks up what lies between the edges of words, and nothing else.
//!
//! 1. `edges` marks where a match may start and end, 64 bytes at a time.
//! 2. From each end, the text is read backwards in *tokens*. A token reaches back to the nearest
//!    start, or 16 bytes if that is further. So a word is one token, and a phrase is several.
//! 3. `index` knows each pattern, and each run of tokens that a pattern ends with, by its hash.
//!
//! It may report occurrences that are no whole words. The match rules test the edges again.

mod edges;
mod filter;
mod index;
mod scan;
mod tokens;

pub(crate) use edges::IsLetter;
pub(crate) use filter::{Limits, WordFilter};
