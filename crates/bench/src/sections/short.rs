//! The cost of a call: each workload's text cut into 64-byte texts.

use std::time::Duration;

use anyhow::{Context, Result};

use crate::bench::Bench;
use crate::entrant::Rule;
use crate::goal::{self, Goal};
use crate::race::Race;
use crate::table::{Table, figure, or_absent};
use crate::workload;

const TEXT_BYTES: usize = 64;
const CALLS: usize = 1 << 15;

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["Workload", "ns a call", "Best peer", "Its ns", "Ratio"]);
    let mut goal = Goal::at_least(0.9, "64-byte texts against the best peer");
    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let texts = short_texts(&workload.text);
        let ours = bench.library()?.entrant(&workload.patterns, 0)?;
        let peers = bench.peers(&workload, Rule::Overlapping)?;
        let race = Race::run(bench.rounds(), &[&ours], &peers, &texts).context(workload.name)?;
        let per_call = |time: Duration| figure(time.as_secs_f64() * 1e9 / texts.len() as f64);
        table.row([
            workload.name.into(),
            per_call(race.ours[0].time),
            race.best_peer_cell(),
            or_absent(race.best_peer_time().map(per_call)),
            or_absent(race.lead(0).map(|lead| goal.record(workload.name, lead))),
        ]);
    }
    println!("{table}");
    goal::report(&[goal]);
    Ok(())
}

/// A cut moves back to the start of a UTF-8 character, so that every peer can take part.
fn short_texts(mut text: &[u8]) -> Vec<&[u8]> {
    let mut texts = Vec::new();
    while texts.len() < CALLS && text.len() > TEXT_BYTES {
        let boundary = (TEXT_BYTES - 3..=TEXT_BYTES).rfind(|&cut| text[cut] & 0xC0 != 0x80);
        texts.extend(text.split_off(..boundary.unwrap_or(TEXT_BYTES)));
    }
    texts
}
