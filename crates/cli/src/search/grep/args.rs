//! The flags of `pmatch grep`, which are those of GNU grep.

use std::ffi::OsString;
use std::num::IntErrorKind;
use std::path::PathBuf;

use clap::builder::{OsStringValueParser, PossibleValue, PossibleValuesParser, TypedValueParser};
use clap::{ArgAction, ColorChoice};

use super::files::FileArgs;
use crate::list::dictionary::DictionaryArgs;
use crate::search::lines::Binary;
use crate::search::scan::{GlobArgs, ScanArgs};

const USAGE: &str = "\
pmatch grep [OPTIONS] PATTERNS [FILE]...
       pmatch grep [OPTIONS] (-e PATTERNS | -f PATTERN_FILE)... [FILE]...
       pmatch grep [OPTIONS] --dictionary COMPILED [FILE]...";

const EXAMPLES: &str = "Examples:
  Use it wherever you would use fgrep:
    alias fgrep='pmatch grep'

  Which lines of one file are not in another?
    pmatch grep -vxf old.txt new.txt

  Which files name one of the hashes in a table?
    pmatch grep -rl -f indicators.csv --column sha256 --decompress /var/log

The exit status is 0 if a line is selected, 1 if none is and 2 for an error.";

/// Print the lines that hold one of many strings, as grep -F does
///
/// The flags, output and exit statuses are those of GNU grep -F. Unlike grep it reads lists with
/// CRLF or a byte-order mark, decodes UTF-16, and warns of what may hide matches.
#[derive(clap::Args)]
#[command(override_usage = USAGE, after_help = EXAMPLES)]
#[command(version, disable_help_flag = true, infer_long_args = true)]
#[command(mut_arg("patterns", |arg| arg.long("regexp").alias("pattern").value_name("PATTERNS")
    .help("Patterns, one on each line; -e and -f may be repeated and mixed")))]
#[command(mut_arg("pattern_files", |arg| arg
    .help("A file with a pattern on each line, or - for standard input")))]
// Here and below, short aliases keep the abbreviations that only our own flags make ambiguous.
#[command(mut_arg("ignore_case", |arg| arg.short_alias('y')
    .aliases(["ig", "ign", "igno", "ignor", "ignore", "ignore-", "ignore-c"])))]
#[command(mut_arg("whole_words", |arg| arg.long("word-regexp").alias("whole-words")))]
pub struct Args {
    /// The patterns, unless a flag gives some; then the files, with none or - for standard input
    #[arg(value_name = "FILE", required_unless_present_any = ["patterns", "pattern_files", "compiled"])]
    #[arg(value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub operands: Vec<PathBuf>,

    /// Print help
    #[arg(long, alias = "h", action = ArgAction::Help)]
    help: (),

    #[command(flatten)]
    pub dictionary: DictionaryArgs,

    #[command(flatten, next_help_heading = "Matching")]
    pub selection: SelectionArgs,

    #[command(flatten, next_help_heading = "Output")]
    pub output: OutputArgs,

    #[command(flatten, next_help_heading = "Context")]
    pub context: ContextArgs,

    #[command(flatten, next_help_heading = "Input")]
    pub files: FileArgs,

    #[command(flatten)]
    pub globs: GlobArgs,

    /// What becomes of a file with a NUL byte in it [default: binary]
    #[arg(long, value_name = "TYPE", overrides_with_all = ["text", "skip_binary"])]
    binary_files: Option<Binary>,

    /// Treat binary files as text
    #[arg(short = 'a', long, alias = "t", overrides_with = "skip_binary")]
    text: bool,

    /// Take binary files to have no match
    #[arg(short = 'I')]
    skip_binary: bool,

    /// Lines end in a NUL byte, in the text and in the output
    #[arg(short = 'z', long)]
    pub null_data: bool,

    /// Has no effect, as in grep on Unix
    #[arg(short = 'U', long)]
    binary: bool,

    #[command(flatten)]
    pub scan: ScanArgs,
}

impl Args {
    pub fn binary(&self) -> Binary {
        match self.binary_files {
            Some(binary) => binary,
            None if self.text => Binary::Text,
            None if self.skip_binary => Binary::Skip,
            None => Binary::Notice,
        }
    }
}

#[derive(clap::Args)]
pub struct SelectionArgs {
    /// Undo an earlier -i
    #[arg(long, overrides_with = "ignore_case", conflicts_with = "hosts")]
    pub no_ignore_case: bool,

    /// Match only whole lines, which may end in CRLF
    #[arg(short = 'x', long)]
    pub line_regexp: bool,

    /// Select the lines that do not match
    #[arg(short = 'v', long)]
    pub invert_match: bool,

    /// Stop reading a file after this many selected lines
    #[arg(short, long, alias = "m", value_name = "NUM", value_parser = limit)]
    pub max_count: Option<u64>,

    /// Patterns are plain strings, as they always are
    #[arg(short = 'F', long, alias = "fixed-regexp")]
    fixed_strings: bool,

    #[arg(short = 'E', long, hide = true)]
    extended_regexp: bool,

    #[arg(short = 'G', long, hide = true)]
    basic_regexp: bool,

    #[arg(short = 'P', long, hide = true)]
    perl_regexp: bool,
}

impl SelectionArgs {
    /// The flag that asks for regular expressions, if any.
    pub fn regex_flag(&self) -> Option<&'static str> {
        let flags =
            [(self.extended_regexp, "-E"), (self.basic_regexp, "-G"), (self.perl_regexp, "-P")];
        flags.into_iter().find_map(|(is_given, flag)| is_given.then_some(flag))
    }
}

#[derive(clap::Args)]
pub struct OutputArgs {
    /// Print the number of selected lines in each file
    #[arg(short, long)]
    pub count: bool,

    /// Print only the names of the files with a selected line
    #[arg(short = 'l', long, overrides_with = "files_without_match")]
    pub files_with_matches: bool,

    /// Print only the names of the files with no selected line
    #[arg(short = 'L', long)]
    pub files_without_match: bool,

    /// Print nothing, and stop at the first selected line
    #[arg(short, long, visible_alias = "silent", alias = "s")]
    pub quiet: bool,

    /// Print no warnings, and no errors about files that cannot be read
    #[arg(short = 's', long)]
    pub no_messages: bool,

    /// Print each match on a line of its own
    #[arg(short, long)]
    pub only_matching: bool,

    /// Print each line's number
    #[arg(short = 'n', long)]
    pub line_number: bool,

    /// Print each line's offset in bytes or, with -o, each match's
    #[arg(short, long)]
    pub byte_offset: bool,

    /// Print the file's name with each line, even if there is only one file
    #[arg(short = 'H', long, overrides_with = "no_filename")]
    pub with_filename: bool,

    /// Print no file's name with its lines
    #[arg(short = 'h', long)]
    pub no_filename: bool,

    /// Call standard input by this name
    #[arg(long, value_parser = OsStringValueParser::new().map(PathBuf::from))]
    pub label: Option<PathBuf>,

    /// Print a NUL byte after each file's name
    #[arg(short = 'Z', long)]
    pub null: bool,

    /// Pass each file's results on at once; those of a pipe always are
    #[arg(long)]
    pub line_buffered: bool,

    /// When to use colour, which GREP_COLORS can change; alone, it means auto
    // It stands in for the option of the same name that all subcommands have.
    #[arg(long, aliases = ["colour", "col"], value_name = "WHEN", value_parser = color_choice())]
    #[arg(num_args = 0..=1, require_equals = true, ignore_case = true)]
    #[arg(default_value = "never", default_missing_value = "auto")]
    color: ColorChoice,
}

#[derive(clap::Args)]
pub struct ContextArgs {
    /// Print this many lines after each selected one
    #[arg(short = 'A', long, value_name = "NUM", value_parser = count)]
    pub after_context: Option<u64>,

    /// Print this many lines before each selected one
    #[arg(short = 'B', long, value_name = "NUM", value_parser = count)]
    pub before_context: Option<u64>,

    /// Print this many lines on both sides; -NUM is the same
    #[arg(short = 'C', long, value_name = "NUM", value_parser = count)]
    pub context: Option<u64>,

    /// Print this line between groups of lines
    #[arg(long, value_name = "SEP", default_value = "--", overrides_with = "no_group_separator")]
    pub group_separator: OsString,

    /// Print no line between groups of lines
    #[arg(long)]
    pub no_group_separator: bool,
}

fn color_choice() -> impl TypedValueParser<Value = ColorChoice> {
    let choices = [
        PossibleValue::new("auto").aliases(["tty", "if-tty"]),
        PossibleValue::new("always").aliases(["yes", "force"]),
        PossibleValue::new("never").aliases(["no", "none"]),
    ];
    PossibleValuesParser::new(choices).map(|word| match &*word.to_ascii_lowercase() {
        "always" | "yes" | "force" => ColorChoice::Always,
        "never" | "no" | "none" => ColorChoice::Never,
        _ => ColorChoice::Auto,
    })
}

/// A number of lines. One that is too large to hold means all of them.
fn count(text: &str) -> Result<u64, &'static str> {
    match text.trim_start().parse::<u64>() {
        Err(error) if *error.kind() == IntErrorKind::PosOverflow => Ok(u64::MAX),
        parsed => parsed.map_err(|_| "give a number of lines"),
    }
}

/// Like [`count`], where a negative number means no limit.
fn limit(text: &str) -> Result<u64, &'static str> {
    match text.strip_prefix('-') {
        Some(digits) => count(digits).map(|number| if number == 0 { 0 } else { u64::MAX }),
        None => count(text),
    }
}
