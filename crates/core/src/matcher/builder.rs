//! The builder, and its method for each option.

use super::equate::EquateSets;
use super::options::Options;
use super::settings::Settings;
use crate::cpu::InstructionSet;
use crate::dictionary::MatchKind;
use crate::engine::Engine;
use crate::near::{Near, NewNear};
use crate::text::{CharSet, Linked};

impl Options<'_> {
    /// A builder with these options.
    pub fn builder(&self) -> MatcherBuilder {
        let mut builder = MatcherBuilder::default();
        builder.settings.scalars = Options { ignore_chars: "", joiners: "", equate: "", ..*self };
        builder.settings.linked = Linked::all();
        builder.new_near = Some(Near::new);
        builder.ignore_chars(self.ignore_chars).joiners(self.joiners).equate(self.equate)
    }
}

/// The options of a [`Matcher`](crate::Matcher). Each combines with every other, but for edits with mismatches.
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
    pub(super) settings: Settings,
    pub(super) equate: EquateSets,
    /// Only the methods for near matches set it, so that other programs do not link their code.
    pub(super) new_near: Option<NewNear>,
    pub(super) engine: Option<Engine>,
    pub(super) instruction_set: Option<InstructionSet>,
}

impl MatcherBuilder {
    /// Which occurrences are matches. The default is all of them.
    pub fn kind(mut self, kind: MatchKind) -> Self {
        self.settings.scalars.kind = kind;
        self
    }

    /// Compares by Unicode's simple case folding, except that a character outside ASCII never
    /// equals one in it. With [`normalize`](Self::normalize) folding is full, so `ß` equals `SS`.
    /// Patterns must be valid UTF-8; the text need not be.
    pub fn ignore_case(mut self, ignore_case: bool) -> Self {
        self.settings.scalars.ignore_case = ignore_case;
        self.settings.linked.add_rewriting();
        self
    }

    /// Compares by Unicode's compatibility equivalence (NFKD), and drops default-ignorable
    /// characters. A character then includes the marks that follow it, so `cafe` is not found in
    /// either spelling of `café`.
    pub fn normalize(mut self, normalize: bool) -> Self {
        self.settings.scalars.normalize = normalize;
        self.settings.linked.add_rewriting();
        self
    }

    /// Normalises, then drops U+0300 to U+036F and the points of Hebrew and Arabic, and reads `ı` as
    /// `i`. Indic and Thai vowel signs and the voicing marks of kana stay.
    pub fn ignore_accents(mut self, ignore_accents: bool) -> Self {
        self.settings.scalars.ignore_accents = ignore_accents;
        self.settings.linked.add_rewriting();
        self
    }

    /// Drops these characters, and those that equal them under the other options, from patterns and
    /// text. See [`Error::SetTooLarge`](crate::Error::SetTooLarge) and [`Error::ComposedCharInSet`](crate::Error::ComposedCharInSet) for the limits.
    pub fn ignore_chars(mut self, chars: &str) -> Self {
        self.settings.ignore_chars = CharSet::new(chars);
        self.settings.linked.add_rewriting();
        self
    }

    /// Makes any run of Unicode white space equal any other, and trims the patterns.
    pub fn loose_spaces(mut self, loose_spaces: bool) -> Self {
        self.settings.scalars.loose_spaces = loose_spaces;
        self.settings.linked.add_rewriting();
        self
    }

    /// Adds a set of characters that are equal to each other, and to all that the other options make
    /// equal to one of them. Line feeds part several sets, and sets that share a character are one.
    /// See [`Error::TooManyEquated`](crate::Error::TooManyEquated) and [`Error::CannotEquate`](crate::Error::CannotEquate) for the limits.
    ///
    /// ```
    /// let builder = pmatch::Matcher::builder().ignore_case(true).equate("a@4").equate("s$5");
    /// assert!(builder.build(["pass"])?.is_match("P@$5"));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn equate(mut self, chars: &str) -> Self {
        self.equate.add(chars);
        self.settings.linked.add_rewriting();
        self
    }

    /// Equates three sets: apostrophes and single quotes, double quotes, and hyphens and dashes.
    pub fn loose_punctuation(mut self, loose_punctuation: bool) -> Self {
        self.settings.scalars.loose_punctuation = loose_punctuation;
        self.settings.linked.add_rewriting();
        self
    }

    /// Passes over occurrences that have a word character just before or after them in the original
    /// text: `_`, one of Unicode's categories L and Nd, or a mark (Mn, Mc) on one of those. This
    /// comes before the leftmost choice.
    pub fn whole_words(mut self, whole_words: bool) -> Self {
        self.settings.scalars.whole_words = whole_words;
        self.settings.linked.add_words();
        self
    }

    /// With whole words: each of these characters joins two words where it stands between two word
    /// characters. With `.-`, `b.test` is not found in `old-b.test`, and is found before a full
    /// stop. See [`Error::SetTooLarge`](crate::Error::SetTooLarge) for the limit.
    pub fn joiners(mut self, chars: &str) -> Self {
        self.settings.joiners = CharSet::new(chars);
        self
    }

    /// With whole words: Han, kana, Thai, Lao, Khmer and Myanmar have a word edge on both sides of
    /// every character with its marks.
    pub fn unspaced(mut self, unspaced: bool) -> Self {
        self.settings.scalars.unspaced = unspaced;
        self
    }

    /// For patterns that are hosts, addresses, URLs or hashes. It ignores case and takes whole words
    /// with the joiners `.-`, but a full stop before a match joins only an IPv4 address.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::builder().hosts(true).build(["b.test", "10.0.0.1"])?;
    /// assert!(matcher.is_match("www.B.test"));
    /// assert!(!matcher.is_match("old-b.test b.test.net 9.10.0.0.1"));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn hosts(mut self, hosts: bool) -> Self {
        self.settings.scalars.hosts = hosts;
        self.settings.linked = Linked::all();
        self
    }

    /// Allows up to 3 typos in a match: a character that is added, left out or changed, or two
    /// neighbours that are swapped. A pattern is allowed one for each four characters after its
    /// first, so one of up to four characters stays exact. One typo gives one occurrence, and
    /// [`Matcher::distance`](crate::Matcher::distance) counts them.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::builder().edits(1).whole_words(true).build(["fever", "rash"])?;
    /// let text = "cash, a fevre";
    /// assert_eq!(matcher.find_iter(text).map(|m| &text[m.range()]).collect::<Vec<_>>(), ["fevre"]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn edits(mut self, edits: u8) -> Self {
        self.settings.scalars.edits = edits;
        self.new_near = Some(Near::new);
        self
    }

    /// Allows up to 3 characters of a match to differ from the pattern's, in place of
    /// [`edits`](Self::edits). Each pattern must have more than twice as many characters.
    pub fn mismatches(mut self, mismatches: u8) -> Self {
        self.settings.scalars.mismatches = mismatches;
        self.new_near = Some(Near::new);
        self
    }

    /// Forces an engine, for tests and benchmarks. A filter still hands over to a table where it
    /// meets too many candidates.
    pub fn engine(self, engine: Engine) -> Self {
        Self { engine: Some(engine), ..self }
    }

    /// Forces an instruction set, for tests and benchmarks.
    pub fn instruction_set(self, instruction_set: InstructionSet) -> Self {
        Self { instruction_set: Some(instruction_set), ..self }
    }
}
