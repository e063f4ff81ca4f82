//! Random reads, held against a comparison at every place.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use super::search;
use crate::support::Folder;

/// Enough copies of the reads for several batches.
const BASES: usize = 700_000;

fn admits(code: u8, base: u8) -> bool {
    let codes: &[u8] = match base {
        b'A' => b"ARWMDHVN",
        b'C' => b"CYSMBHVN",
        b'G' => b"GRSKBDVN",
        b'T' => b"TYWKBDHN",
        _ => b"",
    };
    codes.contains(&code)
}

fn rows(reads: &[String], patterns: &BTreeSet<String>, mismatches: usize) -> String {
    let other = |base: &u8| b"TGCAN"[b"ACGTN".iter().position(|it| it == base).unwrap()];
    let mut rows = String::new();
    for (record, read) in reads.iter().map(|read| read.to_uppercase()).enumerate() {
        let mut hits = Vec::new();
        for pattern in patterns {
            for (start, forward) in read.as_bytes().windows(pattern.len()).enumerate() {
                let reverse: Vec<_> = forward.iter().rev().map(other).collect();
                for (strand, bases) in [('+', forward), ('-', &reverse)] {
                    let pairs = pattern.bytes().zip(bases);
                    let distance = pairs.filter(|&(code, &base)| !admits(code, base)).count();
                    let hit = (start + pattern.len(), start, pattern, strand, distance);
                    hits.extend((distance <= mismatches).then_some(hit));
                }
            }
        }
        hits.sort();
        for (end, start, pattern, strand, distance) in hits {
            rows += &format!("r{record}\t{start}\t{end}\t{pattern}\t{distance}\t{strand}\n");
        }
    }
    rows
}

/// Hits at one place may come in any order.
fn sorted_within_places(rows: &str) -> Vec<Vec<&str>> {
    let mut rows: Vec<Vec<_>> = rows.lines().map(|row| row.split('\t').collect()).collect();
    rows.chunk_by_mut(|a, b| a[..3] == b[..3]).for_each(<[_]>::sort);
    rows
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 12,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        max_shrink_iters: 30,
        ..ProptestConfig::default()
    })]

    #[test]
    fn both_strands_codes_and_mismatches_agree_with_brute_force(
        reads in prop::collection::vec("([ACGT]{5}[acgtN]?){0,30}", 100),
        patterns in prop::collection::btree_set("[ACGT]{3}[RYSWKMBDHVN]{0,2}[ACGT]{4}", 1..5),
        mismatches in 0..2_usize,
    ) {
        let record = |(number, read): (usize, &String)| {
            format!("@r{number}\n{read}\n+\n{}\n", "I".repeat(read.len()))
        };
        let copies = BASES / reads.concat().len();
        let text = reads.iter().enumerate().map(record).collect::<String>().repeat(copies);
        let list: String = patterns.iter().map(|pattern| format!("{pattern}\n")).collect();
        let folder = Folder::with(&[("reads", text.as_bytes()), ("list", list.as_bytes())]);
        let expected = rows(&reads, &patterns, mismatches).repeat(copies);
        for threads in [1, 3] {
            let flags = format!("--iupac --both-strands --mismatches {mismatches} --threads {threads}");
            let run = search(&folder, &format!("{flags} -f list reads"));
            prop_assert_eq!(&run.stderr, "");
            prop_assert!(sorted_within_places(&run.stdout) == sorted_within_places(&expected));
        }
    }
}
