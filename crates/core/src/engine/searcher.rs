//! A table, the filter in front of it if there is one, and the hand-over between them.

use std::ops::ControlFlow;

use super::filter::{Experience, Filter};
use super::rarity::Rarity;
use super::table::{Cursor, Walker};
use super::{Engine, Sink, choose};
use crate::Error;
use crate::automaton::{Automaton, Links, Trie};
use crate::cpu::Cpu;
use crate::dictionary::Dictionary;

/// After a defeat the table takes this much text, and twice as much after each quick defeat.
const MIN_TURN: usize = 8 << 10;
const MAX_TURN: usize = 1 << 20;

/// Which occurrences the caller is after. With a leftmost one, an engine may leave out others.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Selection {
    All,
    LeftmostLongest,
    LeftmostFirst,
}

#[derive(Clone, Debug)]
pub(crate) struct Searcher {
    dictionary: Dictionary,
    selection: Selection,
    most_outputs: usize,
    walker: Walker,
    filter: Option<Filter>,
}

impl Searcher {
    /// Of equal patterns, only the first is ever reported.
    pub fn new(
        dictionary: Dictionary,
        selection: Selection,
        forced: Option<Engine>,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let (mut trie, mut members) = (Trie::new()?, super::dictionary::Dictionary::default());
        for (index, pattern) in dictionary.patterns().enumerate() {
            // A pattern that begins with an earlier one can never come first. Without such
            // patterns, the first of those that start together is the longest.
            if selection != Selection::LeftmostFirst || !trie.has_prefix_of(pattern) {
                let end = trie.add(pattern, index, &mut ())?;
                if trie.pattern_at(end) == index {
                    members.push(pattern, index)?;
                }
            }
        }
        let links = if selection == Selection::All { Links::Overlapping } else { Links::Leftmost };
        let automaton = Automaton::with_links(&trie, links)?;
        drop(trie);
        let most_outputs = automaton.most_outputs()?;
        let walker = Walker::new(&automaton, forced, cpu)?;
        drop(automaton);
        let rarity = Rarity::new(&members);
        let plan = choose::filter(&members, &rarity, &walker, cpu.instruction_set(), forced);
        let filter = plan.map(|plan| Filter::new(&members, &plan, &rarity, cpu)).transpose()?;
        Ok(Self { dictionary, selection, most_outputs, walker, filter })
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
        self.walker.longest()
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        self.most_outputs
    }

    /// The engine that takes over from a defeated filter.
    pub fn automaton_engine(&self) -> Engine {
        self.walker.engine()
    }

    pub fn engine(&self) -> Engine {
        self.filter.as_ref().map_or(self.walker.engine(), Filter::engine)
    }

    /// Whether a pattern occurs in a short text, if one walk that stops there is the way to tell.
    #[inline]
    pub fn walks_to_match(&self, text: &[u8]) -> Option<bool> {
        self.filter.is_none().then(|| self.walker.reaches_output(text))
    }

    pub fn heap_bytes(&self) -> usize {
        self.dictionary.heap_bytes()
            + self.walker.heap_bytes()
            + self.filter.as_ref().map_or(0, Filter::heap_bytes)
    }

    /// Scans a whole text. For a short one, it matters that this sets up no more than it needs.
    #[inline]
    pub fn scan(&self, text: &[u8], sink: &mut dyn Sink) -> ControlFlow<()> {
        let Some(filter) = &self.filter else {
            return self.walker.cursor().scan(text, 0..text.len(), sink);
        };
        if filter.rules_out(text) {
            return ControlFlow::Continue(());
        }
        match filter.scan(text, 0, &mut Experience::default(), sink)? {
            reached if reached < text.len() => self.scan_after_defeat(text, reached, sink),
            _ => ControlFlow::Continue(()),
        }
    }

    #[inline(never)]
    fn scan_after_defeat(
        &self,
        text: &[u8],
        reached: usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let mut scan = self.start();
        scan.leave_filter(text, reached, sink);
        scan.feed_from(text, reached, true, sink)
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
        self.feed_from(chunk, 0, is_last, sink)
    }

    fn feed_from(
        &mut self,
        chunk: &[u8],
        mut at: usize,
        is_last: bool,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        // Going back to the table means walking the longest pattern's length again.
        let is_worth_it = is_last || chunk.len() > 2 * self.searcher.walker.longest();
        let Some(filter) = self.searcher.filter.as_ref().filter(|_| is_worth_it) else {
            return self.cursor.scan(chunk, at..chunk.len(), sink);
        };
        while at < chunk.len() {
            // The filter cannot see a match that began in an earlier chunk.
            let table_bytes = self.turn_left.max(self.cursor.pending().saturating_sub(at));
            if table_bytes > 0 {
                let end = chunk.len().min(at + table_bytes);
                self.cursor.scan(chunk, at..end, sink)?;
                self.turn_left = self.turn_left.saturating_sub(end - at);
                at = end;
            } else {
                let reached = filter.scan(chunk, at, &mut self.experience, sink)?;
                self.filtered = self.filtered.saturating_add(reached - at);
                at = reached;
                if reached < chunk.len() || !is_last {
                    self.leave_filter(chunk, reached, sink);
                }
            }
        }
        ControlFlow::Continue(())
    }

    /// Brings the cursor to where the filter stopped. If that was a defeat, the table gets a turn.
    fn leave_filter(&mut self, chunk: &[u8], reached: usize, sink: &dyn Sink) {
        let longest = self.searcher.walker.longest();
        if reached < chunk.len() {
            let was_quick = std::mem::take(&mut self.filtered) < self.turn;
            self.turn = if was_quick { MAX_TURN.min(2 * self.turn) } else { MIN_TURN };
            self.turn_left = self.turn.max(4 * longest);
        }
        // No match that began before this chunk is still open, so the chunk alone decides.
        let from = sink.next_start(reached.saturating_sub(longest)).min(reached);
        self.cursor.restart(&chunk[from..reached]);
    }

    /// Between chunks: no later match starts more than this many bytes back.
    pub fn pending(&self) -> usize {
        self.cursor.pending()
    }
}
