//! A built matcher of any make, behind one interface.

use std::hash::{DefaultHasher, Hasher};
use std::hint::black_box;
use std::iter::Sum;
use std::ops::ControlFlow;
use std::rc::Rc;
use std::time::Duration;

use crate::timing::{Job, Timed};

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

    /// The tally of whether `text` has a match. Its address tells one line from another.
    #[inline(always)]
    pub fn verdict(text: &[u8], has_match: bool) -> Self {
        let matches = u64::from(has_match);
        Self { matches, checksum: matches * text.as_ptr().addr() as u64 }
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

/// What a search of one text gives.
pub trait Answer {
    /// Unless it must be `exact`, this takes next to no time.
    fn tally(self, exact: bool) -> Tally;
}

impl Answer for Tally {
    #[inline(always)]
    fn tally(self, _exact: bool) -> Tally {
        self
    }
}

/// A text with its matches replaced.
impl Answer for Vec<u8> {
    #[inline(always)]
    fn tally(self, exact: bool) -> Tally {
        let mut checksum = black_box(&self).len() as u64;
        if exact {
            let mut hasher = DefaultHasher::new();
            hasher.write(&self);
            checksum = hasher.finish();
        }
        Tally { matches: 0, checksum }
    }
}

/// Searches each text by itself, and tallies the answers exactly or not.
type Scan<Text> = Box<dyn Fn(&[&Text], bool) -> Tally>;

/// The loop lies inside the box, so that a short text pays for no virtual call.
fn each_text<Text: ?Sized, A: Answer>(search: impl Fn(&Text) -> A + 'static) -> Scan<Text> {
    Box::new(move |texts, exact| texts.iter().map(|text| search(text).tally(exact)).sum())
}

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
        let input = Input::Bytes(each_text(move |text| scan(&built.value, text)));
        Self::with_input(name, heap_bytes + size_of::<M>(), built.time, input)
    }

    /// An entrant that reads only valid UTF-8. It is not charged for the validation.
    pub fn for_utf8<M: 'static>(
        name: &'static str,
        heap_bytes: usize,
        built: Timed<M>,
        scan: impl Fn(&M, &str) -> Tally + 'static,
    ) -> Self {
        let input = Input::Utf8(each_text(move |text| scan(&built.value, text)));
        Self::with_input(name, heap_bytes + size_of::<M>(), built.time, input)
    }

    /// An entrant of which only the search is measured.
    pub fn for_call<A: Answer>(name: &'static str, call: impl Fn(&[u8]) -> A + 'static) -> Self {
        Self::with_input(name, 0, Duration::ZERO, Input::Bytes(each_text(call)))
    }

    /// The same, for valid UTF-8 alone.
    pub fn for_utf8_call<A: Answer>(
        name: &'static str,
        call: impl Fn(&str) -> A + 'static,
    ) -> Self {
        Self::with_input(name, 0, Duration::ZERO, Input::Utf8(each_text(call)))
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
        self.job_with(texts, false)
    }

    /// The job's result with every byte of output in it, which would be too slow to time.
    pub fn exact_answer(&self, texts: &[&[u8]]) -> Option<Tally> {
        self.job_with(texts, true).map(|mut job| job())
    }

    fn job_with<'a>(&'a self, texts: &'a [&'a [u8]], exact: bool) -> Option<Job<'a, Tally>> {
        Some(match &self.input {
            Input::Bytes(scan) => Box::new(move || scan(texts, exact)),
            Input::Batch(job) => job(texts),
            Input::Utf8(scan) => {
                let texts = texts.iter().map(|text| str::from_utf8(text).ok());
                let texts: Vec<_> = texts.collect::<Option<_>>()?;
                Box::new(move || scan(&texts, exact))
            }
        })
    }
}

/// A scan through the Rust interface.
pub fn scan<'a>(matcher: &'a pmatch::Matcher, text: &'a [u8]) -> Job<'a, Tally> {
    Box::new(move || Tally::gather(|tally| matcher.scan(text, tally.callback())))
}
