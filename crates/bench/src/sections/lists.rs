//! Hostile texts for large lists, against a table of the whole list.
//!
//! The first scan is shown apart, since the best of several would hide whatever it has to build.

use anyhow::{Context, Result};
use fastrand::Rng;
use pmatch::Engine;

use crate::bench::Bench;
use crate::hostile::lists::{LISTS, List};
use crate::library::flag;
use crate::race::Race;
use crate::table::{Table, megabytes, milliseconds, ratio, speed};
use crate::timing;

pub fn run(bench: &Bench) -> Result<()> {
    let library = bench.library()?;
    let mut table = Table::new([
        "List",
        "Text",
        "Build, ms",
        "First scan, MB/s",
        "Best, MB/s",
        "Against the table",
        "Time at twice the text",
        "Memory after, MB",
        "The table's",
    ]);
    for (name, make) in LISTS.into_iter().filter(|(name, _)| bench.wants(name)) {
        eprintln!("  {name}");
        let List { patterns, texts } = make(&mut Rng::with_seed(bench.options.seed));
        let plain = library.entrant(&patterns, flag::engine(Engine::Compact))?;
        for (text_name, text) in &texts {
            let ours = library.entrant(&patterns, 0)?;
            let doubled = text.repeat(2);
            let (once, twice) = ([&text[..]], [&doubled[..]]);
            let first = timing::once(ours.job(&once).expect("pmatch reads any bytes"));
            let race = Race::run(bench.rounds(), &[&ours, &plain], &[], &once);
            let times = race.with_context(|| format!("{name}, {text_name}"))?.ours;
            let jobs = ours.job(&once).into_iter().chain(ours.job(&twice)).collect();
            let growth = timing::interleaved(bench.rounds(), jobs);
            table.row([
                name.into(),
                text_name.to_string(),
                milliseconds(ours.build_time),
                speed(text.len(), first.time),
                speed(text.len(), times[0].time),
                ratio(times[0].speedup_over(&times[1])),
                ratio(growth[0].speedup_over(&growth[1])),
                megabytes(ours.memory()),
                megabytes(plain.memory()),
            ]);
        }
    }
    println!("{table}");
    Ok(())
}
