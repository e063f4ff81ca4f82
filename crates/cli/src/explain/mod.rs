//! `pmatch explain`: an algorithm's tables, then each step that it takes on a text.

mod aho_corasick;
mod regex;
mod single;
mod strip;

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;

use anyhow::{Context, ensure};
use pmatch::classic::{Event, Search};

use crate::output::Output;
use crate::page::Page;
use crate::patterns::{PatternArgs, Patterns, Syntax};
use crate::status::Status;
use crate::subject::Subject;

/// The most bytes of patterns. Some of the tables grow with the square of that.
const MAX_PATTERN_BYTES: usize = 10_000;

const AFTER_HELP: &str = "Examples:
  pmatch explain kmp -e ababaca --text bacbababaabcbababaca
  pmatch explain ac -e he -e she -e his -e hers --text ushers
  pmatch explain regex -e '(a*b|ac)d' --text aabd
  pmatch explain ac --course -e a -e abc --text xyzabc | diff - my-output.txt";

/// Show an algorithm's tables, and each step that it takes on a text
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    algorithm: Algorithm,

    #[command(flatten)]
    patterns: PatternArgs,

    /// The text to search, to which --escapes applies too; without it, only the tables are shown
    #[arg(long, allow_hyphen_values = true)]
    text: Option<OsString>,

    /// With ac: print just the trace that the C library prints
    #[arg(long)]
    course: bool,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Algorithm {
    /// Try every shift
    Naive,
    /// The string-matching finite automaton
    Fa,
    /// Knuth-Morris-Pratt
    Kmp,
    /// Boyer-Moore
    Bm,
    /// Aho-Corasick, for any number of patterns
    Ac,
    /// A regular expression's NFA and DFA; the text must match as a whole
    Regex,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    ensure!(!args.course || args.algorithm == Algorithm::Ac, "--course goes only with ac");
    let subject = Subject::load(&args.patterns)?;
    let text = args.text()?;
    let text = text.as_deref();
    if args.course {
        aho_corasick::course_trace(out, &subject, text.unwrap_or_default())?;
        return Ok(Status::Success);
    }

    let size: usize = subject.patterns.iter().map(Vec::len).sum();
    ensure!(
        size <= MAX_PATTERN_BYTES,
        "too much to explain: {size} bytes of patterns, and the limit is {MAX_PATTERN_BYTES}"
    );
    let page = &mut Page::new(out);
    match args.algorithm {
        Algorithm::Naive => single::naive(page, subject.only_pattern()?, text),
        Algorithm::Fa => single::finite_automaton(page, subject.only_pattern()?, text),
        Algorithm::Kmp => single::knuth_morris_pratt(page, subject.only_pattern()?, text),
        Algorithm::Bm => single::boyer_moore(page, subject.only_pattern()?, text),
        Algorithm::Ac => aho_corasick::explain(page, &subject, text),
        Algorithm::Regex => Ok(regex::explain(page, &subject.nfa()?, text)?),
    }?;
    if text.is_none() {
        page.paragraph("Add --text TEXT to see each step of a search.")?;
    }
    Ok(Status::Success)
}

impl Args {
    fn text(&self) -> anyhow::Result<Option<Vec<u8>>> {
        let Some(typed) = &self.text else { return Ok(None) };
        let mut text = Patterns::new(Syntax { trim: false, ..self.patterns.syntax });
        if !typed.is_empty() {
            text.add(typed.as_bytes()).context("--text")?;
        }
        Ok(Some(text.iter().flatten().copied().collect()))
    }
}

/// Runs a search and has `show` print each event, until printing fails.
fn narrate(
    matcher: &impl Search,
    text: &[u8],
    mut show: impl FnMut(Event) -> io::Result<()>,
) -> io::Result<()> {
    let mut result = Ok(());
    matcher.search(text, |event| {
        if result.is_ok() {
            result = show(event);
        }
    });
    result
}
