//! A first stage that tests a few bytes of every position's gram, a vector of positions at a time.
//!
//! A *probe* looks up the byte at one offset and gets a bit for each bucket that has such a byte
//! there. A position is marked if one bucket's bit survives all probes. The probes are ordered
//! best first, and a scan uses more of them when it meets too many false marks.

use std::ops::Range;

use super::buckets::{Buckets, Indexes, MAX_PROBES};
use super::marks::{Marks, mark};
use super::rarity::Rarity;
use crate::cpu::{InstructionSet, PREFETCH_DISTANCE, prefetch};
use crate::error::Error;
use crate::memory;
use crate::simd::{ByteTable, Lanes, NIBBLE, index_mask, sweep};

/// A false mark costs about as much as one more probe over this many bytes.
pub(super) const BYTES_PER_MISS: usize = 2048;

/// How a probe tests a byte: by comparing, by its low four bits, or by as many as a look-up takes.
type ProbeKind = u8;
const SINGLE: ProbeKind = 0;
const NARROW: ProbeKind = 1;
const WIDE: ProbeKind = 2;

#[derive(Clone, Copy, Debug)]
pub(super) struct Probes {
    /// For each probe, the buckets that each byte passes. With a short gram, the last is repeated.
    tables: [ByteTable; MAX_PROBES],
    /// Invariant: each is less than `gram_len`.
    offsets: [u8; MAX_PROBES],
    /// The first gram's bytes at those offsets.
    bytes: [u8; MAX_PROBES],
    gram_len: usize,
    /// How many probes a scan starts with.
    first_probes: usize,
    kind: ProbeKind,
}

impl Probes {
    /// There is at least one gram, and each is `len` bytes padded with zeros.
    pub fn new(
        grams: &[Indexes],
        len: usize,
        rarity: &Rarity,
        set: InstructionSet,
    ) -> Result<Self, Error> {
        let kind = match grams.len() {
            1 => SINGLE,
            // With a bucket for each gram four bits say enough, and AVX2 looks those up at once.
            ..=8 if set == InstructionSet::Avx2 && grams.as_flattened().is_ascii() => NARROW,
            _ => WIDE,
        };
        let mask = if kind == NARROW { NIBBLE } else { index_mask(set) };
        let indexes = memory::collect(grams.iter().map(|gram| gram.map(|byte| byte & mask)))?;
        let buckets = Buckets::new(&indexes, len, mask, rarity)?;

        let mut offsets: [usize; MAX_PROBES] = std::array::from_fn(|offset| offset);
        for next in 0..len {
            let rate_with = |choice: usize| {
                let mut offsets = offsets;
                offsets.swap(next, choice);
                buckets.pass_rate(&offsets[..=next])
            };
            let best = (next..len).min_by(|&a, &b| rate_with(a).total_cmp(&rate_with(b)));
            offsets.swap(next, best.unwrap_or(next));
        }
        let is_enough =
            |&count: &usize| buckets.pass_rate(&offsets[..count]) * (BYTES_PER_MISS as f32) < 0.5;
        let first_probes = (2..len).find(is_enough).unwrap_or(len);
        let offsets: [_; MAX_PROBES] = std::array::from_fn(|at| offsets[at.min(len - 1)]);
        let table = |offset| {
            ByteTable(std::array::from_fn(|index| {
                buckets.passing(offset, index & usize::from(mask))
            }))
        };
        Ok(Self {
            tables: offsets.map(table),
            offsets: offsets.map(|offset| offset as u8),
            bytes: offsets.map(|offset| grams[0][offset]),
            gram_len: len,
            first_probes,
            kind,
        })
    }

    /// Marks the 64 starts from `at` of a short text, as far as their grams lie within it.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn mark_window<V: Lanes>(&self, text: &[u8], at: usize) -> u64 {
        let count = (text.len() + 1).saturating_sub(at + self.gram_len).min(64);
        // SAFETY: the caller promises `V`'s instruction set, and `count` stops at the last whole
        // gram.
        unsafe {
            match (self.first_probes, self.kind) {
                (..=4, SINGLE) => self.passes::<V, 4, SINGLE>(text, at, count),
                (..=5, NARROW) if V::HAS_NIBBLES => self.passes::<V, 5, NARROW>(text, at, count),
                (..=4, _) => self.passes::<V, 5, WIDE>(text, at, count),
                _ if self.gram_len == 5 => self.passes::<V, 5, WIDE>(text, at, count),
                _ => self.passes::<V, MAX_PROBES, WIDE>(text, at, count),
            }
        }
    }

    /// Marks among `starts`, where each gram lies within the text.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn mark<V: Lanes>(
        &self,
        extra_probes: usize,
        text: &[u8],
        starts: Range<usize>,
        marks: &mut Marks,
    ) {
        assert!(starts.start < starts.end && starts.end + self.gram_len - 1 <= text.len());
        // SAFETY: the caller promises `V`'s instruction set, and the assertion saw that each gram
        // lies within the text.
        unsafe {
            match (self.gram_len.min(self.first_probes + extra_probes), self.kind) {
                (..=2, SINGLE) => self.scan::<V, 2, SINGLE>(text, starts, marks),
                (3, SINGLE) => self.scan::<V, 3, SINGLE>(text, starts, marks),
                (4, SINGLE) => self.scan::<V, 4, SINGLE>(text, starts, marks),
                (5 | 6, SINGLE) => self.scan::<V, 6, SINGLE>(text, starts, marks),
                (..=3, NARROW) if V::HAS_NIBBLES => self.scan::<V, 3, NARROW>(text, starts, marks),
                (4, NARROW) if V::HAS_NIBBLES => self.scan::<V, 4, NARROW>(text, starts, marks),
                (5, NARROW) if V::HAS_NIBBLES => self.scan::<V, 5, NARROW>(text, starts, marks),
                (_, NARROW) if V::HAS_NIBBLES => {
                    self.scan::<V, MAX_PROBES, NARROW>(text, starts, marks)
                }
                (..=2, _) => self.scan::<V, 2, WIDE>(text, starts, marks),
                (3, _) => self.scan::<V, 3, WIDE>(text, starts, marks),
                (4, _) => self.scan::<V, 4, WIDE>(text, starts, marks),
                (5, _) => self.scan::<V, 5, WIDE>(text, starts, marks),
                (6, _) => self.scan::<V, 6, WIDE>(text, starts, marks),
                _ => self.scan::<V, MAX_PROBES, WIDE>(text, starts, marks),
            }
        }
    }

    /// # Safety
    /// The processor has `V`'s instruction set, and each gram in `starts` lies within the text.
    #[inline(always)]
    unsafe fn scan<V: Lanes, const K: usize, const KIND: ProbeKind>(
        &self,
        text: &[u8],
        starts: Range<usize>,
        marks: &mut Marks,
    ) {
        // A copy that nothing else can write stays in registers.
        let probes = &{ *self };
        let mut at = starts.start;
        while at < starts.end {
            let mut count = (starts.end - at).min(64);
            if starts.end - at >= 1024 {
                // After these, one probe's loads never straddle two cache lines.
                count -= (text.as_ptr().addr() + at + usize::from(probes.offsets[0])) % 64;
            }
            // SAFETY: `count` stays within `starts`, whose grams the caller promises, as it does
            // `V`'s instruction set.
            marks.push_if(mark(at, unsafe { probes.passes::<V, K, KIND>(text, at, count) }));
            at += count;
            // A scan has few probes only while marks are rare. Then it is faster to branch over
            // empty marks than to store them all.
            while K <= 4 && starts.end - at >= 128 {
                let mut bits = [0; 2];
                while bits[0] | bits[1] == 0 && starts.end - at >= 128 {
                    for bits in &mut bits {
                        prefetch(text.as_ptr().wrapping_add(at + PREFETCH_DISTANCE));
                        // SAFETY: the loop saw 128 positions left in `starts`, and this takes 64
                        // twice.
                        *bits = unsafe { probes.passes::<V, K, KIND>(text, at, 64) };
                        at += 64;
                    }
                }
                marks.push_if(mark(at - 128, bits[0]));
                marks.push_if(mark(at - 64, bits[1]));
            }
            let whole = (starts.end - at) / 64;
            if whole > 0 {
                marks.extend_if(
                    whole,
                    #[inline(always)]
                    |index| {
                        let at = at + 64 * index;
                        prefetch(text.as_ptr().wrapping_add(at + PREFETCH_DISTANCE));
                        // SAFETY: `whole` counts the groups of 64 positions that are left in
                        // `starts`.
                        mark(at, unsafe { probes.passes::<V, K, KIND>(text, at, 64) })
                    },
                );
                at += 64 * whole;
            }
        }
    }

    /// A bit for each of `count` positions from `at`, 64 at most, that passes the first `K` probes.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set, and the grams at these positions lie within the text.
    #[inline(always)]
    unsafe fn passes<V: Lanes, const K: usize, const KIND: ProbeKind>(
        &self,
        text: &[u8],
        at: usize,
        count: usize,
    ) -> u64 {
        sweep::<V>(
            at,
            count,
            #[inline(always)]
            // SAFETY: the caller promises `V`, and the grams at these positions. `sweep` asks for
            // no later one, and `new` keeps each offset within a gram. With no positions, nothing
            // is read.
            |at, len| unsafe {
                let mut buckets = V::splat(u8::MAX);
                for probe in 0..K {
                    let first = text.as_ptr().wrapping_add(self.offsets[probe].into());
                    let bytes = V::load(first.wrapping_add(at), len);
                    buckets = buckets.and(match KIND {
                        SINGLE => bytes.equals(V::splat(self.bytes[probe])),
                        NARROW => bytes.look_up_nibble(&self.tables[probe]),
                        _ => bytes.look_up(&self.tables[probe]),
                    });
                }
                buckets.non_zero()
            },
        )
    }
}
