//! Patterns that the matcher takes to be equal. It reports only the first of them, so the labels
//! and replacements of the others would be lost in silence.

use std::collections::{BTreeMap, HashSet};
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use pmatch::__private::rewritten_pattern;
use pmatch::Matcher;

use crate::list::patterns::Strings;

/// With this many bits for each pattern, at most one in 8 shares its bit by chance.
const BITS_PER_PATTERN: usize = 8;

/// For each pattern that equals an earlier one, in order: the index of the first such, and its own.
pub fn repeats(matcher: &Matcher) -> Vec<(usize, usize)> {
    let pattern = |index: u32| rewritten_pattern(matcher, index as usize);
    let hasher = RandomState::default();
    let indexes = 0..matcher.pattern_count() as u32;
    let hashes: Vec<_> = indexes.map(|index| hasher.hash_one(pattern(index)) as u32).collect();
    let mut candidates = maybe_repeated(&hashes);
    candidates.sort_unstable();
    let (mut repeats, mut firsts) = (Vec::new(), Vec::new());
    for same_hash in candidates.chunk_by(|a, b| a.0 == b.0) {
        firsts.clear();
        for &(_, index) in same_hash {
            match firsts.iter().find(|&&first| pattern(first) == pattern(index)) {
                Some(&first) => repeats.push((first as usize, index as usize)),
                None => firsts.push(index),
            }
        }
    }
    repeats.sort_unstable_by_key(|&(_, repeat)| repeat);
    repeats
}

/// Each hash that is there twice, and a few others, with its index. A set of bits fits the cache,
/// where a map of a million patterns would not.
fn maybe_repeated(hashes: &[u32]) -> Vec<(u32, u32)> {
    let words = (hashes.len() * BITS_PER_PATTERN).div_ceil(64).next_power_of_two();
    let word_and_mask = |hash: u32| ((hash as usize / 64) & (words - 1), 1u64 << (hash % 64));
    // The bits that were set once, and those that were set again.
    let mut bits = vec![[0; 2]; words];
    for &hash in hashes {
        let (word, mask) = word_and_mask(hash);
        let [once, again] = &mut bits[word];
        *again |= *once & mask;
        *once |= mask;
    }
    let is_shared = |&(hash, _): &(u32, u32)| {
        let (word, mask) = word_and_mask(hash);
        bits[word][1] & mask != 0
    };
    hashes.iter().copied().zip(0..).filter(is_shared).collect()
}

/// For each first pattern whose repeats differ from it in `values`, a repeat with each other value.
pub fn conflicts(repeats: &[(usize, usize)], values: &Strings) -> BTreeMap<usize, Vec<usize>> {
    let (mut conflicts, mut known) = (BTreeMap::<_, Vec<_>>::new(), HashSet::new());
    for &(first, repeat) in repeats {
        let value = values.get(repeat);
        if value != values.get(first) && known.insert((first, value)) {
            conflicts.entry(first).or_default().push(repeat);
        }
    }
    conflicts
}
