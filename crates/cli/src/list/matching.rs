//! The flags that decide what equals a pattern, for every subcommand that builds a matcher.

use std::collections::BTreeSet;

use anyhow::{Context, anyhow, ensure};
use pmatch::saved::Options;
use pmatch::{Matcher, MatcherBuilder};

use crate::app::status;
use crate::list::patterns::unescape;

/// In a set, these are more likely escapes than a backslash and a letter.
const ESCAPES: [&str; 4] = [r"\n", r"\r", r"\t", r"\x"];

/// The options that decide which stretches of a text equal a pattern.
#[derive(clap::Args, Clone)]
// A compiled dictionary may have whole words too.
#[command(group(clap::ArgGroup::new("word_edges").multiple(true)))]
pub struct Matching {
    /// Ignore letter case, by Unicode's simple case folding
    #[arg(short, long)]
    pub ignore_case: bool,

    /// Equate Unicode's spellings of one text, such as composed and decomposed letters
    ///
    /// Ligatures, full-width letters and no-break spaces equal their plain forms, and soft hyphens
    /// and other invisible characters are dropped. With -i, a sharp s equals SS.
    #[arg(long)]
    pub normalize: bool,

    /// Normalize, and drop accents and the vowel points of Hebrew and Arabic
    #[arg(long)]
    pub ignore_accents: bool,

    /// Drop these characters from patterns and text; --escapes applies to them
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    #[arg(default_value = "", hide_default_value = true)]
    pub ignore_chars: String,

    /// Let any run of white space equal any other, and trim the patterns
    #[arg(long)]
    pub loose_spaces: bool,

    /// Match only where no letter, digit or underscore is next to the pattern
    #[arg(short, long, group = "word_edges")]
    pub whole_words: bool,

    /// With -w: these characters join the words on either side, as . and - do in a host name
    #[arg(long, value_name = "SET", allow_hyphen_values = true, requires = "word_edges")]
    #[arg(default_value = "", hide_default_value = true)]
    pub joiners: String,

    /// With -w: Chinese, Japanese, Thai, Lao, Khmer and Myanmar have word edges at each character
    #[arg(long, requires = "word_edges")]
    pub unspaced: bool,
}

impl Matching {
    pub fn builder(&self) -> MatcherBuilder {
        Matcher::builder()
            .ignore_case(self.ignore_case)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .ignore_chars(&self.ignore_chars)
            .loose_spaces(self.loose_spaces)
            .whole_words(self.whole_words)
            .joiners(&self.joiners)
            .unspaced(self.unspaced)
    }

    /// The options with the escapes of their sets undone, or with a warning if some seem meant.
    pub fn read_sets(&self, escapes: bool) -> anyhow::Result<Self> {
        let mut read = self.clone();
        for (flag, set) in
            [("--ignore-chars", &mut read.ignore_chars), ("--joiners", &mut read.joiners)]
        {
            if escapes {
                let bytes = unescape(set.as_bytes()).context(flag)?;
                *set = String::from_utf8(bytes)
                    .map_err(|_| anyhow!("{flag} takes characters, and its bytes are not UTF-8"))?;
            } else if let Some(escape) = ESCAPES.iter().find(|escape| set.contains(**escape)) {
                status::warn(format_args!(
                    "{flag} takes {escape} for a backslash and a letter, unless --escapes is given"
                ));
            }
        }
        Ok(read)
    }

    pub fn normalizes(&self) -> bool {
        self.normalize || self.ignore_accents
    }

    /// Whether a match can be far longer than its pattern.
    pub fn is_loose(&self) -> bool {
        self.normalizes() || self.loose_spaces || !self.ignore_chars.is_empty()
    }

    pub fn a_set_holds(&self, member: char) -> bool {
        self.ignore_chars.contains(member) || self.joiners.contains(member)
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

    pub fn of(saved: Options) -> Self {
        Self {
            ignore_case: saved.ignore_case,
            normalize: saved.normalize,
            ignore_accents: saved.ignore_accents,
            ignore_chars: saved.ignore_chars.into(),
            loose_spaces: saved.loose_spaces,
            whole_words: saved.whole_words,
            joiners: saved.joiners.into(),
            unspaced: saved.unspaced,
        }
    }

    /// A flag that asks for something other than `saved` has.
    pub fn contradiction(&self, saved: &Self) -> Option<&'static str> {
        let members = |set: &str| set.chars().collect::<BTreeSet<_>>();
        let differs = |set: &str, saved: &str| !set.is_empty() && members(set) != members(saved);
        let flags = [
            ("-i", self.ignore_case && !saved.ignore_case),
            ("--normalize", self.normalize && !saved.normalizes()),
            ("--ignore-accents", self.ignore_accents && !saved.ignore_accents),
            ("--ignore-chars", differs(&self.ignore_chars, &saved.ignore_chars)),
            ("--loose-spaces", self.loose_spaces && !saved.loose_spaces),
            ("-w", self.whole_words && !saved.whole_words),
            ("--joiners", differs(&self.joiners, &saved.joiners)),
            ("--unspaced", self.unspaced && !saved.unspaced),
        ];
        flags.into_iter().find_map(|(flag, contradicts)| contradicts.then_some(flag))
    }
}
