//! From options and patterns to a matcher.

use super::compiled::Matcher;
use super::options::Options;
use super::originals::Originals;
use super::replace::Replacer;
use super::settings::Settings;
use crate::Error;
use crate::cpu::{Cpu, InstructionSet};
use crate::dictionary::Dictionary;
use crate::dictionary::MatchKind;
use crate::engine::{Engine, Request, Searcher};
use crate::text::{CharSet, Linked, LinkedRewriting, Rewriter};

impl Matcher {
    /// A matcher for every occurrence of `patterns`. See [`MatcherBuilder::build`] for the errors.
    pub fn new(patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Self::builder().build(patterns)
    }

    /// The way to a matcher with options.
    pub fn builder() -> MatcherBuilder {
        MatcherBuilder::default()
    }
}

impl Options<'_> {
    /// A builder with these options.
    pub fn builder(&self) -> MatcherBuilder {
        let mut builder = MatcherBuilder::default();
        builder.options.scalars = Options { ignore_chars: "", joiners: "", ..*self };
        builder.options.linked = Linked::all();
        builder.ignore_chars(self.ignore_chars).joiners(self.joiners)
    }
}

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
///
/// # Loose matching
/// [`normalize`](Self::normalize), [`ignore_accents`](Self::ignore_accents),
/// [`ignore_chars`](Self::ignore_chars) and [`loose_spaces`](Self::loose_spaces) need patterns in
/// UTF-8. A match begins and ends on whole characters, and its offsets are those of the original
/// text. Dropped characters count inside it and never at its edges, the marks of its last letter
/// aside. A run of more than 4,096 bytes of dropped characters, marks and spaces ends any match.
///
/// ```
/// let matcher = pmatch::Matcher::builder()
///     .ignore_case(true)
///     .ignore_accents(true)
///     .loose_spaces(true)
///     .build(["cafe am fussweg"])?;
/// let text = "Das Café am\n  Fußweg.";
/// let found = matcher.find(text.as_bytes()).unwrap();
/// assert_eq!(&text[found.range()], "Café am\n  Fußweg");
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default)]
#[must_use]
pub struct MatcherBuilder {
    options: Settings,
    engine: Option<Engine>,
    instruction_set: Option<InstructionSet>,
}

impl MatcherBuilder {
    /// Which occurrences are matches. The default is all of them.
    pub fn kind(mut self, kind: MatchKind) -> Self {
        self.options.scalars.kind = kind;
        self
    }

    /// Compares by Unicode's simple case folding, except that a character outside ASCII never
    /// equals one in it. With [`normalize`](Self::normalize) folding is full, so `ß` equals `SS`.
    /// Patterns must be valid UTF-8; the text need not be.
    pub fn ignore_case(mut self, ignore_case: bool) -> Self {
        self.options.scalars.ignore_case = ignore_case;
        self.options.linked.add_rewriting();
        self
    }

    /// Compares by Unicode's compatibility equivalence (NFKD), and drops default-ignorable
    /// characters. A character then includes the marks that follow it, so `cafe` is not found in
    /// either spelling of `café`.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.options.scalars.normalize = normalize;
        self.options.linked.add_rewriting();
        self
    }

    /// Normalises, then drops U+0300 to U+036F and the points of Hebrew and Arabic, and reads `ı` as
    /// `i`. Indic and Thai vowel signs and the voicing marks of kana stay.
    pub fn ignore_accents(mut self, ignore_accents: bool) -> Self {
        self.options.scalars.ignore_accents = ignore_accents;
        self.options.linked.add_rewriting();
        self
    }

    /// Drops these characters, and those that equal them under the other options, from patterns and
    /// text. See [`Error::SetTooLarge`] and [`Error::ComposedCharInSet`] for the limits.
    pub fn ignore_chars(mut self, chars: &str) -> Self {
        self.options.ignore_chars = CharSet::new(chars);
        self.options.linked.add_rewriting();
        self
    }

    /// Makes any run of Unicode white space equal any other, and trims the patterns.
    pub fn loose_spaces(mut self, loose_spaces: bool) -> Self {
        self.options.scalars.loose_spaces = loose_spaces;
        self.options.linked.add_rewriting();
        self
    }

    /// Passes over occurrences that have a word character just before or after them in the original
    /// text: `_`, one of Unicode's categories L and Nd, or a mark (Mn, Mc) on one of those. This
    /// comes before the leftmost choice.
    pub fn whole_words(mut self, whole_words: bool) -> Self {
        self.options.scalars.whole_words = whole_words;
        self.options.linked.add_words();
        self
    }

    /// With whole words: each of these characters joins two words where it stands between two word
    /// characters. With `.-`, `b.test` is not found in `old-b.test`, and is found before a full
    /// stop. See [`Error::SetTooLarge`] for the limit.
    pub fn joiners(mut self, chars: &str) -> Self {
        self.options.joiners = CharSet::new(chars);
        self
    }

    /// With whole words: Han, kana, Thai, Lao, Khmer and Myanmar have a word edge on both sides of
    /// every character with its marks.
    pub fn unspaced(mut self, unspaced: bool) -> Self {
        self.options.scalars.unspaced = unspaced;
        self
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
    /// A pattern is empty, is rewritten to nothing, or must be UTF-8 and is not; the dictionary or a
    /// set is past a limit; the processor lacks a forced instruction set; or memory runs out.
    pub fn build(self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Matcher, Error> {
        let patterns = |rewriting: Option<&mut LinkedRewriting>| {
            // Not for saved patterns: a file that an earlier release wrote must still open.
            rewriting.as_deref().map_or(Ok(()), LinkedRewriting::check_ignored)?;
            read(patterns, rewriting)
        };
        self.compile(patterns, Searcher::new)
    }

    /// [`build`](Self::build) for saved patterns, and the cache that was saved with them.
    pub(crate) fn load(self, given: Dictionary, cache: &[u8]) -> Result<Matcher, Error> {
        let patterns = |rewriting: Option<&mut LinkedRewriting>| match rewriting {
            Some(_) => read(given.patterns(), rewriting),
            None => Ok((given, Originals::default())),
        };
        self.compile(patterns, |dictionary, request| Searcher::load(dictionary, request, cache))
    }

    fn compile(
        self,
        patterns: impl FnOnce(Option<&mut LinkedRewriting>) -> Result<(Dictionary, Originals), Error>,
        searcher: impl FnOnce(Dictionary, Request) -> Result<Searcher, Error>,
    ) -> Result<Matcher, Error> {
        let Self { options, engine, instruction_set } = self;
        let cpu = instruction_set
            .map_or(Some(Cpu::best()), Cpu::new)
            .ok_or(Error::UnsupportedInstructionSet)?;
        let mut rewriting = options.rewriting(cpu)?;
        let (dictionary, originals) = patterns(rewriting.as_mut())?;
        // In an unspaced script a word may end between two letters.
        let is_letter = options
            .words()
            .filter(|words| {
                options.keeps_word_edges() && (!words.unspaced || dictionary.bytes().is_ascii())
            })
            .map(|words| words.classes.is_letter);
        let request = Request { kind: options.engine_kind(), is_letter, forced: engine, cpu };
        let searcher = searcher(dictionary, request)?;
        let sets = [options.ignore_chars.to_string()?, options.joiners.to_string()?];
        Ok(Matcher { searcher, options, sets, rewriting, originals, cpu })
    }

    /// Compiles a [`Replacer`], with one replacement for all patterns or one for each. Its kind
    /// is leftmost longest unless leftmost first is set.
    pub fn build_replacer(
        self,
        patterns: impl IntoIterator<Item: AsRef<[u8]>>,
        replacements: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Replacer, Error> {
        Replacer::new(self.kind(self.options.kind.leftmost()).build(patterns)?, replacements)
    }

    /// Fails as [`build`](Self::build) would on the first pattern that it refuses, but builds
    /// nothing.
    pub fn check(self, patterns: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<(), Error> {
        let (rewriting, mut rewriter) = (self.options.rewriting(Cpu::best())?, Rewriter::default());
        rewriting.as_ref().map_or(Ok(()), LinkedRewriting::check_ignored)?;
        patterns.into_iter().enumerate().try_for_each(|(index, pattern)| {
            rewrite(&mut rewriter, rewriting.as_ref(), pattern.as_ref(), index).map(drop)
        })
    }
}

/// The patterns as the engines are to see them, and those that this changes as they were given.
fn read(
    patterns: impl IntoIterator<Item: AsRef<[u8]>>,
    rewriting: Option<&mut LinkedRewriting>,
) -> Result<(Dictionary, Originals), Error> {
    let (mut dictionary, mut originals) = (Dictionary::default(), Originals::default());
    let (mut rewriter, mut is_ascii) = (Rewriter::default(), true);
    for given in patterns {
        let (given, index) = (given.as_ref(), dictionary.len());
        let Some(rewriting) = &rewriting else {
            dictionary.push(given)?;
            continue;
        };
        let pattern = rewrite(&mut rewriter, Some(rewriting), given, index)?;
        dictionary.push(pattern)?;
        originals.note(index, given, pattern)?;
        is_ascii &= pattern.is_ascii();
    }
    if let Some(rewriting) = rewriting.filter(|_| is_ascii) {
        rewriting.narrow_to_ascii();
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
