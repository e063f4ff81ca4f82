//! The first two stages, for the patterns of some range of lengths.
//!
//! The first marks where one of their grams may start. The second looks up each marked gram in
//! [`Tails`], which gives the places where a pattern may end. Both may pass a place in error, and
//! neither misses one.

use std::mem::MaybeUninit;
use std::ops::Range;

use super::anchors::{self, Anchor};
use super::buckets::Indexes;
use super::cost;
use super::ends::Ends;
use super::flags::FlagsBuilder;
use super::gate::{Gate, MAX_RUN};
use super::gram::{self, Gram};
use super::marks::{Mark, Marks, count, mark, refine};
use super::plan::{Method, SievePlan};
use super::probes::{BYTES_PER_MISS, Probes};
use super::rarity::{self, Rarity};
use super::samples::Samples;
use super::tails::{Tails, TailsBuilder};
use crate::cpu::{Cpu, InstructionSet};
use crate::dictionary::{ByteSet, Dictionary};
use crate::error::Error;
use crate::memory;
use crate::simd::{Lanes, with_lanes};

/// A dictionary with more bytes than this is not searched for its rarest grams.
const MAX_RANKED_BYTES: usize = 1 << 20;

/// A gate that has marked too many places is switched off for this many blocks.
const GATE_OFF_BLOCKS: u8 = 15;

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    pub first_stage: FirstStage,
    pub gram: Gram,
    /// A pattern's last bytes, which `tails` also holds, unless they are its only gram anyway.
    pub ending: Option<Gram>,
    pub tails: Tails,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a filter has three at most")]
pub(super) enum FirstStage {
    Vector(Probes),
    Hashed(Samples, Option<Shortcut>),
}

/// A gate that stands in for the samples, in text where it is cheaper.
#[derive(Clone, Debug)]
pub(super) struct Shortcut {
    gate: Gate,
    /// The tails of the grams that it marks.
    pub tails: u64,
    /// With more marks than this in 256 bytes, sampling is cheaper.
    most_marks: usize,
}

/// How a sieve adapts to a text: with more probes after many false marks, or without its gate.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SieveState {
    /// Each false mark adds [`BYTES_PER_MISS`], and each byte of text subtracts 1. At a limit, the
    /// scan takes one more probe.
    miss_cost: u16,
    extra_probes: u8,
    gate_off_blocks: u8,
}

impl Sieve {
    /// For the patterns whose lengths are in `lens`. They hold no byte outside `alphabet`.
    pub fn new(
        dictionary: &Dictionary,
        lens: Range<usize>,
        plan: &SievePlan,
        alphabet: ByteSet,
        rarity: &Rarity,
        set: InstructionSet,
    ) -> Result<Self, Error> {
        let (gram, stride) = (Gram::new(plan.gram_len), plan.stride);
        let patterns = dictionary.patterns().filter(|pattern| lens.contains(&pattern.len()));
        let is_vector = plan.method == Method::Vector;
        let ranks_grams = dictionary.bytes().len() <= MAX_RANKED_BYTES;
        let ending = Some(Gram::new(plan.shortest.min(gram::MAX_LEN)));
        let ending = ending.filter(|ending| ranks_grams || stride > 1 || ending.len() > gram.len());
        let mut tails =
            TailsBuilder::new(plan.patterns * (stride + usize::from(ending.is_some())))?;
        let mut flags = FlagsBuilder::new(if is_vector { 0 } else { plan.patterns * stride })?;
        let mut grams = memory::with_capacity(if is_vector { plan.patterns } else { 0 })?;
        let (mut first_bytes, mut lead_tails, mut run) = ([false; 256], 0, MAX_RUN);
        let take = {
            #[inline(always)]
            |Anchor { pattern, at, is_lead }| {
                let (hash, tail) = (gram.hash(pattern, at), pattern.len() - at - gram.len());
                tails.insert(hash, tail);
                flags.insert(hash);
                if let (Some(ending), true) = (ending, is_lead) {
                    tails.insert(ending.hash(pattern, pattern.len() - ending.len()), 0);
                }
                if is_vector {
                    let mut padded = Indexes::default();
                    padded[..gram.len()].copy_from_slice(&pattern[at..][..gram.len()]);
                    grams.push(padded);
                } else if is_lead {
                    first_bytes[usize::from(pattern[at])] = true;
                    (lead_tails, run) = (lead_tails | 1 << tail, run.min(at + gram.len()));
                }
            }
        };
        if ranks_grams {
            anchors::rarest(patterns.clone(), gram, stride, rarity, take)?;
        } else {
            anchors::last(patterns.clone(), gram, stride, take);
        }

        let first_stage = if is_vector {
            FirstStage::Vector(Probes::new(&grams, gram.len(), rarity, set)?)
        } else {
            // Reading a few patterns again costs little, and keeps the others' bytes out.
            let alphabet = if ranks_grams { ByteSet::of(patterns) } else { alphabet };
            let first_bytes = rarity.is_multi_byte().then(|| ByteSet::from(first_bytes));
            let spare = plan.scan_cost - cost::gate(set);
            let expected = rarity::usual_chance_of(&alphabet).powi(run as i32) * cost::MARK as f32;
            let shortcut = (expected < spare).then(|| Shortcut {
                gate: Gate::new(alphabet, first_bytes, gram.len(), run),
                tails: lead_tails,
                most_marks: (256.0 * spare) as usize / cost::MARK,
            });
            FirstStage::Hashed(Samples { flags: flags.finish(), gram, stride }, shortcut)
        };
        Ok(Self { first_stage, gram, ending, tails: tails.finish() })
    }

    pub fn method(&self) -> Method {
        if self.probes().is_some() { Method::Vector } else { Method::Hashed }
    }

    #[inline(always)]
    pub fn probes(&self) -> Option<&Probes> {
        if let FirstStage::Vector(probes) = &self.first_stage { Some(probes) } else { None }
    }

    /// Adds to `ends` each place where one of its patterns may end. Returns the cycles that marks
    /// took.
    pub fn sift(
        &self,
        cpu: Cpu,
        text: &[u8],
        state: &mut SieveState,
        ends: &mut Ends<'_>,
    ) -> usize {
        let (block, before) = (ends.block(), self.gram.len() - 1);
        let longest_tail = self.tails.known.checked_ilog2().unwrap_or(0) as usize;
        let starts =
            block.start.saturating_sub(before + longest_tail)..block.end.saturating_sub(before);
        if starts.is_empty() {
            return 0;
        }
        let mut place = MaybeUninit::uninit();
        let marks = Marks::init(&mut place);
        let (step, wanted) = self.mark(cpu, text, starts, state, marks);
        if marks.is_empty() {
            state.record(0, block.len());
            return 0;
        }
        let (marked, passed, endings) = cpu.run(
            #[inline(always)]
            |_| self.follow(text, marks, step, wanted, ends),
        );
        state.record(marked - passed, block.len());
        (marked + endings) * cost::MARK
    }

    /// Returns the step of the marks, and the tails that their grams may have.
    fn mark(
        &self,
        cpu: Cpu,
        text: &[u8],
        starts: Range<usize>,
        state: &mut SieveState,
        marks: &mut Marks,
    ) -> (usize, u64) {
        let (samples, shortcut) = match &self.first_stage {
            FirstStage::Hashed(samples, shortcut) => (samples, shortcut),
            FirstStage::Vector(probes) => {
                let extra = state.extra_probes.into();
                // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
                with_lanes!(cpu, |V| unsafe { probes.mark::<V>(extra, text, starts, marks) });
                return (1, self.tails.known);
            }
        };
        if let (Some(shortcut), 0) = (shortcut, state.gate_off_blocks) {
            let starts = starts.clone();
            let keep = |Mark { first, bits }| marks.push_if(mark(first, bits));
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            if with_lanes!(cpu, |V| unsafe { shortcut.mark::<V>(text, starts, keep) }) {
                return (1, shortcut.tails);
            }
            state.gate_off_blocks = GATE_OFF_BLOCKS;
        }
        state.gate_off_blocks = state.gate_off_blocks.saturating_sub(1);
        marks.truncate(0);
        cpu.run(
            #[inline(always)]
            |_| samples.mark(text, starts, marks),
        );
        (samples.stride, self.tails.known)
    }

    /// Turns marks into ends. Returns how many grams it looked up, how many of them passed, and how
    /// many endings it looked up.
    #[inline(always)]
    fn follow(
        &self,
        text: &[u8],
        marks: &mut Marks,
        step: usize,
        wanted: u64,
        ends: &mut Ends<'_>,
    ) -> (usize, usize, usize) {
        let (mut passed, mut endings) = (0, 0);
        let marked = refine(
            marks,
            step,
            #[inline(always)]
            |at| mark(at + self.gram.len() - 1, self.tails.of(self.gram.hash(text, at)) & wanted),
            #[inline(always)]
            |lasts| {
                passed += lasts.len();
                endings += self.keep_endings(text, lasts, ends);
            },
        );
        (marked, passed, endings)
    }

    /// Adds to `ends` those of `lasts` where the text ends as some pattern does. Returns how many it
    /// tested.
    #[inline(always)]
    fn keep_endings(&self, text: &[u8], lasts: &mut Marks, ends: &mut Ends<'_>) -> usize {
        // In text that repeats itself many tails lead to each end, and are better merged first.
        let Some(ending) = self.ending.filter(|_| count(lasts) <= 8 * lasts.len()) else {
            ends.insert(lasts);
            return 0;
        };
        let Some(last_start) = text.len().checked_sub(ending.len()) else { return 0 };
        refine(
            lasts,
            1,
            #[inline(always)]
            |last| {
                let start = last.wrapping_sub(ending.len() - 1).min(last_start);
                mark(last, self.tails.of(ending.hash(text, start)) & 1)
            },
            #[inline(always)]
            |lasts| ends.insert(lasts),
        )
    }

    pub fn heap_bytes(&self) -> usize {
        self.tails.heap_bytes()
            + match &self.first_stage {
                FirstStage::Vector(_) => 0,
                FirstStage::Hashed(samples, _) => samples.flags.heap_bytes(),
            }
    }
}

impl Shortcut {
    /// Marks as the gate does, and says whether following those is cheaper than sampling.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn mark<V: Lanes>(
        &self,
        text: &[u8],
        starts: Range<usize>,
        mut take: impl FnMut(Mark),
    ) -> bool {
        let (most, mut places) = (self.most_marks * (starts.len() + 64), 0);
        let take = {
            #[inline(always)]
            |mark: Mark| {
                places += mark.bits.count_ones() as usize;
                take(mark);
            }
        };
        // SAFETY: the caller promises `V`'s instruction set.
        unsafe { self.gate.mark::<V>(text, starts, take) };
        256 * places <= most
    }
}

impl SieveState {
    #[inline(always)]
    fn record(&mut self, misses: usize, bytes: usize) {
        let miss_cost =
            (usize::from(self.miss_cost) + misses * BYTES_PER_MISS).saturating_sub(bytes);
        let needs_probe = miss_cost > 24 * BYTES_PER_MISS;
        self.miss_cost = if needs_probe { 0 } else { miss_cost as u16 };
        self.extra_probes = self.extra_probes.saturating_add(u8::from(needs_probe));
    }
}
