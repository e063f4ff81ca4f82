//! Rules out most lines of a search for whole lines, without reading them.

use std::ops::Range;

use pmatch::Engine;

use crate::list::dictionary::{Dictionary, is_literal};

/// This length stands for all longer ones too.
const LONG: usize = u64::BITS as usize - 1;

/// For each first byte, the lengths that a line which equals a pattern can have, as bits.
pub struct Prefilter {
    lengths: [u64; 256],
    longest: usize,
}

impl Prefilter {
    /// The prefilter of a dictionary, unless one scan of the text takes less than a look at each line.
    pub fn of(dictionary: &Dictionary) -> Option<Self> {
        let Dictionary { matcher, profile, .. } = dictionary;
        let ignore_case = matcher.options().ignore_case;
        if matcher.engine() == Engine::Vector && !profile.has_empty {
            return None;
        }
        let longest = dictionary.longest_match().unwrap_or(usize::MAX);
        if !is_literal(matcher.options()) {
            return Some(Self { lengths: [u64::MAX; 256], longest });
        }
        let mut lengths = [0; 256];
        for pattern in (0..matcher.pattern_count()).map(|index| matcher.pattern(index)) {
            // Beyond ASCII, a character's other case may have another length and first byte.
            let may_vary = ignore_case && !pattern.is_ascii();
            lengths[usize::from(pattern[0])] |= if may_vary { !0 } else { bit(pattern.len()) };
        }
        if ignore_case {
            for lower in b'a'..=b'z' {
                let cases = [lower, lower.to_ascii_uppercase()].map(usize::from);
                let both = lengths[cases[0]] | lengths[cases[1]];
                (lengths[cases[0]], lengths[cases[1]]) = (both, both);
            }
            let beyond_ascii = lengths[0x80..].iter().fold(0, |all, these| all | these);
            lengths[0x80..].fill(beyond_ascii);
        }
        Some(Self { lengths, longest })
    }

    /// Whether a pattern could be all of a line of `text`, or all but a CR at its end.
    #[inline]
    pub fn fits(&self, text: &[u8], line: Range<usize>) -> bool {
        // An empty line reads the terminators around it, which is quicker than a branch.
        let (first, last) = (text[line.start], text[line.end.saturating_sub(1)]);
        let len = line.end - line.start;
        let least = len.saturating_sub(usize::from(last == b'\r'));
        (self.lengths[usize::from(first)] & (bit(least) | bit(len)) != 0) & (least <= self.longest)
    }
}

#[inline]
fn bit(len: usize) -> u64 {
    1 << len.min(LONG)
}
