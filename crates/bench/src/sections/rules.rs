//! What each rule costs beside the same search without it, and that none is quadratic where patterns
//! nest. It runs through the Rust interface.

use anyhow::{Result, ensure};
use pmatch::{MatchKind, Matcher};

use crate::bench::Bench;
use crate::entrant::scan;
use crate::table::{Table, milliseconds, ratio};
use crate::timing;

const TEXT_BYTES: usize = 4 << 20;
const WORKLOADS: [&str; 7] =
    ["words-50", "words-5k", "phrases", "dictionary", "domains", "addresses", "russian-5k"];

pub fn run(bench: &Bench) -> Result<()> {
    beside_no_rule(bench)?;
    nested(bench)
}

fn beside_no_rule(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "Speed with the rule, against without",
        "`--kind cover`, against `longest`",
        "`--except`, for one pattern in ten",
        "`--loose-punctuation`",
        "`-i --equate`, four sets",
        "`--hosts`, against `-i -w`",
    ]);
    for workload in bench.workloads(&WORKLOADS) {
        let workload = workload?;
        let (patterns, text) = (&workload.patterns, workload.head(TEXT_BYTES));
        let longer: Vec<_> =
            patterns.iter().step_by(10).map(|each| [each, &b"s"[..]].concat()).collect();
        let (plain, any_case) = (Matcher::builder(), Matcher::builder().ignore_case(true));
        let mut row = vec![workload.name.to_owned()];
        for (with, exceptions, without) in [
            (plain.kind(MatchKind::Cover), &[][..], plain.kind(MatchKind::LeftmostLongest)),
            (plain, &longer, plain),
            (plain.loose_punctuation(true), &[], plain),
            (any_case.equate("a4@\ns5$\no0\nеё"), &[], any_case),
            (plain.hosts(true), &[], any_case.whole_words(true)),
        ] {
            let (with, without) =
                (with.build_except(patterns, exceptions)?, without.build(patterns)?);
            let times =
                timing::interleaved(bench.rounds(), vec![scan(&with, text), scan(&without, text)]);
            row.push(ratio(times[0].speedup_over(&times[1])));
        }
        table.row(row);
    }
    println!("{table}");
    Ok(())
}

/// Time should follow the text's length, and not the patterns' length `k`.
fn nested(bench: &Bench) -> Result<()> {
    type List = fn(usize) -> Vec<String>;
    let ladder: List = |k| (1..=k).map(|run| "a".repeat(run)).collect();
    let pair: List = |k| vec!["a".into(), "a".repeat(k) + "b"];
    let (none, longest_only): (List, List) = (|_| Vec::new(), |k| vec!["a".repeat(k)]);
    let (text, plain) = (vec![b'a'; 2_000_000], Matcher::builder());
    let (longest, first) =
        (plain.kind(MatchKind::LeftmostLongest), plain.kind(MatchKind::LeftmostFirst));
    let loose = longest.loose_punctuation(true).equate("a4@");
    let cases = [
        ("a … aᵏ, longest", longest, ladder, none, text.len() / 1000),
        ("a … aᵏ, first", first, ladder, none, text.len()),
        ("a and aᵏb, longest", longest, pair, none, text.len()),
        ("a and aᵏb, first", first, pair, none, text.len()),
        ("a … aᵏ, cover", plain.kind(MatchKind::Cover), ladder, none, 1),
        ("a … aᵏ, except aᵏ", plain, ladder, longest_only, 0),
        ("a … aᵏ, except the same", plain, ladder, ladder, 0),
        ("a … aᵏ, longest, with equal characters", loose, ladder, none, text.len() / 1000),
        ("a … aᵏ, hosts", plain.hosts(true), ladder, none, 0),
    ];
    let mut table = Table::new([
        "On 2 MB of a, k = 1,000",
        "ms",
        "Against a tenth of the text",
        "Against k = 100",
    ]);
    for (name, builder, patterns, exceptions, expected) in cases {
        let build = |k| builder.build_except(patterns(k), exceptions(k));
        let (long, short) = (build(1000)?, build(100)?);
        let jobs =
            vec![scan(&long, &text), scan(&long, &text[..text.len() / 10]), scan(&short, &text)];
        let times = timing::interleaved(bench.rounds(), jobs);
        ensure!(times[0].value.matches == expected as u64, "{name}: pmatch gave a wrong answer");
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
