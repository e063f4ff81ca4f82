//! Chooses between a filter and a table for a dictionary, and hands a text over between them.

mod choose;
mod handover;
mod kind;
mod lazy_table;
mod prefilter;
mod scan;
mod searcher;

pub(crate) use choose::filter as choose_filter;
pub(crate) use handover::Handover;
pub use kind::Engine;
pub(crate) use prefilter::Prefilter;
pub(crate) use scan::Scan;
pub(crate) use searcher::{Position, Request, Searcher};
