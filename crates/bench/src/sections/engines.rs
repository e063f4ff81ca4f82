//! Each engine forced on each workload, to show whether the right one is chosen.

use anyhow::{Context, Result};
use pmatch::{Engine, Matcher};

use crate::bench::Bench;
use crate::library::flag;
use crate::race::Race;
use crate::table::{Table, or_absent, ratio, speed};
use crate::workload;

const TEXT_BYTES: usize = 4 << 20;

pub fn run(bench: &Bench) -> Result<()> {
    let forced = Engine::ALL.iter().map(Engine::to_string);
    let heading = ["MB/s".into()].into_iter().chain(forced);
    let mut table = Table::new(heading.chain(["Chosen".into(), "Against the best".into()]));

    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let (patterns, text) = (&workload.patterns, workload.head(TEXT_BYTES));
        let (mut engines, mut entrants) = (Vec::new(), Vec::new());
        for &engine in Engine::ALL.iter() {
            // An engine that cannot hold the patterns gives way to another.
            if Matcher::builder().engine(engine).build(patterns)?.engine() == engine {
                engines.push(engine);
                entrants.push(bench.library()?.entrant(patterns, flag::engine(engine))?);
            }
        }
        let entrants: Vec<_> = entrants.iter().collect();
        let race = Race::run(bench.rounds(), &entrants, &[], &[text]).context(workload.name)?;
        let result = |engine| Some(&race.ours[engines.iter().position(|&ran| ran == engine)?]);

        let chosen = Matcher::new(patterns)?.engine();
        let best = race.ours.iter().min_by_key(|result| result.time);
        let against_best = result(chosen).zip(best).map(|(chosen, best)| chosen.speedup_over(best));
        let cell = |&engine| or_absent(result(engine).map(|ran| speed(text.len(), ran.time)));
        let row = [workload.name.into()].into_iter().chain(Engine::ALL.iter().map(cell));
        table.row(row.chain([chosen.to_string(), or_absent(against_best.map(ratio))]));
    }
    println!("{table}");
    Ok(())
}
