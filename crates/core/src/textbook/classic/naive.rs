//! The naive matcher.

use super::search::{Event, Search, checked_copy};
use crate::Error;

/// Compares the pattern from left to right at every shift: O(nm) time and no table.
///
/// ```
/// use pmatch::classic::{Naive, Search};
///
/// assert_eq!(Naive::new(b"aa")?.shifts(b"aaab"), [0, 1]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Naive {
    pattern: Vec<u8>,
}

impl Naive {
    /// Keeps `pattern`, which must not be empty.
    pub fn new(pattern: &[u8]) -> Result<Self, Error> {
        Ok(Self { pattern: checked_copy(pattern)? })
    }
}

impl Search for Naive {
    fn search(&self, text: &[u8], mut observer: impl FnMut(Event)) {
        'shifts: for (shift, window) in text.windows(self.pattern.len()).enumerate() {
            for (index, (expected, found)) in self.pattern.iter().zip(window).enumerate() {
                let equal = expected == found;
                observer(Event::Compare { at: shift + index, index, equal });
                if !equal {
                    continue 'shifts;
                }
            }
            observer(Event::Match { pattern: 0, shift });
        }
    }

    fn table_size(&self) -> usize {
        0
    }
}
