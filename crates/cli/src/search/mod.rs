//! The subcommands that use a dictionary: `search` (in [`find`]), `grep`, `replace` and `compile`.
//!
//! [`scan`] takes a search through files on all cores, [`lines`] selects and prints lines, and
//! [`rewrite`] swaps matches for their replacements.

pub mod compile;
pub mod find;
pub mod grep;
pub mod replace;

mod lines;
mod rewrite;
mod scan;
