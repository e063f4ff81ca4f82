//! The subcommands that show how the classic algorithms work.

pub mod compare;
pub mod draw;
pub mod explain;
pub mod regex;

mod expression;
mod glyph;
mod page;
mod subject;
