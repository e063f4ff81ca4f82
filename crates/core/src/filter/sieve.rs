//! The first two stages, for the patterns of some range of lengths.

use std::mem::MaybeUninit;
use std::ops::Range;

use super::anchors::{self, Anchor};
use super::buckets::Indexes;
use super::cost;
use super::ends::Ends;
use super::gate::{Gate, MAX_RUN};
use super::gram::Gram;
use super::marks::Marks;
use super::plan::{Method, SievePlan};
use super::probes::{BYTES_PER_MISS, Probes};
use super::rarity::{self, Rarity};
use super::samples::Samples;
use super::simd::Lanes;
use super::tails::{Tails, TailsBuilder};
use crate::cpu::InstructionSet;
use crate::dictionary::{ByteSet, Dictionary};
use crate::error::Error;
use crate::memory;

/// A dictionary with more bytes than this is not searched for its rarest grams.
const MAX_STUDIED: usize = 1 << 20;

/// A gate that has let too much pass is left out for this many blocks.
const GATE_REST: u8 = 15;

#[derive(Clone, Debug)]
pub(super) struct Sieve {
    first_stage: FirstStage,
    gram: Gram,
    tails: Tails,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a filter has three at most")]
enum FirstStage {
    Vector(Probes),
    Hashed(Samples, Option<Shortcut>),
}

/// A gate that stands in for the samples, in text where it is cheaper.
#[derive(Clone, Debug)]
struct Shortcut {
    gate: Gate,
    /// The tails of the grams that it marks.
    tails: u64,
    /// It is worth so many marks in 256 bytes.
    most_marks: usize,
}

/// What a sieve has learnt about its text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Habit {
    /// In bytes: false marks add to it, and text pays it off.
    debt: u16,
    extra_probes: u8,
    gate_rest: u8,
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
        let mut tails = TailsBuilder::new(plan.patterns * stride)?;
        let mut samples = Samples::new(gram, stride, plan.patterns * stride)?;
        let mut grams = memory::with_capacity(if is_vector { plan.patterns } else { 0 })?;
        let (mut openers, mut lead_tails, mut run) = ([false; 256], 0, MAX_RUN);
        let take = |Anchor { pattern, at, is_lead }| {
            let (hash, tail) = (gram.hash(pattern, at), pattern.len() - at - gram.len());
            tails.insert(hash, tail);
            samples.insert(hash);
            if is_vector {
                let mut padded = Indexes::default();
                padded[..gram.len()].copy_from_slice(&pattern[at..][..gram.len()]);
                grams.push(padded);
            } else if is_lead {
                openers[usize::from(pattern[at])] = true;
                (lead_tails, run) = (lead_tails | 1 << tail, run.min(at + gram.len()));
            }
        };
        let is_studied = dictionary.bytes().len() <= MAX_STUDIED;
        if is_studied {
            anchors::rarest(patterns.clone(), gram, stride, rarity, take)?;
        } else {
            anchors::last(patterns.clone(), gram, stride, take);
        }

        let first_stage = if is_vector {
            FirstStage::Vector(Probes::new(&grams, gram.len(), rarity, set)?)
        } else {
            // Reading a few patterns again costs little, and keeps the others' bytes out.
            let alphabet = if is_studied { ByteSet::of(patterns) } else { alphabet };
            let openers = rarity.is_multi_byte().then(|| ByteSet::from(openers));
            let spare = plan.scan_cost - cost::gate(set);
            let expected = rarity::usual_chance_of(&alphabet).powi(run as i32) * cost::MARK as f32;
            let shortcut = (expected < spare).then(|| Shortcut {
                gate: Gate::new(alphabet, openers, gram.len(), run),
                tails: lead_tails,
                most_marks: (256.0 * spare) as usize / cost::MARK,
            });
            FirstStage::Hashed(samples, shortcut)
        };
        Ok(Self { first_stage, gram, tails: tails.finish() })
    }

    pub fn method(&self) -> Method {
        if self.probes().is_some() { Method::Vector } else { Method::Hashed }
    }

    #[inline(always)]
    pub fn probes(&self) -> Option<&Probes> {
        if let FirstStage::Vector(probes) = &self.first_stage { Some(probes) } else { None }
    }

    /// Adds to `ends` all those of its patterns, and some more. Returns the cycles that marks took.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    pub unsafe fn sift<V: Lanes>(
        &self,
        text: &[u8],
        habit: &mut Habit,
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
        let (step, wanted) = 'marked: {
            let (samples, shortcut) = match &self.first_stage {
                FirstStage::Hashed(samples, shortcut) => (samples, shortcut),
                FirstStage::Vector(probes) => {
                    // SAFETY: the same contract.
                    unsafe { probes.mark::<V>(habit.extra_probes.into(), text, starts, marks) };
                    break 'marked (1, self.tails.known);
                }
            };
            if let (Some(shortcut), 0) = (shortcut, habit.gate_rest) {
                // SAFETY: the same contract.
                let marked = unsafe { shortcut.gate.mark::<V>(text, starts.clone(), marks) };
                if 256 * marked <= shortcut.most_marks * (starts.len() + 64) {
                    break 'marked (1, shortcut.tails);
                }
                marks.truncate(0);
                habit.gate_rest = GATE_REST;
            }
            habit.gate_rest = habit.gate_rest.saturating_sub(1);
            samples.mark(&self.tails, text, starts, marks);
            (samples.stride, self.tails.known)
        };
        let (marked, passed) = self.tails.follow(text, (self.gram, step, wanted), marks, ends);
        habit.record(marked - passed, block.len());
        marked * cost::MARK
    }

    pub fn heap_bytes(&self) -> usize {
        self.tails.heap_bytes()
            + match &self.first_stage {
                FirstStage::Vector(_) => 0,
                FirstStage::Hashed(samples, _) => samples.heap_bytes(),
            }
    }
}

impl Habit {
    #[inline(always)]
    fn record(&mut self, misses: usize, bytes: usize) {
        let debt = (usize::from(self.debt) + misses * BYTES_PER_MISS).saturating_sub(bytes);
        let is_deep = debt > 24 * BYTES_PER_MISS;
        self.debt = if is_deep { 0 } else { debt as u16 };
        self.extra_probes = self.extra_probes.saturating_add(u8::from(is_deep));
    }
}
