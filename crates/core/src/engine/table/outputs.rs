//! The output function, stored flat.
//!
//! A state holds its longest pattern itself. The shorter ones are a run in an array, shared by
//! all states that have them. Only patterns that end others get a run, and those tend to be few
//! and short, so the array stays in cache. It is never longer than the patterns together.

use crate::automaton::{Automaton, StateId};
use crate::engine::Tag;
use crate::{Error, memory};

/// Runs are copied this many patterns at a time, whatever their length, to spare a branch.
pub(super) const COPY_WIDTH: usize = 4;

/// A state's outputs.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Output {
    pub longest: Tag,
    /// Where the others start. 0 is the empty run.
    pub run: u32,
    /// How many there are in all, or 255 if that many or more.
    pub count: u8,
}

#[derive(Clone, Debug)]
pub(super) struct Runs {
    /// Each run is its length and then its patterns, longest first. Padding follows the last.
    items: Vec<Tag>,
}

impl Runs {
    /// Also returns each state's outputs.
    pub fn new(automaton: &Automaton) -> Result<(Self, Vec<Output>), Error> {
        let mut runs = Self { items: memory::filled(Tag(0), 1)? };
        let mut outputs: Vec<Output> = memory::with_capacity(automaton.states().len())?;
        // By state: the run of all its outputs, once some longer pattern has needed it.
        let mut whole_run = rustc_hash::FxHashMap::<StateId, u32>::default();
        for state in automaton.states() {
            let output = match automaton.first_output(state) {
                None => Output::default(),
                Some(owner) if owner != state => outputs[owner.index()],
                Some(_) => {
                    let longest = Tag::new(automaton.own_pattern(state), automaton.depth(state));
                    let mut output = Output { longest, run: 0, count: 1 };
                    if let Some(shorter) = automaton.second_output(state) {
                        whole_run.try_reserve(1)?;
                        let (run, rest) =
                            (whole_run.entry(shorter).or_default(), outputs[shorter.index()]);
                        if *run == 0 {
                            *run = runs.store(rest)?;
                        }
                        (output.run, output.count) = (*run, rest.count.saturating_add(1));
                    }
                    output
                }
            };
            outputs.push(output);
        }
        let mut items = memory::filled(Tag(0), runs.items.len() + COPY_WIDTH)?;
        items[..runs.items.len()].copy_from_slice(&runs.items);
        Ok((Self { items }, outputs))
    }

    fn store(&mut self, output: Output) -> Result<u32, Error> {
        let (run, rest) = (self.items.len(), output.run as usize + 1);
        let len = self.shorter(output).len();
        self.items.try_reserve(len + 2)?;
        self.items.extend([Tag(len as u32 + 1), output.longest]);
        self.items.extend_from_within(rest..rest + len);
        u32::try_from(run).map_err(|_| Error::OutOfMemory)
    }

    #[inline(always)]
    pub fn count(&self, output: Output) -> usize {
        if output.count == u8::MAX { 1 + self.shorter(output).len() } else { output.count.into() }
    }

    /// All the patterns of a state that has any, longest first.
    #[inline(always)]
    pub fn patterns(&self, output: Output) -> impl Iterator<Item = Tag> {
        std::iter::once(output.longest).chain(self.shorter(output).iter().copied())
    }

    /// The first of the shorter patterns; past their end, whatever follows them.
    ///
    /// # Safety
    /// `output` was made together with these runs.
    #[inline(always)]
    pub unsafe fn padded(&self, output: Output) -> &[Tag; COPY_WIDTH] {
        // SAFETY: padding follows the last run.
        unsafe { &*self.items.as_ptr().add(output.run as usize + 1).cast() }
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.items)
    }

    #[inline(always)]
    fn shorter(&self, output: Output) -> &[Tag] {
        let run = output.run as usize;
        &self.items[run + 1..][..self.items[run].0 as usize]
    }
}
