//! `pattern_matching.h`, for both editions of the course.
//!
//! `pmatch-ffi-dbllist` compiles this same folder against its own `crate::edition`.
//!
//! No code here can check a pointer for more than NULL. The rest is the C caller's to uphold, and
//! the `SAFETY` comments call it "the course's contract":
//!
//! - A pointer is NULL or points to a valid value of its type, and bytes are as many as their length.
//! - A list's links lead from its head to its tail through `malloc` blocks. A state's transitions
//!   hold edges, and its output holds C strings.
//! - A `pm_t` is zeroed or from `pm_init`, and the library's states change only through its functions.
//! - No other thread uses what a call changes.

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
