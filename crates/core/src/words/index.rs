//! A hash table of *keys*. A key is a run of tokens that is a pattern, or that a pattern ends with.

use std::hint::select_unpredictable;

use super::edges::MAX_TOKEN;
use crate::array::{Array, Zeroable};
use crate::cpu::{LOOKAHEAD, prefetch};
use crate::dictionary::{Dictionary, Tag};
use crate::error::Error;
use crate::hash::{self, MIX, fold, table_shape};

/// Each key gets 64 flags while that makes no more than this, which leaves most of the level 2
/// cache to other things.
const CACHED_FLAGS: usize = 1 << 20;

/// Sixteen bytes from offset `len` on keep the last `len` bytes of a token.
const MASKS: [[u8; MAX_TOKEN]; 2] = [[0; MAX_TOKEN], [u8::MAX; MAX_TOKEN]];

/// Up to [`MAX_TOKEN`] bytes, with zeros before them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Token(u128);

impl Token {
    /// The last `len` of `bytes`.
    #[inline(always)]
    pub fn new(bytes: &[u8; MAX_TOKEN], len: usize) -> Self {
        let mask = MASKS.as_flattened()[len..].first_chunk().expect("no token is longer");
        Self(u128::from_le_bytes(*bytes) & u128::from_le_bytes(*mask))
    }
}

/// Hashes keys, a token at a time from the last.
#[derive(Clone, Copy, Debug)]
pub(super) struct Hasher {
    /// The hash of no tokens.
    pub seed: u64,
    salt: u64,
}

impl Hasher {
    pub fn new(dictionary: &Dictionary) -> Self {
        let seed = hash::seed(dictionary.bytes());
        Self { seed, salt: fold(seed, MIX[0]) }
    }

    /// A quick hash of a last token, for the flags alone. `last` is its last eight bytes, and `len`
    /// how many of those it has.
    #[inline(always)]
    pub fn of_ending(self, last: u64, len: usize) -> u64 {
        (last >> (64 - 8 * len)).wrapping_mul(self.salt | 1)
    }

    /// The hash of a key with one more token, of `len` bytes, in front.
    #[inline(always)]
    pub fn extend(self, hash: u64, Token(token): Token, len: usize) -> u64 {
        fold(token as u64 ^ hash ^ len as u64, (token >> 64) as u64 ^ self.salt)
    }
}

/// A key of one token that is no longer than this is stored whole, so a look-up reads nothing else.
const MAX_WHOLE: usize = 11;

/// What a slot knows a key by: its bytes and their number if it is stored whole, or else its hash.
/// The low 40 bits have only that number, in bits 32 to 35, which is never 0.
#[derive(Clone, Copy)]
pub(super) struct Identity(u128);

impl Identity {
    #[inline(always)]
    pub fn of_token(hash: u64, Token(token): Token, len: usize) -> Self {
        select_unpredictable(
            len <= MAX_WHOLE,
            Self(token | (len as u128) << 32),
            Self::of_hash(hash),
        )
    }

    #[inline(always)]
    pub fn of_hash(hash: u64) -> Self {
        Self(u128::from(hash) << 64 | (MAX_WHOLE as u128 + 1) << 32)
    }

    #[inline(always)]
    fn is_whole(self) -> bool {
        usize::from((self.0 >> 32) as u8) <= MAX_WHOLE
    }
}

#[derive(Clone, Copy)]
pub(super) struct Key {
    pub hash: u64,
    /// The hash that picks its flag.
    pub flag: u64,
    pub identity: Identity,
    /// The pattern that it is, or none if it only ends one.
    pub tag: Tag,
}

/// A key's identity, its tag in the low 32 bits, and `ENDS_LONGER`. A vacant one is 0.
#[derive(Clone, Copy)]
struct Slot(u128);

/// Says that a longer pattern may end with the key.
const ENDS_LONGER: u64 = 1 << 39;

impl Slot {
    #[inline(always)]
    fn has(self, identity: Identity) -> bool {
        (self.0 ^ identity.0) & !u128::from(ENDS_LONGER | u64::from(u32::MAX)) == 0
    }

    #[inline(always)]
    fn is_vacant(self) -> bool {
        self.0 as u64 == 0
    }
}

/// A cache line of slots, which are filled in order.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Bucket([Slot; 4]);

// SAFETY: it is four integers, aligned to 64.
unsafe impl Zeroable for Bucket {}

#[derive(Clone, Debug)]
pub(super) struct Index {
    /// A bit for each key's hash, which rejects most other words with no cache miss. Invariant: a
    /// hash shifted by `shift` is the index of a bit.
    flags: Array<u32>,
    shift: u32,
    /// A key whose bucket is full goes to the next. Invariant: at least one slot is vacant.
    buckets: Array<Bucket>,
}

impl Index {
    /// About the bytes that it takes.
    pub fn bytes_for(keys: usize) -> usize {
        size_of::<Bucket>() * buckets_for(keys) + flags_for(keys) / 8
    }

    /// Room for so many keys.
    pub fn new(keys: usize) -> Result<Self, Error> {
        let (shift, flags) = table_shape(flags_for(keys));
        let (flags, buckets) = (Array::zeroed(flags / 32)?, Array::zeroed(buckets_for(keys))?);
        Ok(Self { flags, shift, buckets })
    }

    /// Of equal patterns it keeps the first. Endings must come after all patterns, so that they find
    /// each one that has to be flagged.
    pub fn insert_all(&mut self, dictionary: &Dictionary, keys: &[Key]) {
        for (at, &key) in keys.iter().enumerate() {
            keys.get(at + LOOKAHEAD).inspect(|later| self.fetch(later.hash));
            self.insert(dictionary, key);
        }
    }

    fn insert(&mut self, dictionary: &Dictionary, Key { hash, flag, identity, tag }: Key) {
        let flag = (flag >> self.shift) as usize;
        self.flags[flag / 32] |= 1 << (flag % 32);
        let low = u128::from(if tag == Tag::NONE { ENDS_LONGER } else { tag.0.into() });
        let pattern = |tag: Tag| dictionary.pattern(tag.index());
        let (mut at, mut is_known) = (self.home(hash), false);
        loop {
            for slot in &mut self.buckets[at].0 {
                if slot.is_vacant() {
                    *slot = Slot(if is_known { 0 } else { identity.0 | low });
                    return;
                }
                if slot.has(identity) {
                    slot.0 |= low & u128::from(ENDS_LONGER);
                    is_known |= tag == Tag::NONE || pattern(Tag(slot.0 as u32)) == pattern(tag);
                }
            }
            at = self.after(at);
        }
    }

    /// `false` if no key has this hash.
    #[inline(always)]
    pub fn may_have(&self, hash: u64) -> bool {
        let flag = (hash >> self.shift) as usize;
        // SAFETY: the invariant of `flags`, which `new` takes from `table_shape`.
        unsafe { self.flags.get_unchecked(flag / 32) }.wrapping_shr(flag as u32) & 1 == 1
    }

    /// Starts loading what a look-up will read.
    #[inline(always)]
    fn fetch(&self, hash: u64) {
        prefetch(self.buckets.as_ptr().wrapping_add(self.home(hash)));
    }

    /// The pattern that a key is, or none, with no branch on which. `None` if it takes
    /// [`find`](Self::find) to tell, or a longer pattern may end with the key.
    #[inline(always)]
    pub fn find_at_once(&self, hash: u64, Token(token): Token, len: usize) -> Option<Tag> {
        let identity = Identity(token | (len as u128) << 32);
        let Bucket(slots) = &self.buckets[self.home(hash)];
        let pick = |low, slot: &Slot| select_unpredictable(slot.has(identity), slot.0 as u64, low);
        let low = slots.iter().fold(0, pick);
        let is_certain = (low != 0) | slots[3].is_vacant();
        (is_certain & (len <= MAX_WHOLE) & (low & ENDS_LONGER == 0)).then_some(Tag(low as u32))
    }

    /// The pattern that a key is, or none, and whether a longer pattern may end with the key.
    /// `is_equal` compares a pattern with a key that is not stored whole.
    #[inline(always)]
    pub fn find(
        &self,
        hash: u64,
        identity: Identity,
        is_equal: impl Fn(Tag) -> bool,
    ) -> (Tag, bool) {
        let (mut at, mut ends_longer) = (self.home(hash), false);
        loop {
            let Bucket(slots) = &self.buckets[at];
            let mut left =
                slots.iter().rfold(0, |bits, slot| 2 * bits + u32::from(slot.has(identity)));
            while left != 0 {
                let low = slots[left.trailing_zeros() as usize % slots.len()].0 as u64;
                ends_longer |= low & ENDS_LONGER != 0;
                // Every pattern lies before any ending that it could be taken for.
                let tag = Tag(low as u32);
                if identity.is_whole() | (tag == Tag::NONE) || is_equal(tag) {
                    return (tag, ends_longer);
                }
                left &= left - 1;
            }
            if slots[3].is_vacant() {
                return (Tag::NONE, ends_longer);
            }
            at = self.after(at);
        }
    }

    /// By the low bits, since the flags go by the high ones.
    #[inline(always)]
    fn home(&self, hash: u64) -> usize {
        hash::scale(hash << 32, self.buckets.len())
    }

    #[inline(always)]
    fn after(&self, at: usize) -> usize {
        if at + 1 == self.buckets.len() { 0 } else { at + 1 }
    }

    pub fn heap_bytes(&self) -> usize {
        self.flags.heap_bytes() + self.buckets.heap_bytes()
    }
}

/// A small table stays in the cache, and gets more vacant slots.
fn buckets_for(keys: usize) -> usize {
    keys.min(1 << 10).max(keys / 2) + 1
}

fn flags_for(keys: usize) -> usize {
    (64 * keys).clamp(4096, CACHED_FLAGS).max(8 * keys)
}
