//! A dictionary with its engines: a table, or a filter with a table that is built on demand.

use std::ops::ControlFlow;
use std::sync::OnceLock;

use super::choose;
use super::handover::Handover;
use super::kind::Engine;
use super::lazy_table::LazyTable;
use super::prefilter::Prefilter;
use crate::cpu::Cpu;
use crate::dictionary::{ByteSet, Census, Dictionary, Hit, MatchKind, Sink, Sorted};
use crate::error::Error;
use crate::table::{Cursor, Form, Table};
use crate::words::IsLetter;

/// A search for the first match takes this much text, and then four times as much at each step.
const FIRST_CHUNK: usize = 256;

#[derive(Clone, Debug)]
pub(crate) struct Searcher {
    dictionary: Dictionary,
    census: Census,
    kind: MatchKind,
    filter: Option<Prefilter>,
    /// Invariant: it holds a table if there is no filter.
    table: LazyTable,
    sorted: OnceLock<Sorted>,
    cpu: Cpu,
}

/// What a searcher is built for.
#[derive(Clone, Copy)]
pub(crate) struct Request {
    /// With a leftmost kind, an engine may leave out occurrences that cannot win.
    pub kind: MatchKind,
    /// If given, an engine may leave out occurrences that have a letter just before or after them.
    pub is_letter: Option<IsLetter>,
    pub forced: Option<Engine>,
    pub cpu: Cpu,
}

/// What a search carries from one part of a text to the next.
#[derive(Clone, Debug, Default)]
pub(crate) struct Position<'a> {
    handover: Handover,
    /// The table's state after the last bytes that it read.
    cursor: Option<Cursor<'a>>,
}

impl Searcher {
    /// Of equal patterns, only the first is ever reported.
    pub fn new(dictionary: Dictionary, request: Request) -> Result<Self, Error> {
        Self::build(dictionary, request, &|_, _| None)
    }

    /// The same, but ready sooner if `cache` is from [`write_cache`](Self::write_cache). Any other
    /// bytes are safe. It is apart from `new` so that only programs that load link the checksum.
    pub fn load(dictionary: Dictionary, request: Request, cache: &[u8]) -> Result<Self, Error> {
        let Request { kind, forced, cpu, .. } = request;
        Self::build(dictionary, request, &|dictionary, census| {
            let (table, _) = cache
                .split_last_chunk()
                .filter(|&(_, end)| forced.is_none() && *end == stamp(dictionary, kind))?;
            Table::from_cache(table, kind, dictionary.len(), census.longest, cpu)
        })
    }

    fn build(
        mut dictionary: Dictionary,
        Request { kind, is_letter, forced, cpu }: Request,
        cached: &dyn Fn(&Dictionary, &Census) -> Option<Table>,
    ) -> Result<Self, Error> {
        dictionary.shrink();
        let census = Census::new(&dictionary);
        let choose = |forced| choose::filter(&dictionary, &census, is_letter, forced, cpu);
        let (filter, table) = if let Some(table) = cached(&dictionary, &census) {
            (None, LazyTable::holding(table))
        } else if let Some(filter) = choose(forced)? {
            (Some(filter), LazyTable::default())
        } else {
            let form = choose::forced_form(forced);
            match Table::new(&dictionary, kind, census.longest, form, cpu) {
                // A filter has no states to run out of.
                Err(Error::TooManyStates) => {
                    let filter = choose(Some(Engine::Hashed))?;
                    (Some(filter.ok_or(Error::TooManyStates)?), LazyTable::default())
                }
                table => (None, LazyTable::holding(table?)),
            }
        };
        Ok(Self { dictionary, census, kind, filter, table, sorted: OnceLock::new(), cpu })
    }

    /// Appends what takes long to build, if anything does.
    pub fn write_cache(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        let start = out.len();
        self.lone_table().map_or(Ok(()), |table| table.write_cache(out))?;
        if out.len() > start {
            let stamp = stamp(&self.dictionary, self.kind);
            out.try_reserve_exact(stamp.len())?;
            out.extend(stamp);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    #[inline(always)]
    pub fn cpu(&self) -> Cpu {
        self.cpu
    }

    pub fn kind(&self) -> MatchKind {
        self.kind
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
        self.filter.as_ref().map(Prefilter::most_outputs).or_else(of_table).unwrap_or(0)
    }

    /// The patterns that can be matches, which are sorted when they are first asked for.
    pub fn sorted(&self) -> Result<&Sorted, Error> {
        if let Some(sorted) = self.sorted.get() {
            return Ok(sorted);
        }
        let sorted = Sorted::new(&self.dictionary, self.kind)?;
        Ok(self.sorted.get_or_init(|| sorted))
    }

    pub fn is_sorted(&self) -> bool {
        self.sorted.get().is_some()
    }

    /// The table that takes over when the filter overruns its budget.
    pub fn automaton_engine(&self) -> Engine {
        let expected = || choose::expected_form(&self.dictionary, &self.census);
        match self.table.get().map_or_else(expected, Table::form) {
            Form::Dfa => Engine::Dfa,
            Form::Compact => Engine::Compact,
        }
    }

    pub fn engine(&self) -> Engine {
        self.filter.as_ref().map_or_else(|| self.automaton_engine(), Prefilter::engine)
    }

    /// Includes what searches have built so far.
    pub fn heap_bytes(&self) -> usize {
        self.dictionary.heap_bytes()
            + self.filter.as_ref().map_or(0, Prefilter::heap_bytes)
            + self.table.get().map_or(0, Table::heap_bytes)
            + self.sorted.get().map_or(0, Sorted::heap_bytes)
    }

    /// Whether a quick test shows that `text` has no occurrence.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        self.filter.as_ref().is_some_and(|filter| filter.rules_out(text))
    }

    /// Scans a whole text. For a short one, it matters that this sets up no more than it needs.
    #[inline]
    pub fn scan(&self, text: &[u8], sink: &mut dyn Sink) -> ControlFlow<()> {
        let at_once = match &self.filter {
            Some(filter) => filter.scan_short(&self.dictionary, text, sink),
            None => self.table.get().map(|table| table.cursor().scan(text, 0..text.len(), sink)),
        };
        at_once.unwrap_or_else(|| self.advance(&mut Position::default(), text, 0, sink))
    }

    /// The same for a sink that breaks at its first match. The engines work in blocks, so they get
    /// chunks of growing length, and the work past that match stays in proportion to the work
    /// before it.
    #[inline]
    pub fn scan_to_first(&self, text: &[u8], sink: &mut dyn Sink) -> ControlFlow<()> {
        if text.len() <= 2 * FIRST_CHUNK {
            return self.scan(text, sink);
        }
        let (mut position, mut at, mut end) = (Position::default(), 0, FIRST_CHUNK);
        while at < text.len() {
            self.advance(&mut position, &text[..end], at, sink)?;
            (at, end) = (end, end.saturating_mul(4).min(text.len()));
        }
        ControlFlow::Continue(())
    }

    /// Gives `sink` the matches that end after `at`. The text holds the start of each of them.
    #[inline(never)]
    pub fn advance<'a>(
        &'a self,
        Position { handover, cursor }: &mut Position<'a>,
        text: &[u8],
        mut at: usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let Some(filter) = &self.filter else {
            let cursor = cursor.get_or_insert_with(|| self.cursor_after(&[], sink));
            return cursor.scan(text, at..text.len(), sink);
        };
        while at < text.len() {
            handover.has_table = self.table.get().is_some();
            let may_stop = |cycles| self.has_table_after_overrun(cycles);
            let for_table = handover.filter_until_handover(
                filter,
                &self.dictionary,
                text,
                at,
                &may_stop,
                sink,
            )?;
            at = for_table.range.end;
            if for_table.is_new {
                *cursor = Some(self.cursor_after(&text[..for_table.range.start], sink));
            }
            if let Some(cursor) = cursor.as_mut().filter(|_| !for_table.range.is_empty()) {
                cursor.scan(text, for_table.range, sink)?;
            }
        }
        ControlFlow::Continue(())
    }

    fn has_table_after_overrun(&self, cycles: usize) -> bool {
        let Self { dictionary, kind, cpu, .. } = self;
        let build = || Table::new(dictionary, *kind, self.longest(), None, *cpu);
        self.table.add_overrun(cycles, dictionary.bytes().len(), build)
    }

    /// The table's state after `text`, found by walking only the bytes that a match may still begin
    /// in. Their matches are not reported, since `sink` has had them.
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

    /// The table, if no filter goes before it.
    #[inline(always)]
    pub fn lone_table(&self) -> Option<&Table> {
        self.table.get().filter(|_| self.filter.is_none())
    }
}

/// Ends a cache, and says what its table was built from. A file may be loaded for another kind of
/// match, or by a release whose Unicode rewrites the patterns otherwise.
fn stamp(dictionary: &Dictionary, kind: MatchKind) -> [u8; 8] {
    (u64::from(dictionary.checksum()) << 32 | kind as u64).to_le_bytes()
}

/// A sink for matches that are not wanted. It only counts, which is the least work for a table.
struct Ignored(u64);

impl Sink for Ignored {
    fn take(&mut self, _: usize, _: &[Hit]) -> ControlFlow<()> {
        ControlFlow::Continue(())
    }

    fn tally(&mut self) -> Option<&mut u64> {
        Some(&mut self.0)
    }
}
