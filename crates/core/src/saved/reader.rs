//! From a saved dictionary to a matcher.

use std::fmt;

use super::container::{Section, Sections};
use super::error::Error;
use super::options;
use super::strings::Strings;
use crate::{MatchKind, Matcher, MatcherBuilder, Options, Replacer};

/// A saved dictionary that has been checked. The [module](super) has an example.
#[derive(Clone)]
pub struct Reader<'a> {
    sections: Sections<'a>,
    options: Options<'a>,
    patterns: Strings<'a>,
    exceptions: Option<Strings<'a>>,
    labels: Option<Strings<'a>>,
    replacements: Option<Strings<'a>>,
    pub(crate) spellings: Option<Strings<'a>>,
}

impl<'a> Reader<'a> {
    /// Checks `bytes`, which may be anything, and compiles nothing yet.
    pub fn new(bytes: &'a [u8]) -> Result<Self, Error> {
        let sections = Sections::read(bytes)?;
        let options = options::read(&sections)?;
        let strings = |section| sections.get(section).map(Strings::read).transpose();
        let patterns = strings(Section::Patterns)?.ok_or(Error::Damaged("it has no patterns"))?;
        let (labels, replacements) = (strings(Section::Labels)?, strings(Section::Replacements)?);
        let (spellings, exceptions) = (strings(Section::Spellings)?, strings(Section::Exceptions)?);
        if labels.iter().chain(&spellings).any(|each| each.len() != patterns.len()) {
            return Err(Error::Damaged("it has not one label for each pattern"));
        }
        if replacements.as_ref().is_some_and(|given| ![1, patterns.len()].contains(&given.len())) {
            return Err(Error::Damaged("it has the wrong number of replacements"));
        }
        Ok(Self { sections, options, patterns, exceptions, labels, replacements, spellings })
    }

    /// The matcher that was saved.
    pub fn matcher(&self) -> Result<Matcher, Error> {
        self.matcher_of_kind(self.options.kind)
    }

    /// The same, with another kind of match.
    pub fn matcher_of_kind(&self, kind: MatchKind) -> Result<Matcher, Error> {
        let cache = self.sections.get(Section::Cache).unwrap_or_default();
        let load = |builder: MatcherBuilder| builder.load(self.patterns.to_dictionary()?, cache);
        let exceptions = self.exceptions().into_iter().flatten();
        Ok(self.options.builder().kind(kind).with_exceptions(exceptions, load)?)
    }

    /// A replacer with the saved replacements. Its kind is as for
    /// [`build_replacer`](crate::MatcherBuilder::build_replacer).
    pub fn replacer(&self) -> Result<Replacer, Error> {
        let replacements = self.replacements().ok_or(Error::NoReplacements)?;
        Ok(Replacer::new(self.matcher_of_kind(self.options.kind.disjoint())?, replacements)?)
    }

    /// The options that the matcher was built with.
    pub fn options(&self) -> Options<'a> {
        self.options
    }

    /// The patterns as they were given.
    pub fn patterns(&self) -> Strings<'a> {
        self.patterns.clone()
    }

    /// The exceptions as they were given, if there are any.
    pub fn exceptions(&self) -> Option<Strings<'a>> {
        self.exceptions.clone()
    }

    /// One label for each pattern, if there are labels.
    pub fn labels(&self) -> Option<Strings<'a>> {
        self.labels.clone()
    }

    /// One replacement for all patterns or one for each, if there are replacements.
    pub fn replacements(&self) -> Option<Strings<'a>> {
        self.replacements.clone()
    }

    /// The Python package's own section.
    pub(crate) fn python(&self) -> &'a [u8] {
        self.sections.get(Section::Python).unwrap_or_default()
    }
}

impl fmt::Debug for Reader<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Reader")
            .field("options", &self.options)
            .field("patterns", &self.patterns.len())
            .finish_non_exhaustive()
    }
}

impl Matcher {
    /// Loads a [saved dictionary](crate::saved). The bytes may be anything, and are not kept.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Reader::new(bytes)?.matcher()
    }
}

impl Replacer {
    /// Loads a [saved dictionary](crate::saved) that has replacements.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self, Error> {
        Reader::new(bytes)?.replacer()
    }
}
