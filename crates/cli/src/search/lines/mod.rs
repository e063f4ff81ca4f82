//! Searching by lines, for `pmatch grep` and `pmatch search --lines`.

mod mode;
mod nesting;
mod palette;
mod prefilter;
mod print;
mod rule;
mod select;

pub use mode::{Binary, Lines, Report};
pub use palette::Palette;
pub use print::{Context, Style};
