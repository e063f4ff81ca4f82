//! The flags of `pmatch search`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use pmatch::MatchKind;

use crate::input::InputArgs;
use crate::patterns::PatternArgs;

const USAGE: &str = "\
pmatch search [OPTIONS] PATTERN [FILE]...
       pmatch search [OPTIONS] (-e PATTERN | -f PATTERN_FILE)... [FILE]...";

const EXAMPLES: &str = r"Examples:
  Where do these words occur?
    pmatch search -e error -e timeout app.log

  Which lines name one of the hosts in a list?
    pmatch search --lines -n -f hosts.txt access.log

  Redact names, as whole words in any case:
    pmatch search -i -w -f names.txt --replace '[name]' app.log > clean.log

  Find a binary signature:
    pmatch search --escapes --json '\x7fELF' disk.img

The exit status is 0 for a match, 1 for none and 2 for an error.";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Args {
    /// The pattern, unless -e or -f is given; then the files, with none or - for standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["patterns", "pattern_files"])]
    // The parser for paths would call an empty pattern a missing file.
    #[arg(value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub operands: Vec<PathBuf>,

    #[command(flatten, next_help_heading = "Patterns")]
    pub patterns: PatternArgs,

    #[command(flatten, next_help_heading = "Matching")]
    pub matching: Matching,

    #[command(flatten, next_help_heading = "Output")]
    pub format: Format,

    /// Number the lines of --lines
    #[arg(short = 'n', long, conflicts_with_all = ["count", "per_pattern", "replace"])]
    pub line_number: bool,

    #[command(flatten, next_help_heading = "Input")]
    pub input: InputArgs,

    /// Split a large file over this many threads [default: one for each core]
    #[arg(long, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
}

#[derive(clap::Args)]
pub struct Matching {
    /// Which occurrences are matches
    #[arg(long, default_value = "all")]
    pub kind: Kind,

    /// Ignore letter case, by Unicode's simple case folding
    #[arg(short, long)]
    pub ignore_case: bool,

    /// Match only where no letter, digit or underscore is next to the pattern
    #[arg(short, long)]
    pub whole_words: bool,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Every occurrence, overlapping ones too
    All,
    /// No overlaps: the one that starts first, and the longest on a tie
    Longest,
    /// No overlaps: the one that starts first, and the pattern given first on a tie
    First,
}

impl From<Kind> for MatchKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::All => Self::All,
            Kind::Longest => Self::LeftmostLongest,
            Kind::First => Self::LeftmostFirst,
        }
    }
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Format {
    /// Print each line that has a match, once
    #[arg(long)]
    pub lines: bool,

    /// Print the number of matches in each file
    #[arg(long)]
    pub count: bool,

    /// Print COUNT<TAB>PATTERN for each pattern that occurs, most frequent first
    #[arg(long)]
    pub per_pattern: bool,

    /// Print each match as a line of JSON: file, line, column, start, end, pattern, text
    #[arg(long)]
    pub json: bool,

    /// Print the input with each match replaced: the longest, unless --kind first is given
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub replace: Option<OsString>,
}
