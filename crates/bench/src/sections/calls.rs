//! The calls that programs make, through the Rust interface: one for each line, and one for a text.

use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::bench::Bench;
use crate::call::Call;
use crate::entrant::Entrant;
use crate::peers;
use crate::race::Race;
use crate::report::results::{geometric_mean, processor};
use crate::table::{ABSENT, Table, or_absent, ratio, speed};
use crate::workload::{self, BY_LINE_BYTES, Workload};

const WORKLOADS: [&str; 13] = [
    "words-5",
    "words-50",
    "words-500",
    "words-5k",
    "dictionary",
    "firewall",
    "japanese",
    "phrases",
    "stop-words",
    "chinese-10k",
    "russian-5k",
    "addresses",
    "identifiers",
];

/// A list counts as ASCII if this share of it is. It then runs without the rest where that matters.
const LEAST_ASCII_SHARE: f64 = 0.95;

struct Row {
    workload: &'static str,
    call: Call,
    /// By line, and on the whole text.
    outcomes: [Option<Outcome>; 2],
}

struct Outcome {
    bytes: usize,
    ours: Duration,
    best_peer: String,
    best_peer_time: Option<Duration>,
    lead: Option<f64>,
}

pub fn run(bench: &Bench) -> Result<()> {
    let chosen = |call: &Call| bench.options.calls.as_ref().is_none_or(|it| it.contains(call));
    let calls: Vec<_> = Call::ALL.into_iter().filter(chosen).collect();
    let names = if bench.options.only.is_some() { &workload::ALL[..] } else { &WORKLOADS };
    let mut rows = Vec::new();
    for workload in bench.workloads(names) {
        let workload = workload?.shortened(bench.options.kilobytes);
        rows.extend(measure(bench, &workload, &calls).context(workload.name)?);
    }
    rows.sort_by_key(|row| row.call as usize);
    println!("{}, seed {}.", processor(), bench.options.seed);
    println!("Each ratio is to the best peer, and above 1× is a win.\n");
    println!("{}\n{}", details(&rows), summary(&rows));
    Ok(())
}

fn measure(bench: &Bench, workload: &Workload, calls: &[Call]) -> Result<Vec<Row>> {
    let all = &workload.patterns;
    let ascii: Vec<_> = all.iter().filter(|pattern| pattern.is_ascii()).cloned().collect();
    let (on_ascii, on_all): (Vec<Call>, Vec<Call>) =
        calls.iter().partition(|call| call.needs_ascii_patterns() && ascii.len() < all.len());
    let mut rows = measure_list(bench, workload, all, &on_all)?;
    if ascii.len() as f64 >= LEAST_ASCII_SHARE * all.len() as f64 {
        rows.extend(measure_list(bench, workload, &ascii, &on_ascii)?);
    }
    Ok(rows)
}

fn measure_list(
    bench: &Bench,
    workload: &Workload,
    patterns: &[Vec<u8>],
    calls: &[Call],
) -> Result<Vec<Row>> {
    let mut entrants = peers::calls::entrants(bench.chosen_peers(), patterns, calls)?;
    let (lines, text) = (workload.lines(BY_LINE_BYTES), &workload.text[..]);
    let line_bytes = lines.iter().map(|line| line.len() + 1).sum();
    let mut rows = Vec::new();
    for &call in calls {
        let ours = call.our_entrant(patterns)?;
        let peers = entrants.extract_if(.., |(served, _)| *served == call);
        let peers: Vec<_> = peers.map(|(_, peer)| peer).collect();
        let race = |texts: &[&[u8]], bytes, how| {
            let outcome = race(bench, call, &ours, &peers, texts, bytes);
            outcome.with_context(|| format!("{}, {how}", call.name()))
        };
        let by_line = (!lines.is_empty()).then(|| race(&lines, line_bytes, "by line"));
        let whole = (!call.stops_at_first_match()).then(|| race(&[text], text.len(), "whole"));
        let outcomes = [by_line.transpose()?, whole.transpose()?];
        rows.push(Row { workload: workload.name, call, outcomes });
    }
    Ok(rows)
}

fn race(
    bench: &Bench,
    call: Call,
    ours: &Entrant,
    peers: &[Entrant],
    texts: &[&[u8]],
    bytes: usize,
) -> Result<Outcome> {
    let race = Race::run(bench.rounds(), &[ours], peers, texts)?;
    // The race compares only the lengths of replaced texts.
    let output = |it: &Entrant| (call == Call::Replace).then(|| it.exact_answer(texts)).flatten();
    let our_output = output(ours);
    for peer in peers {
        let has_same_output = output(peer).is_none_or(|output| Some(output) == our_output);
        ensure!(has_same_output && !race.disagrees(peer.name), "{} disagrees with us", peer.name);
    }
    Ok(Outcome {
        bytes,
        ours: race.ours[0].time,
        best_peer: race.best_peer_cell(),
        best_peer_time: race.best_peer_time(),
        lead: race.lead(0),
    })
}

fn details(rows: &[Row]) -> Table {
    let columns = |title| [title, "Best peer", "Its MB/s", "Ratio"];
    let heading = [&["Call", "Workload"][..], &columns("By line, MB/s"), &columns("Whole, MB/s")];
    let mut table = Table::new(heading.concat());
    for row in rows {
        let cells = row.outcomes.iter().flat_map(|outcome| match outcome {
            None => [ABSENT; 4].map(String::from),
            Some(it) => [
                speed(it.bytes, it.ours),
                it.best_peer.clone(),
                or_absent(it.best_peer_time.map(|time| speed(it.bytes, time))),
                or_absent(it.lead.map(ratio)),
            ],
        });
        table.row([row.call.name().into(), row.workload.into()].into_iter().chain(cells));
    }
    table
}

fn summary(rows: &[Row]) -> Table {
    let columns = |title| [title, "Worst", "Where", "Behind on"];
    let heading = [&["Geometric mean"][..], &columns("By line"), &columns("Whole")];
    let mut table = Table::new(heading.concat());
    let each_call = rows.chunk_by(|a, b| a.call == b.call).map(|rows| (rows[0].call.name(), rows));
    for (name, rows) in each_call.chain([("**all**", rows)]) {
        table.row([name.into()].into_iter().chain([0, 1].into_iter().flat_map(|column| {
            let lead = |row: &Row| row.outcomes[column].as_ref()?.lead;
            let leads: Vec<_> = rows.iter().filter_map(|row| Some((lead(row)?, row))).collect();
            let worst = leads.iter().min_by(|a, b| a.0.total_cmp(&b.0));
            let behind = leads.iter().filter(|(lead, _)| *lead < 1.0).count();
            [
                geometric_mean(rows, lead).map(ratio),
                worst.map(|&(lead, _)| ratio(lead)),
                worst.map(|(_, row)| row.workload.into()),
                worst.map(|_| format!("{behind} of {}", leads.len())),
            ]
            .map(or_absent)
        })));
    }
    table
}
