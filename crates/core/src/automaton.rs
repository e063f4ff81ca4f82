//! The Aho-Corasick automaton: a trie, its failure links and its outputs.
//!
//! This is the one construction behind the fast engines, the C course's interface and the
//! textbook walk.
//!
//! ```
//! use pmatch::automaton::{Automaton, StateId, Trie};
//!
//! let mut trie = Trie::new()?;
//! for (index, pattern) in ["he", "she"].iter().enumerate() {
//!     trie.add(pattern.as_bytes(), index, &mut ())?;
//! }
//! let automaton = Automaton::new(&trie)?;
//! let state = b"ushe".iter().fold(StateId::ROOT, |state, &byte| automaton.next(state, byte));
//! let found: Vec<usize> = automaton.outputs(state).map(|output| output.pattern).collect();
//! assert_eq!(found, [1, 0]);
//! # Ok::<(), pmatch::Error>(())
//! ```

pub use crate::construction::{Automaton, Observer, Output, StateId, Step, Trie};
pub use crate::limits::{MAX_PATTERNS, MAX_STATES};
pub use crate::textbook::Scanner;
