//! The third stage: the patterns that end at a place in the text.
//!
//! It is a trie of the patterns read backwards, whose edges are long and hashed. A node's *key* is
//! the stretch of bytes that all its patterns still have, and a pattern that shares its key with no
//! other is a leaf. So a list of a million hashes is one node, and costs a few bytes an entry.

use super::cost;
use crate::array::Array;
use crate::cpu::prefetch;
use crate::dictionary::{Census, Dictionary, Tag};
use crate::error::Error;
use crate::hash::{self, MIX, WORD, fold, scale, word_before};
use crate::memory;

/// A key reaches back this far, or this many times as far as has matched. That keeps the time for
/// a look-up in proportion to what matches.
const FIRST_REACH: usize = 128;
const REACH_GROWTH: usize = 8;

/// Dictionaries up to this size stay in cache, and get sparser slots.
const FEW_PATTERNS: usize = 32 << 10;

/// Look-ups go this many at a time, so that their cache misses overlap.
pub(super) const BATCH: usize = 32;

/// Few look-ups go deeper than this.
const FETCHED_LEVELS: usize = 3;

/// Node 0 is the root.
#[derive(Clone, Copy, Debug, Default)]
struct Node {
    /// Its patterns share their last `depth` bytes. Its keys are the bytes from there back to `reach`.
    depth: u32,
    reach: u32,
    /// The pattern that is just those `depth` bytes, or if there is none, any of the others.
    pattern: u32,
    is_whole: bool,
    /// Where that pattern ends in the dictionary, which spares a look-up a cache miss.
    end: usize,
    /// The nearest node above that is a whole pattern, or else the root.
    shorter: u32,
    /// Its slots in its level, at least one of them vacant.
    first: u32,
    len: u32,
}

#[derive(Clone, Debug)]
pub(super) struct Suffixes {
    nodes: Vec<Node>,
    /// A vacant slot is 0. Any other has a few bits of its key's hash above `id_mask`, and below it
    /// one more than a pattern's index or, counting on past the patterns, a node's.
    levels: Vec<Array<u32>>,
    id_mask: u32,
    seed: u64,
}

/// Where a search of a node's slots ended.
enum Probed {
    Vacant,
    /// With whether the subject ends with all of its pattern.
    Leaf {
        pattern: usize,
        is_whole: bool,
    },
    Node(usize),
}

/// Some bytes, read backwards from `end`.
#[derive(Clone, Copy)]
struct Suffix<'a> {
    bytes: &'a [u8],
    end: usize,
    len: usize,
}

impl<'a> Suffix<'a> {
    #[inline(always)]
    fn pattern(dictionary: &'a Dictionary, index: usize) -> Self {
        let span = dictionary.span(index);
        Self { bytes: dictionary.bytes(), end: span.end, len: span.len() }
    }

    /// The word that ends `depth` bytes back.
    #[inline(always)]
    fn word(self, depth: usize) -> u64 {
        word_before(self.bytes, self.end - depth)
    }

    /// How far back the two agree, given that they do to `depth`.
    #[inline(always)]
    fn agrees(self, other: Self, mut depth: usize) -> usize {
        let limit = self.len.min(other.len);
        loop {
            let difference = self.word(depth) ^ other.word(depth);
            depth += difference.leading_zeros() as usize / 8;
            if difference != 0 || depth >= limit {
                return depth.min(limit);
            }
        }
    }
}

impl Suffixes {
    /// There is at least one pattern. Of equal ones it keeps the first.
    pub fn new(dictionary: &Dictionary, census: &Census) -> Result<Self, Error> {
        // A bound on patterns plus nodes: each node branches, is a whole pattern, or lies along a
        // long shared suffix.
        let most_ids = 2 * dictionary.len() + dictionary.bytes().len() / FIRST_REACH + 2;
        let id_mask =
            u32::try_from(most_ids.next_power_of_two() - 1).map_err(|_| Error::TooManyStates)?;
        let reach = census.shortest.min(FIRST_REACH) as u32;
        let root = Node { reach, len: dictionary.len() as u32, ..Node::default() };
        let (nodes, levels) = (memory::filled(root, 1)?, Vec::new());
        let seed = hash::seed(&nodes);
        let mut suffixes = Self { nodes, levels, id_mask, seed };

        let alphabet = census.alphabet.len();
        let everyone = (0..dictionary.len() as u32).map(|pattern| (0, pattern));
        let (mut first_node, mut deeper) =
            (1, suffixes.add_level(dictionary, 0, alphabet, everyone)?);
        while !deeper.is_empty() {
            let first_node = std::mem::replace(&mut first_node, suffixes.nodes.len());
            deeper = suffixes.add_level(dictionary, first_node, alphabet, deeper.into_iter())?;
        }
        memory::shrink(&mut suffixes.nodes);
        Ok(suffixes)
    }

    /// Gives slots to the nodes from `first_node` on, whose `len` counts their members so far, and
    /// fills those. A member is a node and one of its patterns. Returns the next level's members.
    fn add_level(
        &mut self,
        dictionary: &Dictionary,
        first_node: usize,
        alphabet: usize,
        mut members: impl Iterator<Item = (u32, u32)>,
    ) -> Result<Vec<(u32, u32)>, Error> {
        let (halves_per_key, mut len) = (if dictionary.len() <= FEW_PATTERNS { 8 } else { 3 }, 0);
        for node in &mut self.nodes[first_node..] {
            let keys = alphabet.saturating_pow(node.reach - node.depth).min(node.len as usize);
            (node.first, node.len) = (len, (keys * halves_per_key / 2 + 1) as u32);
            len += node.len;
        }
        memory::push(&mut self.levels, Array::zeroed(len as usize)?)?;

        let (level, mut deeper) = (self.levels.len() - 1, Vec::new());
        let mut batch = [(0, 0, 0); BATCH];
        loop {
            let mut len = 0;
            for (item, (node, pattern)) in batch.iter_mut().zip(&mut members) {
                let suffix = Suffix::pattern(dictionary, pattern as usize);
                *item = (node, pattern, self.hash_key(level, &self.nodes[node as usize], suffix));
                len += 1;
            }
            if len == 0 {
                return Ok(deeper);
            }
            for &(node, pattern, hash) in &batch[..len] {
                self.insert(dictionary, node as usize, pattern as usize, hash, &mut deeper)?;
            }
        }
    }

    #[inline(always)]
    fn insert(
        &mut self,
        dictionary: &Dictionary,
        parent: usize,
        pattern: usize,
        hash: u64,
        deeper: &mut Vec<(u32, u32)>,
    ) -> Result<(), Error> {
        let (level, node) = (self.levels.len() - 1, self.nodes[parent]);
        let (suffix, depth) = (Suffix::pattern(dictionary, pattern), node.reach as usize);
        let (slot, probed) =
            self.probe(dictionary, level, &node, Suffix { len: depth, ..suffix }, hash, &mut 0);
        let len_of = |pattern: usize| dictionary.span(pattern).len();
        let check = hash as u32 & !self.id_mask;
        let child = match probed {
            Probed::Vacant => {
                self.levels[level][slot] = check | (pattern as u32 + 1);
                return Ok(());
            }
            Probed::Leaf { pattern: first, .. } if len_of(first).max(suffix.len) == depth => {
                return Ok(());
            }
            Probed::Leaf { pattern: first, .. } => {
                let shorter = if node.is_whole { parent as u32 } else { node.shorter };
                let reach = (REACH_GROWTH * depth).clamp(FIRST_REACH, u32::MAX as usize) as u32;
                let child = Node {
                    depth: node.reach,
                    reach,
                    pattern: first as u32,
                    end: dictionary.span(first).end,
                    shorter,
                    ..Node::default()
                };
                self.levels[level][slot] = check | (dictionary.len() + self.nodes.len() + 1) as u32;
                memory::push(&mut self.nodes, child)?;
                self.adopt(dictionary, self.nodes.len() - 1, first, deeper)?;
                self.nodes.len() - 1
            }
            Probed::Node(child) => child,
        };
        self.adopt(dictionary, child, pattern, deeper)
    }

    fn adopt(
        &mut self,
        dictionary: &Dictionary,
        id: usize,
        pattern: usize,
        deeper: &mut Vec<(u32, u32)>,
    ) -> Result<(), Error> {
        let (node, len) = (&mut self.nodes[id], dictionary.span(pattern).len() as u32);
        if len > node.depth {
            (node.reach, node.len) = (node.reach.min(len), node.len + 1);
            memory::push(deeper, (id as u32, pattern as u32))?;
        } else if !node.is_whole {
            (node.pattern, node.end, node.is_whole) =
                (pattern as u32, dictionary.span(pattern).end, true);
        }
        Ok(())
    }

    /// The hash of the subject's key at `node`, which it is long enough for. Starts loading its slot.
    #[inline(always)]
    fn hash_key(&self, level: usize, node: &Node, suffix: Suffix<'_>) -> u64 {
        let (mut depth, reach, mut hash) = (node.depth as usize, node.reach as usize, self.seed);
        let salt = self.seed.rotate_left(29) ^ MIX[0];
        while reach - depth > 2 * WORD {
            hash = fold(suffix.word(depth) ^ salt, suffix.word(depth + WORD) ^ hash);
            depth += 2 * WORD;
        }
        let width = (reach - depth).min(WORD);
        let [near, far] =
            [depth, reach - width].map(|depth| suffix.word(depth) >> (8 * (WORD - width)));
        let hash = fold(fold(near ^ salt, far ^ hash), MIX[1]);
        prefetch(
            self.levels[level]
                .as_ptr()
                .wrapping_add(node.first as usize + scale(hash, node.len as usize)),
        );
        hash
    }

    /// Finds the slot that has the subject's key or would get it, and adds to `cycles`.
    #[inline(always)]
    fn probe(
        &self,
        dictionary: &Dictionary,
        level: usize,
        node: &Node,
        suffix: Suffix<'_>,
        hash: u64,
        cycles: &mut usize,
    ) -> (usize, Probed) {
        let (first, depth, reach) = (node.first as usize, node.depth as usize, node.reach as usize);
        let slots = &self.levels[level][first..][..node.len as usize];
        let mut at = scale(hash, slots.len());
        *cycles += cost::NODE + (reach - depth) / cost::BYTES_PER_CYCLE;
        while slots[at] != 0 {
            if (slots[at] ^ hash as u32) & !self.id_mask == 0 {
                let id = (slots[at] & self.id_mask) as usize - 1;
                let child = id.checked_sub(dictionary.len());
                let known = match child {
                    Some(child) => {
                        Suffix { bytes: dictionary.bytes(), end: self.nodes[child].end, len: reach }
                    }
                    None => Suffix::pattern(dictionary, id),
                };
                let common = known.agrees(suffix, depth);
                *cycles += (common - depth) / cost::BYTES_PER_CYCLE;
                if common >= reach {
                    return (
                        first + at,
                        child.map_or(
                            Probed::Leaf { pattern: id, is_whole: common == known.len },
                            Probed::Node,
                        ),
                    );
                }
            }
            *cycles += cost::SLOT;
            at = if at + 1 == slots.len() { 0 } else { at + 1 };
        }
        (first + at, Probed::Vacant)
    }

    /// No pattern ends sooner in a text.
    #[inline(always)]
    pub fn first_end(&self) -> usize {
        self.nodes[0].reach as usize
    }

    /// Begins a look-up at `end`, which is [`first_end`](Self::first_end) or later.
    #[inline(always)]
    pub fn begin(&self, text: &[u8], end: usize) -> u64 {
        self.hash_key(0, &self.nodes[0], Suffix { bytes: text, end, len: end })
    }

    /// Starts loading what look-ups that have begun will probably compare with. Each is an end and
    /// a hash. They go down together, so that their cache misses overlap.
    #[inline(always)]
    pub fn fetch(&self, dictionary: &Dictionary, text: &[u8], look_ups: &[(usize, u64)]) {
        if dictionary.len() <= FEW_PATTERNS || look_ups.len() <= 2 {
            return;
        }
        // Each is an end, a hash and the id that it has led to.
        let mut all = [(0, 0, dictionary.len()); BATCH];
        all.iter_mut().zip(look_ups).for_each(|(item, &look_up)| (item.0, item.1) = look_up);
        let mut open = look_ups.len();
        for (level, slots) in self.levels.iter().enumerate().take(FETCHED_LEVELS) {
            let mut found = 0;
            for index in 0..open {
                let (end, hash, id) = all[index];
                let node = &self.nodes[id - dictionary.len()];
                let near = &slots[node.first as usize + scale(hash, node.len as usize)..];
                let is_key = |&&slot: &&u32| slot != 0 && (slot ^ hash as u32) & !self.id_mask == 0;
                let Some(slot) = near.iter().take(4).find(is_key) else { continue };
                let id = (slot & self.id_mask) as usize - 1;
                match id.checked_sub(dictionary.len()) {
                    Some(child) => prefetch(&self.nodes[child]),
                    None => dictionary.fetch_span(id),
                }
                (all[found], found) = ((end, 0, id), found + 1);
            }
            open = 0;
            for index in 0..found {
                let (end, _, id) = all[index];
                let node = id.checked_sub(dictionary.len()).map(|child| &self.nodes[child]);
                let known = node.map_or_else(|| dictionary.span(id).end, |node| node.end);
                prefetch(dictionary.bytes().as_ptr().wrapping_add(known.wrapping_sub(WORD)));
                if let Some(node) = node.filter(|node| node.reach as usize <= end) {
                    let hash =
                        self.hash_key(level + 1, node, Suffix { bytes: text, end, len: end });
                    (all[open], open) = ((end, hash, id), open + 1);
                }
            }
        }
    }

    /// Finishes a look-up: the patterns that end at `end`, longest first. Adds to `cycles`.
    #[inline(always)]
    pub fn finish<'a>(
        &'a self,
        dictionary: &'a Dictionary,
        text: &[u8],
        end: usize,
        mut hash: u64,
        cycles: &mut usize,
    ) -> impl Iterator<Item = Tag> + use<'a> {
        let suffix = Suffix { bytes: text, end, len: end };
        let (mut level, mut node, mut whole) = (0, &self.nodes[0], 0);
        let mut leaf = loop {
            match self.probe(dictionary, level, node, suffix, hash, cycles).1 {
                Probed::Vacant => break None,
                Probed::Leaf { pattern, is_whole } => {
                    break is_whole.then(|| Tag::new(pattern, dictionary.span(pattern).len()));
                }
                Probed::Node(child) => {
                    (level, node) = (level + 1, &self.nodes[child]);
                    whole = if node.is_whole { child } else { whole };
                    if node.reach as usize > end {
                        break None;
                    }
                    hash = self.hash_key(level, node, suffix);
                }
            }
        };
        std::iter::from_fn(move || {
            leaf.take().or_else(|| {
                let node = (whole != 0).then(|| self.nodes[whole])?;
                whole = node.shorter as usize;
                Some(Tag::new(node.pattern as usize, node.depth as usize))
            })
        })
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        self.levels.len()
    }

    pub fn heap_bytes(&self) -> usize {
        let slots: usize = self.levels.iter().map(Array::heap_bytes).sum();
        slots + memory::heap_bytes(&self.levels) + memory::heap_bytes(&self.nodes)
    }
}
