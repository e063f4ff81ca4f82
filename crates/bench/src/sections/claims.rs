//! Two things that are taught: that the finite automaton beats the naive matcher, and that
//! Boyer-Moore needs the fewest comparisons.

use anyhow::{Result, ensure};
use pmatch::Error;
use pmatch::classic::{BoyerMoore, FiniteAutomaton, KnuthMorrisPratt, Naive, Search};

use crate::bench::Bench;
use crate::table::{Table, ratio, speed};
use crate::timing::{Job, interleaved};

const TEXT_BYTES: usize = 1 << 20;
const PATTERN_LENGTHS: [usize; 2] = [5, 65];
/// How many patterns are cut from a real text, so that no one pattern's luck decides.
const SAMPLES: usize = 20;

struct Case {
    text_name: String,
    pattern_name: String,
    text: Vec<u8>,
    patterns: Vec<Vec<u8>>,
}

pub fn run(bench: &Bench) -> Result<()> {
    let algorithms = ["Naive", "Automaton", "KMP", "Boyer-Moore"];
    let heading = |last| [&["Text", "Pattern"], &algorithms[..], &[last]].concat();
    let mut comparisons = Table::new(heading("Fewest"));
    let mut speeds = Table::new(heading("Automaton ÷ naive"));

    for case in cases(bench)? {
        let (counts, jobs): (Vec<u64>, Vec<_>) = [
            case.enter(Naive::new)?,
            case.enter(FiniteAutomaton::new)?,
            case.enter(KnuthMorrisPratt::new)?,
            case.enter(BoyerMoore::new)?,
        ]
        .into_iter()
        .unzip();
        let times = interleaved(bench.rounds(), jobs);
        ensure!(times.iter().all(|it| it.value == times[0].value), "the matchers disagree");

        let bytes = case.text.len() * case.patterns.len();
        let names = || [case.text_name.clone(), case.pattern_name.clone()].into_iter();
        let per_byte: Vec<_> = counts.iter().map(|&count| count as f64 / bytes as f64).collect();
        // The ends of the text make differences that the table's figures would not show.
        let least = per_byte.iter().copied().fold(f64::MAX, f64::min) + 0.001;
        let fewest = algorithms.iter().zip(&per_byte).filter(|(_, count)| **count < least);
        let fewest = fewest.map(|(name, _)| *name).collect::<Vec<_>>().join(", ");
        let counts = per_byte.iter().map(|count| format!("{count:.2}"));
        comparisons.row(names().chain(counts).chain([fewest]));
        let lead = ratio(times[1].speedup_over(&times[0]));
        speeds.row(names().chain(times.iter().map(|it| speed(bytes, it.time))).chain([lead]));
    }
    println!("Comparisons for each byte of text:\n\n{comparisons}");
    println!("MB/s, preprocessing included:\n\n{speeds}");
    Ok(())
}

fn cases(bench: &Bench) -> Result<Vec<Case>> {
    let mut cases = Vec::new();
    for (name, workload) in [("English", "words-1"), ("DNA", "dna-1")] {
        let mut text = bench.workload(workload)?.text;
        text.truncate(TEXT_BYTES);
        cases.extend(PATTERN_LENGTHS.map(|len| {
            let places = (1..=SAMPLES).map(|sample| sample * (text.len() / (SAMPLES + 1)));
            Case {
                text_name: name.into(),
                pattern_name: format!("cut from it, {len} bytes"),
                patterns: places.map(|at| text[at..at + len].to_vec()).collect(),
                text: text.clone(),
            }
        }));
    }
    let run = |len| "a".repeat(len);
    let periodic = |text_name, period: &str, pattern_name, pattern: String| Case {
        text_name,
        pattern_name,
        text: period.bytes().cycle().take(TEXT_BYTES).collect(),
        patterns: vec![pattern.into()],
    };
    for k in PATTERN_LENGTHS.map(|len| len - 1) {
        cases.push(periodic("a, repeated".into(), "a", format!("a×{k} b"), run(k) + "b"));
    }
    // Boyer-Moore matches most of this pattern at each attempt, and then forgets it.
    for k in PATTERN_LENGTHS.map(|len| len / 2) {
        let (period, pattern) = (run(k + 1) + "b", run(k) + "b" + &run(k));
        let text_name = format!("a×{} b, repeated", k + 1);
        cases.push(periodic(text_name, &period, format!("a×{k} b a×{k}"), pattern));
    }
    Ok(cases)
}

impl Case {
    /// An algorithm's comparisons, and a job that preprocesses, searches and sums the shifts.
    fn enter<S: Search + 'static>(
        &self,
        new: fn(&[u8]) -> Result<S, Error>,
    ) -> Result<(u64, Job<'_, usize>)> {
        let mut comparisons = 0;
        for pattern in &self.patterns {
            comparisons += new(pattern)?.comparisons(&self.text);
        }
        let job = move || {
            let mut sum = 0;
            for matcher in self.patterns.iter().flat_map(|pattern| new(pattern)) {
                matcher.for_each_shift(&self.text, |shift| sum += shift);
            }
            sum
        };
        Ok((comparisons, Box::new(job)))
    }
}
