//! A dictionary with its engines: a table, or a filter with a table in reserve.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::choose;
use super::kind::Engine;
use super::reserve::Reserve;
use super::turns::Turns;
use crate::cpu::Cpu;
use crate::dictionary::{ByteSet, Census, Dictionary, Hit, Selection, Sink, Sorted};
use crate::error::Error;
use crate::filter::{Experience, Filter, Method};
use crate::table::{Cursor, Form, Table};

#[derive(Clone, Debug)]
pub(crate) struct Searcher {
    dictionary: Dictionary,
    census: Census,
    selection: Selection,
    filter: Option<Filter>,
    /// Invariant: it holds a table if there is no filter.
    table: Reserve,
    sorted: OnceLock<Sorted>,
    cpu: Cpu,
}

/// How far a search has come: whose turn it is, and what the filter has learnt.
#[derive(Clone, Debug, Default)]
pub(crate) struct Progress<'a> {
    /// During a table's turn: its state, and the bytes that are left.
    walk: Option<(Cursor<'a>, usize)>,
    turns: Turns,
    experience: Experience,
}

impl Searcher {
    /// Of equal patterns, only the first is ever reported. It is ready sooner if `cache` is from
    /// [`write_cache`](Self::write_cache), and any other bytes are safe.
    pub fn new(
        mut dictionary: Dictionary,
        selection: Selection,
        forced: Option<Engine>,
        cpu: Cpu,
        cache: &[u8],
    ) -> Result<Self, Error> {
        dictionary.shrink();
        let census = Census::new(&dictionary);
        let cached = cache
            .split_last_chunk()
            .filter(|&(_, end)| forced.is_none() && *end == stamp(&dictionary, selection))
            .map(|(table, _)| Table::from_cache(table, dictionary.len(), census.longest, cpu));
        let (filter, table) = if let Some(table) = cached.flatten() {
            (None, Reserve::holding(table))
        } else if let Some(filter) = choose::filter(&dictionary, &census, forced, cpu)? {
            (Some(filter), Reserve::default())
        } else {
            let form = choose::forced_form(forced);
            match Table::new(&dictionary, selection, census.longest, form, cpu) {
                // A filter has no states to run out of.
                Err(Error::TooManyStates) => {
                    let filter = choose::filter(&dictionary, &census, Some(Engine::Hashed), cpu)?;
                    (Some(filter.ok_or(Error::TooManyStates)?), Reserve::default())
                }
                table => (None, Reserve::holding(table?)),
            }
        };
        Ok(Self { dictionary, census, selection, filter, table, sorted: OnceLock::new(), cpu })
    }

    /// Appends what takes long to build, if anything does.
    pub fn write_cache(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        let start = out.len();
        self.lone_table().map_or(Ok(()), |table| table.write_cache(out))?;
        if out.len() > start {
            let stamp = stamp(&self.dictionary, self.selection);
            out.try_reserve_exact(stamp.len())?;
            out.extend(stamp);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    pub fn selection(&self) -> Selection {
        self.selection
    }

    /// No match is longer.
    pub fn longest(&self) -> usize {
        self.census.longest
    }

    /// No match holds any other byte.
    pub fn alphabet(&self) -> &ByteSet {
        &self.census.alphabet
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        let of_table = || self.table.get().map(Table::most_outputs);
        self.filter.as_ref().map(Filter::most_outputs).or_else(of_table).unwrap_or(0)
    }

    /// The patterns that can be matches, which are sorted when they are first asked for.
    pub fn sorted(&self) -> Result<&Sorted, Error> {
        if let Some(sorted) = self.sorted.get() {
            return Ok(sorted);
        }
        let sorted = Sorted::new(&self.dictionary, self.selection)?;
        Ok(self.sorted.get_or_init(|| sorted))
    }

    pub fn is_sorted(&self) -> bool {
        self.sorted.get().is_some()
    }

    /// The engine that takes over from a defeated filter.
    pub fn automaton_engine(&self) -> Engine {
        let expected = || choose::expected_form(&self.dictionary, &self.census);
        match self.table.get().map_or_else(expected, Table::form) {
            Form::Dfa => Engine::Dfa,
            Form::Compact => Engine::Compact,
        }
    }

    pub fn engine(&self) -> Engine {
        match self.filter.as_ref().map(Filter::method) {
            Some(Method::Vector) => Engine::Vector,
            Some(Method::Hashed) => Engine::Hashed,
            None => self.automaton_engine(),
        }
    }

    /// Includes what searches have built so far.
    pub fn heap_bytes(&self) -> usize {
        self.dictionary.heap_bytes()
            + self.filter.as_ref().map_or(0, Filter::heap_bytes)
            + self.table.get().map_or(0, Table::heap_bytes)
            + self.sorted.get().map_or(0, Sorted::heap_bytes)
    }

    /// Whether a pattern occurs in a short text, if one walk that stops there is the way to tell.
    #[inline]
    pub fn walks_to_match(&self, text: &[u8]) -> Option<bool> {
        self.lone_table()?.reaches_output(text)
    }

    /// Scans a whole text. For a short one, it matters that this sets up no more than it needs.
    #[inline]
    pub fn scan(&self, text: &[u8], sink: &mut dyn Sink) -> ControlFlow<()> {
        let at_once = match &self.filter {
            Some(filter) => filter.glance(&self.dictionary, text, sink),
            None => self.table.get().map(|table| table.cursor().scan(text, 0..text.len(), sink)),
        };
        at_once.unwrap_or_else(|| self.advance(&mut Progress::default(), text, 0, sink))
    }

    /// Gives `sink` the matches that end after `at`. The text holds the start of each of them.
    #[inline(never)]
    pub fn advance<'a>(
        &'a self,
        progress: &mut Progress<'a>,
        text: &[u8],
        mut at: usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        while at < text.len() {
            if let Some((cursor, left)) = &mut progress.walk {
                let len = (text.len() - at).min(*left);
                cursor.scan(text, at..at + len, sink)?;
                at += len;
                if self.filter.is_some() {
                    *left -= len;
                    progress.walk.take_if(|(_, left)| *left == 0);
                }
            } else if let Some(filter) = &self.filter {
                progress.experience.has_table = self.table.get().is_some();
                let may_stop = |cycles| self.has_table_after_loss(cycles);
                let reached = filter.scan(
                    &self.dictionary,
                    text,
                    at,
                    &mut progress.experience,
                    &may_stop,
                    sink,
                )?;
                progress.turns.count_filtered(reached - at);
                at = reached;
                if at < text.len() {
                    let turn = progress.turns.after_defeat(self.longest());
                    progress.walk = Some((self.cursor_after(&text[..at], sink), turn));
                }
            } else {
                progress.walk = Some((self.cursor_after(&[], sink), usize::MAX));
            }
        }
        ControlFlow::Continue(())
    }

    fn has_table_after_loss(&self, cycles: usize) -> bool {
        let Self { dictionary, selection, cpu, .. } = self;
        let build = || Table::new(dictionary, *selection, self.longest(), None, *cpu);
        self.table.after_loss(cycles, dictionary.bytes().len(), build)
    }

    /// The table's state after `text`, whose matches `sink` has had.
    fn cursor_after(&self, text: &[u8], sink: &dyn Sink) -> Cursor<'_> {
        let mut cursor = self.table.get().expect("a filter stops only for a table").cursor();
        if !text.is_empty() {
            let open =
                self.alphabet().run_at_end(&text[text.len().saturating_sub(self.longest())..]);
            let from = sink.next_start((text.len() - open) as isize).unsigned_abs().min(text.len());
            let _ = cursor.scan(&text[from..], 0..text.len() - from, &mut Ignored(0));
        }
        cursor
    }

    #[inline(always)]
    fn lone_table(&self) -> Option<&Table> {
        self.table.get().filter(|_| self.filter.is_none())
    }
}

/// Ends a cache, and says what its table was built from. A file may be loaded for another kind of
/// match, or by a release whose Unicode rewrites the patterns otherwise.
fn stamp(dictionary: &Dictionary, selection: Selection) -> [u8; 8] {
    (u64::from(dictionary.checksum()) << 32 | selection as u64).to_le_bytes()
}

/// Counting is the cheapest thing to do with matches that are not wanted.
struct Ignored(u64);

impl Sink for Ignored {
    fn take(&mut self, _: usize, _: &[Hit]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn tally(&mut self) -> Option<&mut u64> {
        Some(&mut self.0)
    }
}
