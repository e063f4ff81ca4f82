//! `pmatch search --lines` against grep and ripgrep, as whole processes.

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::process::{Process, Trial};
use crate::table::{ABSENT, Table, megabytes, milliseconds, or_absent, ratio};
use crate::timing;
use crate::workload::{self, Workload};

/// A peer whose trial run takes longer is not run again.
const SLOW: Duration = Duration::from_secs(1);

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "Whole process, ms",
        "pmatch",
        "With one thread",
        "grep",
        "rg",
        "Ratio",
        "With one thread",
        "Peak, MB",
        "grep",
        "rg",
    ]);
    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        // pmatch ends a list's line at a carriage return, and grep does not.
        if workload.patterns.iter().any(|pattern| pattern.contains(&b'\r')) {
            continue;
        }
        let trials = measure(bench, &workload).context(workload.name)?;
        let [ours, one_thread, grep, rg] = &trials;
        let best_peer = [grep, rg].into_iter().flatten().map(|peer| peer.time).min();
        let time = |trial: &Trial| trial.clone().map_or_else(|why| why, |it| milliseconds(it.time));
        let peak = |trial: &Trial| trial.as_ref().map_or(ABSENT.into(), |it| megabytes(it.peak));
        let lead = |trial: &Trial| {
            let times = best_peer.zip(trial.as_ref().ok());
            or_absent(times.map(|(peer, ours)| ratio(peer.div_duration_f64(ours.time))))
        };
        let cells = [workload.name.into()].into_iter().chain(trials.each_ref().map(time));
        table.row(cells.chain([ours, one_thread].map(lead)).chain([ours, grep, rg].map(peak)));
    }
    println!("{table}");
    Ok(())
}

/// Ours, ours on one thread, grep and ripgrep.
fn measure(bench: &Bench, workload: &Workload) -> Result<[Trial; 4]> {
    let [list, text] = ["patterns", "text"].map(|file| workload.folder.join(file));
    let (pmatch, files) = (bench.command_path(), [&*list, &*text]);
    let searches = [
        Process::search("pmatch", &pmatch, "search --lines", files)?,
        Process::search("one-thread", &pmatch, "search --lines --threads 1", files)?,
        Process::search("grep", "grep", "-a -F", files)?,
        Process::search("rg", "rg", "--no-config -a -F", files)?,
    ];
    let [ours, one_thread, grep, rg] = &searches;
    let patience = bench.patience();
    let mut trials = [
        Ok(ours.usage(patience)?),
        Ok(one_thread.usage(patience)?),
        grep.trial(patience)?,
        rg.trial(patience)?,
    ];

    let expected = ours.printed()?;
    ensure!(one_thread.printed()? == expected, "threads change the output");
    let finished = trials[2..].iter().any(Result::is_ok);
    for (peer, trial) in searches.iter().zip(&mut trials).skip(2) {
        if trial.is_ok() && peer.printed()? != expected {
            *trial = Err("disagrees".into());
        }
    }
    ensure!(trials[2..].iter().any(Result::is_ok) || !finished, "pmatch printed other lines");

    let ran = searches.iter().zip(&mut trials).enumerate();
    let (jobs, usages): (Vec<_>, Vec<_>) = ran
        .filter_map(|(index, (search, trial))| {
            let usage = trial.as_mut().ok().filter(|usage| index < 2 || usage.time < SLOW)?;
            Some((search.job(), usage))
        })
        .unzip();
    for (usage, best) in usages.into_iter().zip(timing::interleaved(bench.rounds(), jobs)) {
        usage.time = best.time;
    }
    Ok(trials)
}
