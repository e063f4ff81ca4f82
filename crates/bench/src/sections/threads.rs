//! Two threads against one on a large text, through the Rust interface.

use std::hint::black_box;

use anyhow::{Result, ensure};
use pmatch::Matcher;

use crate::bench::Bench;
use crate::entrant::Tally;
use crate::table::{Table, count, ratio, speed};
use crate::timing::{self, Job};
use crate::workload;

/// The text is repeated until one thread needs about this long, or it has `MOST_BYTES`.
const SECONDS: f64 = 0.06;
const MOST_BYTES: usize = 256 << 20;

pub fn run(bench: &Bench) -> Result<()> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(2).build()?;
    let mut table = Table::new([
        "Workload",
        "Text, MB",
        "`scan`, MB/s",
        "`par_scan`",
        "Two halves, unordered",
        "`count`, MB/s",
        "`par_count`",
    ]);

    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let name = workload.name;
        let matcher = Matcher::new(&workload.patterns)?;
        let once = timing::once(|| matcher.count(&workload.text)).time.as_secs_f64();
        let copies = ((SECONDS / once) as usize).min(MOST_BYTES / workload.text.len()).max(1);
        let text = &workload.text.repeat(copies);

        let scans: Vec<Job<Tally>> = vec![
            Box::new(|| Tally::gather(|tally| matcher.scan(text, tally.callback()))),
            Box::new(|| {
                Tally::gather(|tally| pool.install(|| matcher.par_scan(text, tally.callback())))
            }),
            // The most that this machine's second thread can add just now.
            Box::new(|| {
                let scan = |half| Tally::gather(|tally| matcher.scan(half, tally.callback()));
                let (front, back) = text.split_at(text.len() / 2);
                pool.join(|| scan(front), || black_box(scan(back))).0
            }),
        ];
        let counts: Vec<Job<u64>> = vec![
            Box::new(|| matcher.count(text)),
            Box::new(|| pool.install(|| matcher.par_count(text))),
        ];
        let scans = timing::interleaved(bench.rounds(), scans);
        let counts = timing::interleaved(bench.rounds(), counts);
        let answer = scans[0].value;
        ensure!(
            scans[1].value == answer && counts.iter().all(|count| count.value == answer.matches),
            "{name}: the four ways to search disagree"
        );
        table.row([
            name.into(),
            count(text.len() as u64 / 1_000_000),
            speed(text.len(), scans[0].time),
            ratio(scans[1].speedup_over(&scans[0])),
            ratio(scans[2].speedup_over(&scans[0])),
            speed(text.len(), counts[0].time),
            ratio(counts[1].speedup_over(&counts[0])),
        ]);
    }
    println!("{table}");
    Ok(())
}
