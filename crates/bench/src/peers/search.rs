//! The peers' searches, behind one interface that costs nothing at run time.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::collections::HashMap;
use std::rc::Rc;

use aho_corasick::Input;
use aho_corasick::automaton::Automaton;
use daachorse::{DoubleArrayAhoCorasick, MatchKind};
use memchr::memmem::Finder;

use crate::entrant::Tally;

const SUPPORTED: &str = "the automaton was built for this search";

#[derive(Clone, Copy)]
pub struct Hit {
    pub pattern: usize,
    pub start: usize,
    pub end: usize,
}

impl From<aho_corasick::Match> for Hit {
    #[inline(always)]
    fn from(found: aho_corasick::Match) -> Self {
        Self { pattern: found.pattern().as_usize(), start: found.start(), end: found.end() }
    }
}

impl From<daachorse::Match<u32>> for Hit {
    #[inline(always)]
    fn from(found: daachorse::Match<u32>) -> Self {
        Self { pattern: found.value() as usize, start: found.start(), end: found.end() }
    }
}

pub trait Search: 'static {
    /// Stops at the first match.
    fn has_match(&self, text: &[u8]) -> bool;

    /// The leftmost longest matches in order, if it was built for those. Otherwise all matches, in
    /// any order.
    fn for_each(&self, text: &[u8], on_hit: impl FnMut(Hit));

    #[inline(always)]
    fn tally(&self, text: &[u8]) -> Tally {
        Tally::gather(|tally| self.for_each(text, |hit| tally.add(hit.pattern, hit.end as u64)))
    }
}

/// One of aho-corasick's automata, without the front type that adds a virtual call for each match.
pub struct Bare<A>(pub A);

impl<A: Automaton> Bare<A> {
    #[inline(always)]
    pub fn find(&self, input: Input<'_>) -> Option<Hit> {
        self.0.try_find(&input).expect(SUPPORTED).map(Hit::from)
    }
}

impl<A: Automaton + 'static> Search for Bare<A> {
    #[inline(always)]
    fn has_match(&self, text: &[u8]) -> bool {
        self.find(Input::new(text).earliest(true)).is_some()
    }

    #[inline(always)]
    fn for_each(&self, text: &[u8], on_hit: impl FnMut(Hit)) {
        let input = Input::new(text);
        if self.0.match_kind() == aho_corasick::MatchKind::Standard {
            let matches = self.0.try_find_overlapping_iter(input).expect(SUPPORTED);
            matches.map(Hit::from).for_each(on_hit);
        } else {
            self.0.try_find_iter(input).expect(SUPPORTED).map(Hit::from).for_each(on_hit);
        }
    }
}

impl Search for DoubleArrayAhoCorasick<u32> {
    #[inline(always)]
    fn has_match(&self, text: &[u8]) -> bool {
        self.find_iter(text).next().is_some()
    }

    #[inline(always)]
    fn for_each(&self, text: &[u8], on_hit: impl FnMut(Hit)) {
        if self.match_kind() == MatchKind::Standard {
            self.find_overlapping_iter(text).map(Hit::from).for_each(on_hit);
        } else {
            self.leftmost_find_iter(text).map(Hit::from).for_each(on_hit);
        }
    }
}

/// One pass of `memmem` for each pattern.
impl Search for Vec<Finder<'static>> {
    #[inline(always)]
    fn has_match(&self, text: &[u8]) -> bool {
        self.iter().any(|finder| finder.find(text).is_some())
    }

    #[inline(always)]
    fn for_each(&self, text: &[u8], mut on_hit: impl FnMut(Hit)) {
        for (pattern, finder) in self.iter().enumerate() {
            // `find_iter` would skip occurrences that overlap.
            let mut from = 0;
            while let Some(offset) = finder.find(&text[from..]) {
                let start = from + offset;
                on_hit(Hit { pattern, start, end: start + finder.needle().len() });
                from = start + 1;
            }
        }
    }
}

/// The leftmost longest choice, made by hand for a peer that only reports all matches.
pub struct Sorted<S> {
    all: Rc<S>,
    /// Kept between calls, which therefore allocate nothing.
    hits: RefCell<Vec<Hit>>,
}

impl<S> Sorted<S> {
    pub fn new(all: Rc<S>) -> Self {
        Self { all, hits: RefCell::default() }
    }
}

impl<S: Search> Search for Sorted<S> {
    fn has_match(&self, text: &[u8]) -> bool {
        self.all.has_match(text)
    }

    #[inline(always)]
    fn for_each(&self, text: &[u8], mut on_hit: impl FnMut(Hit)) {
        let mut hits = self.hits.borrow_mut();
        self.all.for_each(text, |hit| hits.push(hit));
        hits.sort_by_key(|hit| (hit.start, Reverse(hit.end)));
        let mut free_from = 0;
        for hit in hits.drain(..) {
            if hit.start >= free_from {
                free_from = hit.end;
                on_hit(hit);
            }
        }
    }
}

/// All matches from aho-corasick's leftmost longest search, which alone has its vector filter.
pub struct Restarted<A> {
    longest: Rc<Bare<A>>,
    /// For each pattern, the index and length of every pattern that it starts with, itself too.
    prefixes: Vec<Vec<(usize, usize)>>,
}

impl<A> Restarted<A> {
    pub fn new(longest: Rc<Bare<A>>, patterns: &[Vec<u8>]) -> Self {
        let indices: HashMap<_, _> = patterns.iter().map(Vec::as_slice).zip(0..).collect();
        let prefixes = patterns.iter().map(|pattern| {
            let lengths = 1..=pattern.len();
            lengths.filter_map(|length| Some((*indices.get(&pattern[..length])?, length))).collect()
        });
        Self { longest, prefixes: prefixes.collect() }
    }
}

impl<A: Automaton + 'static> Search for Restarted<A> {
    fn has_match(&self, text: &[u8]) -> bool {
        self.longest.has_match(text)
    }

    #[inline(always)]
    fn for_each(&self, text: &[u8], mut on_hit: impl FnMut(Hit)) {
        let mut from = 0;
        while let Some(longest) = self.longest.find(Input::new(text).range(from..)) {
            let start = longest.start;
            for &(pattern, length) in &self.prefixes[longest.pattern] {
                on_hit(Hit { pattern, start, end: start + length });
            }
            from = start + 1;
        }
    }
}
