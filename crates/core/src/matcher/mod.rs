//! The front type, and the match rules that sit between the engines and the caller.
//!
//! Text passes through rewriting, an engine, the test of edges and the leftmost choice, in that
//! order. `slice` does that on the stack for a text in memory. `stream` carries the same steps from
//! chunk to chunk, and also takes the texts that `slice` cannot.

mod anchored;
mod builder;
mod bytes;
mod chunk;
mod compile;
mod compiled;
mod consumer;
mod distance;
mod equate;
mod found;
mod iter;
mod joined;
mod leftmost;
mod live;
mod many;
mod margins;
mod nested;
mod options;
mod originals;
#[cfg(feature = "rayon")]
mod parallel;
mod parallel_many;
mod replace;
mod rules;
mod schedule;
mod search;
mod settings;
mod slice;
mod stream;
#[cfg(test)]
mod work;

pub use self::builder::MatcherBuilder;
pub use self::bytes::Bytes;
pub use self::compiled::{Matcher, rewritten_pattern};
pub use self::found::Match;
pub use self::iter::Matches;
pub use self::margins::deciding_range;
pub use self::options::Options;
pub use self::parallel_many::scan_many_on;
pub use self::replace::{ReplaceStream, Replacer};
pub use self::schedule::{Threads, run_in_order};
pub use self::stream::{Stream, open_match};
