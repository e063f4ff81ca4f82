//! The output function, stored flat.
//!
//! A state holds its longest pattern itself. The next few are a *run* in an array, shared by all
//! patterns that end with the same one. Only patterns that end others get a run, and those tend to
//! be few and short, so the array stays in cache.

use crate::array::Array;
use crate::construction::{Graph, Label};
use crate::cpu::prefetch;
use crate::dictionary::Tag;
use crate::error::Error;
use crate::memory;

/// The most patterns in a run. That many are copied whatever its length, to spare a branch.
pub(super) const RUN: usize = 4;

const CACHED_RUNS: usize = 128 << 10;

/// Where a run starts, and in the low bits its length. A length above [`RUN`] says that the last
/// pattern's own run follows, and that the item after the run is the number of them all.
#[derive(Clone, Copy)]
pub(super) struct Run(pub u32);

impl Run {
    const LEN_BITS: u32 = 3;

    fn new(start: usize, len: usize) -> Result<Self, Error> {
        let bits = u32::try_from((start as u64) << Self::LEN_BITS | len.min(RUN + 1) as u64);
        bits.map(Self).map_err(|_| Error::TooManyStates)
    }

    #[inline(always)]
    fn start(self) -> usize {
        (self.0 >> Self::LEN_BITS) as usize
    }

    #[inline(always)]
    pub fn len(self) -> usize {
        (self.0 % (1 << Self::LEN_BITS)) as usize
    }
}

#[derive(Clone, Debug)]
pub(super) struct Outputs {
    /// By pattern: the run of the shorter patterns that it ends with. Empty if all such runs are.
    pub runs: Array<u32>,
    /// Tags and counts. Invariant: every run has `RUN + 1` items from its start on.
    pub items: Vec<u32>,
    /// No more patterns than this end at one place.
    pub most: usize,
    /// Whether the table has leftmost links.
    pub are_leftmost: bool,
}

impl Outputs {
    /// The graph names its patterns by tags, and `longest` is each state's longest.
    pub fn new<L: Label>(
        graph: &Graph<L>,
        longest: &[u32],
        patterns: usize,
    ) -> Result<Self, Error> {
        let mut outputs = Self {
            runs: Array::zeroed(patterns)?,
            items: Vec::new(),
            most: 1,
            are_leftmost: false,
        };
        // By pattern: the run that begins with it, once a longer pattern has needed that.
        let mut led_by = Array::<u32>::zeroed(patterns)?;
        for state in (1..graph.len()).filter(|&state| graph.pattern(state) != 0) {
            let shorter = Tag(longest[graph.failure(state)]);
            if shorter == Tag::NONE {
                continue;
            }
            if led_by[shorter.index()] == 0 {
                led_by[shorter.index()] = outputs.store(shorter)?.0;
            }
            outputs.runs[Tag(graph.pattern(state)).index()] = led_by[shorter.index()];
        }
        if outputs.items.is_empty() {
            outputs.runs = Array::zeroed(0)?;
        }
        outputs.items.try_reserve_exact(RUN + 1)?;
        outputs.items.extend([0; RUN + 1]);
        memory::shrink(&mut outputs.items);
        Ok(outputs)
    }

    /// For a table whose states have one output at most.
    pub fn none() -> Result<Self, Error> {
        Ok(Self {
            runs: Array::zeroed(0)?,
            items: memory::filled(0, RUN + 1)?,
            most: 1,
            are_leftmost: false,
        })
    }

    /// `None` unless every run lies within `items` and has fewer than `most` of `patterns` patterns.
    pub fn from_parts(
        runs: Array<u32>,
        items: Vec<u32>,
        most: usize,
        patterns: usize,
    ) -> Option<Self> {
        let last_start = items.len().checked_sub(RUN + 1)?;
        let outputs = Self { runs, items, most, are_leftmost: false };
        let is_sound = |&run: &u32| {
            let (run, items) = (Run(run), &outputs.items);
            let is_tag = |&tag: &u32| Tag(tag).is_valid(patterns);
            run.start() <= last_start
                && items[run.start()..][..run.len().min(RUN)].iter().all(is_tag)
                && outputs.count(run) < most
        };
        outputs.runs.iter().all(is_sound).then_some(outputs)
    }

    /// Makes the run of `first` and the patterns that it ends with.
    fn store(&mut self, first: Tag) -> Result<Run, Error> {
        let (start, rest) = (self.items.len(), self.run_after(first));
        let count = 1 + self.count(rest);
        self.items.try_reserve(RUN + 1)?;
        self.items.push(first.0);
        self.items.extend_from_within(rest.start()..rest.start() + rest.len().min(RUN - 1));
        self.items.extend((count > RUN).then_some(count as u32));
        self.most = self.most.max(1 + count);
        Run::new(start, count)
    }

    #[inline(always)]
    pub fn run_after(&self, pattern: Tag) -> Run {
        Run(self.runs.get(pattern.index()).copied().unwrap_or(0))
    }

    /// Starts loading what [`run_after`](Self::run_after) will read, if that is likely to miss.
    #[inline(always)]
    pub fn fetch_runs(&self, patterns: impl Iterator<Item = Tag>) {
        if self.runs.len() > CACHED_RUNS {
            patterns.for_each(|pattern| prefetch(self.runs.as_ptr().wrapping_add(pattern.index())));
        }
    }

    /// How many patterns the run and those after it have.
    #[inline(always)]
    pub fn count(&self, run: Run) -> usize {
        if run.len() > RUN { self.items[run.start() + RUN] as usize } else { run.len() }
    }

    /// The run after `pattern`, and its patterns; past its end, whatever follows them.
    #[inline(always)]
    pub fn padded_run_after(&self, pattern: Tag) -> (Run, &[u32; RUN]) {
        let run = self.run_after(pattern);
        // SAFETY: `new` and `none` pad `items`, and `from_parts` checks, so that every run has `RUN
        // + 1` items from its start on.
        (run, unsafe { &*self.items.as_ptr().add(run.start()).cast() })
    }

    /// All the patterns that `longest` ends with, itself first.
    pub fn patterns(&self, longest: Tag) -> impl Iterator<Item = Tag> {
        let shorter = |&pattern: &Tag| {
            let (run, tags) = self.padded_run_after(pattern);
            (run.len() > 0).then_some(Tag(tags[0]))
        };
        std::iter::successors(Some(longest), shorter).take(self.most)
    }

    pub fn heap_bytes(&self) -> usize {
        self.runs.heap_bytes() + memory::heap_bytes(&self.items)
    }
}
