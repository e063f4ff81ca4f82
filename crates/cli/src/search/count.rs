//! `--count` and `--per-pattern`.

use std::cmp::Reverse;
use std::io::{self, Read, Write};
use std::sync::Mutex;

use pmatch::{Match, Matcher};

use super::part::{Part, Visitor};
use super::{Label, Mode};
use crate::input::Excerpt;
use crate::output::Output;
use crate::patterns::Patterns;

pub struct Count(pub Matcher);

impl Mode for Count {
    fn search(&self, part: &mut Part<impl Read>, out: &mut impl Write) -> io::Result<u64> {
        part.scan(&self.0, &mut Ignore, out)
    }

    fn end_file(&self, label: &Label, found: u64, out: &mut Output) -> io::Result<()> {
        out.write_all(&label.prefix)?;
        writeln!(out, "{found}")
    }
}

struct Ignore;

impl Visitor for Ignore {
    fn visit(&mut self, _: Match, _: Excerpt, _: &mut impl Write) -> io::Result<()> {
        Ok(())
    }
}

/// Counts each pattern's matches over all of the files.
pub struct PerPattern<'a> {
    matcher: Matcher,
    patterns: &'a Patterns,
    /// A search borrows one of these, so there are no more of them than threads.
    tallies: Mutex<Vec<Tally>>,
}

struct Tally(Vec<u64>);

impl Visitor for Tally {
    #[inline]
    fn visit(&mut self, found: Match, _: Excerpt, _: &mut impl Write) -> io::Result<()> {
        self.0[found.pattern] += 1;
        Ok(())
    }
}

impl Mode for PerPattern<'_> {
    fn search(&self, part: &mut Part<impl Read>, out: &mut impl Write) -> io::Result<u64> {
        let spare = self.tallies.lock().unwrap().pop();
        let mut tally = spare.unwrap_or_else(|| Tally(vec![0; self.patterns.iter().len()]));
        let found = part.scan(&self.matcher, &mut tally, out);
        self.tallies.lock().unwrap().push(tally);
        found
    }
}

impl<'a> PerPattern<'a> {
    pub fn new(matcher: Matcher, patterns: &'a Patterns) -> Self {
        Self { matcher, patterns, tallies: Mutex::default() }
    }

    /// Prints the most frequent pattern first, and equally frequent ones in the order given.
    pub fn print(self, out: &mut Output) -> io::Result<()> {
        let tallies = self.tallies.into_inner().unwrap();
        let total = |index: usize| tallies.iter().map(|tally| tally.0[index]).sum::<u64>();
        let mut rows: Vec<_> = (0..self.patterns.iter().len())
            .map(|index| (Reverse(total(index)), index))
            .filter(|&(Reverse(count), _)| count > 0)
            .collect();
        rows.sort_unstable();
        for (Reverse(count), index) in rows {
            write!(out, "{count}\t")?;
            out.painter().text(out, self.patterns.typed(index))?;
            writeln!(out)?;
        }
        Ok(())
    }
}
