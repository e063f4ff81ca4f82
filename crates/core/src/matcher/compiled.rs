//! What a matcher holds. Each way to search adds its methods in a file of its own.

use std::fmt;

use super::options::Options;
use super::originals::Originals;
use super::settings::Settings;
use crate::Error;
use crate::cpu::{Cpu, InstructionSet};
use crate::dictionary::{Dictionary, MatchKind};
use crate::engine::{Engine, Searcher};
use crate::memory::Boxed;
use crate::near::Near;
use crate::text::LinkedRewriting;

/// A compiled dictionary. It is immutable, so threads may share it.
///
/// Some options need working memory during a search, in proportion to the longest pattern. If
/// that runs out, the `try_` methods and streams return an error and the other methods panic.
///
/// ```
/// let matcher = pmatch::Matcher::new(["he", "she", "hers"])?;
/// let found: Vec<_> = matcher.find_iter(b"ushers").map(|m| (m.pattern, m.range())).collect();
/// assert_eq!(found, [(1, 1..4), (0, 2..4), (2, 2..6)]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Matcher {
    /// Its dictionary holds the patterns as they were rewritten, or for near matches their pieces.
    pub(super) searcher: Searcher,
    pub(super) settings: Settings,
    /// `ignore_chars`, `joiners` and `equate` as text, for [`options`](Self::options) to lend.
    pub(super) sets: [String; 3],
    pub(super) rewriting: Option<LinkedRewriting>,
    pub(super) originals: Originals,
    /// A matcher whose patterns are the exceptions.
    pub(super) exceptions: Option<Boxed<Matcher>>,
    pub(super) near: Option<Boxed<Near>>,
    pub(super) cpu: Cpu,
}

impl Matcher {
    /// The pattern with this index, as it was given.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::builder().ignore_case(true).build(["Ann", "Bob"])?;
    /// let found = matcher.find(b"to BOB").unwrap();
    /// assert_eq!(matcher.pattern(found.pattern), b"Bob");
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    ///
    /// # Panics
    /// If `index` is not less than [`pattern_count`](Self::pattern_count).
    pub fn pattern(&self, index: usize) -> &[u8] {
        self.originals.get(index).unwrap_or_else(|| self.dictionary().pattern(index))
    }

    /// How many patterns it was built from, repeated ones included.
    pub fn pattern_count(&self) -> usize {
        self.dictionary().len()
    }

    /// The exceptions of [`build_except`](crate::MatcherBuilder::build_except), as they were given.
    pub fn exceptions(&self) -> impl ExactSizeIterator<Item = &[u8]> {
        let exceptions = self.exceptions.as_deref();
        let count = exceptions.map_or(0, Self::pattern_count);
        (0..count).map(move |index| exceptions.map_or(&[][..], |each| each.pattern(index)))
    }

    /// The bytes that it holds now. They grow, once, if its filter keeps meeting too many
    /// candidates and a search builds the table that takes over.
    pub fn memory_usage(&self) -> usize {
        self.searcher.heap_bytes()
            + self.originals.heap_bytes()
            + self.near.as_ref().map_or(0, |near| size_of::<Near>() + near.heap_bytes())
            + self.rewriting.as_ref().map_or(0, |rewriting| rewriting.heap_bytes())
            + self.exceptions.as_deref().map_or(0, |each| size_of::<Self>() + each.memory_usage())
    }

    /// The engine that a scan begins with. The choice may differ between releases.
    pub fn engine(&self) -> Engine {
        self.searcher.engine()
    }

    /// The engine that takes over when a filter meets too many candidates.
    pub fn automaton_engine(&self) -> Engine {
        self.searcher.automaton_engine()
    }

    /// The vector instructions in use.
    pub fn instruction_set(&self) -> InstructionSet {
        self.cpu.instruction_set()
    }

    /// The options that it was built with, and those that `hosts` stands for. The characters to
    /// ignore and the joiners come once each, in order.
    pub fn options(&self) -> Options<'_> {
        let [ignore_chars, joiners, equate] = &self.sets;
        Options { ignore_chars, joiners, equate, ..self.settings.scalars }
    }

    /// Appends the table for a saved dictionary, if it is slow to build.
    pub(crate) fn write_cache(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        self.searcher.write_cache(out)
    }

    /// The patterns as they were rewritten.
    #[inline]
    pub(super) fn dictionary(&self) -> &Dictionary {
        self.near.as_ref().map_or(self.searcher.dictionary(), |near| &near.patterns)
    }

    /// The most bytes that an occurrence can have in the rewritten text.
    #[inline]
    pub(super) fn longest(&self) -> usize {
        self.near.as_ref().map_or(self.searcher.longest(), |near| near.longest)
    }

    /// A length of chunk: `usual`, or 16 times the longest occurrence if that is more, since about
    /// that much of each chunk is read twice.
    pub(super) fn worthwhile_chunk(&self, usual: usize) -> usize {
        usual.max(self.longest().saturating_mul(16))
    }

    /// Whether every occurrence in the rewritten text is a match.
    #[inline]
    pub(super) fn takes_all(&self) -> bool {
        self.settings.kind == MatchKind::All && !self.settings.may_refuse
    }

    #[inline]
    pub(super) fn has_leftmost_links(&self) -> bool {
        self.searcher.kind() != MatchKind::All
    }
}

/// A pattern as the options rewrote it. Two patterns are equal to `matcher` if these bytes are.
#[inline]
pub fn rewritten_pattern(matcher: &Matcher, index: usize) -> &[u8] {
    matcher.dictionary().pattern(index)
}

impl fmt::Debug for Matcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Matcher")
            .field("patterns", &self.pattern_count())
            .field("options", &self.options())
            .field("engine", &self.engine())
            .finish_non_exhaustive()
    }
}
