//! From a matcher to a saved dictionary.

use std::path::Path;
use std::{fmt, io};

use super::container::{Draft, Section, put};
use super::error::Error;
use super::{atomic, options, strings};
use crate::{Matcher, Replacer};

/// Saves a matcher's patterns and options, any labels and replacements, and a cache of its table
/// if that is slow to build. The [module](super) has an example.
#[derive(Clone)]
#[must_use]
pub struct Writer<'a> {
    matcher: &'a Matcher,
    /// The bodies of these sections, which are empty if they are absent.
    labels: Vec<u8>,
    replacements: Vec<u8>,
    spellings: Vec<u8>,
    python: &'a [u8],
}

impl<'a> Writer<'a> {
    /// A writer of `matcher` alone.
    pub fn new(matcher: &'a Matcher) -> Self {
        let [labels, replacements, spellings] = Default::default();
        Self { matcher, labels, replacements, spellings, python: &[] }
    }

    /// Gives each pattern a label.
    pub fn labels(self, labels: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self, Error> {
        Ok(Self { labels: self.one_for_each(labels)?, ..self })
    }

    /// Gives one replacement for all patterns, or one for each.
    pub fn replacements(
        mut self,
        replacements: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        self.replacements.clear();
        let replacements = strings::write(replacements, &mut self.replacements)?;
        let patterns = self.matcher.pattern_count();
        if replacements != 1 && replacements != patterns {
            return Err(crate::Error::ReplacementCount { patterns, replacements }.into());
        }
        Ok(self)
    }

    /// The command's own section: the patterns as they were typed.
    pub(crate) fn spellings(
        self,
        spellings: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        Ok(Self { spellings: self.one_for_each(spellings)?, ..self })
    }

    /// The Python package's own section.
    pub(crate) fn python(self, python: &'a [u8]) -> Self {
        Self { python, ..self }
    }

    /// The saved dictionary.
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let (matcher, mut draft) = (self.matcher, Draft::new()?);
        options::write(matcher.options(), &mut draft)?;
        let patterns = (0..matcher.pattern_count()).map(|index| matcher.pattern(index));
        draft.section(Section::Patterns, |out| strings::write(patterns, out).map(drop))?;
        if matcher.exceptions().len() > 0 {
            let write = |out: &mut _| strings::write(matcher.exceptions(), out).map(drop);
            draft.section(Section::Exceptions, write)?;
        }
        draft.section(Section::Labels, |out| put(out, &self.labels))?;
        draft.section(Section::Replacements, |out| put(out, &self.replacements))?;
        draft.section(Section::Spellings, |out| put(out, &self.spellings))?;
        draft.section(Section::Python, |out| put(out, self.python))?;
        draft.section(Section::Cache, |out| Ok(matcher.write_cache(out)?))?;
        Ok(draft.finish())
    }

    /// Writes a file atomically: it appears whole, or what was there stays. A file that is replaced
    /// keeps its permissions and, where the caller may set them, its owner and group. A symbolic
    /// link to it stays a link.
    pub fn write_file(&self, path: impl AsRef<Path>) -> io::Result<()> {
        atomic::write(path.as_ref(), &self.to_bytes()?)
    }

    fn one_for_each(&self, given: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Vec<u8>, Error> {
        let (mut body, patterns) = (Vec::new(), self.matcher.pattern_count());
        let labels = strings::write(given, &mut body)?;
        if labels == patterns { Ok(body) } else { Err(Error::LabelCount { patterns, labels }) }
    }
}

impl fmt::Debug for Writer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Writer").field("matcher", self.matcher).finish_non_exhaustive()
    }
}

impl Matcher {
    /// The matcher as a [saved dictionary](crate::saved).
    ///
    /// ```
    /// use pmatch::Matcher;
    ///
    /// let bytes = Matcher::new(["cat", "dog"])?.to_bytes()?;
    /// assert!(Matcher::from_bytes(&bytes)?.is_match(b"hot dog"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        Writer::new(self).to_bytes()
    }
}

impl Replacer {
    /// The replacer as a [saved dictionary](crate::saved).
    pub fn to_bytes(&self) -> Result<Vec<u8>, Error> {
        let (matcher, replacements) = self.parts();
        Writer::new(matcher).replacements(replacements)?.to_bytes()
    }
}
