//! Chooses between a filter and a table for a dictionary, and hands a text over between them.

mod choose;
mod kind;
mod prefilter;
mod progress;
mod reserve;
mod scan;
mod scanner;
mod searcher;

pub use kind::Engine;
pub(crate) use scan::Scan;
pub use scanner::Scanner;
pub(crate) use searcher::{Position, Request, Searcher};
