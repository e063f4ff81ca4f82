//! Patterns from the command line, from lists and from tables.

mod args;
mod cells;
mod header;
mod list;
mod quoting;
mod rows;
mod shape;
mod strings;
mod syntax;
mod table;
mod text;
mod warning;

pub use args::PatternArgs;
pub use list::{Parts, Patterns, Profile, Reading};
pub use strings::Strings;
pub use syntax::{Syntax, is_invisible, unescape};
pub use table::{Column, Columns};
pub use warning::Warning;
