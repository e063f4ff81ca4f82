//! A lesson for each algorithm. Each puts the library's own events into words.

pub mod aho_corasick;
pub mod boyer_moore;
mod construction;
pub mod course;
pub mod fa;
pub mod kmp;
pub mod naive;
pub mod regex;
mod simulation;
