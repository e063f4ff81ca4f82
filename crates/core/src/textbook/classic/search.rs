//! What the textbook matchers share: the steps of a search, and the trait that reports them.

use crate::limits::MAX_STATES;
use crate::{Error, memory};

/// One step of a search. `at` is always an offset into the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A byte of the text was compared with a byte of the pattern.
    Compare {
        /// The text's byte.
        at: usize,
        /// The pattern's byte.
        index: usize,
        /// Whether they are the same.
        equal: bool,
    },
    /// An automaton read a byte.
    Transition {
        /// The byte.
        at: usize,
        /// The state before it.
        from: usize,
        /// The state after it.
        to: usize,
    },
    /// Aho-Corasick found no edge for a byte, and took the failure link.
    Failure {
        /// The byte, which is still to be read.
        at: usize,
        /// The state that has no edge for it.
        from: usize,
        /// That state's failure state.
        to: usize,
    },
    /// Knuth-Morris-Pratt fell back to a shorter prefix, after a mismatch or an occurrence.
    FallBack {
        /// How many bytes had matched.
        from: usize,
        /// How many still do.
        to: usize,
    },
    /// After a mismatch, Boyer-Moore moved the pattern by the larger of two distances.
    Slide {
        /// What the last-occurrence rule offered: negative if that occurrence lies to the right.
        bad_character: isize,
        /// What the good-suffix rule offered: at least 1.
        good_suffix: usize,
    },
    /// After an occurrence, Boyer-Moore moved the pattern by its period.
    Galil {
        /// The distance.
        period: usize,
        /// How many of the pattern's first bytes the next attempt need not compare.
        known: usize,
    },
    /// A pattern occurs.
    Match {
        /// Its index, which is 0 where there is one pattern.
        pattern: usize,
        /// Where it starts.
        shift: usize,
    },
}

impl Event {
    /// Whether the search looked at a byte of the text: what [`Search::comparisons`] counts.
    #[inline]
    pub fn is_comparison(self) -> bool {
        matches!(self, Self::Compare { .. } | Self::Transition { .. } | Self::Failure { .. })
    }
}

/// What all the textbook matchers can do.
pub trait Search {
    /// Searches `text`, and tells `observer` each step in order.
    fn search(&self, text: &[u8], observer: impl FnMut(Event));

    /// The size in bytes of the tables that preprocessing made.
    fn table_size(&self) -> usize;

    /// Calls `on_shift` with the start of each occurrence, in the order of their ends.
    fn for_each_shift(&self, text: &[u8], mut on_shift: impl FnMut(usize)) {
        self.search(text, |event| {
            if let Event::Match { shift, .. } = event {
                on_shift(shift);
            }
        });
    }

    /// The start of each occurrence, in the order of their ends.
    fn shifts(&self, text: &[u8]) -> Vec<usize> {
        let mut shifts = Vec::new();
        self.for_each_shift(text, |shift| shifts.push(shift));
        shifts
    }

    /// How often a search looks at a byte of `text`.
    ///
    /// Automata compare nothing, so each look-up of a byte in a state counts as one comparison.
    fn comparisons(&self, text: &[u8]) -> u64 {
        let mut count = 0;
        self.search(text, |event| count += u64::from(event.is_comparison()));
        count
    }
}

/// Copies a pattern, refusing those that the Aho-Corasick construction refuses.
pub(super) fn checked_copy(pattern: &[u8]) -> Result<Vec<u8>, Error> {
    match pattern.len() {
        0 => Err(Error::EmptyPattern { index: 0 }),
        MAX_STATES.. => Err(Error::PatternTooLong { index: 0 }),
        _ => memory::collect(pattern.iter().copied()),
    }
}
