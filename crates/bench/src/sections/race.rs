//! Every overlapping match of each workload: build time, memory and speed against the peers.
//!
//! We also run limited to AVX2, in the same rounds, which spares building the peers twice.

use std::{fs, ptr};

use anyhow::{Context, Result};
use pmatch::Matcher;

use crate::bench::{Bench, scratch_file};
use crate::entrant::Entrant;
use crate::library::{Library, flag};
use crate::race::Race;
use crate::report::results::{Figures, Measured, Results, processor};
use crate::report::{chart, tables};
use crate::workload::{self, BY_LINE_BYTES, Set, Workload};

pub fn run(bench: &Bench) -> Result<()> {
    let results = match &bench.options.from[..] {
        [] => measure_all(bench)?,
        files => Results::read(files)?,
    };
    tables::print(&results);
    if let Some(path) = &bench.options.chart {
        fs::write(path, chart::draw(&results))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn measure_all(bench: &Bench) -> Result<Results> {
    let seed = bench.options.seed;
    let default = scratch_file(&format!("race-seed-{seed}.json"))?;
    let path = bench.options.results.as_ref().unwrap_or(&default);
    let baseline = bench.options.baseline.as_deref().map(Library::open).transpose()?;
    let mut results = Results { processor: processor(), seed, workloads: Vec::new() };
    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?.shortened(bench.options.kilobytes);
        results.workloads.push(measure(bench, baseline, &workload).context(workload.name)?);
        // Each time, so that an interrupted run keeps what it has.
        results.write(path)?;
    }
    eprintln!("the figures are in {}", path.display());
    Ok(results)
}

fn measure(
    bench: &Bench,
    baseline: Option<&'static Library>,
    workload: &Workload,
) -> Result<Measured> {
    let Workload { name, patterns, text, .. } = workload;
    let library = bench.library()?;
    let shipped = library.timed_entrant(patterns, 0)?;
    let avx2 = has_avx2().then(|| library.entrant(patterns, flag::ISA_AVX2)).transpose()?;
    let baseline = baseline.map(|library| library.timed_entrant(patterns, 0)).transpose()?;
    let peers = bench.peers(workload)?;

    let mut ours: Vec<_> = [&shipped].into_iter().chain(&avx2).chain(&baseline).collect();
    let whole = Race::run(bench.rounds(), &ours, &peers, &[text])?;
    let lines = workload.lines(BY_LINE_BYTES);
    ours.extend(ours.clone().into_iter().filter_map(Entrant::batch));
    let by_line = (!lines.is_empty()).then(|| Race::run(bench.rounds(), &ours, &peers, &lines));
    let by_line = by_line.transpose().context("by line")?;

    let costs = |entrant: &Entrant| Figures {
        name: entrant.name.into(),
        build: entrant.build_time.as_secs_f64(),
        memory: entrant.memory(),
        ..Figures::default()
    };
    let our_figures = |entrant: &Entrant| {
        let run = |race: Option<&Race>, entrant: Option<&Entrant>| {
            let (race, entrant) = race.zip(entrant)?;
            let index = ours.iter().position(|&it| ptr::eq(it, entrant))?;
            Some([race.ours[index].time, race.late_builds[index]].map(|it| it.as_secs_f64()))
        };
        let runs = [
            run(Some(&whole), Some(entrant)),
            run(by_line.as_ref(), Some(entrant)),
            run(by_line.as_ref(), entrant.batch()),
        ];
        let late_build = runs.iter().flatten().fold(0.0, |sum, [_, late]| sum + late);
        let [scan, by_line, many] = runs.map(|run| run.map(|[time, _]| time));
        Figures { scan, by_line, many, late_build, ..costs(entrant) }
    };
    let peer_figures = |peer: &Entrant| {
        let time = |race: &Race| Some(race.peer_time(peer.name)?.as_secs_f64());
        Figures {
            scan: time(&whole),
            by_line: by_line.as_ref().and_then(time),
            disagrees: by_line.iter().chain([&whole]).any(|race| race.disagrees(peer.name)),
            ..costs(peer)
        }
    };
    Ok(Measured {
        name: name.to_string(),
        set: Set::of(name),
        patterns: patterns.len(),
        list_bytes: patterns.iter().map(|pattern| pattern.len() + 1).sum(),
        text_bytes: text.len(),
        lines: lines.len(),
        line_bytes: lines.iter().map(|line| line.len() + 1).sum(),
        matches: whole.answer().matches,
        engine: Matcher::new(patterns)?.engine().to_string(),
        ours: our_figures(&shipped),
        avx2: avx2.as_ref().map(our_figures),
        baseline: baseline.as_ref().map(our_figures),
        peers: peers.iter().map(peer_figures).collect(),
    })
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}
