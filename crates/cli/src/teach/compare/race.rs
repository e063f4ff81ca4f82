//! Running the matchers side by side.

use std::io;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use pmatch::classic::{AhoCorasick, BoyerMoore, FiniteAutomaton, KnuthMorrisPratt, Naive, Search};
use pmatch::{Error, Matcher};

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
pub enum Algorithm {
    /// Try every shift
    Naive,
    /// The string-matching finite automaton
    Fa,
    /// Knuth-Morris-Pratt
    Kmp,
    /// Boyer-Moore
    Bm,
    /// Aho-Corasick, as in the textbook
    Ac,
    /// The engine of pmatch search
    Tuned,
}

impl Algorithm {
    /// Exercises are graded on the first two.
    pub fn title(self) -> &'static str {
        match self {
            Self::Naive => "Naive-String-Matching",
            Self::Fa => "Finite-Automata-Matcher",
            Self::Kmp => "Knuth-Morris-Pratt",
            Self::Bm => "Boyer-Moore",
            Self::Ac => "Aho-Corasick",
            Self::Tuned => "Tuned-Engine",
        }
    }

    fn prepare(self, pattern: &[u8]) -> Result<Box<dyn Runner>, Error> {
        Ok(match self {
            Self::Naive => Box::new(Naive::new(pattern)?),
            Self::Fa => Box::new(FiniteAutomaton::new(pattern)?),
            Self::Kmp => Box::new(KnuthMorrisPratt::new(pattern)?),
            Self::Bm => Box::new(BoyerMoore::new(pattern)?),
            Self::Ac => Box::new(AhoCorasick::new([pattern])?),
            Self::Tuned => Box::new(Tuned(Matcher::new([pattern])?)),
        })
    }
}

/// An occurrence.
#[derive(Clone, Copy, PartialEq)]
pub struct Hit {
    pub line: u64,
    pub shift: usize,
}

/// Lines that are timed together, since reading the clock takes as long as searching one.
#[derive(Default)]
pub struct Batch {
    pub text: Vec<u8>,
    lines: Vec<(u64, Range<usize>)>,
}

impl Batch {
    pub fn push(&mut self, number: u64, line: &[u8]) {
        self.lines.push((number, self.text.len()..self.text.len() + line.len()));
        self.text.extend_from_slice(line);
    }

    /// A full batch still fits the cache, so every matcher reads it at the same speed.
    pub fn is_full(&self) -> bool {
        self.text.len() + size_of_val(self.lines.as_slice()) >= 256 << 10
    }

    pub fn clear(&mut self) {
        self.text.clear();
        self.lines.clear();
    }

    fn lines(&self) -> impl Iterator<Item = (u64, &[u8])> {
        self.lines.iter().map(|(number, range)| (*number, &self.text[range.clone()]))
    }
}

/// An algorithm with its pattern, ready to be timed.
trait Runner {
    fn find(&self, batch: &Batch, hits: &mut Vec<Hit>);
    fn count_comparisons(&self, batch: &Batch) -> Option<u64>;
    fn table_bytes(&self) -> usize;
}

impl<S: Search> Runner for S {
    fn find(&self, batch: &Batch, hits: &mut Vec<Hit>) {
        for (line, text) in batch.lines() {
            self.for_each_shift(text, |shift| hits.push(Hit { line, shift }));
        }
    }

    fn count_comparisons(&self, batch: &Batch) -> Option<u64> {
        Some(batch.lines().map(|(_, text)| self.comparisons(text)).sum())
    }

    fn table_bytes(&self) -> usize {
        self.table_size()
    }
}

/// The matcher of `pmatch search`, to compare with those of the textbook.
struct Tuned(Matcher);

impl Runner for Tuned {
    fn find(&self, batch: &Batch, hits: &mut Vec<Hit>) {
        for (line, text) in batch.lines() {
            self.0.scan(text, |found| {
                hits.push(Hit { line, shift: found.range().start });
                ControlFlow::Continue(())
            });
        }
    }

    /// It looks at many bytes at once, so it has no such count.
    fn count_comparisons(&self, _: &Batch) -> Option<u64> {
        None
    }

    fn table_bytes(&self) -> usize {
        self.0.memory_usage()
    }
}

/// What an algorithm has spent so far.
pub struct Figures {
    pub algorithm: Algorithm,
    pub comparisons: Option<u64>,
    pub preprocessing: Duration,
    pub search: Duration,
    pub table_bytes: usize,
}

impl Figures {
    pub fn total(&self) -> Duration {
        self.preprocessing + self.search
    }
}

pub struct Race {
    /// At least one.
    entrants: Vec<(Box<dyn Runner>, Figures)>,
    /// How many have been searched, line ends not counted.
    pub bytes: u64,
}

impl Race {
    pub fn new<'a>(
        algorithms: impl Iterator<Item = &'a Algorithm>,
        pattern: &[u8],
    ) -> Result<Self, Error> {
        let enter = |&algorithm: &Algorithm| {
            // It is built once untimed, or the time would include loading the code.
            algorithm.prepare(pattern)?;
            let start = Instant::now();
            let runner = algorithm.prepare(pattern)?;
            let preprocessing = start.elapsed();
            let (search, table_bytes) = (Duration::ZERO, runner.table_bytes());
            Ok((
                runner,
                Figures { algorithm, comparisons: None, preprocessing, search, table_bytes },
            ))
        };
        Ok(Self { entrants: algorithms.map(enter).collect::<Result<_, Error>>()?, bytes: 0 })
    }

    /// Times each algorithm on `batch`, and returns the hits if all agree on them.
    pub fn run(&mut self, batch: &Batch) -> io::Result<Vec<Hit>> {
        // An untimed run first, so that the first algorithm does not pay for a cold cache.
        let mut expected = Vec::new();
        self.entrants[0].0.find(batch, &mut expected);
        let first = self.entrants[0].1.algorithm;
        let mut hits = expected.clone();
        for (runner, figures) in &mut self.entrants {
            hits.clear();
            let start = Instant::now();
            runner.find(batch, &mut hits);
            figures.search += start.elapsed();
            if hits != expected {
                let (one, other) = (first.title(), figures.algorithm.title());
                return Err(io::Error::other(format!(
                    "{one} and {other} disagree, which is a bug"
                )));
            }
            let so_far = figures.comparisons.unwrap_or(0);
            figures.comparisons = runner.count_comparisons(batch).map(|count| so_far + count);
        }
        self.bytes += batch.text.len() as u64;
        Ok(hits)
    }

    pub fn figures(&self) -> impl Iterator<Item = &Figures> {
        self.entrants.iter().map(|(_, figures)| figures)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_matcher_that_disagrees_is_named() {
        let mut race = Race::new([Algorithm::Naive, Algorithm::Kmp].iter(), b"a").unwrap();
        race.entrants[1].0 = Algorithm::Kmp.prepare(b"b").unwrap();
        let mut batch = Batch::default();
        batch.push(1, b"ab");
        assert_eq!(
            race.run(&batch).err().unwrap().to_string(),
            "Naive-String-Matching and Knuth-Morris-Pratt disagree, which is a bug"
        );
    }
}
