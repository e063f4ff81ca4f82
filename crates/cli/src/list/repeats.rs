//! Patterns that the matcher takes to be equal. It reports only the first of them, so the labels
//! and replacements of the others would be lost in silence.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::hash::BuildHasher;

use foldhash::fast::RandomState;
use pmatch::__private::rewritten_pattern;
use pmatch::Matcher;

use crate::list::patterns::Strings;

/// With this many bits for each pattern, about one in 16 shares its bit by chance.
const BITS_PER_PATTERN: usize = 16;

/// For each pattern that equals an earlier one, the index of the first such and its own, by its own.
pub fn repeats(matcher: &Matcher) -> Vec<(usize, usize)> {
    // A map of all patterns would not fit the cache. Two sets of bits leave few to put in one.
    let hasher = RandomState::default();
    let bits = (matcher.pattern_count() * BITS_PER_PATTERN).next_power_of_two().max(64);
    let bit_of =
        |index| (hasher.hash_one(rewritten_pattern(matcher, index)) & (bits as u64 - 1)) as u32;
    let places: Vec<u32> = (0..matcher.pattern_count()).map(bit_of).collect();
    let word_and_mask = |&bit: &u32| (bit as usize / 64, 1u64 << (bit % 64));
    let (mut seen, mut shared) = (vec![0; bits / 64], vec![0; bits / 64]);
    for (word, mask) in places.iter().map(word_and_mask) {
        shared[word] |= seen[word] & mask;
        seen[word] |= mask;
    }
    let mut firsts = HashMap::with_hasher(hasher.clone());
    let places = places.iter().map(word_and_mask).enumerate();
    places
        .filter(|&(_, (word, mask))| shared[word] & mask != 0)
        .map(|(index, _)| {
            (*firsts.entry(rewritten_pattern(matcher, index)).or_insert(index), index)
        })
        .filter(|(first, index)| first != index)
        .collect()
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
