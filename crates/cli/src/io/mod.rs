//! Finding, opening, decoding and writing files.

pub mod buffer;
pub mod input;
pub mod line_ends;
pub mod sequences;
pub mod write;
