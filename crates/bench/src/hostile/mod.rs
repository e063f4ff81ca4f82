//! Dictionaries and texts built to defeat the filters.
//!
//! A filter looks at a few bytes of each pattern and then compares its candidates in full. So it
//! suffers from many candidates, from long comparisons, from many patterns behind one candidate,
//! and from handing over to the automaton at the wrong moments. No case depends on which bytes a
//! filter picks or on where its thresholds lie: the families sweep over those.

pub mod families;
pub mod lists;
mod words;
