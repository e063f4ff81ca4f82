//! A matcher with what its list says about each pattern: spelling, label, replacement and origin.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use pmatch::{Matcher, Options};

use crate::app::output::escape_controls;
use crate::app::status;
use crate::list::hints::{self, OptionHints};
use crate::list::patterns::{Origins, Profile, Strings};
use crate::list::repeats;

/// A matcher, and all else that a search needs of the list.
pub struct Dictionary {
    pub matcher: Matcher,
    pub profile: Profile,
    pub labels: Option<Strings>,
    /// Tabs in the labels part their columns, and are not part of the text.
    pub(super) labels_have_columns: bool,
    /// One for each pattern, or one for all.
    pub replacements: Option<Strings>,
    /// The patterns as they were written, if `--escapes` makes that differ.
    pub spellings: Option<Strings>,
    /// What a search by lines uses in place of `matcher`, once matches have been too many.
    pub sparse_matcher: OnceLock<Option<Matcher>>,
    pub(super) origins: Origins,
    /// From [`repeats::repeats`], once something needs them.
    pub(super) repeats: OnceLock<Vec<(usize, usize)>>,
    /// Warnings that are due if nothing matches.
    pub(super) no_match_warnings: Vec<String>,
}

/// A pattern's label.
#[derive(Clone, Copy)]
pub struct Label<'a> {
    pub text: &'a [u8],
    /// It is several cells, parted by tabs.
    pub has_columns: bool,
}

impl Dictionary {
    /// A pattern as the user wrote it. Only for [`Purpose::Matches`].
    pub fn spelling(&self, index: usize) -> &[u8] {
        self.spellings.as_ref().map_or_else(|| self.matcher.pattern(index), |it| it.get(index))
    }

    /// What the list has in the place of a pattern.
    #[inline]
    pub fn replacement(&self, index: usize) -> Option<&[u8]> {
        self.replacements.as_ref().map(|given| given.get(index.min(given.len() - 1)))
    }

    #[inline]
    pub fn label(&self, index: usize) -> Option<Label<'_>> {
        let has_columns = self.labels_have_columns;
        self.labels.as_ref().map(|labels| Label { text: labels.get(index), has_columns })
    }

    /// For each pattern that equals an earlier one, the index of the first such and its own.
    pub fn repeats(&self) -> &[(usize, usize)] {
        self.repeats.get_or_init(|| repeats::repeats(&self.matcher))
    }

    /// The labels of each pattern that has several, because equal patterns bring their own.
    pub fn multiple_labels(&self) -> BTreeMap<usize, Vec<&[u8]>> {
        let Some(labels) = &self.labels else { return BTreeMap::new() };
        let with_labels = |(first, others): (usize, Vec<usize>)| {
            (first, [first].into_iter().chain(others).map(|index| labels.get(index)).collect())
        };
        repeats::conflicts(self.repeats(), labels).into_iter().map(with_labels).collect()
    }

    /// For output that has room for only one label of a pattern.
    pub fn warn_of_lost_labels(&self) {
        self.warn_of_conflicts("labels", self.labels.as_ref(), "; --json has them all");
    }

    /// Warns once if equal patterns differ in their `values`.
    pub(super) fn warn_of_conflicts(&self, noun: &str, values: Option<&Strings>, advice: &str) {
        let Some(values) = values else { return };
        let conflicts = repeats::conflicts(self.repeats(), values);
        let Some((&first, others)) = conflicts.first_key_value() else { return };
        let shown = |index| {
            let place = self.origins.place(index).map(|place| format!(" ({place})"));
            format!("\"{}\"{}", escape_controls(values.get(index)), place.unwrap_or_default())
        };
        status::warn(format_args!(
            "{} {} different {noun}, of which the first is used: \"{}\" has {} and {}{advice}",
            conflicts.len(),
            if conflicts.len() == 1 { "pattern has" } else { "patterns have" },
            escape_controls(self.spelling(first)),
            shown(first),
            shown(others[0]),
        ));
    }

    /// Warns of an option that the patterns seem to need, and returns what can tell the same of
    /// a text.
    pub fn option_hints(&self, by_lines: bool) -> OptionHints<'_> {
        self.warn_of_unspaced_words();
        OptionHints::new(&self.matcher, self.profile, by_lines)
    }

    pub fn warn_of_unspaced_words(&self) {
        let Options { whole_words, unspaced, .. } = self.matcher.options();
        if self.profile.expectation.utf8 && whole_words && !unspaced {
            hints::warn_of_unspaced_words(&self.matcher);
        }
    }

    /// Says what in the list may be the reason that nothing matched.
    pub fn warn_of_no_match(&self) {
        self.no_match_warnings.iter().for_each(status::warn);
    }
}
