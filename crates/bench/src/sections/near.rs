//! Edits and mismatches, through the Rust interface: the race, the build, and the worst cases.

use anyhow::{Result, ensure};
use fastrand::Rng;
use pmatch::{Match, Matcher, MatcherBuilder};

use crate::bench::Bench;
use crate::entrant::{Tally, scan};
use crate::near::case::{Case, Distance};
use crate::near::{brute_force, peers};
use crate::table::{Table, count, figure, megabytes, milliseconds, or_absent, ratio, speed};
use crate::timing::{self, Timed};

const TEXT_BYTES: usize = 4 << 20;

/// Brute force tries about this many pairs of a pattern and a start.
const BRUTE_FORCE_STEPS: usize = 200_000_000;

pub fn run(bench: &Bench) -> Result<()> {
    race(bench)?;
    build(bench)?;
    worst_cases(bench)
}

fn race(bench: &Bench) -> Result<()> {
    let heading = ["MB/s", "pmatch"].into_iter().chain(peers::ALL.map(|(name, _)| name));
    let mut table = Table::new(heading.chain(["Against the best", "Against an exact search"]));
    let rng = &mut Rng::with_seed(bench.options.seed);
    for genome in bench.workloads(&["dna-1"]) {
        let genome = genome?;
        for size in [96, 10_000] {
            let barcode = |_| (0..20).map(|_| b"ACGT"[rng.usize(..4)]).collect();
            let barcodes: Vec<Vec<u8>> = (0..size).map(barcode).collect();
            for distance in [Distance::Mismatches(1), Distance::Mismatches(2), Distance::Edits(1)] {
                let case = Case::new(&barcodes, genome.head(TEXT_BYTES), distance, false, rng);
                table.row(race_case(bench, &format!("{} barcodes", count(size)), &case)?);
            }
        }
    }
    for workload in bench.workloads(&["words-50", "words-5k", "phrases"]) {
        let workload = workload?;
        for distance in [Distance::Edits(1), Distance::Edits(2)] {
            let case =
                Case::new(&workload.patterns, workload.head(TEXT_BYTES), distance, true, rng);
            table.row(race_case(bench, workload.name, &case)?);
        }
    }
    println!("{table}");
    Ok(())
}

fn race_case(bench: &Bench, name: &str, case: &Case) -> Result<Vec<String>> {
    let name = match case.distance {
        Distance::Edits(most) => format!("{name}, `--edits {most}`"),
        Distance::Mismatches(most) => format!("{name}, `--mismatches {most}`"),
    };
    let (ours, text) = (case.builder().build(&case.patterns)?, case.text.as_bytes());
    let head = &text[..text.len().min(BRUTE_FORCE_STEPS / case.patterns.len())];
    let is_right = ours.find_iter(head).eq(brute_force::occurrences(case, head));
    ensure!(is_right, "{name}: pmatch and brute force disagree");
    let ends = ours.find_iter(text).map(|Match { pattern, end, .. }| (pattern, end as usize));
    case.check_planted("pmatch", text.len(), &mut ends.collect::<Vec<_>>())?;

    let exact = case.exact_builder().build(&case.patterns)?;
    let times = timing::interleaved(bench.rounds(), vec![scan(&ours, text), scan(&exact, text)]);
    let own = text.len() as f64 / 1e6 / times[0].time.as_secs_f64();
    let wanted = |&(_, peer): &(_, peers::Peer)| match bench.chosen_peers() {
        [] => Ok(None),
        _ => peer(case),
    };
    let peers: Vec<Option<f64>> = peers::ALL.iter().map(wanted).collect::<Result<_>>()?;
    let lead = peers.iter().flatten().copied().reduce(f64::max).map(|best| ratio(own / best));
    let peers = peers.into_iter().map(|peer| or_absent(peer.map(figure)));
    let last = [or_absent(lead), ratio(times[0].speedup_over(&times[1]))];
    Ok([name, figure(own)].into_iter().chain(peers).chain(last).collect())
}

fn build(bench: &Bench) -> Result<()> {
    let mut table =
        Table::new(["`--edits 1`", "Build, ms", "Against exact", "Memory, MB", "Against the list"]);
    for workload in bench.workloads(&["dictionary"]) {
        let patterns = workload?.patterns;
        let list: usize = patterns.iter().map(|pattern| pattern.len() + 1).sum();
        for (name, whole_words) in [("", false), (", whole words", true)] {
            let exact = Matcher::builder().whole_words(whole_words);
            let built = |builder: MatcherBuilder| timing::build(|| builder.build(&patterns));
            let (near, exact) = (built(exact.edits(1))?, built(exact)?);
            table.row([
                format!("{} words{name}", count(patterns.len() as u64)),
                milliseconds(near.time),
                ratio(exact.speedup_over(&near)),
                megabytes(near.value.memory_usage()),
                ratio(near.value.memory_usage() as f64 / list as f64),
            ]);
        }
    }
    println!("{table}");
    Ok(())
}

/// Time may grow with the text and with the list, ten times for ten times as much of either.
fn worst_cases(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "`--edits 1`, 1,000 patterns",
        "MB/s",
        "Time for 10× the text",
        "For 10× the list",
    ]);
    let url = |rng: &mut Rng| {
        let id: String = (0..8).map(|_| rng.alphanumeric()).collect();
        format!("https://files.example.test/download/{id}/index.html?language=en")
    };
    let run_and_word =
        |rng: &mut Rng| "a".repeat(40).chars().chain((0..4).map(|_| rng.char('b'..='z'))).collect();
    let shares_a_middle = |rng: &mut Rng| {
        let mut ends = || (0..3).map(|_| rng.char('b'..='z')).collect::<String>();
        format!("{}{}{}", ends(), "a".repeat(40), ends())
    };
    type Make<'a> = &'a dyn Fn(&mut Rng) -> String;
    let run = |_: &mut Rng| "a".repeat(50);
    let cases: [(&str, Make, Make, usize); 3] = [
        ("Shared beginnings and ends, in more of the same", &url, &url, 20_000),
        ("a⁴⁰ and four letters, in a run of a", &run_and_word, &run, 200),
        ("a⁴⁰ between letters, in a run of a", &shares_a_middle, &run, 200),
    ];
    for (name, pattern, line, lines) in cases {
        let rng = &mut Rng::with_seed(bench.options.seed);
        let patterns: Vec<String> = (0..1000).map(|_| pattern(rng)).collect();
        let text: String = (0..lines).map(|_| line(rng)).collect();
        let (builder, text) = (Matcher::builder().edits(1), text.as_bytes());
        let (all, tenth) = (builder.build(&patterns)?, builder.build(&patterns[..100])?);
        let jobs = vec![scan(&all, text), scan(&all, &text[..text.len() / 10]), scan(&tenth, text)];
        let times = timing::interleaved(bench.rounds(), jobs);
        let growth = |part: &Timed<Tally>| ratio(part.speedup_over(&times[0]));
        table.row([
            name.into(),
            speed(text.len(), times[0].time),
            growth(&times[1]),
            growth(&times[2]),
        ]);
    }
    println!("{table}");
    Ok(())
}
