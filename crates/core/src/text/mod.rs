//! Text as people write it: the rewriting that makes equal what the options call equal, the way
//! back from rewritten offsets to the original's, and the edges of words.
//!
//! Patterns and text go through the same [`Rewriter`], so no engine knows of any option.
//!
//! Equivalence is that of NFKD, but the result has each letter composed with its marks again. Most
//! text is saved that way, and so passes through unchanged.

mod appender;
mod block;
mod block_writer;
mod char_writer;
mod edges;
mod equated;
mod excepted;
mod linked;
mod offsets;
mod output;
mod reach;
mod rewriter;
mod rewriting;
mod row;
mod set;
mod spelling;
mod tail;
mod unicode;
mod words;

pub(crate) use edges::{Edge, Edges};
pub(crate) use excepted::Excepted;
pub(crate) use linked::{Linked, LinkedRewriting};
pub(crate) use rewriter::Rewriter;
pub(crate) use rewriting::Rewrites;
pub(crate) use set::CharSet;
pub(crate) use spelling::{Normalization, Spelling};
pub(crate) use tail::{Tail, Window};
pub use unicode::is_unspaced;
pub(crate) use words::WholeWords;
pub use words::has_empty_word;
