//! Columns in Arrow's format, read in place and written with no Python object for a row.
//!
//! `capsules` carries arrays to and from Python. `chunk` reads an array of strings and `strings`
//! writes one. `verbs` writes the result of each verb.

mod capsules;
mod chunk;
mod nulls;
mod strings;
mod verbs;

pub use self::capsules::ArrowArray;
pub use self::verbs::over_arrow;
