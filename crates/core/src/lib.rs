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
//! | allow typos, exceptions or look-alike characters | [`MatcherBuilder`] |
//! | search text that arrives in chunks | [`Stream`] |
//! | replace matches | [`Replacer`] |
//! | save a dictionary, and load it in another process | [`saved`] |
//! | look inside the Aho-Corasick automaton | [`automaton`] |
//! | run and watch the textbook algorithms | [`classic`], [`regex`] |
//!
//! The `rayon` feature adds `Matcher::par_scan`, `par_count` and `par_scan_many`.

#[doc(hidden)]
#[path = "private.rs"]
pub mod __private;
pub mod automaton;
pub mod saved;

mod array;
mod budget;
mod buffer;
mod construction;
mod cpu;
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
mod steps;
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
pub use textbook::{classic, regex, slist};

#[cfg(doctest)]
#[doc = include_str!("../../../README.md")]
#[doc = include_str!("../../../docs/libraries.md")]
#[doc = include_str!("../../../docs/real-text.md")]
#[doc = include_str!("../../../docs/saving.md")]
#[doc = include_str!("../../../docs/learning.md")]
struct ManualExamples;
