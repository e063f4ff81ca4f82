//! Finds every occurrence of a dictionary of strings in a text.
//!
//! ```
//! let matcher = pmatch::Matcher::new(["error", "timeout"])?;
//! let log = b"error: read timeout";
//! let found: Vec<&[u8]> = matcher.find_iter(log).map(|m| &log[m.range()]).collect();
//! assert_eq!(found, [&b"error"[..], b"timeout"]);
//! # Ok::<(), pmatch::Error>(())
//! ```
//!
//! | To | Use |
//! | --- | --- |
//! | search, with the fastest engine for the patterns | [`Matcher`] |
//! | take leftmost matches or whole words; ignore case, accents or spacing | [`MatcherBuilder`] |
//! | search text that arrives in pieces | [`Stream`] |
//! | replace matches | [`Replacer`] |
//! | save a dictionary, and load it in another process | [`saved`] |
//! | look inside the Aho-Corasick automaton | [`automaton`] |
//! | run and watch the textbook algorithms | [`classic`], [`regex`] |
//!
//! The `rayon` feature adds `Matcher::par_scan`, `par_count` and `par_scan_many`.

pub mod automaton;
pub mod saved;

mod array;
mod buffer;
mod construction;
mod cpu;
mod credit;
mod dictionary;
mod engine;
mod error;
mod filter;
mod hash;
mod limits;
mod matcher;
mod memory;
mod near;
mod padded;
mod simd;
mod table;
mod text;
mod textbook;
mod utf8;
mod words;

pub use cpu::InstructionSet;
pub use dictionary::MatchKind;
pub use engine::Engine;
pub use error::Error;
pub use matcher::{
    Bytes, Match, Matcher, MatcherBuilder, Matches, Options, ReplaceStream, Replacer, Stream,
};
#[doc(hidden)]
pub use text::{has_empty_word, is_unspaced};
pub use textbook::{classic, regex, slist};

/// For this workspace's other crates. Any release may change it.
#[doc(hidden)]
pub mod __private {
    pub use crate::matcher::{
        Threads, deciding_range, open_match, rewritten_pattern, run_in_order, scan_many_on,
    };
    pub use crate::saved::atomic::write_whole;
}

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/libraries.md")]
#[doc = include_str!("../../../docs/real-text.md")]
#[doc = include_str!("../../../docs/saving.md")]
#[doc = include_str!("../../../docs/learning.md")]
struct ManualExamples;
