//! Filters: they skip the text that cannot match, and verify the rest.
//!
//! A filter is one or two *sieves*. A few short patterns would drag down the rest, so they get a
//! sieve of their own. All work on candidates is paid from a credit that the text earns, and a
//! filter that runs out of it stops, for the automaton to take over.

mod anchors;
mod buckets;
mod candidates;
mod gram;
mod hashed;
mod simd;
mod vector;
mod verify;

use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use self::anchors::MAX_REACH;
use self::candidates::{Candidates, Defeated, MAX_CANDIDATES};
use self::gram::Gram;
pub(super) use self::gram::MAX_LEN as MAX_GRAM;
use self::hashed::Hashed;
pub(super) use self::vector::MAX_PROBES;
use self::vector::{BYTES_PER_MISS, Vector};
use self::verify::{Credit, Hits, Verifier};
use super::choose::{FilterPlan, SievePlan};
use super::dictionary::Dictionary;
use super::rarity::Rarity;
use super::{Engine, Hit, Sink};
use crate::cpu::Cpu;
use crate::{Error, memory};

/// Blocks grow while candidates are few. Offsets within one must fit 16 bits.
const MIN_BLOCK: usize = 2 << 10;
const MAX_BLOCK: usize = 32 << 10;

/// The longest text that [`Filter::rules_out`] looks at.
const SHORT_TEXT: usize = 256;

/// Credit that is not used is kept for a burst, up to what this much text earns.
const SAVINGS: usize = 64 << 10;

#[derive(Clone, Debug)]
pub(super) struct Filter {
    dictionary: Dictionary,
    sieves: Vec<Sieve>,
    /// The credit that 16 bytes of text earn.
    income: usize,
}

#[derive(Clone, Debug)]
struct Sieve {
    kernel: Kernel,
    gram_len: usize,
    verifier: Verifier,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a filter has two at most")]
enum Kernel {
    Vector(Vector),
    Hashed(Hashed),
}

/// What a scan has learnt about its text.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Experience {
    /// Blocks are `MIN_BLOCK << growth` long.
    growth: u8,
    sieves: [Misses; 2],
    credit: usize,
}

#[derive(Clone, Copy, Debug, Default)]
struct Misses {
    /// In bytes: false candidates add to it, and text pays it off.
    debt: u32,
    extra_probes: u8,
}

impl Misses {
    fn record(&mut self, misses: usize, bytes: usize) {
        let debt = (self.debt as usize + misses * BYTES_PER_MISS).saturating_sub(bytes);
        let is_deep = debt > 16 * BYTES_PER_MISS;
        self.debt = if is_deep { 0 } else { debt as u32 };
        self.extra_probes = self.extra_probes.saturating_add(u8::from(is_deep));
    }
}

impl Filter {
    pub fn new(
        dictionary: &Dictionary,
        plan: &FilterPlan,
        rarity: &Rarity,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let dictionary = dictionary.longest_first()?;
        let mut sieves = memory::with_capacity(plan.sieves().count())?;
        let mut first = 0;
        for plan in plan.sieves() {
            sieves.push(Sieve::new(&dictionary, first..first + plan.patterns, plan, rarity, cpu)?);
            first += plan.patterns;
        }
        Ok(Self { dictionary, sieves, income: (plan.allowance * 16.0) as usize })
    }

    /// The kind of the sieve with the longer patterns.
    pub fn engine(&self) -> Engine {
        match self.sieves[0].kernel {
            Kernel::Vector(_) => Engine::Vector,
            Kernel::Hashed(_) => Engine::Hashed,
        }
    }

    pub fn heap_bytes(&self) -> usize {
        let sieve_bytes = |sieve: &Sieve| match &sieve.kernel {
            Kernel::Vector(_) => sieve.verifier.heap_bytes(),
            Kernel::Hashed(kernel) => sieve.verifier.heap_bytes() + kernel.heap_bytes(),
        };
        self.dictionary.heap_bytes()
            + memory::heap_bytes(&self.sieves)
            + self.sieves.iter().map(sieve_bytes).sum::<usize>()
    }

    /// A quick way to `true` for most short texts that hold no match, where there is one.
    #[inline]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        match &self.sieves[..] {
            _ if text.len() > SHORT_TEXT => false,
            [Sieve { kernel: Kernel::Vector(kernel), .. }] => kernel.rules_out(text),
            [Sieve { kernel: Kernel::Hashed(kernel), .. }] => kernel.rules_out(text),
            _ => false,
        }
    }

    /// Gives `sink` the occurrences within `text` that end after `from`, up to the offset that it
    /// returns. That is short of the text's end only if the filter was defeated.
    pub fn scan(
        &self,
        text: &[u8],
        from: usize,
        experience: &mut Experience,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), usize> {
        let mut place = MaybeUninit::uninit();
        let hits = Hits::init(&mut place);
        let mut at = from.saturating_sub(MAX_REACH);
        while at < text.len() {
            let block = at..text.len().min(at + (MIN_BLOCK << experience.growth));
            let carried = hits.len();
            if self.sift(text, block.clone(), experience, hits).is_err() {
                if std::mem::take(&mut experience.growth) == 0 {
                    experience.credit = 0;
                    return ControlFlow::Continue(at.max(from));
                }
                hits.truncate(carried);
                continue;
            }
            if !hits.is_empty() {
                self.deliver(hits, &block, from, sink)?;
            }
            at = block.end;
        }
        ControlFlow::Continue(text.len())
    }

    /// Adds the matches whose gram starts in `block`.
    #[inline(always)]
    fn sift(
        &self,
        text: &[u8],
        block: Range<usize>,
        experience: &mut Experience,
        hits: &mut Hits,
    ) -> Result<(), Defeated> {
        // The extra bytes let a short text afford a match or two.
        let earned = experience.credit + (block.len() + 128) * self.income / 16;
        let mut credit = Credit(earned.min(SAVINGS * self.income / 16));
        let mut most_candidates = 0;
        for (sieve, misses) in self.sieves.iter().zip(&mut experience.sieves) {
            let starts =
                block.start..block.end.min((text.len() + 1).saturating_sub(sieve.gram_len));
            if starts.is_empty() {
                continue;
            }
            let mut place = MaybeUninit::uninit();
            let candidates = Candidates::init(&mut place);
            let found = match &sieve.kernel {
                Kernel::Vector(kernel) => {
                    kernel.find(text, starts, misses.extra_probes.into(), candidates)
                }
                Kernel::Hashed(kernel) => kernel.find(text, starts, candidates),
            };
            let before = hits.len();
            let verified = match found {
                Ok(()) if !candidates.is_empty() => sieve.verifier.verify(
                    &self.dictionary,
                    text,
                    block.start,
                    candidates,
                    hits,
                    &mut credit,
                ),
                found => found,
            };
            let matches = if verified.is_ok() { hits.len() - before } else { 0 };
            misses.record(candidates.len().saturating_sub(matches), block.len());
            verified?;
            most_candidates = most_candidates.max(candidates.len());
        }
        experience.credit = credit.0;
        if most_candidates > MAX_CANDIDATES / 2 {
            experience.growth = experience.growth.saturating_sub(1);
        } else if most_candidates < MAX_CANDIDATES / 8 && MIN_BLOCK << experience.growth < MAX_BLOCK
        {
            experience.growth += 1;
        }
        Ok(())
    }

    /// Reports the hits that end in `block` and after `from`. Those that end later are kept for
    /// the next block, which may yet find matches that come before them.
    fn deliver(
        &self,
        hits: &mut Hits,
        block: &Range<usize>,
        from: usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        hits.sort_unstable();
        let ending_by = |end: usize| hits.partition_point(|hit| block.start + hit.end() <= end);
        let due = ending_by(from.min(block.end))..ending_by(block.end);
        let due = &mut hits[due];
        for hit in due.iter_mut() {
            *hit = Hit::new(hit.end(), self.dictionary.members[hit.tag().0 as usize].tag);
        }
        if !due.is_empty() {
            sink.take(block.start, due)?;
        }
        hits.retain_from(0, |hit| {
            let is_later = hit.end() > block.len();
            *hit = Hit::new(hit.end().wrapping_sub(block.len()), hit.tag());
            is_later
        });
        ControlFlow::Continue(())
    }
}

impl Sieve {
    fn new(
        dictionary: &Dictionary,
        members: Range<usize>,
        plan: &SievePlan,
        rarity: &Rarity,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let gram = Gram::new(plan.gram_len);
        let anchors = anchors::choose(dictionary, members, gram, plan.stride, rarity)?;
        let kernel = if plan.engine == Engine::Vector {
            Kernel::Vector(Vector::new(dictionary, &anchors, gram.len(), rarity, cpu)?)
        } else {
            Kernel::Hashed(Hashed::new(dictionary, &anchors, gram, plan.stride, cpu)?)
        };
        Ok(Self {
            kernel,
            gram_len: gram.len(),
            verifier: Verifier::new(dictionary, &anchors, gram)?,
        })
    }
}
