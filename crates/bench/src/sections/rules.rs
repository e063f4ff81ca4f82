//! Leftmost and case-blind search against the peers that have them, and the inputs on which a
//! careless leftmost search is quadratic.

use std::collections::HashSet;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::entrant::Rule;
use crate::library::flag;
use crate::race::Race;
use crate::table::{Table, count, milliseconds, or_absent, ratio, speed};
use crate::timing;

pub fn run(bench: &Bench) -> Result<()> {
    against_peers(bench, "Leftmost longest", Rule::LeftmostLongest, flag::LEFTMOST_LONGEST)?;
    against_peers(bench, "Ignore case", Rule::IgnoreCase, flag::IGNORE_CASE)?;
    leftmost_on_a_run(bench)
}

fn against_peers(bench: &Bench, title: &'static str, rule: Rule, flags: u32) -> Result<()> {
    let mut table = Table::new([title, "Matches", "MB/s", "Best peer", "Its MB/s", "Ratio"]);
    for workload in bench.workloads(&["words-50", "words-5k", "dictionary"]) {
        let mut workload = workload?;
        if rule == Rule::IgnoreCase {
            // "Bill" and "bill" are one pattern to us and two to the peers.
            let mut seen = HashSet::new();
            workload.patterns.retain(|pattern| seen.insert(pattern.to_ascii_lowercase()));
        }
        let (name, bytes) = (workload.name, workload.text.len());
        let ours = bench.library()?.entrant(&workload.patterns, flags)?;
        let peers = bench.peers(&workload, rule)?;
        let race = Race::run(bench.rounds(), &[&ours], &peers, &[&workload.text]).context(name)?;
        table.row([
            name.into(),
            count(race.answer().matches),
            speed(bytes, race.ours[0].time),
            race.best_peer_cell(),
            or_absent(race.best_peer_time().map(|time| speed(bytes, time))),
            or_absent(race.lead(0).map(ratio)),
        ]);
    }
    println!("{table}");
    Ok(())
}

/// Time should follow the text's length, and not the patterns' length `k`.
fn leftmost_on_a_run(bench: &Bench) -> Result<()> {
    let ladder: fn(usize) -> Vec<Vec<u8>> = |k| (1..=k).map(|run| vec![b'a'; run]).collect();
    let pair: fn(usize) -> Vec<Vec<u8>> =
        |k| vec![vec![b'a'], [vec![b'a'; k], vec![b'b']].concat()];
    let cases = [
        ("a … aᵏ, longest", ladder, flag::LEFTMOST_LONGEST, true),
        ("a … aᵏ, first", ladder, flag::LEFTMOST_FIRST, false),
        ("a and aᵏb, longest", pair, flag::LEFTMOST_LONGEST, false),
        ("a and aᵏb, first", pair, flag::LEFTMOST_FIRST, false),
    ];
    let text = vec![b'a'; 10_000_000];
    let (whole, tenth) = ([&text[..]], [&text[..text.len() / 10]]);

    let mut table = Table::new([
        "Leftmost on 10 MB of a, k = 1,000",
        "ms",
        "Against a tenth of the text",
        "Against k = 100",
    ]);
    for (name, patterns, flags, matches_are_long) in cases {
        let long = bench.library()?.entrant(&patterns(1000), flags)?;
        let short = bench.library()?.entrant(&patterns(100), flags)?;
        let jobs = [long.job(&whole), long.job(&tenth), short.job(&whole)];
        let times = timing::interleaved(bench.rounds(), jobs.into_iter().flatten().collect());
        let expected = text.len() as u64 / if matches_are_long { 1000 } else { 1 };
        ensure!(times[0].value.matches == expected, "{name}: pmatch gave a wrong answer");
        table.row([
            name.into(),
            milliseconds(times[0].time),
            ratio(times[1].speedup_over(&times[0])),
            ratio(times[2].speedup_over(&times[0])),
        ]);
    }
    println!("{table}");
    Ok(())
}
