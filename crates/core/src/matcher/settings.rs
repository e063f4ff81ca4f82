//! The options in the form that a builder and a search use, and what follows from them.

use std::ops::Deref;

use super::options::Options;
use crate::Error;
use crate::cpu::Cpu;
use crate::dictionary::MatchKind;
use crate::text::{
    CharSet, Linked, LinkedRewriting, Normalization, Rewrites, Spelling, WholeWords,
};

/// [`Options`] that own their sets, with no heap, so that the builder is `Copy`.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Settings {
    /// Its sets of characters are left empty. Two follow, and the builder holds those to equate.
    pub scalars: Options<'static>,
    pub ignore_chars: CharSet,
    pub joiners: CharSet,
    /// Whether an occurrence may be refused for what surrounds it. Exceptions set it, and then
    /// [`resolved`](Self::resolved) for the options.
    pub may_refuse: bool,
    /// The code that the options need.
    pub linked: Linked,
}

impl Deref for Settings {
    type Target = Options<'static>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.scalars
    }
}

impl Settings {
    /// With the options that `hosts` stands for, and what follows from them all.
    pub fn resolved(mut self) -> Self {
        if self.hosts {
            (self.scalars.ignore_case, self.scalars.whole_words) = (true, true);
            ".-".chars().for_each(|joiner| self.joiners.insert(joiner));
        }
        self.may_refuse |= self.whole_words | self.normalizes() | self.is_near();
        self
    }

    #[inline]
    pub fn words(&self) -> Option<WholeWords<'_>> {
        let classes = self.linked.classes.filter(|_| self.whole_words)?;
        Some(WholeWords {
            joiners: &self.joiners,
            unspaced: self.unspaced,
            hosts: self.hosts,
            classes,
        })
    }

    /// Whether characters are dropped, so that the rewritten text may hold a barrier: the byte that
    /// stands for a run of them that is too long, and that no match may span.
    pub fn has_barriers(&self) -> bool {
        self.drops_chars() || !self.ignore_chars.is_empty()
    }

    /// The kind that the engines are built for.
    pub fn engine_kind(&self) -> MatchKind {
        // If an occurrence may be refused, one that it would have replaced may be the match.
        if self.may_refuse || !self.kind.is_leftmost() { MatchKind::All } else { self.kind }
    }

    /// Whether the edges of the original's words can be told from the rewritten text. Dropping or
    /// respelling a character may hide one.
    pub fn keeps_word_edges(&self, equate: &str) -> bool {
        !self.normalizes() && self.ignore_chars.is_empty() && equate.is_empty()
    }

    /// What rewrites patterns and text, or `None` if no option does. Fails if a set is too large.
    pub fn rewriting(&self, equate: &str, cpu: Cpu) -> Result<Option<LinkedRewriting>, Error> {
        self.ignore_chars.check().and(self.joiners.check())?;
        let form = match (self.ignore_accents, self.normalize) {
            (true, _) => Normalization::Unaccented,
            (false, true) => Normalization::Normalized,
            (false, false) => Normalization::AsWritten,
        };
        let spelling = Spelling { form, ignore_case: self.ignore_case };
        let Options { loose_spaces, loose_punctuation, .. } = self.scalars;
        let ignore = &self.ignore_chars;
        self.linked
            .rewriting(Rewrites { spelling, loose_spaces, loose_punctuation, ignore, equate }, cpu)
    }
}
