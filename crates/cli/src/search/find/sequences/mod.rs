//! `search --sequences`: the bases of FASTA and FASTQ records.

mod bases;
mod probes;
mod rows;

use std::io::{self, Write};
use std::ops::ControlFlow;

use probes::Probes;
use rows::Row;

use super::args::{Format, SequenceArgs};
use super::count::PerPattern;
use super::rows::{Json, Plain, RowFormat};
use crate::app::output::{Output, Painter};
use crate::io::input::Input;
use crate::io::sequences::{Batch, Batches};
use crate::list::dictionary::Dictionary;
use crate::search::scan::{self, FileName, Found, JobWriter, Outcome, Scan, SharedOutput, Threads};

/// What becomes of the hits.
enum Report<'a> {
    Bed(Painter),
    Json(Json<'a>),
    Count,
    PerPattern(PerPattern<'a>),
}

struct Search<'a> {
    dictionary: &'a Dictionary,
    probes: Probes<'a>,
    report: Report<'a>,
}

pub fn run(
    args: &SequenceArgs,
    format: &Format,
    dictionary: &Dictionary,
    scan: &Scan,
    out: &mut Output,
) -> anyhow::Result<Outcome> {
    let painter = out.painter();
    let report = match format {
        Format { count: true, .. } => Report::Count,
        _ if format.is_by_pattern() => Report::PerPattern(PerPattern::new(dictionary)),
        Format { json: true, .. } => Report::Json(Json::new(dictionary, painter)),
        _ => Report::Bed(painter),
    };
    let search = Search { dictionary, probes: Probes::new(dictionary, args)?, report };
    let shared = SharedOutput { out: &mut *out, skip: 0 };
    let outcome = scan.for_each_file(shared, |job, result, _, writer| {
        let mut input = scan.open(job)?;
        writer.forwards_flush = !job.is_regular;
        let threads = scan.threads_for(&input);
        result.found = Found::matches(search.file(&mut input, job.name, threads, writer)?);
        if format.count {
            Plain(painter).file(job.name, writer)?;
            writeln!(writer, "{}", result.found.count)?;
        }
        Ok(())
    })?;
    if let Report::PerPattern(per_pattern) = search.report {
        per_pattern.print(format, out)?;
    }
    Ok(outcome)
}

impl Search<'_> {
    /// Counts the hits. While one thread reads a batch, the others search theirs.
    fn file(
        &self,
        input: &mut Input,
        name: FileName,
        threads: usize,
        writer: &mut JobWriter,
    ) -> io::Result<u64> {
        if let Some(reason) = input.obstacle() {
            return Err(io::Error::other(reason));
        }
        let batches = Batches::new(input)?;
        if threads == 1 {
            return batches.map(|batch| self.batch(batch, name, writer)).sum();
        }
        let mut count = 0;
        writer.with_output(|shared| {
            scan::run_in_order(
                // A batch can be a whole chromosome.
                Threads { count: threads, reads_ahead: false },
                batches,
                SharedOutput { out: shared.out, skip: 0 },
                |batch, _, writer| self.batch(batch, name, writer),
                |hits, _| {
                    count += hits?;
                    Ok(ControlFlow::Continue(()))
                },
            )
        })?;
        Ok(count)
    }

    fn batch(&self, batch: Batch, name: FileName, out: &mut impl Write) -> io::Result<u64> {
        let (Self { dictionary, probes, report }, mut count) = (self, 0);
        let mut search = |tally: &mut [u64]| {
            probes.find(&batch, |hit| {
                count += 1;
                let row = Row { dictionary, batch: &batch, hit };
                match report {
                    Report::Bed(painter) => row.write_bed(*painter, out)?,
                    Report::Json(json) => row.write_json(json, name, out)?,
                    Report::Count => {}
                    Report::PerPattern(_) => tally[hit.source.pattern] += 1,
                }
                Ok(())
            })
        };
        match report {
            Report::PerPattern(per_pattern) => per_pattern.with_tally(search)?,
            _ => search(&mut [])?,
        }
        out.flush()?;
        batch.error.map_or(Ok(count), Err)
    }
}
