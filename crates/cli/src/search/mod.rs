//! The subcommands that use a dictionary: `search` (in [`find`]), `grep` and `compile`.
//!
//! [`scan`] takes a search through files on all cores, and [`lines`] selects and prints lines.

pub mod compile;
pub mod find;
pub mod grep;

mod lines;
mod scan;
