//! A list, and an ASCII text in which some of its entries are planted with typos.

use anyhow::{Result, ensure};
use fastrand::Rng;
use pmatch::{Matcher, MatcherBuilder};

/// One entry is planted in so many bytes.
const SPACING: usize = 2000;

/// A pattern's index, and an end.
pub type Found = (usize, usize);

#[derive(Clone, Copy)]
pub enum Distance {
    Edits(u8),
    Mismatches(u8),
}

pub struct Case {
    pub patterns: Vec<String>,
    pub text: String,
    pub distance: Distance,
    pub whole_words: bool,
    planted: Vec<Found>,
}

impl Case {
    /// Leaves out the patterns that are not ASCII, and makes spaces of such bytes of the text.
    pub fn new(
        patterns: &[Vec<u8>],
        text: &[u8],
        distance: Distance,
        whole_words: bool,
        rng: &mut Rng,
    ) -> Self {
        let to_ascii = |bytes: &[u8]| -> String {
            bytes.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { ' ' }).collect()
        };
        let patterns = patterns.iter().filter(|each| each.is_ascii()).map(|each| to_ascii(each));
        let (patterns, planted) = (patterns.collect(), Vec::new());
        let mut case = Self { patterns, text: String::new(), distance, whole_words, planted };
        let gap = if whole_words { " " } else { "" };
        for stretch in text.chunks(SPACING) {
            let pattern = rng.usize(..case.patterns.len());
            case.text += &(to_ascii(stretch) + gap + &case.mistype(pattern, rng));
            case.planted.push((pattern, case.text.len()));
            case.text += gap;
        }
        case
    }

    /// With as many typos as it is allowed. None is a swap, which two of the peers count twice.
    fn mistype(&self, pattern: usize, rng: &mut Rng) -> String {
        let mut typed = self.patterns[pattern].clone();
        let letters = if self.whole_words { "etaoinshr" } else { "ACGT" };
        for _ in 0..self.allowance(pattern) {
            let (at, letter) = (rng.usize(1..typed.len() - 1), rng.usize(..letters.len()));
            let (removed, added) = match self.distance {
                Distance::Edits(_) => [(1, 1), (1, 0), (0, 1)][rng.usize(..3)],
                Distance::Mismatches(_) => (1, 1),
            };
            typed.replace_range(at..at + removed, &letters[letter..letter + added]);
        }
        typed
    }

    pub fn allowance(&self, pattern: usize) -> usize {
        match self.distance {
            Distance::Edits(most) => usize::from(most).min((self.patterns[pattern].len() - 1) / 4),
            Distance::Mismatches(most) => most.into(),
        }
    }

    pub fn exact_builder(&self) -> MatcherBuilder {
        Matcher::builder().whole_words(self.whole_words)
    }

    pub fn builder(&self) -> MatcherBuilder {
        match self.distance {
            Distance::Edits(most) => self.exact_builder().edits(most),
            Distance::Mismatches(most) => self.exact_builder().mismatches(most),
        }
    }

    /// Fails unless each entry that is planted in the first `len` bytes is found at about its place.
    pub fn check_planted(&self, who: &str, len: usize, found: &mut [Found]) -> Result<()> {
        found.sort_unstable();
        for &(pattern, end) in self.planted.iter().take_while(|&&(_, end)| end + 8 < len) {
            let slack = 2 * self.allowance(pattern);
            let next = found.get(found.partition_point(|&each| each < (pattern, end - slack)));
            let is_found = next.is_some_and(|&next| next <= (pattern, end + slack));
            ensure!(is_found, "{who} missed {:?}, which ends at {end}", self.patterns[pattern]);
        }
        Ok(())
    }
}
