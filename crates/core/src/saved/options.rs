//! The options in a saved dictionary. The numbers here are part of the format, and never change.

use super::container::{Draft, Section, Sections, put};
use super::error::Error;
use crate::{MatchKind, Matcher, MatcherBuilder};

const LEFTMOST_LONGEST: u32 = 1;
const LEFTMOST_FIRST: u32 = 1 << 1;
const IGNORE_CASE: u32 = 1 << 2;
const WHOLE_WORDS: u32 = 1 << 3;
const NORMALIZE: u32 = 1 << 4;
const IGNORE_ACCENTS: u32 = 1 << 5;
const LOOSE_SPACES: u32 = 1 << 6;
const UNSPACED: u32 = 1 << 7;
const KNOWN: u32 = (1 << 8) - 1;

/// The options of a saved dictionary. [`MatcherBuilder`] explains each, at the method of its name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub struct Options<'a> {
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub whole_words: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub loose_spaces: bool,
    pub unspaced: bool,
    pub ignore_chars: &'a str,
    pub joiners: &'a str,
}

impl<'a> Options<'a> {
    /// A builder with these options.
    pub fn builder(&self) -> MatcherBuilder {
        Matcher::builder()
            .kind(self.kind)
            .ignore_case(self.ignore_case)
            .whole_words(self.whole_words)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .loose_spaces(self.loose_spaces)
            .unspaced(self.unspaced)
            .ignore_chars(self.ignore_chars)
            .joiners(self.joiners)
    }

    pub(super) fn read(sections: &Sections<'a>) -> Result<Self, Error> {
        let flags = sections.get(Section::Options).and_then(|body| body.try_into().ok());
        let flags = u32::from_le_bytes(flags.ok_or(Error::Damaged("it has no options"))?);
        let has = |flag| flags & flag != 0;
        if has(!KNOWN) {
            return Err(Error::TooNew("one of its options"));
        }
        let set = |section| {
            str::from_utf8(sections.get(section).unwrap_or_default())
                .map_err(|_| Error::Damaged("a set of characters is not UTF-8"))
        };
        Ok(Self {
            kind: match (has(LEFTMOST_LONGEST), has(LEFTMOST_FIRST)) {
                (false, false) => MatchKind::All,
                (true, false) => MatchKind::LeftmostLongest,
                (false, true) => MatchKind::LeftmostFirst,
                (true, true) => return Err(Error::Damaged("it has two kinds of match")),
            },
            ignore_case: has(IGNORE_CASE),
            whole_words: has(WHOLE_WORDS),
            normalize: has(NORMALIZE),
            ignore_accents: has(IGNORE_ACCENTS),
            loose_spaces: has(LOOSE_SPACES),
            unspaced: has(UNSPACED),
            ignore_chars: set(Section::IgnoredChars)?,
            joiners: set(Section::Joiners)?,
        })
    }
}

pub(super) fn write(matcher: &Matcher, draft: &mut Draft) -> Result<(), Error> {
    // Every field is named, so that a new option does not compile until it is saved.
    let crate::matcher::Options {
        kind,
        ignore_case,
        normalize,
        ignore_accents,
        loose_spaces,
        whole_words,
        unspaced,
        ignore_chars,
        joiners,
        linked: _,
    } = *matcher.options();
    let kind = match kind {
        MatchKind::All => 0,
        MatchKind::LeftmostLongest => LEFTMOST_LONGEST,
        MatchKind::LeftmostFirst => LEFTMOST_FIRST,
    };
    let switches = [
        (ignore_case, IGNORE_CASE),
        (whole_words, WHOLE_WORDS),
        (normalize, NORMALIZE),
        (ignore_accents, IGNORE_ACCENTS),
        (loose_spaces, LOOSE_SPACES),
        (unspaced, UNSPACED),
    ];
    let flags = switches.iter().filter(|(is_on, _)| *is_on).fold(kind, |all, (_, flag)| all | flag);
    draft.section(Section::Options, |out| put(out, &flags.to_le_bytes()))?;
    for (section, set) in [(Section::IgnoredChars, ignore_chars), (Section::Joiners, joiners)] {
        draft.section(section, |out| {
            set.chars().try_for_each(|char| put(out, char.encode_utf8(&mut [0; 4]).as_bytes()))
        })?;
    }
    Ok(())
}
