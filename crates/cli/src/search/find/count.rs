//! `--count` and `--per-pattern`.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::sync::Mutex;

use pmatch::Match;

use super::rows::{Plain, RowFormat, on_one_line};
use crate::app::output::Output;
use crate::io::input::Excerpt;
use crate::list::dictionary::Dictionary;
use crate::search::scan::{FileName, Found, Mode, Part, Visitor};

pub struct Count<'a> {
    pub dictionary: &'a Dictionary,
    pub format: Plain,
}

impl Mode for Count<'_> {
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        let Dictionary { matcher, matching, .. } = self.dictionary;
        // The edges of words are tested one match at a time in any case.
        let count = match matching.whole_words {
            true => part.scan(matcher, &mut Ignore, out),
            false => part.count(matcher, out),
        };
        count.map(Found::matches)
    }

    fn end_file(
        &self,
        file_name: FileName,
        found: &mut Found,
        out: &mut impl Write,
    ) -> io::Result<()> {
        self.format.file(file_name, out)?;
        writeln!(out, "{}", found.count)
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
    dictionary: &'a Dictionary,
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
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        let matcher = &self.dictionary.matcher;
        let spare = self.tallies.lock().unwrap().pop();
        let mut tally = spare.unwrap_or_else(|| Tally(vec![0; matcher.pattern_count()]));
        let found = part.scan(matcher, &mut tally, out);
        self.tallies.lock().unwrap().push(tally);
        found.map(Found::matches)
    }
}

impl<'a> PerPattern<'a> {
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self { dictionary, tallies: Mutex::default() }
    }

    /// Prints the most frequent pattern first, and equally frequent ones in the order given.
    pub fn print(self, out: &mut Output) -> io::Result<()> {
        let tallies = self.tallies.into_inner().unwrap();
        let total = |index: usize| tallies.iter().map(|tally| tally.0[index]).sum::<u64>();
        let mut rows: Vec<_> = (0..self.dictionary.matcher.pattern_count())
            .map(|index| (Reverse(total(index)), index))
            .filter(|&(Reverse(count), _)| count > 0)
            .collect();
        rows.sort_unstable();
        for (Reverse(count), index) in rows {
            write!(out, "{count}\t")?;
            out.painter().text(out, &on_one_line(self.dictionary.spelling(index)))?;
            let label = self.dictionary.labels.as_ref().map(|labels| labels.get(index));
            Plain(out.painter()).label(label, out)?;
            writeln!(out)?;
        }
        Ok(())
    }
}
