//! How much of a text decides a match. Searches that cut a text into blocks or lines rely on this.

use anyhow::ensure;
use pmatch::Options;

use super::loaded::Dictionary;

const CHARACTER_BYTES: usize = 4;
/// More than the test of a word's edge reads: a joiner, and a letter with up to 32 marks.
const EDGE_BYTES: usize = 256;

/// Whether a match is its pattern, letter for letter, in one case or another. The options that
/// keep this true are named, so that a new one turns off the short cuts that rely on it.
#[inline]
pub fn is_literal(options: Options) -> bool {
    let mut literal = Options::default();
    (literal.kind, literal.ignore_case) = (options.kind, options.ignore_case);
    (literal.whole_words, literal.unspaced) = (options.whole_words, options.unspaced);
    literal.joiners = options.joiners;
    options == literal
}

impl Dictionary {
    /// The most bytes that an occurrence can have, unless it can hold runs of dropped characters.
    pub fn longest_match(&self) -> Option<usize> {
        let (options, longest) = (self.matcher.options(), self.profile.longest);
        if is_literal(options) {
            // Beyond ASCII, a character has two to four bytes, and so have its other cases.
            return Some(longest * if options.ignore_case { 2 } else { 1 });
        }
        (!options.drops_chars()).then_some((longest + usize::from(options.edits)) * CHARACTER_BYTES)
    }

    /// How many bytes on either side decide whether an occurrence counts, if `longest_match` is the
    /// most that one has.
    pub fn context_bytes(&self, longest_match: usize) -> usize {
        let longest_exception = self.matcher.exceptions().map(<[u8]>::len).max().unwrap_or(0);
        // A closer match of the same pattern drops one that it overlaps.
        let overlap = if self.matcher.options().is_near() { longest_match } else { 0 };
        EDGE_BYTES + overlap + longest_exception * CHARACTER_BYTES
    }

    pub fn has_exceptions(&self) -> bool {
        self.matcher.exceptions().len() > 0
    }

    /// Whether what matches in one line can depend on another.
    pub fn spans_lines(&self) -> bool {
        self.profile.has_line_feed
            || self.matcher.options().loose_spaces
            || self.a_set_holds('\n')
            || self.drops_across(b'\n')
    }

    /// Whether text on the far side of a `terminator` can drop an occurrence: by an exception, or
    /// by a closer match that takes the terminator for a typo.
    pub fn drops_across(&self, terminator: u8) -> bool {
        let options = self.matcher.options();
        let may_span = |exception: &[u8]| options.loose_spaces || exception.contains(&terminator);
        options.is_near() || self.matcher.exceptions().any(may_span)
    }

    /// Fails if a search by lines that end in `terminator` could not do what the sets ask.
    pub fn check_for_lines(&self, terminator: u8) -> anyhow::Result<()> {
        ensure!(
            !self.a_set_holds(terminator.into()),
            "each line is searched alone, so --ignore-chars and --joiners cannot hold the end of \
             a line; `pmatch search` without --lines finds matches across lines"
        );
        Ok(())
    }

    fn a_set_holds(&self, member: char) -> bool {
        let Options { ignore_chars, joiners, .. } = self.matcher.options();
        ignore_chars.contains(member) || joiners.contains(member)
    }
}
