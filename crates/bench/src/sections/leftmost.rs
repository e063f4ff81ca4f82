//! The inputs on which a careless leftmost search is quadratic.

use anyhow::{Result, ensure};

use crate::bench::Bench;
use crate::library::flag;
use crate::table::{Table, milliseconds, ratio};
use crate::timing;

/// Time should follow the text's length, and not the patterns' length `k`.
pub fn run(bench: &Bench) -> Result<()> {
    let ladder: fn(usize) -> Vec<Vec<u8>> = |k| (1..=k).map(|run| vec![b'a'; run]).collect();
    let pair: fn(usize) -> Vec<Vec<u8>> =
        |k| vec![vec![b'a'], [vec![b'a'; k], vec![b'b']].concat()];
    let cases = [
        ("a … aᵏ, longest", ladder, flag::LEFTMOST_LONGEST, true),
        ("a … aᵏ, first", ladder, flag::LEFTMOST_FIRST, false),
        ("a and aᵏb, longest", pair, flag::LEFTMOST_LONGEST, false),
        ("a and aᵏb, first", pair, flag::LEFTMOST_FIRST, false),
    ];
    let text = vec![b'a'; 10_000_000];
    let (whole, tenth) = ([&text[..]], [&text[..text.len() / 10]]);

    let mut table = Table::new([
        "Leftmost on 10 MB of a, k = 1,000",
        "ms",
        "Against a tenth of the text",
        "Against k = 100",
    ]);
    for (name, patterns, flags, matches_are_long) in cases {
        let long = bench.library()?.entrant(&patterns(1000), flags)?;
        let short = bench.library()?.entrant(&patterns(100), flags)?;
        let jobs = [long.job(&whole), long.job(&tenth), short.job(&whole)];
        let times = timing::interleaved(bench.rounds(), jobs.into_iter().flatten().collect());
        let expected = text.len() as u64 / if matches_are_long { 1000 } else { 1 };
        ensure!(times[0].value.matches == expected, "{name}: pmatch gave a wrong answer");
        table.row([
            name.into(),
            milliseconds(times[0].time),
            ratio(times[1].speedup_over(&times[0])),
            ratio(times[2].speedup_over(&times[0])),
        ]);
    }
    println!("{table}");
    Ok(())
}
