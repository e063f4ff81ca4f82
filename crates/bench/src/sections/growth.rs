//! How time and memory grow with the text and with the dictionary. Linear growth is 10×.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use anyhow::{Result, ensure};
use fastrand::Rng;
use pmatch::Engine;

use crate::bench::Bench;
use crate::entrant::{Entrant, Tally};
use crate::library::flag;
use crate::race::Race;
use crate::table::{Table, count, megabytes, milliseconds, or_absent, ratio, speed};
use crate::timing;

/// A kind of random list.
struct Kind {
    name: &'static str,
    alphabet: RangeInclusive<u8>,
    lengths: RangeInclusive<usize>,
    sizes: [usize; 2],
    flags: u32,
}

pub fn run(bench: &Bench) -> Result<()> {
    longer_text(bench)?;
    let ids = Kind {
        name: "Ids of nine digits",
        alphabet: b'0'..=b'9',
        lengths: 9..=9,
        sizes: [1_000_000, 10_000_000],
        flags: 0,
    };
    let words = Kind {
        name: "Random words, in a table",
        alphabet: b'a'..=b'z',
        lengths: 6..=12,
        sizes: [100_000, 1_000_000],
        flags: flag::engine(Engine::Compact),
    };
    [ids, words].iter().try_for_each(|kind| more_patterns(bench, kind))
}

fn longer_text(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["Workload", "4 MiB, ms", "40 MiB, ms", "Growth"]);
    for workload in bench.workloads(&["words-50", "words-5k", "dictionary", "dna-1k"]) {
        let workload = workload?;
        let ours = bench.library()?.entrant(&workload.patterns, 0)?;
        let text = workload.head(4 << 20).repeat(10);
        // The short time is a mean over ten copies: a single one would stay in the cache.
        let (tenths, whole) = (Vec::from_iter(text.chunks(text.len() / 10)), [&text[..]]);
        let jobs = ours.job(&tenths).into_iter().chain(ours.job(&whole)).collect();
        let times = timing::interleaved(bench.rounds(), jobs);
        table.row([
            workload.name.into(),
            milliseconds(times[0].time / 10),
            milliseconds(times[1].time),
            ratio(10.0 * times[0].speedup_over(&times[1])),
        ]);
    }
    println!("{table}");
    Ok(())
}

/// The text is the list's own entries end to end, which is the worst case for a scan.
fn more_patterns(bench: &Bench, kind: &Kind) -> Result<()> {
    let mut rng = Rng::with_seed(bench.options.seed);
    let word =
        |_| (0..rng.usize(kind.lengths.clone())).map(|_| rng.u8(kind.alphabet.clone())).collect();
    let words: Vec<Vec<u8>> = (0..kind.sizes[1]).map(word).collect();

    let mut table =
        Table::new([kind.name, "Build, ms", "Growth", "Memory, MB", "Growth", "Scan, MB/s"]);
    let mut smaller: Option<Entrant> = None;
    for size in kind.sizes {
        let (name, patterns) = (count(size as u64), &words[..size]);
        eprintln!("  {name} patterns");
        let text: Vec<u8> =
            (0..200_000).flat_map(|_| &patterns[rng.usize(..size)]).copied().collect();
        // Both sizes get as many tries, or the smaller alone would escape a noisy spell.
        let mut ours = bench.library()?.entrant(patterns, kind.flags)?;
        for _ in 1..bench.rounds() {
            let again = bench.library()?.entrant(patterns, kind.flags)?;
            ours.build_time = ours.build_time.min(again.build_time);
        }
        let race = Race::run(bench.rounds(), &[&ours], &[], &[&text])?;
        let expected = look_up_every_window(patterns, kind.lengths.clone(), &text);
        ensure!(race.answer() == expected, "{name}: wrong answer");

        let build_growth = |smaller: &Entrant| ours.build_time.div_duration_f64(smaller.build_time);
        let memory_growth = |smaller: &Entrant| ours.memory() as f64 / smaller.memory() as f64;
        table.row([
            name.clone(),
            milliseconds(ours.build_time),
            or_absent(smaller.as_ref().map(build_growth).map(ratio)),
            megabytes(ours.memory()),
            or_absent(smaller.as_ref().map(memory_growth).map(ratio)),
            speed(text.len(), race.ours[0].time),
        ]);
        smaller = Some(ours);
    }
    println!("{table}");
    Ok(())
}

/// The right answer, found with no automaton.
fn look_up_every_window(
    patterns: &[Vec<u8>],
    lengths: RangeInclusive<usize>,
    text: &[u8],
) -> Tally {
    // Backwards, so that a repeated word keeps its lowest index.
    let indexes: HashMap<&[u8], usize> =
        patterns.iter().enumerate().rev().map(|(index, word)| (&word[..], index)).collect();
    let windows = lengths.flat_map(|length| text.windows(length).zip(length..));
    Tally::of(windows.filter_map(|(window, end)| Some((*indexes.get(window)?, end))))
}
