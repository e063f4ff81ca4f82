//! The patterns' bytes, held once, and how an engine says where it found one.

mod byte_set;
mod census;
mod hit;
mod kind;
mod order;
mod store;

pub(crate) use byte_set::ByteSet;
pub(crate) use census::{Census, LONG};
pub(crate) use hit::{Hit, Sink, Tag};
pub use kind::MatchKind;
pub(crate) use order::Sorted;
pub(crate) use store::Dictionary;
