//! Taking a search through files, on all cores, with the output of one.
//!
//! Each kind of output is a [`Mode`], which searches one [`Part`] of a text from start to end.
//! [`files`] shares whole files among the threads, [`split`] the blocks of a large one, and
//! [`order`] puts the output of either back in order.

mod files;
mod globs;
mod mode;
mod order;
mod part;
mod position;
mod queue;
mod split;

pub use files::{FileJob, FileResult, Outcome, Scan, ScanArgs};
pub use globs::GlobArgs;
pub use mode::{Found, Mode};
pub use order::{JobWriter, SharedOutput, Threads, run as run_in_order};
pub use part::{FileName, Part, Visitor};
pub use position::{Locator, Position};
pub use split::Cut;
