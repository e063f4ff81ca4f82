//! Many texts in one call, on many threads, by the core's scheduler.
//!
//! `job` searches a run of rows of any origin. `items` reads rows from Python's objects, and `lists`
//! writes their results as Python's lists. The module `arrow` does both for Arrow's columns.

mod items;
mod job;
mod lists;
mod request;
mod threads;

pub use self::job::{Findings, OnMatch, ROW_COST, Rows, Search};
pub use self::lists::{find_all_many, over_items};
pub use self::request::{Request, Verb};
