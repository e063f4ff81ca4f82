//! Loading a saved dictionary against building from its patterns, both from memory.

use std::time::Duration;

use anyhow::{Result, ensure};
use pmatch::Matcher;

use crate::bench::Bench;
use crate::entrant::Tally;
use crate::table::{Table, megabytes, milliseconds, ratio};
use crate::{timing, workload};

/// The matcher that was loaded must find the same in this much of the text.
const CHECKED_BYTES: usize = 1 << 20;

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["Workload", "File, MB", "Build, ms", "Load, ms", "Ratio"]);
    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let (name, text) = (workload.name, workload.head(CHECKED_BYTES));
        let answer =
            |matcher: &Matcher| Tally::gather(|tally| matcher.scan(text, tally.callback()));
        let built = Matcher::new(&workload.patterns)?;
        let (saved, expected) = (built.to_bytes()?, answer(&built));
        ensure!(answer(&Matcher::from_bytes(&saved)?) == expected, "{name}: loading changed it");
        let (mut build, mut load) = (Duration::MAX, Duration::MAX);
        for _ in 0..bench.rounds() {
            build = build.min(timing::build(|| Matcher::new(&workload.patterns))?.time);
            load = load.min(timing::build(|| Matcher::from_bytes(&saved))?.time);
        }
        table.row([
            name.into(),
            megabytes(saved.len()),
            milliseconds(build),
            milliseconds(load),
            ratio(build.div_duration_f64(load)),
        ]);
    }
    println!("{table}");
    Ok(())
}
