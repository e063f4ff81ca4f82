//! `pattern_matching.h`, for both editions of the course.
//!
//! `pmatch-ffi-dbllist` compiles this same folder against its own `crate::edition`.

pub(crate) mod block;
pub(crate) mod cancel;
mod exports;
mod found;
pub(crate) mod guard;
pub(crate) mod list;
mod machine;
mod textbook;
mod trace;
mod types;
mod view;

pub use exports::*;
pub use types::*;
