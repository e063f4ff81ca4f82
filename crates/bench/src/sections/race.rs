//! Every overlapping match of each workload: speed, build time and memory against the peers.
//!
//! We also run limited to AVX2, in the same rounds, which spares timing the peers twice.

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result};
use pmatch::Matcher;

use crate::bench::Bench;
use crate::chart;
use crate::entrant::{Entrant, Rule};
use crate::goal::{self, Goal, geometric_mean};
use crate::library::flag;
use crate::peers::Peer;
use crate::race::Race;
use crate::table::{Table, count, megabytes, milliseconds, or_absent, ratio, speed};
use crate::workload;

const REQUIRED_LEAD: f64 = 1.2;

pub fn run(bench: &Bench) -> Result<()> {
    let library = bench.library()?;
    let mut summary = Table::new([
        "Workload",
        "Patterns",
        "Matches",
        "Engine",
        "MB/s",
        "Best peer",
        "Its MB/s",
        "Ratio",
        "AVX2 MB/s",
        "AVX2 ratio",
    ]);
    let mut speeds = table_of_entrants("Scan, MB/s");
    let mut costs = Costs::new();
    let (mut leads, mut avx2_leads) = (Vec::new(), Vec::new());

    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let (name, bytes) = (workload.name, workload.text.len());
        let ours = library.timed_entrant(&workload.patterns, 0)?;
        let avx2 = has_avx2().then(|| library.entrant(&workload.patterns, flag::ISA_AVX2));
        let avx2 = avx2.transpose()?;
        let peers = bench.peers(&workload, Rule::Overlapping)?;
        let entrants: Vec<_> = [&ours].into_iter().chain(&avx2).collect();
        let race = Race::run(bench.rounds(), &entrants, &peers, &[&workload.text]).context(name)?;

        let our_speed = speed(bytes, race.ours[0].time);
        let avx2_lead = avx2.and_then(|_| race.lead(1));
        summary.row([
            name.into(),
            count(workload.patterns.len() as u64),
            count(race.answer().matches),
            Matcher::new(&workload.patterns)?.engine().to_string(),
            our_speed.clone(),
            race.best_peer_cell(),
            or_absent(race.best_peer_time().map(|time| speed(bytes, time))),
            or_absent(race.lead(0).map(ratio)),
            or_absent(race.ours.get(1).map(|avx2| speed(bytes, avx2.time))),
            or_absent(avx2_lead.map(ratio)),
        ]);
        let peer_speeds = Peer::ALL.map(|peer| race.peer_cell(peer.name(), bytes));
        speeds.row([name.into(), our_speed].into_iter().chain(peer_speeds));
        costs.record(name, &ours, &peers);
        leads.extend(race.lead(0).map(|lead| (name, lead)));
        avx2_leads.extend(avx2_lead);
    }

    println!("{summary}\n{speeds}\n{}\n{}", costs.build_times, costs.memory);
    let mut goals = speed_goals(&leads, &avx2_leads);
    goals.extend([costs.memory_goal, costs.build_goal]);
    goal::report(&goals);
    if let Some(path) = &bench.options.chart {
        fs::write(path, chart::ratios(&leads, REQUIRED_LEAD))
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

fn has_avx2() -> bool {
    #[cfg(target_arch = "x86_64")]
    return is_x86_feature_detected!("avx2");
    #[cfg(not(target_arch = "x86_64"))]
    false
}

fn table_of_entrants(measure: &str) -> Table {
    Table::new([measure, "pmatch"].into_iter().chain(Peer::ALL.map(Peer::name)))
}

fn speed_goals(leads: &[(&str, f64)], avx2_leads: &[f64]) -> Vec<Goal> {
    let mut each = Goal::at_least(REQUIRED_LEAD, "Scan against the best peer");
    let mut single = Goal::at_least(0.85, "The same for one word, near the speed of memory");
    for &(name, lead) in leads {
        if name == "words-1" { &mut single } else { &mut each }.record(name, lead);
    }
    let mean = |mut goal: Goal, leads: &[f64]| {
        if !leads.is_empty() {
            let case = format!("{} of {} workloads", leads.len(), workload::ALL.len());
            goal.record(&case, geometric_mean(leads));
        }
        goal
    };
    let leads: Vec<_> = leads.iter().map(|&(_, lead)| lead).collect();
    vec![
        each,
        single,
        mean(Goal::at_least(2.5, "Geometric mean"), &leads),
        mean(Goal::at_least(1.8, "Geometric mean with AVX2 alone"), avx2_leads),
    ]
}

/// What the matchers cost to build and to hold.
struct Costs {
    build_times: Table,
    memory: Table,
    build_goal: Goal,
    memory_goal: Goal,
}

impl Costs {
    fn new() -> Self {
        Self {
            build_times: table_of_entrants("Build, ms"),
            memory: table_of_entrants("Memory, MB"),
            build_goal: Goal::at_most(1.0, "Build time against 1.5 × daachorse's + 10 ms"),
            memory_goal: Goal::at_most(1.0, "Memory against 2 × daachorse's + 16 MB"),
        }
    }

    fn record(&mut self, workload: &str, ours: &Entrant, peers: &[Entrant]) {
        let find = |peer: Peer| peers.iter().find(|entrant| entrant.name == peer.name());
        let row = |cell: fn(&Entrant) -> String| {
            let peers = Peer::ALL.map(|peer| or_absent(find(peer).map(cell)));
            [workload.into(), cell(ours)].into_iter().chain(peers)
        };
        self.build_times.row(row(|entrant| milliseconds(entrant.build_time)));
        self.memory.row(row(|entrant| megabytes(entrant.memory)));

        if let Some(daachorse) = find(Peer::Daachorse) {
            let time_allowed = daachorse.build_time.mul_f64(1.5) + Duration::from_millis(10);
            self.build_goal.record(workload, ours.build_time.div_duration_f64(time_allowed));
            let memory_allowed = 2 * daachorse.memory + 16_000_000;
            self.memory_goal.record(workload, ours.memory as f64 / memory_allowed as f64);
        }
    }
}
