//! A table, the filter in front of it if there is one, and the hand-over between them.

use std::ops::ControlFlow;

use super::dictionary::Dictionary;
use super::filter::{Experience, Filter};
use super::rarity::Rarity;
use super::table::{Cursor, Walker};
use super::{Engine, Sink, choose};
use crate::Error;
use crate::automaton::Automaton;
use crate::cpu::Cpu;

/// After a defeat the table takes this much text, and twice as much after each quick defeat.
const MIN_TURN: usize = 8 << 10;
const MAX_TURN: usize = 1 << 20;

#[derive(Clone, Debug)]
pub(crate) struct Searcher {
    walker: Walker,
    filter: Option<Filter>,
}

impl Searcher {
    /// `dictionary` holds the patterns of `automaton`.
    pub fn new(
        automaton: Automaton,
        dictionary: &Dictionary,
        forced: Option<Engine>,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let walker = Walker::new(&automaton, forced)?;
        drop(automaton);
        let rarity = Rarity::new(dictionary.bytes());
        let plan =
            choose::filter(dictionary, &rarity, walker.engine(), cpu.instruction_set(), forced);
        let filter = plan.map(|plan| Filter::new(dictionary, &plan, &rarity, cpu)).transpose()?;
        Ok(Self { walker, filter })
    }

    pub fn engine(&self) -> Engine {
        self.filter.as_ref().map_or(self.walker.engine(), Filter::engine)
    }

    pub fn walker(&self) -> &Walker {
        &self.walker
    }

    pub fn heap_bytes(&self) -> usize {
        self.walker.heap_bytes() + self.filter.as_ref().map_or(0, Filter::heap_bytes)
    }

    /// Scans a whole text.
    #[inline]
    pub fn scan(&self, text: &[u8], sink: &mut dyn Sink) -> ControlFlow<()> {
        self.start().feed(text, true, sink)
    }

    /// Begins a text that will come in chunks.
    #[inline]
    pub fn start(&self) -> Scan<'_> {
        let (cursor, experience) = (self.walker.cursor(), Experience::default());
        Scan { searcher: self, cursor, experience, turn: 0, turn_left: 0, filtered: 0 }
    }
}

/// One pass over one text.
#[derive(Clone, Debug)]
pub(crate) struct Scan<'a> {
    searcher: &'a Searcher,
    /// Between chunks, the automaton's state after all the text so far.
    cursor: Cursor<'a>,
    experience: Experience,
    /// The length of the table's last turn, what is left of it, and the text filtered since.
    turn: usize,
    turn_left: usize,
    filtered: usize,
}

impl Scan<'_> {
    /// Gives `sink` the matches that end in `chunk`, at offsets from the chunk's start.
    pub fn feed(&mut self, chunk: &[u8], is_last: bool, sink: &mut dyn Sink) -> ControlFlow<()> {
        let longest = self.searcher.walker.longest();
        // Going back to the table means walking `longest` bytes again.
        let filter = self.searcher.filter.as_ref().filter(|_| is_last || chunk.len() > 2 * longest);
        let Some(filter) = filter else { return self.cursor.scan(chunk, 0..chunk.len(), sink) };

        let mut at = 0;
        while at < chunk.len() {
            // The filter cannot see a match that began in an earlier chunk.
            let table_bytes = self.turn_left.max(self.cursor.pending().saturating_sub(at));
            if table_bytes > 0 {
                let end = chunk.len().min(at + table_bytes);
                self.cursor.scan(chunk, at..end, sink)?;
                self.turn_left = self.turn_left.saturating_sub(end - at);
                at = end;
                continue;
            }
            let reached = filter.scan(chunk, at, &mut self.experience, sink)?;
            self.filtered = self.filtered.saturating_add(reached - at);
            if reached < chunk.len() {
                let was_quick = std::mem::take(&mut self.filtered) < self.turn;
                self.turn = if was_quick { MAX_TURN.min(2 * self.turn) } else { MIN_TURN };
                self.turn_left = self.turn.max(4 * longest);
            } else if is_last {
                break;
            }
            // No match began before this chunk and is still open, so the chunk alone decides.
            let from = sink.next_start(reached.saturating_sub(longest)).min(reached);
            self.cursor.restart(&chunk[from..reached]);
            at = reached;
        }
        ControlFlow::Continue(())
    }

    /// Between chunks: no later match starts more than this many bytes back.
    pub fn pending(&self) -> usize {
        self.cursor.pending()
    }
}
