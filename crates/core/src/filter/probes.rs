//! A first stage that tests a few bytes of every position's gram, a vector of positions at a time.
//!
//! A *probe* looks up the byte at one offset and gets a bit for each bucket that has such a byte
//! there. A position is marked if one bucket's bit survives all probes. The probes are ordered
//! best first, and a scan uses more of them when it meets too many false marks.

use std::ops::Range;

use super::buckets::{Buckets, Indexes, MAX_PROBES};
use super::marks::{Mark, Marks, mark};
use super::rarity::Rarity;
use crate::cpu::{InstructionSet, PREFETCH_DISTANCE, prefetch};
use crate::error::Error;
use crate::memory;
use crate::simd::{Lanes, NIBBLE, Table, index_mask, sweep};

/// A false mark costs about as much as one more probe over this many bytes.
pub(super) const BYTES_PER_MISS: usize = 2048;

/// How a probe tests a byte: by comparing, by its low four bits, or by as many as a look-up takes.
type Look = u8;
const SINGLE: Look = 0;
const NARROW: Look = 1;
const WIDE: Look = 2;

#[derive(Clone, Debug)]
pub(super) struct Probes {
    /// Invariant: each offset is less than `gram_len`. With a short gram, the last is repeated.
    probes: [Probe; MAX_PROBES],
    gram_len: usize,
    /// How many probes a scan starts with.
    first_probes: usize,
    look: Look,
}

#[derive(Clone, Copy, Debug)]
struct Probe {
    table: Table,
    offset: usize,
    /// The first gram's byte at that offset.
    byte: u8,
}

impl Probes {
    /// There is at least one gram, and each is `len` bytes padded with zeros.
    pub fn new(
        grams: &[Indexes],
        len: usize,
        rarity: &Rarity,
        set: InstructionSet,
    ) -> Result<Self, Error> {
        let look = match grams.len() {
            1 => SINGLE,
            // With a bucket for each gram four bits say enough, and AVX2 looks those up at once.
            ..=8 if set == InstructionSet::Avx2 && grams.as_flattened().is_ascii() => NARROW,
            _ => WIDE,
        };
        let mask = if look == NARROW { NIBBLE } else { index_mask(set) };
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
        let probes = std::array::from_fn(|at| {
            let offset = offsets[at.min(len - 1)];
            let table = Table(std::array::from_fn(|index| {
                buckets.passing(offset, index & usize::from(mask))
            }));
            Probe { table, offset, byte: grams[0][offset] }
        });
        Ok(Self { probes, gram_len: len, first_probes, look })
    }

    /// Gives `take` the marks of a short text, until it returns `false`. Says if it got to the end.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn scan_short<V: Lanes>(
        &self,
        text: &[u8],
        mut take: impl FnMut(Mark) -> bool,
    ) -> bool {
        let (mut at, end) = (0, (text.len() + 1).saturating_sub(self.gram_len));
        while at < end {
            let count = (end - at).min(64);
            // SAFETY: each gram before `end` lies within the text.
            let bits = unsafe {
                if self.look == SINGLE && self.first_probes <= 4 {
                    passes::<V, SINGLE>(&self.probes[..4], text, at, count)
                } else if self.look == NARROW && self.first_probes <= 5 {
                    passes::<V, NARROW>(&self.probes[..5], text, at, count)
                } else {
                    let (best, rest) = self.probes.split_at(5);
                    let bits = passes::<V, WIDE>(best, text, at, count);
                    if bits == 0 { 0 } else { bits & passes::<V, WIDE>(rest, text, at, count) }
                }
            };
            if bits != 0 && !take(Mark { first: at, bits }) {
                return false;
            }
            at += 64;
        }
        true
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
        // SAFETY: the same contract, and the range was checked.
        unsafe {
            match (self.gram_len.min(self.first_probes + extra_probes), self.look) {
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
    unsafe fn scan<V: Lanes, const K: usize, const LOOK: Look>(
        &self,
        text: &[u8],
        starts: Range<usize>,
        marks: &mut Marks,
    ) {
        // A copy that nothing else can write stays in registers.
        let probes = &<[Probe; K]>::try_from(&self.probes[..K]).expect("the length is right");
        let mut at = starts.start;
        while at < starts.end {
            let mut count = (starts.end - at).min(64);
            if starts.end - at >= 1024 {
                // After these, one probe's loads never straddle two cache lines.
                count -= (text.as_ptr().addr() + at + probes[0].offset) % 64;
            }
            // SAFETY: these positions are in the range.
            marks.push_if(mark(at, unsafe { passes::<V, LOOK>(probes, text, at, count) }));
            at += count;
            // Few probes are enough only where marks are rare. Then a branch beats a store.
            while K <= 4 && starts.end - at >= 128 {
                let mut bits = [0; 2];
                while bits[0] | bits[1] == 0 && starts.end - at >= 128 {
                    for bits in &mut bits {
                        prefetch(text.as_ptr().wrapping_add(at + PREFETCH_DISTANCE));
                        // SAFETY: as above.
                        *bits = unsafe { passes::<V, LOOK>(probes, text, at, 64) };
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
                        // SAFETY: as above.
                        mark(at, unsafe { passes::<V, LOOK>(probes, text, at, 64) })
                    },
                );
                at += 64 * whole;
            }
        }
    }
}

/// A bit for each of `count` positions from `at`, 64 at most, that passes every probe.
///
/// # Safety
/// The processor has `V`'s instruction set, and the grams at these positions lie within the text.
#[inline(always)]
unsafe fn passes<V: Lanes, const LOOK: Look>(
    probes: &[Probe],
    text: &[u8],
    at: usize,
    count: usize,
) -> u64 {
    sweep::<V>(
        at,
        count,
        // SAFETY: the same contract. `sweep` asks for no later position, and each offset lies
        // within a gram.
        #[inline(always)]
        |at, len| unsafe {
            let mut buckets = V::splat(u8::MAX);
            for probe in probes {
                let bytes = V::load(text.as_ptr().add(probe.offset).add(at), len);
                buckets = buckets.and(match LOOK {
                    SINGLE => bytes.equals(V::splat(probe.byte)),
                    NARROW => bytes.look_up_nibble(&probe.table),
                    _ => bytes.look_up(&probe.table),
                });
            }
            buckets.non_zero()
        },
    )
}
