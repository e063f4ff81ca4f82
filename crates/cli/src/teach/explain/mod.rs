//! `pmatch explain`: an algorithm's tables, then each step that it takes on a text.
//!
//! [`algorithms`] turns the library's events into a [`lesson`], which [`terminal`] prints and
//! [`html`] makes a page of.

mod algorithms;
mod html;
mod lesson;
mod terminal;

use std::ffi::OsString;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::{Context, ensure};
use pmatch::classic::{BoyerMoore, FiniteAutomaton, KnuthMorrisPratt, Naive};

use crate::app::output::Output;
use crate::app::status::Status;
use crate::list::patterns::{PatternArgs, Patterns, Syntax};
use crate::teach::draw::Kind;
use crate::teach::page::Page;
use crate::teach::subject::Subject;
use algorithms::{aho_corasick, boyer_moore, course, fa, kmp, naive, regex};
use lesson::Lesson;

/// The most bytes of patterns. Some of the tables grow with the square of that.
const MAX_PATTERN_BYTES: usize = 10_000;

const AFTER_HELP: &str = "Examples:
  pmatch explain kmp -e ababaca --text bacbababaabcbababaca
  pmatch explain ac -e he -e she -e his -e hers --text ushers
  pmatch explain ac -e he -e she -e his -e hers --text ushers -o ushers.html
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

    /// Write the steps to this .html file, as a page that plays them
    #[arg(short, long, value_name = "FILE", conflicts_with = "course")]
    output: Option<PathBuf>,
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
        let print = |line: &[u8]| terminal::trace_line(out, line);
        course::trace(&subject.patterns, text.unwrap_or_default(), print)?;
    } else if let Some(path) = &args.output {
        write_page(path, args.algorithm, &subject, text)?;
    } else {
        print(&mut Page::new(out), args.algorithm, &subject, text)?;
    }
    Ok(Status::Success)
}

fn print(
    page: &mut Page,
    algorithm: Algorithm,
    subject: &Subject,
    text: Option<&[u8]>,
) -> anyhow::Result<()> {
    let lesson = &*algorithm.lesson(subject)?;
    terminal::tables(page, lesson)?;
    terminal::construction(page, lesson)?;
    Ok(match (text, algorithm) {
        (None, _) => page.paragraph("Add --text TEXT to see each step of a search."),
        (Some(text), Algorithm::Regex) => terminal::simulation(page, lesson, subject.nfa()?, text),
        (Some(text), _) => terminal::search(page, lesson, &subject.patterns.concat(), text),
    }?)
}

fn write_page(
    path: &Path,
    algorithm: Algorithm,
    subject: &Subject,
    text: Option<&[u8]>,
) -> anyhow::Result<()> {
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    ensure!(
        extension == "html" || extension == "htm",
        "{}: the file's name must end in .html",
        path.display()
    );
    let page = html::page(&*algorithm.lesson(subject)?, algorithm.picture(), subject, text)?;
    fs::write(path, page).with_context(|| path.display().to_string())
}

impl Algorithm {
    fn lesson(self, subject: &Subject) -> anyhow::Result<Box<dyn Lesson + '_>> {
        let size = subject.size();
        ensure!(
            size <= MAX_PATTERN_BYTES,
            "too much to explain: {size} bytes of patterns, and the limit is {MAX_PATTERN_BYTES}"
        );
        let only = || subject.only_pattern();
        Ok(match self {
            Self::Naive => Box::new(naive::NaiveLesson(Naive::new(only()?)?, only()?)),
            Self::Fa => Box::new(fa::FaLesson(FiniteAutomaton::new(only()?)?, only()?)),
            Self::Kmp => Box::new(kmp::KmpLesson(KnuthMorrisPratt::new(only()?)?, only()?)),
            Self::Bm => Box::new(boyer_moore::BoyerMooreLesson(BoyerMoore::new(only()?)?, only()?)),
            Self::Ac => Box::new(aho_corasick::AhoCorasickLesson::new(subject)?),
            Self::Regex => Box::new(regex::RegexLesson::new(subject.nfa()?)),
        })
    }

    fn picture(self) -> Option<Kind> {
        match self {
            Self::Naive | Self::Bm => None,
            Self::Fa => Some(Kind::Fa),
            Self::Kmp => Some(Kind::Kmp),
            Self::Ac => Some(Kind::Ac),
            Self::Regex => Some(Kind::Nfa),
        }
    }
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
