//! The engine that goes before a table: a filter of grams or of words, with its allowance, which is
//! the time that it may spend on candidates.

use std::ops::{ControlFlow, Range};

use super::kind::Engine;
use crate::budget::Budget;
use crate::dictionary::{Census, Dictionary, Sink};
use crate::filter::{GramFilter, Method, SieveStates};
use crate::words::WordFilter;

#[derive(Clone, Debug)]
pub(super) enum AnyFilter {
    Grams(GramFilter),
    Words(WordFilter),
}

#[derive(Clone, Debug)]
pub(crate) struct Prefilter {
    filter: AnyFilter,
    /// Cycles for 16 bytes of text, before a table is built and after.
    allowances: [isize; 2],
    /// The lengths of the patterns.
    shortest: usize,
    pub longest: usize,
}

impl Prefilter {
    /// `allowances` are the cycles for one byte, before a table is built and after.
    pub(super) fn new(filter: AnyFilter, allowances: [f32; 2], census: &Census) -> Self {
        let allowances = allowances.map(|cycles| (16.0 * cycles) as isize);
        Self { filter, allowances, shortest: census.shortest, longest: census.longest }
    }

    /// The cycles that it may spend on candidates in 16 bytes of text.
    pub fn allowance(&self, has_table: bool) -> isize {
        self.allowances[usize::from(has_table)]
    }

    pub fn engine(&self) -> Engine {
        match &self.filter {
            AnyFilter::Grams(filter) if filter.method() == Method::Vector => Engine::Vector,
            AnyFilter::Grams(_) => Engine::Hashed,
            AnyFilter::Words(_) => Engine::Words,
        }
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        match &self.filter {
            AnyFilter::Grams(filter) => filter.most_outputs(),
            // The table that may take over finds the parts of words too.
            AnyFilter::Words(_) => self.longest,
        }
    }

    pub fn heap_bytes(&self) -> usize {
        match &self.filter {
            AnyFilter::Grams(filter) => filter.heap_bytes(),
            AnyFilter::Words(filter) => filter.heap_bytes(),
        }
    }

    /// Whether a quick test shows that `text` has no occurrence.
    #[inline(always)]
    pub fn rules_out(&self, text: &[u8]) -> bool {
        matches!(&self.filter, AnyFilter::Grams(filter) if filter.rules_out(text))
    }

    /// Gives `sink` the occurrences in a short text, with next to nothing to set up. For a long text,
    /// or one that takes much work, it gives none and returns `None`.
    #[inline]
    pub fn scan_short(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        match &self.filter {
            _ if text.len() < self.shortest => Some(ControlFlow::Continue(())),
            AnyFilter::Grams(filter) => filter.scan_short(dictionary, text, sink),
            AnyFilter::Words(filter) => filter.scan_short(dictionary, text, sink),
        }
    }

    /// Gives `sink` the occurrences within `text` that end in `block`, and returns `None`. If
    /// `budget` runs out, returns the offset up to which all have been given.
    #[inline]
    pub fn scan_block(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        block: Range<usize>,
        sieves: &mut SieveStates,
        budget: &mut Budget<'_>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        match &self.filter {
            AnyFilter::Grams(filter) => {
                filter.scan_block(dictionary, text, block, sieves, budget, sink)
            }
            AnyFilter::Words(filter) => filter.scan_block(dictionary, text, block, budget, sink),
        }
    }
}
