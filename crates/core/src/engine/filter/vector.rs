//! The vector filter: tests a few bytes of every position's gram, a vector of positions at a time.
//!
//! A *probe* looks up the byte at one offset and gets a bit for each bucket that has such a byte
//! there. A position is a candidate if one bucket's bit survives all probes. The probes are
//! ordered best first, and a scan uses more of them when it meets too many false candidates.

use std::ops::Range;

use super::anchors::Anchor;
use super::buckets::{Buckets, Indexes};
use super::candidates::{Candidates, Defeated, push_bits};
use super::simd::{Lanes, Table, index_mask};
use crate::cpu::{Cpu, InstructionSet};
use crate::engine::dictionary::Dictionary;
use crate::engine::rarity::Rarity;
use crate::{Error, memory};

/// Also the longest gram.
pub(crate) const MAX_PROBES: usize = 8;

/// A false candidate costs about as much as one more probe over this many bytes.
pub(super) const BYTES_PER_MISS: usize = 2048;

#[derive(Clone, Debug)]
pub(super) struct Vector {
    /// Invariant: there are as many probes as a gram has bytes, and each offset is one of those.
    probes: Vec<Probe>,
    /// How many probes a scan starts with.
    first_probes: usize,
    cpu: Cpu,
}

#[derive(Clone, Debug)]
struct Probe {
    table: Table,
    offset: usize,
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
        let probes = memory::collect(offsets[..len].iter().map(|&offset| Probe {
            table: Table(std::array::from_fn(|index| buckets.passing(offset, index))),
            offset,
        }))?;
        Ok(Self { probes, first_probes, cpu })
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
        assert!(block.start < block.end && block.end + self.probes.len() - 1 <= text.len());
        let count = self.probes.len().min(self.first_probes + extra_probes);
        self.cpu.run(
            #[inline(always)]
            // SAFETY: `run` names a set that the processor has, and the block was just checked.
            |set| unsafe {
                match set {
                    #[cfg(target_arch = "x86_64")]
                    InstructionSet::Avx512 => {
                        self.unroll::<std::arch::x86_64::__m512i>(count, text, block, out)
                    }
                    #[cfg(target_arch = "x86_64")]
                    InstructionSet::Avx2 => {
                        self.unroll::<std::arch::x86_64::__m256i>(count, text, block, out)
                    }
                    _ => self.unroll::<u8>(count, text, block, out),
                }
            },
        )
    }

    /// # Safety
    /// As for [`Self::scan`].
    #[inline(always)]
    unsafe fn unroll<V: Lanes>(
        &self,
        count: usize,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        // SAFETY: the same contract.
        unsafe {
            match count {
                1 => self.scan::<V, 1>(text, block, out),
                2 => self.scan::<V, 2>(text, block, out),
                3 => self.scan::<V, 3>(text, block, out),
                4 => self.scan::<V, 4>(text, block, out),
                5 => self.scan::<V, 5>(text, block, out),
                6 => self.scan::<V, 6>(text, block, out),
                7 => self.scan::<V, 7>(text, block, out),
                _ => self.scan::<V, MAX_PROBES>(text, block, out),
            }
        }
    }

    /// Written with plain loops, since a closure would not inherit the instruction set.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set, and each gram in `block` lies within the text.
    #[inline(always)]
    unsafe fn scan<V: Lanes, const K: usize>(
        &self,
        text: &[u8],
        block: Range<usize>,
        out: &mut Candidates,
    ) -> Result<(), Defeated> {
        let probes = &self.probes[..K];
        // SAFETY: whole vectors are read only for positions that all lie before `block.end`.
        unsafe {
            let mut loaded = [(V::table(&probes[0].table), 0); K];
            for (loaded, probe) in loaded.iter_mut().zip(probes) {
                *loaded = (V::table(&probe.table), probe.offset);
            }
            let mut at = block.start;
            while at + 128 <= block.end {
                let (low, high) = (
                    sixty_four::<V, K>(&loaded, text, at),
                    sixty_four::<V, K>(&loaded, text, at + 64),
                );
                if low | high != 0 {
                    push_bits::<2>(out, low, at - block.start, 1)?;
                    push_bits::<2>(out, high, at + 64 - block.start, 1)?;
                }
                at += 128;
            }
            while at < block.end {
                let left = (block.end - at).min(V::COUNT);
                let bits = if at + left >= V::COUNT {
                    // The last vector overlaps the one before.
                    passes::<V, K, true>(&loaded, text, at + left - V::COUNT) >> (V::COUNT - left)
                } else {
                    passes::<V, K, false>(&loaded, text, at) & ((1 << left) - 1)
                };
                if bits != 0 {
                    push_bits::<1>(out, bits, at - block.start, 1)?;
                }
                at += left;
            }
        }
        Ok(())
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.probes)
    }
}

/// [`passes`] for 64 positions, whatever the width of a vector.
///
/// # Safety
/// As there, for all 64.
#[inline(always)]
unsafe fn sixty_four<V: Lanes, const K: usize>(
    probes: &[(V::Table, usize); K],
    text: &[u8],
    at: usize,
) -> u64 {
    let mut bits = 0;
    for lane in (0..64).step_by(V::COUNT) {
        // SAFETY: the same contract.
        bits |= unsafe { passes::<V, K, true>(probes, text, at + lane) } << lane;
    }
    bits
}

/// A bit for each position from `at` on that passes every probe.
///
/// # Safety
/// The processor has `V`'s instruction set. If `WHOLE`, a vector at each offset is in the text.
#[inline(always)]
unsafe fn passes<V: Lanes, const K: usize, const WHOLE: bool>(
    probes: &[(V::Table, usize); K],
    text: &[u8],
    at: usize,
) -> u64 {
    // SAFETY: the same contract.
    unsafe {
        let mut buckets = V::load([u8::MAX; 64].as_ptr());
        for &(table, offset) in probes {
            let bytes = if WHOLE {
                V::load(text.as_ptr().add(offset).add(at))
            } else {
                V::load_partial(&text[at + offset..])
            };
            buckets = buckets.and(bytes.look_up(table));
        }
        buckets.non_zero()
    }
}
