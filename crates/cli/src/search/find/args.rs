//! The flags of `pmatch search`.

use std::ffi::OsString;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, TypedValueParser};
use pmatch::MatchKind;

use crate::list::dictionary::DictionaryArgs;
use crate::list::patterns::Column;
use crate::search::scan::{GlobArgs, ScanArgs};

const USAGE: &str = "\
pmatch search [OPTIONS] PATTERN [FILE]...
       pmatch search [OPTIONS] (-e PATTERN | -f PATTERN_FILE)... [FILE]...
       pmatch search [OPTIONS] --dictionary COMPILED [FILE]...";

const EXAMPLES: &str = r"Examples:
  Where do these words occur?
    pmatch search -e error -e timeout app.log

  Which lines name one of the hosts in a list?
    pmatch search --lines -n -f hosts.txt access.log

  Which indicators of a feed hit, how often, and which never did?
    pmatch search -f feed.csv --column ioc --refang --per-pattern --unseen -r --decompress logs

  Redact names, as whole words in any case:
    pmatch search -i -w -f names.txt --replace '[name]' app.log > clean.log

  Swap the names in one column of a table for those in another, in old logs too:
    pmatch search -w -f people.csv --column name --replace-column alias --decompress app.log*

  Find barcodes in reads, on both strands:
    pmatch search --sequences --both-strands -f barcodes.fa reads.fastq.gz

  Find a binary signature:
    pmatch search --escapes --json '\x7fELF' disk.img

The exit status is 0 for a match, 1 for none and 2 for an error.";

#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
pub struct Args {
    /// The pattern, unless a flag gives some; then the files, with none or - for standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["patterns", "pattern_files", "compiled"])]
    // The parser for paths would call an empty pattern a missing file.
    #[arg(value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub operands: Vec<PathBuf>,

    #[command(flatten)]
    pub dictionary: DictionaryArgs,

    /// Which occurrences are matches [default: all]
    #[arg(long, help_heading = "Matching")]
    pub kind: Option<Kind>,

    #[command(flatten, next_help_heading = "Output")]
    pub format: Format,

    /// Number the lines of --lines
    #[arg(short = 'n', long, conflicts_with_all = ["count", "per_pattern", "unseen", "replace", "replace_column"])]
    pub line_number: bool,

    /// Print this column of the table with each match or count; it may be repeated
    #[arg(long, value_name = "NAME|N", requires = "column")]
    #[arg(conflicts_with_all = ["compiled", "lines", "count", "replace", "replace_column"])]
    pub label_column: Vec<Column>,

    #[command(flatten, next_help_heading = "Input")]
    pub scan: ScanArgs,

    /// Search the files in and below folders; with no FILE, the working folder
    #[arg(short, long)]
    pub recursive: bool,

    #[command(flatten)]
    pub globs: GlobArgs,

    #[command(flatten, next_help_heading = "Sequences")]
    pub sequences: SequenceArgs,
}

#[derive(clap::ValueEnum, Clone, Copy, PartialEq)]
pub enum Kind {
    /// Every occurrence, overlapping ones too
    All,
    /// No overlaps: the one that starts first, and the longest on a tie
    Longest,
    /// No overlaps: the one that starts first, and the pattern given first on a tie
    First,
    /// No overlaps: occurrences that overlap are one match, so that none is left out in part
    Cover,
}

impl From<Kind> for MatchKind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::All => Self::All,
            Kind::Longest => Self::LeftmostLongest,
            Kind::First => Self::LeftmostFirst,
            Kind::Cover => Self::Cover,
        }
    }
}

/// Matches that are replaced must not overlap.
pub fn usable(kind: MatchKind, replaces: bool) -> MatchKind {
    if replaces && kind == MatchKind::All { MatchKind::LeftmostLongest } else { kind }
}

#[derive(clap::Args)]
#[command(group(clap::ArgGroup::new("alone").args(["lines", "count", "replace", "replace_column"])
    .conflicts_with_all(["per_pattern", "unseen", "json"])))]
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

    /// Print each pattern that never occurs; with --per-pattern, as counts of 0 after the others
    #[arg(long)]
    pub unseen: bool,

    /// Print each match as a line of JSON: file, line, column, start, end, pattern, text
    ///
    /// A near match has a distance too. With --per-pattern or --unseen, each
    /// line has a pattern's number, text and count.
    #[arg(long)]
    pub json: bool,

    /// Print the input with each match replaced: the longest, unless --kind is first or cover
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub replace: Option<OsString>,

    /// Like --replace, with each pattern's replacement from this column of the table
    #[arg(long, value_name = "NAME|N", requires = "column", conflicts_with = "compiled")]
    pub replace_column: Option<Column>,
}

impl Format {
    /// Whether the output is about the patterns, and comes after all files.
    pub fn is_by_pattern(&self) -> bool {
        self.per_pattern || self.unseen
    }
}

#[derive(clap::Args)]
pub struct SequenceArgs {
    /// Search the bases of FASTA or FASTQ records, compressed or not, and print rows of BED
    ///
    /// A row has the record, the start (from 0), the end (excluded), the pattern's label or the
    /// pattern, the distance and the strand. Case is ignored, and U equals T. A pattern file may be
    /// FASTA too.
    #[arg(long, conflicts_with_all = ["lines", "line_number", "replace", "replace_column"])]
    pub sequences: bool,

    /// Also find each pattern's reverse complement, on strand -
    #[arg(long, requires = "sequences")]
    pub both_strands: bool,

    /// Let ambiguity codes in a pattern stand for their bases, in up to 4096 combinations
    #[arg(long, requires = "sequences")]
    pub iupac: bool,
}
