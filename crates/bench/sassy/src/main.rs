//! Takes a file of barcodes, a file of bases, a distance and a number of rounds. Prints the seconds
//! of Sassy's fastest batch search, and then each match's barcode and end.

use std::time::{Duration, Instant};
use std::{env, fs};

use anyhow::{Result, bail};
use sassy::profiles::Iupac;
use sassy::{Match, Searcher};

fn main() -> Result<()> {
    let arguments: Vec<String> = env::args().skip(1).collect();
    let [list, text, distance, rounds] = &arguments[..] else {
        bail!("usage: BARCODES BASES DISTANCE ROUNDS");
    };
    let barcodes: Vec<Vec<u8>> = fs::read_to_string(list)?.lines().map(Vec::from).collect();
    let (text, distance) = (fs::read(text)?, distance.parse()?);
    let mut searcher = Searcher::<Iupac>::new_fwd().without_trace();
    let encoded = searcher.encode_patterns(&barcodes);
    let mut best: (Duration, Vec<Match>) = (Duration::MAX, Vec::new());
    for is_encoded in [true, false].repeat(rounds.parse()?) {
        let start = Instant::now();
        let found = match is_encoded {
            true => searcher.search_encoded_patterns(&encoded, &text, distance).to_vec(),
            false => searcher.search_patterns(&barcodes, &text, distance),
        };
        if start.elapsed() < best.0 {
            best = (start.elapsed(), found);
        }
    }
    println!("{}", best.0.as_secs_f64());
    for found in best.1 {
        println!("{} {}", found.pattern_idx, found.text_end);
    }
    Ok(())
}
