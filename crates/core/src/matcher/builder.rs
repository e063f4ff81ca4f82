//! From options and patterns to a matcher.

use super::fold::{self, Folding};
use super::{MatchKind, Matcher, Replacer};
use crate::Error;
use crate::cpu::{Cpu, InstructionSet};
use crate::dictionary::Dictionary;
use crate::engine::{Engine, Searcher, Selection};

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
        let Self { kind, ignore_case, whole_words, engine, instruction_set } = self;
        let cpu = instruction_set
            .map_or(Some(Cpu::best()), Cpu::new)
            .ok_or(Error::UnsupportedInstructionSet)?;
        let (mut dictionary, mut folded, mut is_ascii) = (Dictionary::default(), Vec::new(), true);
        for pattern in patterns {
            match self.text_to_fold(pattern.as_ref(), dictionary.len())? {
                Some(text) => {
                    is_ascii &= text.is_ascii();
                    fold::fold_pattern(text, &mut folded)?;
                    dictionary.push(&folded)?;
                }
                None => dictionary.push(pattern.as_ref())?,
            }
        }
        let selection = match kind {
            // Whole words may reject any occurrence, so the engine must report every one.
            _ if whole_words => Selection::All,
            MatchKind::All => Selection::All,
            MatchKind::LeftmostLongest => Selection::LeftmostLongest,
            MatchKind::LeftmostFirst => Selection::LeftmostFirst,
        };
        let folding = if is_ascii { Folding::Ascii } else { Folding::Unicode };
        Ok(Matcher {
            searcher: Searcher::new(dictionary, selection, engine, cpu)?,
            kind,
            folding: ignore_case.then_some(folding),
            whole_words,
            cpu,
        })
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
