//! The race as Markdown: the ratios first, and then every entrant's figures.

use super::results::{Cost, Figures, Measured, Results, geometric_mean};
use crate::peers::Peer;
use crate::table::{Table, count, figure, megabytes, or_absent, ratio};

type Value = fn(&Measured) -> Option<f64>;
type Column = (&'static str, Value);
type Summary = fn(&[Measured], Value) -> Option<f64>;

const RATIOS: [Column; 8] = [
    ("Scan", |it| it.lead(Cost::Scan)),
    ("By line", |it| it.lead(Cost::ByLine)),
    ("Many texts", |it| it.lead(Cost::Many)),
    ("Build", |it| it.lead(Cost::Build)),
    ("Memory", |it| it.lead(Cost::Memory)),
    ("AVX2 scan", |it| it.avx2_lead(Cost::Scan)),
    ("AVX2 by line", |it| it.avx2_lead(Cost::ByLine)),
    ("Many ÷ our scan", Measured::many_against_whole),
];

const GAINS: [Column; 4] = [
    ("Scan", |it| it.gain_on_baseline(Cost::Scan)),
    ("By line", |it| it.gain_on_baseline(Cost::ByLine)),
    ("Build", |it| it.gain_on_baseline(Cost::Build)),
    ("Memory", |it| it.gain_on_baseline(Cost::Memory)),
];

pub fn print(results: &Results) {
    println!("{}, seed {}.", results.processor, results.seed);
    println!("Each ratio is to the best peer in its column, and above 1× is a win.\n");
    println!("{}", ratios(results, "Workload", &RATIOS));
    if results.workloads.iter().any(|it| it.baseline.is_some()) {
        println!("{}", ratios(results, "Against the baseline", &GAINS));
    }
    println!("{}", workloads(results));
    for cost in [Cost::Scan, Cost::ByLine, Cost::Build, Cost::Memory] {
        println!("{}", entrants(results, cost));
    }
}

fn ratios(results: &Results, title: &str, columns: &[Column]) -> Table {
    let mut table = Table::new([title].into_iter().chain(columns.iter().map(|(title, _)| *title)));
    let mut row = |name: String, members: &[Measured], summary: Summary| {
        let cells = columns.iter().map(|&(_, value)| or_absent(summary(members, value).map(ratio)));
        table.row([name].into_iter().chain(cells));
    };
    let mean: Summary = |members, value| geometric_mean(members, value);
    let worst: Summary = |members, value| members.iter().filter_map(value).reduce(f64::min);
    let counted = &results.workloads[..results.workloads.partition_point(|it| it.set.has_mean())];
    for (set, members) in results.sets() {
        members.chunks(1).for_each(|one| row(one[0].name.clone(), one, mean));
        if set.has_mean() {
            row(format!("**{}: geometric mean of {}**", set.name(), members.len()), members, mean);
            row(format!("**{}: worst**", set.name()), members, worst);
        }
    }
    if counted.iter().any(|it| it.set != counted[0].set) {
        row(format!("**both: geometric mean of {}**", counted.len()), counted, mean);
    }
    table
}

fn workloads(results: &Results) -> Table {
    let heading =
        ["Workload", "Patterns", "List, MB", "Text, MB", "Matches", "Engine", "Many texts, MB/s"];
    let mut table = Table::new(heading);
    for it in &results.workloads {
        table.row([
            it.name.clone(),
            count(it.patterns as u64),
            megabytes(it.list_bytes),
            megabytes(it.text_bytes),
            count(it.matches),
            it.engine.clone(),
            cell(it, Cost::Many, Some(&it.ours)),
        ]);
    }
    table
}

fn entrants(results: &Results, cost: Cost) -> Table {
    let unit = match cost {
        Cost::Build => "ms",
        Cost::Memory => "MB",
        _ => "MB/s",
    };
    let title = format!("{}, {unit}", cost.title());
    let names = Peer::ALL.map(Peer::name);
    let mut table = Table::new([&*title, "pmatch"].into_iter().chain(names).chain(["Best peer"]));
    for it in &results.workloads {
        let peers = names.map(|name| it.peers.iter().find(|peer| peer.name == name));
        let cells = [Some(&it.ours)].into_iter().chain(peers).map(|who| cell(it, cost, who));
        let best = or_absent(it.best_peer(cost).map(|(name, _)| name.into()));
        table.row([it.name.clone()].into_iter().chain(cells).chain([best]));
    }
    table
}

fn cell(workload: &Measured, cost: Cost, entrant: Option<&Figures>) -> String {
    let Some(value) = entrant.and_then(|entrant| cost.of(entrant)) else {
        let was_wrong = cost == Cost::Scan || workload.lines > 0;
        return or_absent(entrant.filter(|it| it.disagrees && was_wrong).map(|_| "wrong".into()));
    };
    figure(match cost {
        Cost::Scan => workload.text_bytes as f64 / 1e6 / value,
        Cost::ByLine | Cost::Many => workload.line_bytes as f64 / 1e6 / value,
        Cost::Build => value * 1e3,
        Cost::Memory => value / 1e6,
    })
}
