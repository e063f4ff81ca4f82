//! The vector filter: tests a few bytes of every position's gram, a vector of positions at a time.
//!
//! A *probe* looks up the byte at one offset and gets a bit for each bucket that has such a byte
//! there. A position is a candidate if one bucket's bit survives all probes. The probes are
//! ordered best first, and a scan uses more of them when it meets too many false candidates.

use std::ops::Range;

use super::anchors::Anchor;
use super::buckets::{Buckets, Indexes};
use super::candidates::{Candidates, Defeated, push_bits};
use super::simd::{Lanes, Table, index_mask, with_lanes};
use crate::cpu::{Cpu, PREFETCH_DISTANCE, prefetch};
use crate::engine::dictionary::Dictionary;
use crate::engine::rarity::Rarity;
use crate::{Error, memory};

/// Also the longest gram.
pub(crate) const MAX_PROBES: usize = 8;

/// A false candidate costs about as much as one more probe over this many bytes.
pub(super) const BYTES_PER_MISS: usize = 2048;

#[derive(Clone, Debug)]
pub(super) struct Vector {
    /// Invariant: each offset is less than `gram_len`. With a short gram, the last is repeated.
    probes: [Probe; MAX_PROBES],
    gram_len: usize,
    /// How many probes a scan starts with.
    first_probes: usize,
    /// With a single gram, comparing is cheaper than looking up.
    is_single: bool,
    cpu: Cpu,
}

#[derive(Clone, Copy, Debug)]
struct Probe {
    table: Table,
    offset: usize,
    /// The first gram's byte at that offset.
    byte: u8,
}

impl Vector {
    pub fn new(
        dictionary: &Dictionary,
        anchors: &[Anchor],
        len: usize,
        rarity: &Rarity,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let mask = index_mask(cpu.instruction_set());
        let grams = memory::collect(anchors.iter().map(|anchor| -> Indexes {
            let gram = &anchor.bytes(dictionary)[..len];
            std::array::from_fn(|offset| gram.get(offset).map_or(0, |byte| byte & mask))
        }))?;
        let buckets = Buckets::new(&grams, len, mask, rarity)?;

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
            let table = Table(std::array::from_fn(|index| buckets.passing(offset, index)));
            Probe { table, offset, byte: anchors[0].bytes(dictionary)[offset] }
        });
        Ok(Self { probes, gram_len: len, first_probes, is_single: anchors.len() == 1, cpu })
    }

    /// Whether `text` has no candidate.
    #[inline]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        // SAFETY: `V` is of an instruction set that the processor has.
        with_lanes!(self.cpu, |V| unsafe { self.none_passes::<V>(text) })
    }

    /// Tests the positions in `block`, where each gram lies within the text.
    #[inline]
    pub fn find(
        &self,
        text: &[u8],
        block: Range<usize>,
        extra_probes: usize,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        assert!(block.start < block.end && block.end + self.gram_len - 1 <= text.len());
        // SAFETY: `V` is of an instruction set that the processor has, and the block was checked.
        with_lanes!(self.cpu, |V| unsafe {
            match (self.gram_len.min(self.first_probes + extra_probes), self.is_single) {
                (..=2, true) => self.scan::<V, 2, true>(text, block, out),
                (3, true) => self.scan::<V, 3, true>(text, block, out),
                (4, true) => self.scan::<V, 4, true>(text, block, out),
                (5 | 6, true) => self.scan::<V, 6, true>(text, block, out),
                (..=2, false) => self.scan::<V, 2, false>(text, block, out),
                (3, false) => self.scan::<V, 3, false>(text, block, out),
                (4, false) => self.scan::<V, 4, false>(text, block, out),
                (5, false) => self.scan::<V, 5, false>(text, block, out),
                (6, false) => self.scan::<V, 6, false>(text, block, out),
                _ => self.scan::<V, MAX_PROBES, false>(text, block, out),
            }
        })
    }

    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    unsafe fn none_passes<V: Lanes>(&self, text: &[u8]) -> bool {
        let (mut at, end) = (0, (text.len() + 1).saturating_sub(self.gram_len));
        while at < end {
            // SAFETY: each gram before `end` lies within the text.
            let is_clear = unsafe {
                if self.is_single && self.first_probes <= 4 {
                    last_passes::<V, true>(&self.probes[..4], text, at, end) == 0
                } else {
                    let (best, rest) = self.probes.split_at(5);
                    let bits = last_passes::<V, false>(best, text, at, end);
                    bits == 0 || bits & last_passes::<V, false>(rest, text, at, end) == 0
                }
            };
            if !is_clear {
                return false;
            }
            at += V::COUNT;
        }
        true
    }

    /// Written with plain loops, since a closure would not inherit the instruction set.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set, and each gram in `block` lies within the text.
    #[inline(always)]
    unsafe fn scan<V: Lanes, const K: usize, const SINGLE: bool>(
        &self,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        // A copy that nothing else can write stays in registers.
        let probes = &<[Probe; K]>::try_from(&self.probes[..K]).expect("the length is right");
        let mut at = block.start;
        if block.len() >= 1024 {
            // From here on, one probe's loads never straddle two cache lines.
            let skipped = V::COUNT - (text.as_ptr().addr() + at + probes[0].offset) % V::COUNT;
            // SAFETY: these positions are in the block.
            let bits = unsafe { passes::<V, SINGLE, true>(probes, text, at, V::COUNT) };
            push_bits::<1>(out, bits & u64::MAX >> (64 - skipped), 0, 1)?;
            at += skipped;
        }
        while at + 128 <= block.end {
            let mut bits = [0; 2];
            while at + 128 <= block.end && bits[0] | bits[1] == 0 {
                bits = [0; 2];
                for vector in 0..128 / V::COUNT {
                    let lane = vector * V::COUNT;
                    if lane % 64 == 0 {
                        prefetch(text.as_ptr().wrapping_add(at + lane + PREFETCH_DISTANCE));
                    }
                    // SAFETY: all these positions are in the block.
                    bits[lane / 64] |=
                        unsafe { passes::<V, SINGLE, true>(probes, text, at + lane, V::COUNT) }
                            << (lane % 64);
                }
                at += 128;
            }
            push_bits::<2>(out, bits[0], at - 128 - block.start, 1)?;
            push_bits::<2>(out, bits[1], at - 64 - block.start, 1)?;
        }
        while at < block.end {
            // SAFETY: the same contract.
            let bits = unsafe { last_passes::<V, SINGLE>(probes, text, at, block.end) };
            if bits != 0 {
                push_bits::<1>(out, bits, at - block.start, 1)?;
            }
            at += V::COUNT;
        }
        Ok(())
    }
}

/// [`passes`] for the positions from `at` to `end`, or the first vector of them.
///
/// # Safety
/// The processor has `V`'s instruction set, `at < end`, and each gram before `end` is in the text.
#[inline(always)]
unsafe fn last_passes<V: Lanes, const SINGLE: bool>(
    probes: &[Probe],
    text: &[u8],
    at: usize,
    end: usize,
) -> u64 {
    let left = (end - at).min(V::COUNT);
    // SAFETY: a whole vector is read only if all its positions lie before `end`.
    unsafe {
        match (at + left).checked_sub(V::COUNT) {
            Some(overlapping) => {
                passes::<V, SINGLE, true>(probes, text, overlapping, V::COUNT) >> (V::COUNT - left)
            }
            None => passes::<V, SINGLE, false>(probes, text, at, left) & ((1 << left) - 1),
        }
    }
}

/// A bit for each of `count` positions from `at` that passes every probe; past those, any bits.
///
/// # Safety
/// The processor has `V`'s instruction set, and the grams at these positions lie within the text.
/// `count` is a whole vector if `WHOLE`, and otherwise less.
#[inline(always)]
unsafe fn passes<V: Lanes, const SINGLE: bool, const WHOLE: bool>(
    probes: &[Probe],
    text: &[u8],
    at: usize,
    count: usize,
) -> u64 {
    // SAFETY: the same contract, and each offset lies within a gram.
    unsafe {
        let mut buckets = V::splat(u8::MAX);
        for probe in probes {
            let first = text.as_ptr().add(probe.offset).add(at);
            let bytes = if WHOLE { V::load(first) } else { V::load_partial(first, count) };
            buckets = buckets.and(if SINGLE {
                bytes.equals(V::splat(probe.byte))
            } else {
                bytes.look_up(&probe.table)
            });
        }
        buckets.non_zero()
    }
}
