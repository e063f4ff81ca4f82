//! `--count`, `--per-pattern` and `--unseen`.

use std::cmp::Reverse;
use std::io::{self, Write};
use std::sync::{Mutex, OnceLock};

use pmatch::Match;

use super::args::Format;
use super::nested::NestedCounter;
use super::rows::{Json, Plain, RowFormat, on_one_line};
use crate::app::output::Output;
use crate::io::input::Excerpt;
use crate::list::dictionary::Dictionary;
use crate::search::scan::{FileName, Found, Mode, Part, Visitor};

/// More matches than this mean that patterns and text repeat one short string.
const MAX_MATCHES_PER_BYTE: u64 = 16;
/// A part may have this many beyond that, so that a short run does not build an automaton.
const SPARE_MATCHES: u64 = 1 << 16;

pub struct Count<'a> {
    pub dictionary: &'a Dictionary,
    pub format: Plain,
}

impl Mode for Count<'_> {
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        let matcher = &self.dictionary.matcher;
        let options = matcher.options();
        let needs_context =
            options.whole_words || options.is_near() || self.dictionary.has_exceptions();
        let count = match needs_context && part.overlaps() {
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

    fn visit_start(&mut self, open: Match, _: Excerpt, _: &mut impl Write) -> io::Result<u64> {
        Ok(open.end)
    }
}

/// Counts each pattern's matches over all of the files.
pub struct PerPattern<'a> {
    dictionary: &'a Dictionary,
    /// A search borrows one of these, so there are no more of them than threads.
    tallies: Mutex<Vec<Vec<u64>>>,
    /// Built once a text has too many matches to visit.
    nested: OnceLock<Option<NestedCounter>>,
}

/// Counts the matches of one part, and stops the scan if a [`NestedCounter`] should go on.
struct Tally<'a> {
    per_pattern: &'a PerPattern<'a>,
    counts: &'a mut [u64],
    /// Where the part starts.
    origin: u64,
    visited: u64,
    /// The number of matches at which their density is next looked at.
    next_check: u64,
    /// The end of the last matches that are to be counted here.
    last_end: Option<u64>,
    has_stopped: bool,
}

impl Visitor for Tally<'_> {
    #[inline]
    fn visit(&mut self, found: Match, _: Excerpt, _: &mut impl Write) -> io::Result<()> {
        self.visited += 1;
        if self.visited > self.next_check {
            self.check_density(found.end)?;
        }
        self.counts[found.pattern] += 1;
        Ok(())
    }

    fn visit_start(&mut self, open: Match, _: Excerpt, _: &mut impl Write) -> io::Result<u64> {
        Ok(open.end)
    }
}

impl Tally<'_> {
    /// Matches come in the order of their ends, and the scan stops between two ends.
    #[cold]
    fn check_density(&mut self, end: u64) -> io::Result<()> {
        let PerPattern { dictionary, nested, .. } = self.per_pattern;
        let allowed = SPARE_MATCHES + (end - self.origin) * MAX_MATCHES_PER_BYTE;
        match self.last_end {
            Some(last_end) => self.has_stopped = end > last_end,
            None if self.visited <= allowed => self.next_check = allowed,
            None => match nested.get_or_init(|| NestedCounter::new(dictionary)) {
                Some(_) => self.last_end = Some(end),
                None => self.next_check = u64::MAX,
            },
        }
        if self.has_stopped { Err(io::ErrorKind::Other.into()) } else { Ok(()) }
    }
}

impl Mode for PerPattern<'_> {
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        self.with_tally(|counts| {
            let mut tally = Tally {
                per_pattern: self,
                counts,
                origin: part.window.held().offset,
                visited: 0,
                next_check: SPARE_MATCHES,
                last_end: None,
                has_stopped: false,
            };
            let scanned = part.scan(&self.dictionary.matcher, &mut tally, out);
            match (self.nested.get(), tally.last_end.filter(|_| tally.has_stopped)) {
                (Some(Some(nested)), Some(counted)) => nested.count_rest(part, counted)?,
                _ => _ = scanned?,
            }
            // Only whether there was a match is of use.
            Ok(Found::matches(tally.visited))
        })
    }
}

impl<'a> PerPattern<'a> {
    pub fn new(dictionary: &'a Dictionary) -> Self {
        Self { dictionary, tallies: Mutex::default(), nested: OnceLock::new() }
    }

    /// Lends `search` a count for each pattern, to add to.
    pub fn with_tally<T>(&self, search: impl FnOnce(&mut [u64]) -> T) -> T {
        let spare = self.tallies.lock().unwrap().pop();
        let mut tally = spare.unwrap_or_else(|| vec![0; self.dictionary.matcher.pattern_count()]);
        let searched = search(&mut tally);
        self.tallies.lock().unwrap().push(tally);
        searched
    }

    /// Prints the most frequent pattern first, and equally frequent ones in the order given.
    pub fn print(self, format: &Format, out: &mut Output) -> io::Result<()> {
        let (dictionary, painter) = (self.dictionary, out.painter());
        let json = format.json.then(|| Json::new(dictionary, painter));
        for (Reverse(count), index) in self.rows(format) {
            let (text, label) = (dictionary.spelling(index), dictionary.label(index));
            if let Some(json) = &json {
                write!(out, r#"{{"pattern":{index},"text":"#)?;
                painter.json_string(out, text)?;
                write!(out, r#","count":{count}"#)?;
                json.labels(index, label, out)?;
                writeln!(out, "}}")?;
            } else {
                if format.per_pattern {
                    write!(out, "{count}\t")?;
                }
                painter.text(out, &on_one_line(text))?;
                Plain(painter).label(label, out)?;
                writeln!(out)?;
            }
        }
        Ok(())
    }

    /// The count and index of each pattern that `format` asks for, in order.
    fn rows(self, format: &Format) -> Vec<(Reverse<u64>, usize)> {
        let mut tallies = self.tallies.into_inner().unwrap();
        if let Some(nested) = self.nested.into_inner().flatten() {
            nested.add_to(&mut tallies[0]);
        }
        let total = |index: usize| tallies.iter().map(|tally| tally[index]).sum::<u64>();
        // The matches of a repeated pattern go to its first copy, so the others are not unseen.
        let is_repeat = |index| {
            self.dictionary.repeats().binary_search_by_key(&index, |&(_, repeat)| repeat).is_ok()
        };
        let is_wanted = |&(Reverse(count), index): &(Reverse<u64>, usize)| match count {
            0 => format.unseen && !is_repeat(index),
            _ => format.per_pattern,
        };
        let indexes = 0..self.dictionary.matcher.pattern_count();
        let mut rows: Vec<_> =
            indexes.map(|index| (Reverse(total(index)), index)).filter(is_wanted).collect();
        rows.sort_unstable();
        rows
    }
}
