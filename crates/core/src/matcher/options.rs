//! The options as a plain value, and what follows from them.

use crate::Error;
use crate::cpu::Cpu;
use crate::dictionary::MatchKind;
use crate::text::{CharSet, Form, Linked, LinkedRewriting, Spelling, Words};

/// Each field is explained at the builder's method of that name.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Options {
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub loose_spaces: bool,
    pub whole_words: bool,
    pub unspaced: bool,
    pub ignore_chars: CharSet,
    pub joiners: CharSet,
    /// No option, but the code that those which are on need.
    pub linked: Linked,
}

impl Options {
    /// Whether an occurrence may be refused for where it starts or ends.
    #[inline]
    pub(super) fn tests_edges(&self) -> bool {
        self.whole_words | self.normalize | self.ignore_accents
    }

    #[inline]
    pub(super) fn words(&self) -> Option<Words<'_>> {
        let classes = self.linked.classes.filter(|_| self.whole_words)?;
        Some(Words { joiners: &self.joiners, unspaced: self.unspaced, classes })
    }

    /// The kind that the engines are built for.
    pub(super) fn engine_kind(&self) -> MatchKind {
        // If an occurrence may be refused, one that it would have replaced may be the match.
        if self.tests_edges() { MatchKind::All } else { self.kind }
    }

    /// Whether the edges of the original's words can be told from the rewritten text. Dropping or
    /// respelling a character may hide one.
    pub(super) fn keeps_word_edges(&self) -> bool {
        !(self.normalize || self.ignore_accents) && self.ignore_chars.is_empty()
    }

    /// Also checks the sets.
    pub(super) fn rewriting(&self, cpu: Cpu) -> Result<Option<LinkedRewriting>, Error> {
        self.ignore_chars.check().and(self.joiners.check())?;
        let form = match (self.ignore_accents, self.normalize) {
            (true, _) => Form::Unaccented,
            (false, true) => Form::Normalized,
            (false, false) => Form::AsWritten,
        };
        let spelling = Spelling { form, ignore_case: self.ignore_case };
        self.linked.rewriting(spelling, self.loose_spaces, &self.ignore_chars, cpu)
    }
}
