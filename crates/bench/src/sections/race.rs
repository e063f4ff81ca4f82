//! Every overlapping match of each workload: build time, memory and speed against the peers.
//!
//! We also run limited to AVX2, in the same rounds, which spares building the peers twice.

use std::fs;

use anyhow::{Context, Result};
use pmatch::Matcher;

use crate::bench::{Bench, scratch_file};
use crate::entrant::{Entrant, Rule};
use crate::library::flag;
use crate::race::Race;
use crate::report::results::{Figures, Measured, Results};
use crate::report::{chart, tables};
use crate::workload::{self, Set, Workload};

const BY_LINE_BYTES: usize = 4 << 20;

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
    let mut results = Results { processor: processor(), seed, workloads: Vec::new() };
    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        results.workloads.push(measure(bench, &workload).context(workload.name)?);
        // Each time, so that an interrupted run keeps what it has.
        results.write(path)?;
    }
    eprintln!("the figures are in {}", path.display());
    Ok(results)
}

fn measure(bench: &Bench, workload: &Workload) -> Result<Measured> {
    let Workload { name, patterns, text, .. } = workload;
    let library = bench.library()?;
    let mut ours = vec![library.timed_entrant(patterns, 0)?];
    if has_avx2() {
        ours.push(library.entrant(patterns, flag::ISA_AVX2)?);
    }
    let peers = bench.peers(workload, Rule::Overlapping)?;

    let whole = Race::run(bench.rounds(), &Vec::from_iter(&ours), &peers, &[text])?;
    let lines = workload.lines(BY_LINE_BYTES);
    let batches: Vec<_> = ours.iter().filter_map(Entrant::batch).collect();
    let entrants: Vec<_> = ours.iter().chain(batches.iter().copied()).collect();
    let by_line = (!lines.is_empty()).then(|| Race::run(bench.rounds(), &entrants, &peers, &lines));
    let by_line = by_line.transpose().context("by line")?;

    let costs = |entrant: &Entrant| Figures {
        name: entrant.name.into(),
        build: entrant.build_time.as_secs_f64(),
        memory: entrant.memory(),
        ..Figures::default()
    };
    let our_time = |race: &Race, index: usize| Some(race.ours.get(index)?.time.as_secs_f64());
    let our_figures = |index: usize| {
        ours.get(index).map(|entrant| Figures {
            scan: our_time(&whole, index),
            by_line: by_line.as_ref().and_then(|race| our_time(race, index)),
            many: by_line.as_ref().and_then(|race| our_time(race, ours.len() + index)),
            ..costs(entrant)
        })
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
        ours: our_figures(0).expect("we always run"),
        avx2: our_figures(1),
        peers: peers.iter().map(peer_figures).collect(),
    })
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

/// A virtual machine's processor often has a bare name, so its family and model are added.
fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match ["model name", "cpu family", "model", "flags"].map(field) {
        [Some(name), Some(family), Some(model), Some(flags)] => {
            let has = if flags.contains("avx512bw") { "with" } else { "without" };
            format!("{name} (family {family}, model {model}) {has} AVX-512")
        }
        _ => std::env::consts::ARCH.into(),
    }
}
