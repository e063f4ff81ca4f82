//! The front type, and the match rules that sit between the engines and the caller.
//!
//! Text passes through rewriting, an engine, the test of edges and the leftmost choice, in that
//! order. Each is written once, for streams; a text in memory is a stream of one chunk.

mod builder;
mod compiled;
mod consumer;
mod found;
mod iter;
mod leftmost;
mod live;
mod many;
mod nested;
mod options;
mod originals;
#[cfg(feature = "rayon")]
mod parallel;
mod parallel_many;
mod pass;
mod replace;
mod rules;
mod search;
mod stream;

pub use self::builder::MatcherBuilder;
pub use self::compiled::Matcher;
pub use self::found::{Match, MatchKind};
pub use self::iter::Matches;
pub(crate) use self::options::Options;
pub use self::parallel_many::Crew;
pub use self::replace::{ReplaceStream, Replacer};
pub use self::stream::Stream;
