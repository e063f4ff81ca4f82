//! Takes a text through the stages, a block at a time, and keeps account of the work.
//!
//! All work past the first stage is paid from a credit that the text earns. When that runs out the
//! filter offers to stop, for a table to take over. So no text can make it more than linear.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::cost;
use super::ends::{Ends, FewEnds, Words};
use super::marks::MAX_BLOCK;
use super::plan::{MAX_SIEVES, Method, Plan};
use super::sieve::{Habit, Sieve};
use super::suffixes::{BATCH, Suffixes};
use crate::buffer::Buffer;
use crate::cpu::Cpu;
use crate::dictionary::{Census, Dictionary, Hit, Sink};
use crate::error::Error;
use crate::memory;
use crate::simd::with_lanes;

/// Blocks start at this length and double, so that a filter that is defeated has wasted little.
const MIN_BLOCK: usize = 2 << 10;

/// The cycles that a text may owe, so that a short one can afford a few matches.
const OVERDRAFT: isize = 2048;

/// Credit that is not used is kept for a burst, up to what this much text earns.
const SAVINGS: isize = 128 << 10;

#[derive(Clone, Debug)]
pub(crate) struct Filter {
    sieves: Vec<Sieve>,
    suffixes: Suffixes,
    /// The cycles that 16 bytes of text earn, without a table and with one.
    incomes: [isize; 2],
    cpu: Cpu,
}

/// What a scan has learnt about its text.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Experience {
    habits: [Habit; MAX_SIEVES],
    /// Blocks are `MIN_BLOCK << growth` long.
    growth: u8,
    credit: isize,
    /// Once a table is paid for, a filter has less excuse.
    pub has_table: bool,
}

impl Filter {
    /// `budgets` are the cycles for a byte of text past which a table would be better: one that is
    /// still to be built, and one that is there.
    pub fn new(
        dictionary: &Dictionary,
        census: &Census,
        plan: &Plan,
        budgets: [f32; 2],
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let (mut sieves, mut end) = (memory::with_capacity(plan.sieves().count())?, usize::MAX);
        for sieve in plan.sieves() {
            let lens = sieve.shortest..std::mem::replace(&mut end, sieve.shortest);
            sieves.push(Sieve::new(
                dictionary,
                lens,
                sieve,
                census.alphabet,
                &plan.rarity,
                cpu.instruction_set(),
            )?);
        }
        let scan_cost: f32 = plan.sieves().map(|sieve| sieve.scan_cost).sum();
        let incomes =
            budgets.map(|budget| (16.0 * (budget - scan_cost).max(budget / 3.0)) as isize);
        Ok(Self { sieves, suffixes: Suffixes::new(dictionary, census)?, incomes, cpu })
    }

    /// That of the sieve with the longest patterns.
    pub fn method(&self) -> Method {
        self.sieves[0].method()
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        self.suffixes.most_outputs()
    }

    pub fn heap_bytes(&self) -> usize {
        let sieves: usize = self.sieves.iter().map(Sieve::heap_bytes).sum();
        sieves + memory::heap_bytes(&self.sieves) + self.suffixes.heap_bytes()
    }

    /// Gives `sink` the occurrences in a short text, with next to nothing to set up. For a long text,
    /// or one that takes much work, it gives none and returns `None`.
    #[inline]
    pub fn glance(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        if text.len() > FewEnds::MAX_TEXT {
            return None;
        }
        if let [sieve] = &self.sieves[..]
            && let Some(probes) = sieve.probes()
            // SAFETY: `V` is of an instruction set that the processor has.
            && with_lanes!(self.cpu, |V| unsafe { probes.glance::<V>(text, |_| false) })
        {
            return Some(ControlFlow::Continue(()));
        }
        let mut ends = FewEnds::default();
        let found = &mut ends;
        with_lanes!(self.cpu, |V| for sieve in &self.sieves {
            // SAFETY: as above.
            unsafe { sieve.glance::<V>(text, found) };
        });
        if ends.is_empty() && ends.cycles <= FewEnds::MAX_CYCLES {
            return Some(ControlFlow::Continue(()));
        }
        self.verify_few(dictionary, text, &ends, sink)
    }

    #[inline(never)]
    fn verify_few(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        ends: &FewEnds,
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        let (mut place, mut cycles) = (MaybeUninit::uninit(), ends.cycles);
        let hits = Buffer::<Hit, 64>::init(&mut place);
        for mark in ends.marks(text.len()) {
            for end in mark.places(1).filter(|&end| end >= self.suffixes.first_end()) {
                let hash = self.suffixes.begin(text, end);
                for tag in self.suffixes.finish(dictionary, text, end, hash, &mut cycles) {
                    (hits.room() > 0).then(|| hits.push_if((Hit::new(end, tag), true)))?;
                }
                (cycles <= FewEnds::MAX_CYCLES).then_some(())?;
            }
        }
        (cycles <= FewEnds::MAX_CYCLES).then(|| sink.take(0, hits))
    }

    /// Gives `sink` the occurrences within `text` that end after `from`, up to the offset that it
    /// returns. That is short of the text's end only if `may_stop` agreed, on hearing by how many
    /// cycles the credit fell short.
    #[inline]
    pub fn scan(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        mut from: usize,
        experience: &mut Experience,
        may_stop: &dyn Fn(usize) -> bool,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), usize> {
        let mut place = MaybeUninit::uninit();
        let words = Words::init(&mut place);
        let income = self.incomes[usize::from(experience.has_table)];
        while from < text.len() {
            let block = from..text.len().min(from + (MIN_BLOCK << experience.growth));
            let mut ends = Ends::new(block.clone(), words);
            let sieves = self.sieves.iter().zip(&mut experience.habits);
            let cycles: usize =
                sieves.map(|(sieve, habit)| sieve.sift(self.cpu, text, habit, &mut ends)).sum();
            let credit = experience.credit + block.len() as isize * income / 16;
            experience.credit = credit.min(SAVINGS * income / 16) - cycles as isize;
            experience.growth += u8::from(MIN_BLOCK << experience.growth < MAX_BLOCK);
            if !ends.is_empty() || experience.credit < -OVERDRAFT {
                let reached = self.cpu.run(
                    #[inline(always)]
                    |_| self.verify(dictionary, text, &mut ends, experience, may_stop, sink),
                )?;
                if let Some(reached) = reached {
                    return ControlFlow::Continue(reached);
                }
            }
            from = block.end;
        }
        ControlFlow::Continue(text.len())
    }

    /// Reports the matches at `ends`. If the filter stops, returns up to where it has done so.
    #[inline(always)]
    fn verify(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        ends: &mut Ends<'_>,
        experience: &mut Experience,
        may_stop: &dyn Fn(usize) -> bool,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        let (mut hits_place, mut batch_place) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let hits = Buffer::<Hit, 128>::init(&mut hits_place);
        let batch = Buffer::<(usize, u64), BATCH>::init(&mut batch_place);
        let block = ends.block();
        let stopped = 'block: loop {
            batch.truncate(0);
            while batch.room() > 0
                && let Some(end) = ends.pop()
            {
                if end >= self.suffixes.first_end() {
                    batch.push_if(((end, self.suffixes.begin(text, end)), true));
                }
            }
            self.suffixes.fetch(dictionary, text, batch);
            for &(end, hash) in batch.iter() {
                if experience.is_defeated(may_stop) {
                    break 'block Some(end - 1);
                }
                let mut cycles = cost::END;
                for tag in self.suffixes.finish(dictionary, text, end, hash, &mut cycles) {
                    if hits.room() == 0 {
                        sink.take(block.start, hits)?;
                        hits.truncate(0);
                    }
                    hits.push_if((Hit::new(end - block.start, tag), true));
                }
                experience.credit -= cycles as isize;
            }
            if batch.room() > 0 {
                break (block.end < text.len() && experience.is_defeated(may_stop))
                    .then_some(block.end);
            }
        };
        if !hits.is_empty() {
            sink.take(block.start, hits)?;
        }
        ControlFlow::Continue(stopped)
    }
}

impl Experience {
    /// If the credit has run out, this clears the debt and asks whether to stop.
    #[inline(always)]
    fn is_defeated(&mut self, may_stop: &dyn Fn(usize) -> bool) -> bool {
        let is_defeated =
            self.credit < -OVERDRAFT && may_stop(std::mem::take(&mut self.credit).unsigned_abs());
        self.growth = if is_defeated { 0 } else { self.growth };
        is_defeated
    }
}
