//! From options and patterns to a matcher.

use super::fold::{self, Folding};
use super::{MatchKind, Matcher, Replacer};
use crate::automaton::{Automaton, Links, MAX_PATTERNS, Trie};
use crate::cpu::{Cpu, InstructionSet};
use crate::engine::{Dictionary, Engine, Searcher};
use crate::{Error, memory};

/// The options of a [`Matcher`]. Each combines with every other.
///
/// ```
/// use pmatch::{MatchKind, Matcher};
///
/// let matcher = Matcher::builder()
///     .kind(MatchKind::LeftmostLongest)
///     .ignore_case(true)
///     .whole_words(true)
///     .build(["new", "new york", "york"])?;
/// let found: Vec<_> = matcher.find_iter(b"New York news").map(|m| m.range()).collect();
/// assert_eq!(found, [0..8]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct MatcherBuilder {
    kind: MatchKind,
    ignore_case: bool,
    whole_words: bool,
    engine: Option<Engine>,
    instruction_set: Option<InstructionSet>,
}

impl MatcherBuilder {
    /// Which occurrences are matches. The default is all of them.
    pub fn kind(self, kind: MatchKind) -> Self {
        Self { kind, ..self }
    }

    /// Compares by Unicode's simple case folding, except that a character outside ASCII never
    /// equals one in it. Patterns must be valid UTF-8; the text need not be.
    pub fn ignore_case(self, ignore_case: bool) -> Self {
        Self { ignore_case, ..self }
    }

    /// Passes over occurrences that have a word character just before or after them: `_`, or one
    /// of Unicode's categories L, Nd, Mn and Mc. This comes before the leftmost choice, so a
    /// search takes time for every occurrence, and not only for the matches.
    pub fn whole_words(self, whole_words: bool) -> Self {
        Self { whole_words, ..self }
    }

    /// Forces an engine, for tests and benchmarks. A filter still hands over when defeated.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Forces an instruction set, for tests and benchmarks.
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set: Some(instruction_set), ..self }
    }

    /// Compiles `patterns`, in time and memory linear in their total length. With none, the
    /// matcher finds nothing.
    ///
    /// # Errors
    /// A pattern is empty, or is not UTF-8 while case is ignored; the dictionary is past a limit;
    /// the processor lacks a forced instruction set; or memory runs out.
    pub fn build(self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Matcher, Error> {
        let mut draft = Draft::new(self)?;
        patterns.into_iter().try_for_each(|pattern| draft.add(pattern.as_ref()))?;
        draft.finish()
    }

    /// Compiles a [`Replacer`], with one replacement for all patterns or one for each. Its kind
    /// is leftmost longest unless leftmost first is set.
    pub fn build_replacer(
        self,
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        replacements: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Replacer, Error> {
        let kind = if self.kind == MatchKind::All { MatchKind::LeftmostLongest } else { self.kind };
        Replacer::new(self.kind(kind).build(patterns)?, replacements)
    }

    /// Fails as [`build`](Self::build) would on the first pattern that is empty or must be UTF-8
    /// and is not, but builds nothing.
    pub fn check(self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<(), Error> {
        let mut patterns = patterns.into_iter().enumerate();
        patterns
            .try_for_each(|(index, pattern)| self.text_to_fold(pattern.as_ref(), index).map(drop))
    }

    /// Checks a pattern, and returns it as text if case is ignored.
    fn text_to_fold(self, pattern: &[u8], index: usize) -> Result<Option<&str>, Error> {
        if pattern.is_empty() {
            return Err(Error::EmptyPattern { index });
        }
        let text = self.ignore_case.then(|| str::from_utf8(pattern));
        text.transpose().map_err(|_| Error::InvalidUtf8 { index })
    }
}

/// Whole words may reject any occurrence, so with them the automaton must report every one.
pub(super) fn links(kind: MatchKind, whole_words: bool) -> Links {
    if kind == MatchKind::All || whole_words { Links::Overlapping } else { Links::Leftmost }
}

/// A matcher in the making.
struct Draft {
    options: MatcherBuilder,
    cpu: Cpu,
    trie: Trie,
    dictionary: Dictionary,
    lengths: Vec<u32>,
    is_ascii: bool,
    folded: Vec<u8>,
}

impl Draft {
    fn new(options: MatcherBuilder) -> Result<Self, Error> {
        Ok(Self {
            options,
            cpu: options
                .instruction_set
                .map_or(Some(Cpu::best()), Cpu::new)
                .ok_or(Error::UnsupportedInstructionSet)?,
            trie: Trie::new()?,
            dictionary: Dictionary::default(),
            lengths: Vec::new(),
            is_ascii: true,
            folded: Vec::new(),
        })
    }

    fn add(&mut self, pattern: &[u8]) -> Result<(), Error> {
        let index = self.lengths.len();
        if index >= MAX_PATTERNS {
            return Err(Error::TooManyPatterns);
        }
        let pattern = match self.options.text_to_fold(pattern, index)? {
            Some(text) => {
                self.is_ascii &= text.is_ascii();
                fold::fold_pattern(text, &mut self.folded)?;
                &self.folded
            }
            None => pattern,
        };
        // A pattern that begins with an earlier one can never come first. Without such patterns,
        // the first of those that start together is the longest.
        let can_win = self.options.kind != MatchKind::LeftmostFirst
            || self.options.whole_words
            || !self.trie.has_prefix_of(pattern);
        if can_win {
            let end = self.trie.add(pattern, index, &mut ())?;
            if self.trie.pattern_at(end) == index {
                self.dictionary.push(pattern, index)?;
            }
        }
        self.lengths.try_reserve(1)?;
        self.lengths.push(pattern.len() as u32);
        Ok(())
    }

    fn finish(self) -> Result<Matcher, Error> {
        let MatcherBuilder { kind, ignore_case, whole_words, engine, .. } = self.options;
        let automaton = Automaton::with_links(&self.trie, links(kind, whole_words))?;
        drop(self.trie);
        let folding = if self.is_ascii { Folding::Ascii } else { Folding::Unicode };
        Ok(Matcher {
            most_outputs: automaton.most_outputs()?,
            searcher: Searcher::new(automaton, &self.dictionary, engine, self.cpu)?,
            lengths: memory::collect(self.lengths.into_iter())?,
            kind,
            folding: ignore_case.then_some(folding),
            whole_words,
            cpu: self.cpu,
        })
    }
}
