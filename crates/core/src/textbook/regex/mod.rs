//! Regular expressions in the dialect of the lectures, with the two textbook engines.
//!
//! | Syntax | Meaning |
//! | --- | --- |
//! | `ab` | `a`, then `b` |
//! | `a\|b` | `a` or `b` |
//! | `a*`, `a+` | zero or more, one or more |
//! | `(a)` | a group |
//! | `?` | **any one character**: a whole UTF-8 character, or one invalid byte |
//! | `\?` | the character after the backslash, literally |
//!
//! Repetition binds tightest, then sequence, then choice. An empty branch or group matches the
//! empty string. Nothing recurses, so groups nest as deeply as [`MAX_EXPRESSION_LEN`] allows.
//!
//! An expression becomes an [`Nfa`], which a [`Simulation`] runs as it is and a [`Dfa`] runs
//! through the subset construction.
//!
//! ```
//! use pmatch::regex::{Dfa, Nfa, Simulation};
//!
//! let nfa = Nfa::new("(c|de)*")?;
//! assert!(Simulation::new(&nfa).is_match(b"cdede"));
//! assert!(!Dfa::new(&nfa).is_match(b"cd"));
//! assert!(Dfa::new(&Nfa::anywhere("ie|ei")?).is_match(b"sheik"));
//! # Ok::<(), pmatch::regex::SyntaxError>(())
//! ```

mod dfa;
mod nfa;
mod parse;
mod simulation;
mod skip;
mod symbol;
#[cfg(test)]
mod tests;

pub use dfa::{Dfa, Subset};
pub use nfa::{Nfa, Node};
pub use parse::{MAX_EXPRESSION_LEN, SyntaxError, SyntaxErrorKind};
pub use simulation::{Entry, Event, Simulation};
pub use symbol::Symbol;
