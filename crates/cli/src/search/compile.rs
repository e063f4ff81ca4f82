//! `pmatch compile`.

use std::ffi::OsString;
use std::fs;
use std::io::Write;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use pmatch::saved::{self, Writer};

use crate::app::output::Output;
use crate::app::status::Status;
use crate::io::input::{self, Encoding};
use crate::list::dictionary::{Dictionary, DictionaryArgs, Purpose, Request};
use crate::list::patterns::Column;
use crate::search::find::{Kind, usable};

const EXAMPLES: &str = "Examples:
  Compile once, and search anywhere:
    pmatch compile -i -w -f names.txt -o names.pmd
    pmatch grep --dictionary names.pmd app.log";

/// Save a list with its options, for --dictionary and for the libraries
///
/// The file opens in every later release of pmatch, on every processor.
#[derive(clap::Args)]
#[command(override_usage = "pmatch compile [OPTIONS] (-e PATTERN | -f PATTERN_FILE)... -o FILE")]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("compiled", |arg| arg.hide(true).conflicts_with("output")))]
#[command(mut_arg("pattern_files", |arg| arg.required_unless_present("patterns")))]
pub struct Args {
    /// The file to write, or - for standard output
    #[arg(short, long, value_name = "FILE")]
    output: PathBuf,

    #[command(flatten)]
    dictionary: DictionaryArgs,

    /// Which occurrences are matches
    #[arg(long, default_value = "all", help_heading = "Matching")]
    kind: Kind,

    /// Save this column of the table as the patterns' labels; it may be repeated
    #[arg(long, value_name = "NAME|N", requires = "column", help_heading = "With each pattern")]
    label_column: Vec<Column>,

    /// Save this column of the table as the patterns' replacements
    #[arg(long, value_name = "NAME|N", requires = "column", help_heading = "With each pattern")]
    replace_column: Option<Column>,

    /// Save one replacement for all patterns
    #[arg(long, value_name = "TEXT", allow_hyphen_values = true)]
    #[arg(conflicts_with = "replace_column", help_heading = "With each pattern")]
    replace: Option<OsString>,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let Args { output, dictionary, kind, label_column, replace_column, replace } = args;
    let (name, is_piped) = (output.display(), input::is_standard_input(&output));
    ensure!(
        !(is_piped && out.painter().is_terminal()),
        "a compiled dictionary is not text, so it is not written to a terminal"
    );
    ensure!(
        is_piped || !dictionary.files().any(|list| is_same_file(list, &output)),
        "{name} is the list itself; give -o another name"
    );
    let replaces = replace.is_some() || replace_column.is_some();
    let dictionary = dictionary.load(Request {
        compiled: None,
        purpose: Purpose::Matches(usable(kind.into(), replaces)),
        as_grep: false,
        whole_lines: false,
        label_columns: label_column,
        replace_column,
        searched: Encoding::default(),
    })?;
    // No search will have the list at hand, to tell why nothing matched.
    dictionary.warn_of_no_match();
    dictionary.warn_of_unspaced_words();

    let writer = writer(&dictionary, replace)?;
    if is_piped {
        out.write_all(&writer.to_bytes()?)?;
    } else {
        writer.write_file(&output).with_context(|| format!("cannot write {name}"))?;
    }
    Ok(Status::Success)
}

fn writer(dictionary: &Dictionary, replace: Option<OsString>) -> Result<Writer<'_>, saved::Error> {
    let mut writer = Writer::new(&dictionary.matcher);
    if let Some(labels) = &dictionary.labels {
        writer = writer.labels(labels.iter())?;
    }
    if let Some(spellings) = &dictionary.spellings {
        writer = pmatch::__private::with_spellings(writer, spellings.iter())?;
    }
    match (&dictionary.replacements, replace) {
        (Some(each), _) => writer.replacements(each.iter()),
        (None, Some(shared)) => writer.replacements([shared.as_bytes()]),
        (None, None) => Ok(writer),
    }
}

fn is_same_file(list: &Path, output: &Path) -> bool {
    let list = if input::is_standard_input(list) { Path::new("/dev/stdin") } else { list };
    let identity = |path| {
        fs::metadata(path).ok().filter(fs::Metadata::is_file).map(|file| (file.dev(), file.ino()))
    };
    identity(list).is_some_and(|list| Some(list) == identity(output))
}
