//! The filter of grams. It takes a block of text through the three stages, and subtracts the time
//! of the last two from a [`Budget`].

use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use super::cost;
use super::ends::{EndBits, Ends};
use super::plan::{MAX_SIEVES, Method, Plan};
use super::sieve::{Sieve, SieveState};
use super::suffixes::{BATCH, Suffixes};
use crate::budget::Budget;
use crate::buffer::Buffer;
use crate::cpu::Cpu;
use crate::dictionary::{Census, Dictionary, Hit, Sink};
use crate::error::Error;
use crate::memory;

#[derive(Clone, Debug)]
pub(crate) struct GramFilter {
    pub(super) sieves: Vec<Sieve>,
    pub(super) suffixes: Suffixes,
    pub(super) cpu: Cpu,
}

pub(crate) type SieveStates = [SieveState; MAX_SIEVES];

impl GramFilter {
    pub fn new(
        dictionary: &Dictionary,
        census: &Census,
        plan: &Plan,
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
        Ok(Self { sieves, suffixes: Suffixes::new(dictionary, census)?, cpu })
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

    /// Gives `sink` the occurrences within `text` that end in `block`, and returns `None`. If
    /// `budget` runs out, returns the offset up to which all have been given.
    #[inline]
    pub fn scan_block(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        block: Range<usize>,
        states: &mut SieveStates,
        budget: &mut Budget<'_>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        let mut place = MaybeUninit::uninit();
        let mut ends = Ends::new(block, EndBits::init(&mut place));
        for (sieve, state) in self.sieves.iter().zip(states) {
            budget.spend(sieve.sift(self.cpu, text, state, &mut ends));
        }
        if ends.is_empty() {
            return ControlFlow::Continue(None);
        }
        self.cpu.run(
            #[inline(always)]
            |_| self.verify(dictionary, text, &mut ends, budget, sink),
        )
    }

    /// Reports the matches at `ends`. Returns as [`scan_block`](Self::scan_block) does.
    #[inline(always)]
    fn verify(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        ends: &mut Ends<'_>,
        budget: &mut Budget<'_>,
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
                if budget.must_stop() {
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
                budget.spend(cycles);
            }
            if batch.room() > 0 {
                break None;
            }
        };
        if !hits.is_empty() {
            sink.take(block.start, hits)?;
        }
        ControlFlow::Continue(stopped)
    }
}
