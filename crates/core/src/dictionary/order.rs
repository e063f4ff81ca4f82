//! The patterns that can be matches, in the order of their bytes.

use super::kind::MatchKind;
use super::store::Dictionary;
use crate::error::Error;
use crate::memory;

/// Indexes into a dictionary, sorted by their patterns. Of equal patterns it has only the first.
#[derive(Clone, Debug)]
pub(crate) struct Sorted(Vec<u32>);

/// Patterns are sorted by this many bytes at a time.
const KEY: usize = 11;

/// Sorts by `KEY` bytes of a pattern, then by how many it has left, then by its index.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Item(u128);

impl Item {
    fn new(rest: &[u8], index: u32) -> Self {
        let mut bytes = [0; 16];
        bytes[..rest.len().min(KEY)].copy_from_slice(&rest[..rest.len().min(KEY)]);
        bytes[KEY] = rest.len().min(KEY + 1) as u8;
        Self(u128::from_be_bytes(bytes) | u128::from(index))
    }

    fn key(self) -> u128 {
        self.0 >> u32::BITS
    }

    fn goes_on(self) -> bool {
        usize::from(self.key() as u8) > KEY
    }

    fn index(self) -> u32 {
        self.0 as u32
    }
}

impl Sorted {
    pub fn new(dictionary: &Dictionary, kind: MatchKind) -> Result<Self, Error> {
        let mut sorted = Self::distinct(dictionary)?;
        if kind == MatchKind::LeftmostFirst {
            sorted.drop_shadowed(dictionary)?;
        }
        memory::shrink(&mut sorted.0);
        Ok(sorted)
    }

    fn distinct(dictionary: &Dictionary) -> Result<Self, Error> {
        const REPEAT: Item = Item(u128::MAX);
        let indexed = dictionary.patterns().enumerate();
        let mut items = memory::collect(indexed.map(|(at, bytes)| Item::new(bytes, at as u32)))?;
        // Each is a range of items whose keys were taken at some depth.
        let mut unsorted = memory::filled((0..items.len(), 0), 1)?;
        while let Some((range, depth)) = unsorted.pop() {
            let (mut start, depth) = (range.start, depth + KEY);
            items[range.clone()].sort_unstable();
            for tie in items[range].chunk_by_mut(|a, b| a.key() == b.key()) {
                if tie.len() > 1 && tie[0].goes_on() {
                    for item in tie.iter_mut() {
                        let pattern = dictionary.pattern(item.index() as usize);
                        *item = Item::new(&pattern[depth..], item.index());
                    }
                    memory::push(&mut unsorted, (start..start + tie.len(), depth))?;
                } else {
                    tie[1..].fill(REPEAT);
                }
                start += tie.len();
            }
        }
        items.retain(|&item| item != REPEAT);
        Ok(Self(memory::collect(items.into_iter().map(Item::index))?))
    }

    /// A pattern that begins with an earlier one can never come first. Without such patterns, the
    /// first of those that start together is the longest.
    fn drop_shadowed(&mut self, dictionary: &Dictionary) -> Result<(), Error> {
        let pattern = |index: u32| dictionary.pattern(index as usize);
        // The kept patterns that the current one begins with. Their indexes fall.
        let mut prefixes = memory::with_capacity(self.0.len())?;
        self.0.retain(|&index| {
            while prefixes.pop_if(|last| !pattern(index).starts_with(pattern(*last))).is_some() {}
            let can_win = prefixes.last().is_none_or(|&prefix| index < prefix);
            prefixes.extend(can_win.then_some(index));
            can_win
        });
        Ok(())
    }

    pub fn indexes(&self) -> &[u32] {
        &self.0
    }

    /// Whether some longer pattern begins with `bytes`.
    pub fn has_extension_of(&self, dictionary: &Dictionary, bytes: &[u8]) -> bool {
        let pattern = |&index: &u32| dictionary.pattern(index as usize);
        let after = self.0.partition_point(|index| pattern(index) <= bytes);
        self.0.get(after).is_some_and(|index| pattern(index).starts_with(bytes))
    }

    /// The index and length of each pattern that `bytes` begin with, longest first.
    pub fn prefixes_of<'a>(
        &'a self,
        dictionary: &'a Dictionary,
        mut bytes: &'a [u8],
    ) -> impl Iterator<Item = (usize, usize)> {
        let mut sorted = &self.0[..];
        std::iter::from_fn(move || {
            loop {
                // Every prefix of `bytes` is also one of the last pattern that sorts no later.
                let count =
                    sorted.partition_point(|&index| dictionary.pattern(index as usize) <= bytes);
                let (&index, earlier) = sorted[..count].split_last()?;
                let pattern = dictionary.pattern(index as usize);
                let common = pattern.iter().zip(bytes).take_while(|(a, b)| a == b).count();
                (sorted, bytes) = (if common == 0 { &[] } else { earlier }, &bytes[..common]);
                if common == pattern.len() {
                    return Some((index as usize, common));
                }
            }
        })
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.0)
    }
}
