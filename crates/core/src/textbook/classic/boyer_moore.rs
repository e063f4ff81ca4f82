//! The Boyer-Moore matcher.

use super::kmp::prefix_function;
use super::search::{Event, Search, checked_copy};
use crate::{Error, memory};

/// Compares from right to left, and skips what a mismatch rules out.
///
/// It has the last-occurrence (bad character) rule, the strong good-suffix rule and Galil's rule.
/// That makes about n/m comparisons at best and O(n) at worst.
///
/// ```
/// use pmatch::classic::{BoyerMoore, Search};
///
/// let matcher = BoyerMoore::new(b"example")?;
/// assert_eq!(matcher.last_occurrence(b'm'), Some(3));
/// assert_eq!(matcher.shifts(b"here is a simple example"), [17]);
/// assert_eq!(matcher.comparisons(b"here is a simple example"), 15);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct BoyerMoore {
    pattern: Vec<u8>,
    /// The last index of each byte in the pattern, or -1.
    last: [isize; 256],
    good_suffix: Vec<usize>,
}

impl BoyerMoore {
    /// Computes both tables for `pattern`, which must not be empty.
    pub fn new(pattern: &[u8]) -> Result<Self, Error> {
        let pattern = checked_copy(pattern)?;
        let mut last = [-1; 256];
        for (index, &byte) in pattern.iter().enumerate() {
            last[usize::from(byte)] = index as isize;
        }
        Ok(Self { last, good_suffix: good_suffix(&pattern)?, pattern })
    }

    /// The last index of `byte` in the pattern.
    pub fn last_occurrence(&self, byte: u8) -> Option<usize> {
        usize::try_from(self.last[usize::from(byte)]).ok()
    }

    /// Entry `j` is how far the strong good-suffix rule moves the pattern on a mismatch at `j`.
    ///
    /// That is the least distance at which the pattern agrees with the bytes after `j`, which
    /// matched, and does not put the byte that failed in the same place again.
    pub fn good_suffix(&self) -> &[usize] {
        &self.good_suffix
    }

    /// The least distance at which the pattern agrees with itself.
    pub fn period(&self) -> usize {
        // Any move takes index 0 out of the pattern, so only the agreement is left to ask for.
        self.good_suffix[0]
    }
}

/// Works on the reversed pattern, where suffixes are prefixes and the prefix function finds them.
fn good_suffix(pattern: &[u8]) -> Result<Vec<usize>, Error> {
    let m = pattern.len();
    let reversed = memory::collect(pattern.iter().rev().copied())?;
    let pi = prefix_function(&reversed)?;
    let mut distance = memory::filled(m, m)?;

    // A border of the whole pattern can always move under the end of the bytes that matched.
    let mut border = pi[m - 1];
    for matched in (0..m).rev() {
        while border > matched {
            border = pi[border - 1];
        }
        distance[matched] = m - border;
    }

    // A border that cannot grow is a nearer copy of those bytes, with another byte beside it.
    for (index, &byte) in reversed.iter().enumerate().skip(1) {
        let mut matched = pi[index - 1];
        while reversed[matched] != byte {
            distance[matched] = distance[matched].min(index - matched);
            if matched == 0 {
                break;
            }
            matched = pi[matched - 1];
        }
    }

    // From the number of bytes that matched to the index of the mismatch.
    distance.reverse();
    Ok(distance)
}

impl Search for BoyerMoore {
    fn search(&self, text: &[u8], mut observer: impl FnMut(Event)) {
        let m = self.pattern.len();
        let mut shift = 0;
        // Galil's rule: this many bytes at the pattern's start are known to match already.
        let mut known = 0;
        while let Some(window) = text.get(shift..shift + m) {
            let mismatch = (known..m).rev().find(|&index| {
                let equal = self.pattern[index] == window[index];
                observer(Event::Compare { at: shift + index, index, equal });
                !equal
            });
            if let Some(index) = mismatch {
                let bad_character = index as isize - self.last[usize::from(window[index])];
                let good_suffix = self.good_suffix[index];
                observer(Event::Slide { bad_character, good_suffix });
                shift += bad_character.max(good_suffix as isize) as usize;
                known = 0;
            } else {
                observer(Event::Match { pattern: 0, shift });
                let period = self.period();
                shift += period;
                known = m - period;
                observer(Event::Galil { period, known });
            }
        }
    }

    fn table_size(&self) -> usize {
        size_of_val(&self.last) + size_of_val(self.good_suffix.as_slice())
    }
}
