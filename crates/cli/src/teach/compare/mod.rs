//! `pmatch compare`: every matcher on one pattern and one file, checked, counted and timed.

mod race;
mod report;

use std::ffi::OsString;
use std::io;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::ensure;
use clap::ValueEnum;

use crate::app::output::Output;
use crate::app::status::Status;
use crate::io::input::{Expectation, Input, InputArgs};
use crate::list::patterns::{Patterns, Syntax};
use race::{Algorithm, Batch, Race};
use report::Report;

const AFTER_HELP: &str = "Examples:
  pmatch compare whale moby-dick.txt
  pmatch compare --shifts --case-sensitive GATTACA genome.txt
  pmatch compare --algorithm naive,bm --json needle haystack.txt";

/// Run the classic matchers on one pattern, line by line, and compare their work and time
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub struct Args {
    /// The pattern
    pattern: OsString,

    /// The file to search; none, or -, is standard input
    file: Option<PathBuf>,

    /// Tell A to Z from a to z
    #[arg(long)]
    case_sensitive: bool,

    /// List the start of each occurrence in its line, in bytes from 0
    #[arg(long)]
    shifts: bool,

    /// Run only these, parted by commas
    #[arg(long = "algorithm", value_name = "NAME", value_delimiter = ',')]
    algorithms: Vec<Algorithm>,

    /// Print one JSON object, with the hits and each algorithm's figures
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    syntax: Syntax,

    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: Args, out: &mut Output) -> anyhow::Result<Status> {
    let mut patterns = Patterns::new(args.syntax);
    patterns.add(args.pattern.as_bytes())?;
    let mut pattern: Vec<u8> = patterns.iter().flatten().copied().collect();
    ensure!(!pattern.contains(&b'\n'), "the pattern has a line feed, so no one line can hold it");
    args.fold_case(&mut pattern);

    let is_chosen = |it: &&Algorithm| args.algorithms.is_empty() || args.algorithms.contains(it);
    let mut race = Race::new(Algorithm::value_variants().iter().filter(is_chosen), &pattern)?;
    Ok(args.input.search_each(args.file.as_slice(), out, |input, out| {
        input.expect(Expectation::of([&pattern]));
        args.compare(&mut race, input, out)
    })?)
}

impl Args {
    /// Done before any clock starts, so that each algorithm stays the textbook's.
    fn fold_case(&self, bytes: &mut [u8]) {
        if !self.case_sensitive {
            bytes.make_ascii_lowercase();
        }
    }

    fn compare(&self, race: &mut Race, input: &mut Input, out: &mut Output) -> io::Result<bool> {
        let mut report = Report::new(self.json, self.shifts);
        let mut batch = Batch::default();
        let mut run = |batch: &mut Batch, out: &mut Output| {
            self.fold_case(&mut batch.text);
            for hits in race.run(batch)?.chunk_by(|a, b| a.line == b.line) {
                report.line(out, hits)?;
            }
            batch.clear();
            Ok(())
        };
        input.for_each_line(out, |number, line, out| {
            batch.push(number, line);
            if batch.is_full() { run(&mut batch, out) } else { Ok(()) }
        })?;
        run(&mut batch, out)?;
        report.finish(out, race)
    }
}
