//! The textbook string matchers, written to be read beside a textbook.
//!
//! Each one reports every shift (the 0-based start of an occurrence), overlapping ones included.
//! A search tells an observer each [`Event`], so counting, tracing and timing all run the same
//! code. Events that an observer ignores are compiled away.
//!
//! ```
//! use pmatch::classic::{BoyerMoore, Event, KnuthMorrisPratt, Search};
//!
//! let kmp = KnuthMorrisPratt::new(b"aba")?;
//! assert_eq!(kmp.prefix_function(), [0, 0, 1]);
//! assert_eq!(kmp.shifts(b"ababa"), [0, 2]);
//!
//! let mut looked_at = Vec::new();
//! BoyerMoore::new(b"abc")?.search(b"xyzxyz", |event| {
//!     if let Event::Compare { at, .. } = event {
//!         looked_at.push(at);
//!     }
//! });
//! assert_eq!(looked_at, [2, 5]);
//! # Ok::<(), pmatch::Error>(())
//! ```

mod aho_corasick;
mod boyer_moore;
mod fa;
mod kmp;
mod naive;
mod search;
#[cfg(test)]
mod tests;

pub use aho_corasick::AhoCorasick;
pub use boyer_moore::BoyerMoore;
pub use fa::FiniteAutomaton;
pub use kmp::KnuthMorrisPratt;
pub use naive::Naive;
pub use search::{Event, Search};
