//! Turns candidates into matches.
//!
//! It works on a whole batch, one step at a time: find the gram's bucket, compare fingerprints,
//! compare bytes. The first two steps do not branch on the data, so their cache misses overlap.

use std::mem::MaybeUninit;

use super::anchors::{Anchor, reach};
use super::candidates::{Defeated, MAX_CANDIDATES};
use super::gram::{Gram, MIX, WORD, table_shape, word};
use crate::cpu::prefetch;
use crate::engine::buffer::Buffer;
use crate::engine::choose::cost;
use crate::engine::dictionary::Dictionary;
use crate::engine::{Hit, Tag};
use crate::{Error, memory};

/// Until they are reported, the tag of these is the bare number of a member of the dictionary.
pub(super) type Hits = Buffer<Hit, { 2 * MAX_CANDIDATES }>;

/// Entry 0 is no pattern's.
const EMPTY: u32 = 0;

/// Set in `Entry::member` if the next entry is in the same bucket.
const HAS_NEXT: u32 = 1 << 31;

#[derive(Clone, Copy, Debug, Default)]
struct Entry {
    member: u32,
    fingerprint: u16,
    /// From the gram's start to the pattern's end.
    tail: u8,
    /// How many bytes at the pattern's end the fingerprint is taken from.
    reach: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Verifier {
    gram: Gram,
    shift: u32,
    /// Each bucket's first entry, or [`EMPTY`].
    buckets: Vec<u32>,
    entries: Vec<Entry>,
}

/// What verifying may still spend, in rough processor cycles.
pub(super) struct Credit(pub usize);

impl Credit {
    #[inline(always)]
    pub fn spend(&mut self, cycles: usize) -> Result<(), Defeated> {
        self.0 = self.0.checked_sub(cycles).ok_or(Defeated)?;
        Ok(())
    }
}

impl Verifier {
    pub fn new(dictionary: &Dictionary, anchors: &[Anchor], gram: Gram) -> Result<Self, Error> {
        let (shift, len) = table_shape(anchors.len().max((anchors.len() * 4).min(1 << 15)));
        let bucket = |anchor: &Anchor| bucket(gram, shift, anchor.bytes(dictionary), 0);
        let homes = memory::collect(anchors.iter().map(|anchor| bucket(anchor) as u32))?;

        // A counting sort. Each bucket is filled from its end, so its last entry comes first.
        let mut buckets = memory::filled(0_u32, len)?;
        homes.iter().for_each(|&home| buckets[home as usize] += 1);
        let mut entries =
            memory::filled(Entry { member: HAS_NEXT, ..Entry::default() }, 1 + anchors.len())?;
        let mut end = 1;
        for bucket in buckets.iter_mut().filter(|bucket| **bucket != EMPTY) {
            end += *bucket;
            *bucket = end;
            entries[end as usize - 1].member = 0;
        }
        for (anchor, &home) in anchors.iter().zip(&homes) {
            buckets[home as usize] -= 1;
            let entry = &mut entries[buckets[home as usize] as usize];
            let bytes = reach(dictionary.pattern(anchor.member as usize));
            *entry = Entry {
                member: entry.member | anchor.member,
                fingerprint: fingerprint(bytes, 0, bytes.len()),
                tail: anchor.tail,
                reach: bytes.len() as u8,
            };
        }
        Ok(Self { gram, shift, buckets, entries })
    }

    /// Adds to `hits`, in no order, the matches whose gram starts at a candidate.
    /// Candidates and ends are offsets from `origin`.
    #[inline(never)]
    pub fn verify(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        origin: usize,
        candidates: &[u16],
        hits: &mut Hits,
        credit: &mut Credit,
    ) -> Result<(), Defeated> {
        credit.spend(candidates.len() * cost::LOOK_UP)?;
        let mut place = MaybeUninit::uninit();
        let queue = Buffer::<(u32, u32), MAX_CANDIDATES>::init(&mut place);
        queue.extend_if(candidates.len(), |index| {
            let at = candidates[index];
            let bucket = bucket(self.gram, self.shift, text, origin + usize::from(at));
            prefetch(self.buckets.as_ptr().wrapping_add(bucket));
            ((u32::from(at), bucket as u32), true)
        });
        queue.retain_from(0, |(_, entry)| {
            *entry = self.buckets[*entry as usize];
            prefetch(self.entries.as_ptr().wrapping_add(*entry as usize));
            *entry != EMPTY
        });

        // Each round takes one entry from every bucket that has any left.
        let unchecked = hits.len();
        while !queue.is_empty() {
            credit.spend(cost::ROUND + queue.len() * cost::FINGERPRINT)?;
            if hits.room() < queue.len() {
                return Err(Defeated);
            }
            hits.extend_if(queue.len(), |index| {
                let (at, entry) = queue[index];
                let entry = self.entries[entry as usize];
                let hit =
                    Hit::new(at as usize + usize::from(entry.tail), Tag(entry.member & !HAS_NEXT));
                let (end, reach) = (origin + hit.end(), usize::from(entry.reach));
                let fits = reach <= end && end <= text.len();
                (hit, fits && fingerprint(text, end - reach, reach) == entry.fingerprint)
            });
            queue.retain_from(0, |(_, entry)| {
                *entry += 1;
                self.entries[*entry as usize - 1].member & HAS_NEXT != 0
            });
        }

        let pattern = |hit: &Hit| dictionary.pattern(hit.tag().0 as usize);
        hits[unchecked..].iter().for_each(|hit| prefetch(pattern(hit).as_ptr()));
        let mut paid = Ok(());
        hits.retain_from(unchecked, |hit| {
            let pattern = pattern(hit);
            paid = paid.and_then(|()| credit.spend(cost::compare(pattern.len())));
            paid.is_ok() && text[..origin + hit.end()].ends_with(pattern)
        });
        paid
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.buckets) + memory::heap_bytes(&self.entries)
    }
}

/// Mixed again, so that a collision in the hashed filter's table is not one here too.
#[inline(always)]
fn bucket(gram: Gram, shift: u32, bytes: &[u8], at: usize) -> usize {
    (gram.hash(bytes, at).swap_bytes().wrapping_mul(MIX[1]) >> shift) as usize
}

/// A hash of the first and the last eight of the `len` bytes at `start`.
#[inline(always)]
fn fingerprint(bytes: &[u8], start: usize, len: usize) -> u16 {
    let width = len.min(WORD);
    let (first, last) = (word(bytes, start), word(bytes, start + len - width));
    let sum = first.wrapping_mul(MIX[0]).wrapping_add(last.wrapping_mul(MIX[1] - 1));
    (sum << (8 * (WORD - width)) >> 48) as u16
}
