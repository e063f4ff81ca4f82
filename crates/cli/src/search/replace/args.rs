//! The flags of `pmatch replace`.

use std::ffi::OsString;
use std::path::PathBuf;

use crate::list::dictionary::DictionaryArgs;
use crate::list::patterns::Column;
use crate::search::find::Kind;
use crate::search::scan::{GlobArgs, ScanArgs};

const USAGE: &str = "\
pmatch replace [OPTIONS] (-e PATTERN | -f PATTERN_FILE)... <REPLACEMENT> [FILE]
       pmatch replace [OPTIONS] (-e PATTERN | -f PATTERN_FILE)... <REPLACEMENT>
                      (--diff | --out-dir DIR | --in-place) FILE...";

const EXAMPLES: &str = "Examples:
  Redact a folder into another, with names that are wrapped over a line's end:
    pmatch replace -i -w --loose-spaces -f names.txt --with '[name]' -r notes --out-dir clean

  Give each name a token that is the same in every file:
    pmatch replace -w -f names.txt --token user_ --key-file key app.log > clean.log

  See what a table of spellings would change:
    pmatch replace -i -w -f terms.csv --column old --replace-column new --keep-case -r docs --diff

The exit status is 0 for a match, 1 for none, and 2 if a file was left out or for an error.";

/// Replace many strings at once, in a pipe, in files or in folders
///
/// A file keeps its encoding, byte-order mark, line ends and compression. One whose text cannot be
/// reached, such as a PDF, an archive or an image, is named and left out.
#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
#[command(mut_arg("pattern_files", |arg| arg.required_unless_present_any(["patterns", "compiled"])))]
pub struct Args {
    /// The files, with none or - for standard input
    #[arg(value_name = "FILE")]
    pub operands: Vec<PathBuf>,

    #[command(flatten)]
    pub dictionary: DictionaryArgs,

    /// Which occurrences are matches [default: cover, but longest with --replace-column]
    #[arg(long, help_heading = "Matching")]
    pub kind: Option<Kind>,

    #[command(flatten, next_help_heading = "Replacement")]
    pub replacement: Replacement,

    /// The key of --token: all the bytes of this file
    #[arg(long, value_name = "FILE", requires = "token")]
    #[arg(conflicts_with_all = ["with", "mask", "replace_column"])]
    pub key_file: Option<PathBuf>,

    /// Give a replacement the capitals of its match: all of them, or the first
    #[arg(long)]
    pub keep_case: bool,

    #[command(flatten, next_help_heading = "Output")]
    pub target: TargetArgs,

    #[command(flatten, next_help_heading = "Input")]
    pub scan: ScanArgs,

    /// Take the files in and below folders; with no FILE, the working folder
    #[arg(short, long)]
    pub recursive: bool,

    #[command(flatten)]
    pub globs: GlobArgs,
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct Replacement {
    /// This text for each match, and then the match's line ends
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    pub with: Option<OsString>,

    /// This character for each character of a match, but for line ends
    #[arg(long, value_name = "CHAR", allow_hyphen_values = true)]
    pub mask: Option<char>,

    /// This prefix and 12 hex digits of the pattern's HMAC-SHA-256, and then the match's line ends
    #[arg(long, value_name = "PREFIX", allow_hyphen_values = true, requires = "key_file")]
    pub token: Option<OsString>,

    /// Each pattern's cell in this column of the table
    #[arg(long, value_name = "NAME|N", requires = "column", conflicts_with = "compiled")]
    pub replace_column: Option<Column>,
}

#[derive(clap::Args)]
#[group(multiple = false)]
pub struct TargetArgs {
    /// Print the changes as a unified diff for `patch -p0`, and write nothing
    #[arg(long)]
    pub diff: bool,

    /// Write the same tree into this folder, which must lie outside the input
    #[arg(long, value_name = "DIR")]
    pub out_dir: Option<PathBuf>,

    /// Replace each file that changes, whole or not at all, with its mode, owner and group
    #[arg(long)]
    pub in_place: bool,
}
