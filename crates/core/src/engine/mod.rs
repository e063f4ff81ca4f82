//! Chooses between a filter and a table for a dictionary, and hands a text over between them.

mod choose;
mod kind;
mod prefilter;
mod progress;
mod reserve;
mod scan;
mod searcher;

pub(crate) use choose::filter as choose_filter;
pub use kind::Engine;
pub(crate) use prefilter::Prefilter;
pub(crate) use progress::Progress;
pub(crate) use scan::Scan;
pub(crate) use searcher::{Position, Request, Searcher};
