//! From options and patterns to a matcher.

use super::builder::MatcherBuilder;
use super::compiled::Matcher;
use super::originals::Originals;
use super::replace::Replacer;
use crate::cpu::Cpu;
use crate::dictionary::{Dictionary, MatchKind};
use crate::engine::{Request, Searcher};
use crate::near::{Coding, Criteria, Metric};
use crate::text::{LinkedRewriting, Rewriter};
use crate::{Error, memory};

impl Matcher {
    /// A matcher for every occurrence of `patterns`. See [`MatcherBuilder::build`] for the errors.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::builder().build(patterns)
    }

    /// A builder, for a matcher with options.
    pub fn builder() -> MatcherBuilder {
        MatcherBuilder::default()
    }
}

impl MatcherBuilder {
    /// Compiles `patterns`, in time and memory linear in their total length. With none, the
    /// matcher finds nothing.
    ///
    /// # Errors
    /// A pattern is empty, is rewritten to nothing, or must be UTF-8 and is not; the dictionary or a
    /// set is past a limit; the processor lacks a forced instruction set; or memory runs out.
    pub fn build(self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Matcher, Error> {
        let patterns = |rewriting: Option<&LinkedRewriting>| {
            // Only `build` checks this, and `load` does not: a file that an earlier release wrote
            // must still open.
            rewriting.map_or(Ok(()), LinkedRewriting::check_ignored)?;
            read(patterns, rewriting)
        };
        self.compile(patterns, Searcher::new)
    }

    /// [`build`](Self::build), for a matcher that drops each occurrence that lies wholly inside an
    /// occurrence of an exception, before its kind chooses. Exceptions are compared under the same
    /// options but always exactly, take no index, and are never reported.
    ///
    /// ```
    /// let filter = pmatch::Matcher::builder().build_except(["crap"], ["scrap"])?;
    /// assert!(filter.is_match("crappy") && !filter.is_match("scrapped"));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn build_except(
        self,
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        exceptions: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Matcher, Error> {
        self.with_exceptions(exceptions, |builder| builder.build(patterns))
    }

    /// Gives the matcher that `build` makes these exceptions.
    pub(crate) fn with_exceptions(
        mut self,
        exceptions: impl IntoIterator<Item: AsRef<[u8]>>,
        build: impl FnOnce(Self) -> Result<Matcher, Error>,
    ) -> Result<Matcher, Error> {
        let mut exceptions = exceptions.into_iter().peekable();
        if exceptions.peek().is_none() {
            return build(self);
        }
        let mut exact = self.kind(MatchKind::All);
        (exact.settings.scalars.edits, exact.settings.scalars.mismatches) = (0, 0);
        let exceptions = exact.build(exceptions).map_err(Error::of_exception)?;
        self.settings.may_refuse = true;
        let mut matcher = build(self)?;
        matcher.exceptions = Some(memory::Boxed::new(exceptions)?);
        Ok(matcher)
    }

    /// [`build`](Self::build) for saved patterns, and the cache that was saved with them.
    pub(crate) fn load(self, given: Dictionary, cache: &[u8]) -> Result<Matcher, Error> {
        let patterns = |rewriting: Option<&LinkedRewriting>| match rewriting {
            Some(_) => read(given.patterns(), rewriting),
            None => Ok((given, Originals::default())),
        };
        self.compile(patterns, |dictionary, request| Searcher::load(dictionary, request, cache))
    }

    fn compile(
        self,
        patterns: impl FnOnce(Option<&LinkedRewriting>) -> Result<(Dictionary, Originals), Error>,
        searcher: impl FnOnce(Dictionary, Request) -> Result<Searcher, Error>,
    ) -> Result<Matcher, Error> {
        let (settings, equate) = (self.settings.resolved(), self.equate.get()?);
        let cpu = self
            .instruction_set
            .map_or(Some(Cpu::best()), Cpu::new)
            .ok_or(Error::UnsupportedInstructionSet)?;
        let mut rewriting = settings.rewriting(equate, cpu)?;
        let metric = Metric::new(settings.edits, settings.mismatches)?;
        let (mut dictionary, originals) = patterns(rewriting.as_ref())?;
        // A near match can hold other characters than its pattern's, and must not hold a barrier.
        let is_ascii = || dictionary.bytes().is_ascii();
        if let Some(rewriting) = &mut rewriting
            && !(settings.is_near() && settings.has_barriers())
            && is_ascii()
        {
            rewriting.narrow_to_ascii();
        }
        // In an unspaced script a word may end between two letters.
        let is_letter = (settings.words().filter(|_| settings.keeps_word_edges(equate)))
            .filter(|words| !words.unspaced || !settings.is_near() && is_ascii())
            .map(|words| words.classes.is_letter);
        let mut request =
            Request { kind: settings.engine_kind(), is_letter, forced: self.engine, cpu };
        let mut near = None;
        if let Some((metric, new_near)) = metric.zip(self.new_near) {
            dictionary
                .patterns()
                .enumerate()
                .try_for_each(|(index, each)| metric.check(each, index))?;
            let criteria = Criteria {
                metric,
                coding: Coding { is_letter, cpu },
                loose_spaces: settings.loose_spaces,
                has_barriers: settings.has_barriers(),
            };
            let (made, pieces) = new_near(dictionary, criteria)?;
            (near, dictionary, request.is_letter) = (Some(memory::Boxed::new(made)?), pieces, None);
        }
        let searcher = searcher(dictionary, request)?;
        let mut sets =
            [settings.ignore_chars.to_string()?, settings.joiners.to_string()?, String::new()];
        sets[2].try_reserve_exact(equate.len())?;
        sets[2].push_str(equate);
        Ok(Matcher { searcher, settings, sets, rewriting, originals, exceptions: None, near, cpu })
    }

    /// Compiles a [`Replacer`], with one replacement for all patterns or one for each. Its kind
    /// is leftmost longest unless leftmost first or cover is set.
    pub fn build_replacer(
        self,
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        replacements: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Replacer, Error> {
        Replacer::new(self.kind(self.settings.kind.disjoint()).build(patterns)?, replacements)
    }

    /// Fails as [`build`](Self::build) would on the first pattern that it refuses, but builds
    /// nothing.
    pub fn check(self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<(), Error> {
        let rewriting = self.settings.resolved().rewriting(self.equate.get()?, Cpu::best())?;
        let metric = Metric::new(self.settings.edits, self.settings.mismatches)?;
        let mut rewriter = Rewriter::default();
        rewriting.as_ref().map_or(Ok(()), LinkedRewriting::check_ignored)?;
        patterns.into_iter().enumerate().try_for_each(|(index, pattern)| {
            let rewritten = rewrite(&mut rewriter, rewriting.as_ref(), pattern.as_ref(), index)?;
            metric.map_or(Ok(()), |metric| metric.check(rewritten, index))
        })
    }
}

/// Rewrites the patterns for the engines. Also returns the originals of those that changed.
fn read(
    patterns: impl IntoIterator<Item: AsRef<[u8]>>,
    rewriting: Option<&LinkedRewriting>,
) -> Result<(Dictionary, Originals), Error> {
    let (mut dictionary, mut originals) = (Dictionary::default(), Originals::default());
    let mut rewriter = Rewriter::default();
    for given in patterns {
        let (given, index) = (given.as_ref(), dictionary.len());
        let Some(rewriting) = rewriting else {
            dictionary.push(given)?;
            continue;
        };
        let pattern = rewrite(&mut rewriter, Some(rewriting), given, index)?;
        dictionary.push(pattern)?;
        originals.note(index, given, pattern)?;
    }
    Ok((dictionary, originals))
}

/// Checks a pattern, and returns it as the engines are to see it.
#[inline]
fn rewrite<'a>(
    rewriter: &'a mut Rewriter,
    rewriting: Option<&LinkedRewriting>,
    pattern: &'a [u8],
    index: usize,
) -> Result<&'a [u8], Error> {
    if pattern.is_empty() {
        return Err(Error::EmptyPattern { index });
    }
    let Some(rewriting) = rewriting else { return Ok(pattern) };
    let pattern = str::from_utf8(pattern).map_err(|_| Error::InvalidUtf8 { index })?;
    match rewriter.pattern(rewriting, pattern)? {
        [] => Err(Error::IgnoredPattern { index }),
        rewritten => Ok(rewritten),
    }
}
