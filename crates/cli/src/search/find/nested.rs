//! Counts each of the patterns `a`, `aa`, `aaa`, … in time that does not grow with their number.
//!
//! A search reports every one of them at every byte of a run of `a`. This counts how often the text
//! reaches each state of their automaton instead. A pattern occurs as often as its own state is
//! reached, or one whose failure links lead there.

use std::io;
use std::sync::Mutex;

use pmatch::automaton::{Automaton, StateId, Trie};
use pmatch::{Error, MatchKind, Matcher};

use crate::list::dictionary::{Dictionary, is_literal};
use crate::search::scan::Part;

pub struct NestedCounter {
    automaton: Automaton,
    ignore_case: bool,
    /// How often each state was reached. A search borrows one of these, so there are no more of
    /// them than threads.
    visits: Mutex<Vec<Vec<u64>>>,
}

impl NestedCounter {
    /// A counter, if the dictionary's matches are all the occurrences of its patterns' bytes, with
    /// at most the case of ASCII ignored. Without the memory for one, the search is only slower.
    pub fn new(dictionary: &Dictionary) -> Option<Self> {
        let (matcher, options) = (&dictionary.matcher, dictionary.matcher.options());
        let is_ascii = || (0..matcher.pattern_count()).all(|it| matcher.pattern(it).is_ascii());
        let takes_all =
            options.kind == MatchKind::All && !options.whole_words && !dictionary.has_exceptions();
        if !(takes_all && is_literal(options) && (!options.ignore_case || is_ascii())) {
            return None;
        }
        let (automaton, ignore_case) = (automaton(matcher).ok()?, options.ignore_case);
        Some(Self { automaton, ignore_case, visits: Mutex::default() })
    }

    /// Counts the part's matches that end after the offset `counted`. Its window must still hold
    /// their starts.
    pub fn count_rest(&self, part: &mut Part, counted: u64) -> io::Result<()> {
        let spare = self.visits.lock().unwrap().pop();
        let mut visits = spare.unwrap_or_else(|| vec![0; self.automaton.states().len()]);
        let (ends, mut state) = (counted + 1..=*part.own_ends.end(), StateId::ROOT);
        let read = loop {
            let text = part.window.held();
            for (end, &byte) in (text.offset + 1..).zip(text.bytes) {
                let byte = if self.ignore_case { byte.to_ascii_lowercase() } else { byte };
                state = self.automaton.next(state, byte);
                visits[state.index()] += u64::from(ends.contains(&end));
            }
            part.window.release(text.end());
            match part.window.advance() {
                Ok([_, ..]) => {}
                ended => break ended.map(drop),
            }
        };
        self.visits.lock().unwrap().push(visits);
        read
    }

    /// Adds what was counted to `counts`, which has a place for each pattern.
    pub fn add_to(self, counts: &mut [u64]) {
        let automaton = &self.automaton;
        for mut visits in self.visits.into_inner().unwrap() {
            // A failure link leads to a shallower state, so the deepest are finished first.
            for state in automaton.states().rev() {
                let reached = visits[state.index()];
                let longest = automaton.outputs(state).next();
                if let Some(own) = longest.filter(|it| it.len == automaton.depth(state)) {
                    counts[own.pattern] += reached;
                }
                if let Some(failure) = automaton.failure(state) {
                    visits[failure.index()] += reached;
                }
            }
        }
    }
}

fn automaton(matcher: &Matcher) -> Result<Automaton, Error> {
    let (mut trie, mut pattern) = (Trie::new()?, Vec::new());
    for index in 0..matcher.pattern_count() {
        matcher.pattern(index).clone_into(&mut pattern);
        if matcher.options().ignore_case {
            pattern.make_ascii_lowercase();
        }
        trie.add(&pattern, index, &mut ())?;
    }
    Automaton::new(&trie)
}
