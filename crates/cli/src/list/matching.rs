//! The flags that decide what equals a pattern, for every subcommand that builds a matcher.

use anyhow::{Context, anyhow, ensure};
use pmatch::{Error, Options};

use crate::app::status;
use crate::list::patterns::unescape;

/// In a set, these are more likely escapes than a backslash and a letter.
const ESCAPES: [&str; 4] = [r"\n", r"\r", r"\t", r"\x"];

/// The options that decide which stretches of a text equal a pattern.
#[derive(clap::Args, Clone)]
// A compiled dictionary may have whole words too.
#[command(group(clap::ArgGroup::new("word_edges").multiple(true)))]
pub struct MatchingArgs {
    /// Ignore letter case, by Unicode's simple case folding
    #[arg(short, long)]
    ignore_case: bool,

    /// Equate Unicode's spellings of one text, such as composed and decomposed letters
    ///
    /// Ligatures, full-width letters and no-break spaces equal their plain forms, and soft hyphens
    /// and other invisible characters are dropped. With -i, a sharp s equals SS.
    #[arg(long)]
    normalize: bool,

    /// Normalize, and drop accents and the vowel points of Hebrew and Arabic
    #[arg(long)]
    ignore_accents: bool,

    /// Drop these characters from patterns and text; --escapes applies to them
    #[arg(long, value_name = "SET", allow_hyphen_values = true)]
    ignore_chars: Vec<String>,

    /// Let any run of white space equal any other, and trim the patterns
    #[arg(long)]
    loose_spaces: bool,

    /// Equate straight and curly apostrophes, straight and curly double quotes, hyphens and dashes
    #[arg(long)]
    loose_punctuation: bool,

    /// These characters equal each other, as in a4@; repeat it for more sets
    #[arg(long, value_name = "CHARS", allow_hyphen_values = true)]
    equate: Vec<String>,

    /// Allow this many typos, up to 3: characters that are added, left out, changed or swapped
    ///
    /// A pattern of up to 4 characters is allowed none, one of up to 8 one, and one of up to 12 two.
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=3))]
    edits: Option<u8>,

    /// Allow this many changed characters, up to 3; a pattern needs more than twice as many
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u8).range(..=3))]
    #[arg(conflicts_with = "edits")]
    mismatches: Option<u8>,

    /// Patterns are hosts, addresses, URLs or hashes: b.test is in www.B.test, not in old-b.test
    ///
    /// It is -i -w --joiners .- except that a full stop before a match joins only an IPv4 address.
    #[arg(long, group = "word_edges")]
    hosts: bool,

    /// Match only where no letter, digit or underscore is next to the pattern
    #[arg(short, long, group = "word_edges")]
    pub whole_words: bool,

    /// With -w: these characters join the words on either side, as . and - do in a host name
    #[arg(long, value_name = "SET", allow_hyphen_values = true, requires = "word_edges")]
    joiners: Vec<String>,

    /// With -w: Chinese, Japanese, Thai, Lao, Khmer and Myanmar have word edges at each character
    #[arg(long, requires = "word_edges")]
    unspaced: bool,
}

/// Changes the options as one flag asks, if it was given.
type Setter = for<'a> fn(&'a MatchingFlags, &mut Options<'a>);

/// Each flag, and what it does to the options.
const FLAGS: &[(&str, Setter)] = &[
    ("-i", |given, it| it.ignore_case |= given.flags.ignore_case),
    ("--normalize", |given, it| it.normalize |= given.flags.normalize && !it.normalizes()),
    ("--ignore-accents", |given, it| it.ignore_accents |= given.flags.ignore_accents),
    ("--ignore-chars", |given, it| set(&mut it.ignore_chars, &given.ignore_chars)),
    ("--loose-spaces", |given, it| it.loose_spaces |= given.flags.loose_spaces),
    ("--loose-punctuation", |given, it| it.loose_punctuation |= given.flags.loose_punctuation),
    ("--equate", |given, it| set(&mut it.equate, &given.equate)),
    ("--edits", |given, it| it.edits = given.flags.edits.unwrap_or(it.edits)),
    ("--mismatches", |given, it| it.mismatches = given.flags.mismatches.unwrap_or(it.mismatches)),
    ("--hosts", |given, it| it.hosts |= given.flags.hosts),
    ("-w", |given, it| it.whole_words |= given.flags.whole_words),
    ("--joiners", |given, it| set(&mut it.joiners, &given.joiners)),
    ("--unspaced", |given, it| it.unspaced |= given.flags.unspaced),
];

fn set<'a>(option: &mut &'a str, given: &'a str) {
    if !given.is_empty() {
        *option = given;
    }
}

/// The flags, with each repeated set made one and its escapes undone.
pub struct MatchingFlags {
    flags: MatchingArgs,
    ignore_chars: String,
    joiners: String,
    /// The sets, parted by line feeds.
    equate: String,
}

impl MatchingArgs {
    /// Reads the sets, with `--escapes` or without.
    pub fn read(&self, escapes: bool) -> anyhow::Result<MatchingFlags> {
        let equate = read_sets("--equate", &self.equate, escapes)?;
        ensure!(
            !equate.iter().any(|set| set.contains('\n')),
            "--equate cannot hold a line feed; --loose-spaces equates all white space"
        );
        // `--equate a 4` would take the 4 for the pattern.
        if let Some(set) = equate.iter().find(|set| set.chars().nth(1).is_none()) {
            status::warn(format_args!(
                "--equate \"{set}\" does nothing: a set needs two characters"
            ));
        }
        Ok(MatchingFlags {
            equate: equate.join("\n"),
            flags: self.clone(),
            ignore_chars: read_sets("--ignore-chars", &self.ignore_chars, escapes)?.concat(),
            joiners: read_sets("--joiners", &self.joiners, escapes)?.concat(),
        })
    }
}

impl MatchingFlags {
    /// The options that the flags ask for.
    pub fn options(&self) -> Options<'_> {
        let mut options = Options::default();
        FLAGS.iter().for_each(|(_, apply)| apply(self, &mut options));
        options
    }

    /// A flag that asks for something other than a compiled dictionary's `saved` options.
    pub fn contradiction(&self, saved: Options) -> Result<Option<&'static str>, Error> {
        // A matcher hands a set back in one spelling, whatever its order and repeats.
        let empty_matcher = |options: Options| options.builder().build([""; 0]);
        for (flag, apply) in FLAGS {
            let mut asked = saved;
            apply(self, &mut asked);
            if asked != saved && empty_matcher(asked)?.options() != empty_matcher(saved)?.options()
            {
                return Ok(Some(flag));
            }
        }
        Ok(None)
    }
}

/// The sets of a flag with their escapes undone, or with a warning if some seem meant.
pub fn read_sets(flag: &str, sets: &[String], escapes: bool) -> anyhow::Result<Vec<String>> {
    if escapes {
        let read = |set: &String| {
            String::from_utf8(unescape(set.as_bytes()).context(flag.to_owned())?)
                .map_err(|_| anyhow!("{flag} takes characters, and its bytes are not UTF-8"))
        };
        return sets.iter().map(read).collect();
    }
    if let Some(escape) = ESCAPES.iter().find(|it| sets.iter().any(|set| set.contains(**it))) {
        status::warn(format_args!(
            "{flag} takes {escape} for a backslash and a letter, unless --escapes is given"
        ));
    }
    Ok(sets.to_vec())
}
