//! The options for text as people write it: their cost beside `-i`, their lead over normalising
//! first, and whole words where patterns nest.

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};
use unicode_normalization::UnicodeNormalization;

use crate::bench::Bench;
use crate::entrant::{Entrant, Tally};
use crate::library::{Options, flag};
use crate::peers::Peer;
use crate::table::{Table, count, milliseconds, ratio, speed};
use crate::timing::{self, Job, Timed};
use crate::workload::Workload;

const TEXT_BYTES: usize = 4 << 20;

/// About as many as in French.
const ACCENTED_VOWELS: f32 = 0.1;

const fn options(flags: u32, ignore_chars: &'static str, joiners: &'static str) -> Options {
    Options { flags, ignore_chars, joiners }
}

/// The first is what the others are compared with.
const MIXES: [(&str, Options); 8] = [
    ("-i", options(flag::IGNORE_CASE, "", "")),
    ("--normalize", options(flag::NORMALIZE, "", "")),
    ("--ignore-accents", options(flag::IGNORE_ACCENTS, "", "")),
    ("--ignore-chars *_-", options(0, "*_-", "")),
    ("--loose-spaces", options(flag::LOOSE_SPACES, "", "")),
    ("-w --joiners .-", options(flag::WHOLE_WORDS, "", ".-")),
    ("-w --unspaced", options(flag::WHOLE_WORDS | flag::UNSPACED, "", "")),
    ("-i --ignore-accents", options(flag::IGNORE_CASE | flag::IGNORE_ACCENTS, "", "")),
];

type Normalizer = fn(&str) -> String;

/// Either form brings equivalent spellings together, so the faster counts.
const NORMALIZERS: [(&str, Normalizer); 4] = [
    ("ICU4X NFKC", |text| ComposingNormalizerBorrowed::new_nfkc().normalize(text).into()),
    ("ICU4X NFKD", |text| DecomposingNormalizerBorrowed::new_nfkd().normalize(text).into()),
    ("unicode-normalization NFKC", |text| text.nfkc().collect()),
    ("unicode-normalization NFKD", |text| text.nfkd().collect()),
];

pub fn run(bench: &Bench) -> Result<()> {
    beside_ignore_case(bench)?;
    against_normalizing_first(bench)?;
    nested_words(bench)
}

fn beside_ignore_case(bench: &Bench) -> Result<()> {
    let names = MIXES[1..].iter().map(|(name, _)| *name);
    let mut table = Table::new(["Speed beside -i", "-i, MB/s"].into_iter().chain(names));
    for workload in bench.workloads(&["words-50", "words-5k", "phrases", "dictionary"]) {
        let workload = workload?;
        let plain = String::from_utf8_lossy(workload.head(TEXT_BYTES));
        let accented = with_accents(&plain, bench.options.seed);
        let ours = entrants(bench, &workload)?;
        for (suffix, text) in [("", &*plain), (", accented", &accented)] {
            let texts = [text.as_bytes()];
            let times = timing::interleaved(bench.rounds(), jobs(&ours, &texts).collect());
            let first = [format!("{}{suffix}", workload.name), speed(text.len(), times[0].time)];
            let ratios = times[1..].iter().map(|timed| ratio(timed.speedup_over(&times[0])));
            table.row(first.into_iter().chain(ratios));
        }
    }
    println!("{table}");
    Ok(())
}

fn with_accents(text: &str, seed: u64) -> String {
    let mut rng = Rng::with_seed(seed);
    let accent = |char| match "aeiou".find(char) {
        Some(vowel) if rng.f32() < ACCENTED_VOWELS => ['à', 'é', 'î', 'ô', 'ù'][vowel],
        _ => char,
    };
    text.chars().map(accent).collect()
}

/// The peers do less: they keep no offsets into the original, and may match within a character.
fn against_normalizing_first(bench: &Bench) -> Result<()> {
    let heading = ["Lead over normalising first", "Best with aho-corasick", "Its MB/s"];
    let mut table = Table::new(heading.into_iter().chain(MIXES.map(|(name, _)| name)));
    for workload in bench.workloads(&["russian-5k", "russian-50k", "chinese-10k", "chinese"]) {
        let workload = workload?;
        let text = &*String::from_utf8_lossy(workload.head(TEXT_BYTES));
        let (ours, texts) = (entrants(bench, &workload)?, [text.as_bytes()]);
        for (_, normalize) in NORMALIZERS {
            let matches = |text: &[u8]| ours[1].job(&[text]).map(|mut job| job().matches);
            let is_same = matches(normalize(text).as_bytes()) == matches(text.as_bytes());
            ensure!(is_same, "{}: pmatch tells equivalent texts apart", workload.name);
        }
        let (names, pipelines): (Vec<_>, Vec<_>) = pipelines(&workload, text)?.into_iter().unzip();
        let times =
            timing::interleaved(bench.rounds(), jobs(&ours, &texts).chain(pipelines).collect());
        let (ours, peers) = times.split_at(ours.len());
        let (name, best) =
            names.iter().zip(peers).min_by_key(|(_, peer)| peer.time).context("no peer ran")?;
        let first = [workload.name.into(), name.clone(), speed(text.len(), best.time)];
        table.row(first.into_iter().chain(ours.iter().map(|it| ratio(it.speedup_over(best)))));
    }
    println!("{table}");
    Ok(())
}

/// Each normaliser before each automaton of aho-corasick.
fn pipelines<'a>(workload: &Workload, text: &'a str) -> Result<Vec<(String, Job<'a, Tally>)>> {
    let mut pipelines: Vec<(_, Job<_>)> = Vec::new();
    for (name, normalize) in NORMALIZERS {
        let normalized = |pattern: &Vec<u8>| normalize(&String::from_utf8_lossy(pattern)).into();
        let patterns: Vec<Vec<u8>> = workload.patterns.iter().map(normalized).collect();
        for peer in [Peer::AhoCorasickDfa, Peer::AhoCorasickNfa] {
            let Some(automaton) = peer.build(&patterns)? else { continue };
            let search = move || {
                let text = normalize(text);
                automaton.job(&[text.as_bytes()]).map(|mut job| job()).unwrap_or_default()
            };
            pipelines.push((format!("{name}, {}", peer.name()), Box::new(search)));
        }
    }
    Ok(pipelines)
}

/// Time should follow the text's length, and not the depth.
fn nested_words(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["Nested whole words", "Matches", "Depth 1,000, ms", "Against 100"]);
    let longest = flag::WHOLE_WORDS | flag::LEFTMOST_LONGEST;
    for (name, step, bytes, flags) in [
        ("a, aa, … in 1 MB, -w", "a", 1_000_000, flag::WHOLE_WORDS),
        ("a, a a, … in 2 MB, -w --kind longest", "a ", 2_000_000, longest),
    ] {
        let text = step.repeat(bytes / step.len());
        let ladder = |depth: usize| {
            let rungs = (1..=depth).map(|len| step.repeat(len).trim_end().into());
            bench.library()?.entrant(&rungs.collect::<Vec<_>>(), flags)
        };
        let (ours, texts) = ([ladder(1000)?, ladder(100)?], [text.as_bytes()]);
        let times = timing::interleaved(bench.rounds(), jobs(&ours, &texts).collect());
        let Timed { time, value } = times[0];
        let expected = text.split_whitespace().filter(|&word| word == "a").count() as u64 / 1000;
        ensure!(value.matches == expected, "{name}: pmatch gave a wrong answer");
        let growth = ratio(times[1].speedup_over(&times[0]));
        table.row([name.into(), count(expected), milliseconds(time), growth]);
    }
    println!("{table}");
    Ok(())
}

fn entrants(bench: &Bench, workload: &Workload) -> Result<Vec<Entrant>> {
    let build = |(name, options): &(&str, Options)| {
        let entrant = bench.library()?.entrant_with(&workload.patterns, *options);
        entrant.with_context(|| format!("{} with {name}", workload.name))
    };
    MIXES.iter().map(build).collect()
}

fn jobs<'a>(ours: &'a [Entrant], texts: &'a [&'a [u8]]) -> impl Iterator<Item = Job<'a, Tally>> {
    ours.iter().filter_map(|entrant| entrant.job(texts))
}
