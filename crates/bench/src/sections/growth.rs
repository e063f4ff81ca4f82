//! How time and memory grow with the text and with the dictionary, up to the limit on states.
//!
//! Linear growth is 10×. The bounds allow for noise, and for a build that outgrows the caches.

use std::collections::HashMap;
use std::ops::RangeInclusive;

use anyhow::{Result, bail, ensure};
use fastrand::Rng;
use pmatch::automaton::MAX_STATES;

use crate::bench::Bench;
use crate::entrant::{Entrant, Tally};
use crate::goal::{self, Goal};
use crate::race::Race;
use crate::table::{Table, count, megabytes, milliseconds, or_absent, speed};
use crate::timing;

const WORD_LENGTHS: RangeInclusive<usize> = 6..=12;

pub fn run(bench: &Bench) -> Result<()> {
    let mut goals = vec![longer_text(bench)?];
    goals.extend(more_patterns(bench)?);
    past_the_limit(bench)?;
    goal::report(&goals);
    Ok(())
}

fn longer_text(bench: &Bench) -> Result<Goal> {
    let mut table = Table::new(["Workload", "4 MiB, ms", "40 MiB, ms", "Growth"]);
    let mut goal = Goal::at_most(12.0, "Scan time at ten times the text");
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
            goal.record(workload.name, 10.0 * times[0].speedup_over(&times[1])),
        ]);
    }
    println!("{table}");
    Ok(goal)
}

fn more_patterns(bench: &Bench) -> Result<[Goal; 2]> {
    let mut rng = Rng::with_seed(bench.options.seed);
    let word = |_| (0..rng.usize(WORD_LENGTHS)).map(|_| rng.u8(b'a'..=b'z')).collect();
    let words: Vec<Vec<u8>> = (0..5_000_000).map(word).collect();

    let mut table =
        Table::new(["Random words", "Build, ms", "Growth", "Memory, MB", "Growth", "Scan, MB/s"]);
    let mut build = Goal::at_most(20.0, "Build time at ten times the patterns");
    let mut memory = Goal::at_most(12.0, "Memory at ten times the patterns");
    let mut smaller: Option<Entrant> = None;
    for size in [50_000, 500_000, 5_000_000] {
        let (name, patterns) = (count(size as u64), &words[..size]);
        eprintln!("  {name} words");
        let text: Vec<u8> =
            (0..200_000).flat_map(|_| &patterns[rng.usize(..size)]).copied().collect();
        let ours = bench.library()?.timed_entrant(patterns, 0)?;
        let race = Race::run(bench.rounds(), &[&ours], &[], &[&text])?;
        ensure!(race.answer() == look_up_every_window(patterns, &text), "{name}: wrong answer");

        let build_growth = |smaller: &Entrant| ours.build_time.div_duration_f64(smaller.build_time);
        let memory_growth = |smaller: &Entrant| ours.memory as f64 / smaller.memory as f64;
        table.row([
            name.clone(),
            milliseconds(ours.build_time),
            or_absent(smaller.as_ref().map(|smaller| build.record(&name, build_growth(smaller)))),
            megabytes(ours.memory),
            or_absent(smaller.as_ref().map(|smaller| memory.record(&name, memory_growth(smaller)))),
            speed(text.len(), race.ours[0].time),
        ]);
        smaller = Some(ours);
    }
    println!("{table}");
    Ok([build, memory])
}

/// The right answer, found with no automaton.
fn look_up_every_window(patterns: &[Vec<u8>], text: &[u8]) -> Tally {
    // Backwards, so that a repeated word keeps its lowest index.
    let indexes: HashMap<&[u8], usize> =
        patterns.iter().enumerate().rev().map(|(index, word)| (&word[..], index)).collect();
    let windows = WORD_LENGTHS.flat_map(|length| text.windows(length).zip(length..));
    Tally::of(windows.filter_map(|(window, end)| Some((*indexes.get(window)?, end))))
}

fn past_the_limit(bench: &Bench) -> Result<()> {
    let library = bench.library()?;
    // With the root, one state too many.
    let patterns = [vec![b'a'; MAX_STATES]];
    let refusal = timing::once(|| library.entrant(&patterns, 0));
    let Err(error) = refusal.value else { bail!("a dictionary past the limit was built") };
    let (bytes, time) = (count(MAX_STATES as u64), milliseconds(refusal.time));
    println!("A pattern of {bytes} bytes is refused in {time} ms: \"{error}\".\n");
    Ok(())
}
