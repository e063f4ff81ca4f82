//! A built matcher of any make, behind one interface.

use std::iter::Sum;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::Duration;

use crate::timing::{Job, Timed};

/// Which matches are wanted.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Rule {
    Overlapping,
    LeftmostLongest,
    /// Overlapping, in any letter case.
    IgnoreCase,
}

/// A checksum of matches in any order: the same small work for every entrant.
///
/// It leaves out the start, which Hyperscan would have to do extra work to report.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Tally {
    pub matches: u64,
    checksum: u64,
}

impl Tally {
    #[inline(always)]
    pub fn add(&mut self, pattern: usize, end: u64) {
        self.matches += 1;
        self.checksum = self.checksum.wrapping_add((pattern as u64 + 1).wrapping_mul(end));
    }

    /// The tally of `(pattern, end)` pairs.
    #[inline(always)]
    pub fn of(matches: impl Iterator<Item = (usize, usize)>) -> Self {
        let mut tally = Self::default();
        matches.for_each(|(pattern, end)| tally.add(pattern, end as u64));
        tally
    }

    /// The tally that `search` adds to.
    pub fn gather(search: impl FnOnce(&mut Self)) -> Self {
        let mut tally = Self::default();
        search(&mut tally);
        tally
    }

    /// A callback for our Rust interface.
    pub fn callback(&mut self) -> impl FnMut(pmatch::Match) -> ControlFlow<()> {
        |found| {
            self.add(found.pattern, found.end);
            ControlFlow::Continue(())
        }
    }
}

impl Sum for Tally {
    fn sum<I: Iterator<Item = Self>>(tallies: I) -> Self {
        tallies.fold(Self::default(), |all, one| Self {
            matches: all.matches + one.matches,
            checksum: all.checksum.wrapping_add(one.checksum),
        })
    }
}

type Scan<Text> = Box<dyn Fn(&Text) -> Tally>;

/// Makes the job of scanning some texts. What it does to prepare them is not timed.
type Batch = dyn for<'a> Fn(&'a [&'a [u8]]) -> Job<'a, Tally>;

enum Input {
    Bytes(Scan<[u8]>),
    Utf8(Scan<str>),
    /// All texts in one call.
    Batch(Box<Batch>),
}

pub struct Entrant {
    pub name: &'static str,
    pub build_time: Duration,
    memory: Rc<dyn Fn() -> usize>,
    input: Input,
    batch: Option<Box<Self>>,
}

impl Entrant {
    pub fn new<M: 'static>(
        name: &'static str,
        heap_bytes: usize,
        built: Timed<M>,
        scan: impl Fn(&M, &[u8]) -> Tally + 'static,
    ) -> Self {
        let input = Input::Bytes(Box::new(move |text| scan(&built.value, text)));
        Self::with_input(name, heap_bytes + size_of::<M>(), built.time, input)
    }

    /// An entrant that reads only valid UTF-8. It is not charged for the validation.
    pub fn for_utf8<M: 'static>(
        name: &'static str,
        heap_bytes: usize,
        built: Timed<M>,
        scan: impl Fn(&M, &str) -> Tally + 'static,
    ) -> Self {
        let input = Input::Utf8(Box::new(move |text| scan(&built.value, text)));
        Self::with_input(name, heap_bytes + size_of::<M>(), built.time, input)
    }

    fn with_input(name: &'static str, memory: usize, build_time: Duration, input: Input) -> Self {
        Self { name, build_time, memory: Rc::new(move || memory), input, batch: None }
    }

    /// For a matcher that may grow as it scans.
    pub fn with_live_memory(self, memory: impl Fn() -> usize + 'static) -> Self {
        Self { memory: Rc::new(memory), ..self }
    }

    /// For a matcher that also takes many texts in one call.
    pub fn with_batch(
        self,
        job: impl for<'a> Fn(&'a [&'a [u8]]) -> Job<'a, Tally> + 'static,
    ) -> Self {
        let input = Input::Batch(Box::new(job));
        let batch = Self { memory: self.memory.clone(), input, batch: None, ..self };
        Self { batch: Some(Box::new(batch)), ..self }
    }

    /// Bytes just now, by the matcher's own account.
    pub fn memory(&self) -> usize {
        (self.memory)()
    }

    /// The same matcher as an entrant whose jobs make one call for all their texts.
    pub fn batch(&self) -> Option<&Self> {
        self.batch.as_deref()
    }

    /// The job of scanning each text by itself, if this entrant can read them.
    pub fn job<'a>(&'a self, texts: &'a [&'a [u8]]) -> Option<Job<'a, Tally>> {
        Some(match &self.input {
            Input::Bytes(scan) => Box::new(move || texts.iter().map(|text| scan(text)).sum()),
            Input::Batch(job) => job(texts),
            Input::Utf8(scan) => {
                let texts = texts.iter().map(|text| str::from_utf8(text).ok());
                let texts: Vec<_> = texts.collect::<Option<_>>()?;
                Box::new(move || texts.iter().map(|text| scan(text)).sum())
            }
        })
    }
}
