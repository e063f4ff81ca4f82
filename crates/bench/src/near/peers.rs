//! The peers for near matches. Each gives its MB/s, or `None` where it cannot run.
//!
//! None of them tests the edges of words, so they do less than pmatch does.

use std::fs;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use fuzzy_aho_corasick::{FuzzyAhoCorasickBuilder, FuzzyLimits, Pattern, SearchOptions};

use super::case::{Case, Distance, Found};
use crate::bench::{in_project, scratch_file};
use crate::peers::hyperscan::Database;
use crate::timing::{self, Timed};

pub type Peer = fn(&Case) -> Result<Option<f64>>;

pub const ALL: [(&str, Peer); 3] =
    [("Sassy", sassy), ("Hyperscan", hyperscan), ("fuzzy-aho-corasick", fuzzy_aho_corasick)];

/// A slow peer searches only as much of the text as takes this long.
const ENOUGH: Duration = Duration::from_millis(250);
const FIRST_LEN: usize = 8 << 10;
const ROUNDS: usize = 3;

/// Hyperscan takes too long to compile more patterns with a distance.
const MOST_FOR_HYPERSCAN: usize = 1000;

/// `search` is given a length of text.
fn speed(
    who: &str,
    case: &Case,
    mut search: impl FnMut(usize) -> Result<Timed<Vec<Found>>>,
) -> Result<f64> {
    let mut len = FIRST_LEN;
    loop {
        let Timed { mut time, mut value } = search(len)?;
        if time >= ENOUGH || len == case.text.len() {
            case.check_planted(who, len, &mut value)?;
            for _ in 1..ROUNDS {
                time = time.min(search(len)?.time);
            }
            return Ok(len as f64 / 1e6 / time.as_secs_f64());
        }
        len = case.text.len().min(4 * len);
    }
}

/// It takes a batch only of bases and of one length, and has no search for mismatches alone.
fn sassy(case: &Case) -> Result<Option<f64>> {
    if case.whole_words {
        return Ok(None);
    }
    let (list, text) = (scratch_file("barcodes")?, scratch_file("bases")?);
    fs::write(&list, case.patterns.join("\n"))?;
    let mut command = Command::new("cargo");
    command.env("RUSTFLAGS", "-C target-cpu=native").current_dir(in_project("crates/bench"));
    command
        .args("run --quiet --release -p pmatch-bench-sassy --target-dir target/native".split(' '));
    if pmatch::InstructionSet::Avx512.is_available() {
        command.arg("--features=avx512");
    }
    command.arg("--").args([&list, &text]).args([&case.allowance(0).to_string(), "1"]);
    let search = |len: usize| {
        fs::write(&text, &case.text[..len])?;
        let output = command.output().context("cannot run cargo, which builds Sassy")?;
        ensure!(output.status.success(), "Sassy: {}", String::from_utf8_lossy(&output.stderr));
        let printed = String::from_utf8(output.stdout)?;
        let (seconds, found) = printed.split_once('\n').context("Sassy printed nothing")?;
        let numbers: Vec<usize> =
            found.split_whitespace().map(str::parse).collect::<Result<_, _>>()?;
        let value = numbers.as_chunks().0.iter().map(|&[pattern, end]| (pattern, end)).collect();
        Ok(Timed { time: Duration::from_secs_f64(seconds.parse()?), value })
    };
    speed("Sassy", case, search).map(Some)
}

fn hyperscan(case: &Case) -> Result<Option<f64>> {
    if case.patterns.len() > MOST_FOR_HYPERSCAN {
        return Ok(None);
    }
    let distances = (0..case.patterns.len()).map(|pattern| case.allowance(pattern) as u32);
    let is_hamming = matches!(case.distance, Distance::Mismatches(_));
    let Some(database) = Database::near(&case.patterns, distances, is_hamming)? else {
        return Ok(None);
    };
    let search = |len: usize| Ok(timing::once(|| database.ends(&case.text.as_bytes()[..len])));
    speed("Hyperscan", case, search).map(Some)
}

/// The faster of its searches with and without its filter.
fn fuzzy_aho_corasick(case: &Case) -> Result<Option<f64>> {
    let limits = |most: u8| match case.distance {
        Distance::Edits(_) => FuzzyLimits::new().edits(most),
        Distance::Mismatches(_) => FuzzyLimits::new().substitutions(most),
    };
    let patterns = case.patterns.iter().enumerate().map(|(index, pattern)| {
        Pattern::from(pattern.as_str()).fuzzy(limits(case.allowance(index) as u8))
    });
    let (Distance::Edits(most) | Distance::Mismatches(most)) = case.distance;
    let engine = FuzzyAhoCorasickBuilder::new().fuzzy(limits(most)).build(patterns);
    let (filtered, options) = (engine.with_prefilter(), SearchOptions::new().threshold(0.5));
    let with = |is_filtered: bool| {
        speed("fuzzy-aho-corasick", case, |len| {
            let Timed { time, value } = timing::once(|| match is_filtered {
                true => filtered.search(&case.text[..len], &options),
                false => engine.search(&case.text[..len], &options),
            });
            let value = value?.iter().map(|found| (found.pattern_index, found.end)).collect();
            Ok(Timed { time, value })
        })
    };
    Ok(Some(with(true)?.max(with(false)?)))
}
