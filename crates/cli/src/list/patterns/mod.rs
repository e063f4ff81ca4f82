//! Patterns from the command line, from lists and from tables.

mod args;
mod cells;
mod fasta;
mod file;
mod header;
mod hosts;
mod list;
mod origins;
mod profile;
mod quoting;
mod refang;
mod rows;
mod shape;
mod split;
mod strings;
mod syntax;
mod table;
mod text;
mod warning;

pub use args::PatternArgs;
pub use list::{Contents, ListFormat, Patterns, ReadOptions};
pub use origins::Origins;
pub use profile::Profile;
pub use split::Separators;
pub use strings::Strings;
pub use syntax::{Syntax, is_invisible, unescape};
pub use table::{Column, Columns};
pub use warning::Warning;
