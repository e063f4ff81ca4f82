//! A hash table of *keys*. A key is a run of pieces that is a pattern, or that a pattern ends with.

use super::edges::MAX_PIECE;
use crate::array::Array;
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::dictionary::{Dictionary, Tag};
use crate::error::Error;
use crate::hash::{self, MIX, fold, table_shape};

/// Flags are plentiful up to this many, which leaves most of the level 2 cache to other things.
const CACHED_FLAGS: usize = 1 << 20;

/// Sixteen bytes from offset `len` on keep the last `len` bytes of a piece.
const MASKS: [[u8; MAX_PIECE]; 2] = [[0; MAX_PIECE], [u8::MAX; MAX_PIECE]];

/// Up to [`MAX_PIECE`] bytes, with zeros before them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Piece(u128);

impl Piece {
    /// The last `len` of `bytes`.
    #[inline(always)]
    pub fn new(bytes: &[u8; MAX_PIECE], len: usize) -> Self {
        let mask = MASKS.as_flattened()[len..].first_chunk().expect("no piece is longer");
        Self(u128::from_le_bytes(*bytes) & u128::from_le_bytes(*mask))
    }
}

/// Hashes keys, a piece at a time from the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hasher {
    /// The hash of no pieces.
    pub seed: u64,
    salt: u64,
}

impl Hasher {
    pub fn new(dictionary: &Dictionary) -> Self {
        let seed = hash::seed(dictionary.bytes());
        Self { seed, salt: fold(seed, MIX[0]) }
    }

    /// The hash of a key with one more piece, of `len` bytes, in front.
    #[inline(always)]
    pub fn extend(self, hash: u64, Piece(piece): Piece, len: usize) -> u64 {
        fold(piece as u64 ^ hash ^ len as u64, (piece >> 64) as u64 ^ self.salt)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub hash: u64,
    /// The pattern that it is, or none if it only ends one.
    pub tag: Tag,
}

/// A slot that is not vacant (0) has a key's tag in its low half. Above that it has this flag if a
/// longer pattern may end with the key, and then the high bits of the key's hash.
const ENDS_LONGER: u64 = 1 << 32;
const CHECK: u64 = u64::MAX << 33;

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// A bit for each key's hash, which turns most other words away within the cache.
    /// Invariant: a hash shifted by `shift` is the index of a bit.
    flags: Array<u32>,
    shift: u32,
    /// Probed linearly. Invariant: at least one is vacant.
    slots: Array<u64>,
}

impl Index {
    /// About the bytes that it takes.
    pub fn bytes_for(keys: usize) -> usize {
        size_of::<u64>() * slots_for(keys) + flags_for(keys) / 8
    }

    /// `patterns` are in the dictionary's order, so that the first of equal ones is kept.
    pub fn new(dictionary: &Dictionary, patterns: &[Key], endings: &[Key]) -> Result<Self, Error> {
        let count = patterns.len() + endings.len();
        let (shift, flags) = table_shape(flags_for(count));
        let (flags, slots) = (Array::zeroed(flags / 32)?, Array::zeroed(slots_for(count))?);
        let mut index = Self { flags, shift, slots };
        // The endings come last, so that they find every pattern that has to be flagged.
        for keys in [patterns, endings] {
            for (at, &key) in keys.iter().enumerate() {
                keys.get(at + LOOKAHEAD).inspect(|later| index.fetch(later.hash));
                index.insert(dictionary, key);
            }
        }
        Ok(index)
    }

    fn insert(&mut self, dictionary: &Dictionary, Key { hash, tag }: Key) {
        let flag = (hash >> self.shift) as usize;
        self.flags[flag / 32] |= 1 << (flag % 32);
        let (mut at, mut is_known) = (self.home(hash), false);
        let pattern = |tag: Tag| dictionary.pattern(tag.index());
        while self.slots[at] != 0 {
            if (self.slots[at] ^ hash) & CHECK == 0 {
                if tag == Tag::NONE {
                    self.slots[at] |= ENDS_LONGER;
                }
                is_known |= tag == Tag::NONE || pattern(Tag(self.slots[at] as u32)) == pattern(tag);
            }
            at = self.after(at);
        }
        if !is_known {
            self.slots[at] =
                hash & CHECK | if tag == Tag::NONE { ENDS_LONGER } else { tag.0.into() };
        }
    }

    /// `false` if no key has this hash.
    #[inline(always)]
    pub fn may_have(&self, hash: u64) -> bool {
        let flag = (hash >> self.shift) as usize;
        // SAFETY: the invariant of `flags`, which `new` takes from `table_shape`.
        unsafe { self.flags.get_unchecked(flag / 32) }.wrapping_shr(flag as u32) & 1 == 1
    }

    /// Starts loading what [`find`](Self::find) will read.
    #[inline(always)]
    pub fn fetch(&self, hash: u64) {
        prefetch(self.slots.as_ptr().wrapping_add(self.home(hash)));
    }

    /// The pattern with this hash that `is_equal` accepts, if any, and whether a longer pattern may
    /// end with the key.
    #[inline(always)]
    pub fn find(&self, hash: u64, is_equal: impl Fn(Tag) -> bool) -> (Tag, bool) {
        let (mut at, mut ends_longer) = (self.home(hash), false);
        while let slot @ 1.. = self.slots[at] {
            if (slot ^ hash) & CHECK == 0 {
                ends_longer |= slot & ENDS_LONGER != 0;
                // Every pattern lies before any ending that it could be taken for.
                let tag = Tag(slot as u32);
                if tag == Tag::NONE || is_equal(tag) {
                    return (tag, ends_longer);
                }
            }
            at = self.after(at);
        }
        (Tag::NONE, ends_longer)
    }

    /// By the low bits, since the flags go by the high ones.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash::scale(hash << 32, self.slots.len())
    }

    #[inline(always)]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.slots.len() { 0 } else { at + 1 }
    }

    pub fn heap_bytes(&self) -> usize {
        self.flags.heap_bytes() + self.slots.heap_bytes()
    }
}

/// A small table stays in the cache, and gets more vacant slots.
fn slots_for(keys: usize) -> usize {
    (8 * keys).min(32 << 10).max(2 * keys) + 1
}

fn flags_for(keys: usize) -> usize {
    (64 * keys).clamp(4096, CACHED_FLAGS).max(8 * keys)
}
