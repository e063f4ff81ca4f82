//! A stream fed 64 KiB at a time against a scan in memory, through the Rust interface.

use anyhow::{Result, ensure};
use pmatch::Matcher;

use crate::bench::Bench;
use crate::entrant::Tally;
use crate::table::{Table, ratio, speed};
use crate::timing::{self, Job};
use crate::workload;

const CHUNK_BYTES: usize = 64 << 10;

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["Workload", "In memory, MB/s", "Stream, MB/s", "Ratio"]);
    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let (name, text) = (workload.name, &workload.text);
        let matcher = Matcher::new(&workload.patterns)?;
        let jobs: Vec<Job<_>> = vec![
            Box::new(|| Ok(Tally::gather(|tally| matcher.scan(text, tally.callback())))),
            Box::new(|| stream(&matcher, text)),
        ];
        let times = timing::interleaved(bench.rounds(), jobs);
        ensure!(times[0].value? == times[1].value?, "{name}: the stream gave other matches");
        table.row([
            name.into(),
            speed(text.len(), times[0].time),
            speed(text.len(), times[1].time),
            ratio(times[1].speedup_over(&times[0])),
        ]);
    }
    println!("{table}");
    Ok(())
}

fn stream(matcher: &Matcher, text: &[u8]) -> Result<Tally, pmatch::Error> {
    let (mut stream, mut tally) = (matcher.stream(), Tally::default());
    for chunk in text.chunks(CHUNK_BYTES) {
        let _ = stream.feed(chunk, tally.callback())?;
    }
    let _ = stream.finish(tally.callback())?;
    Ok(tally)
}
