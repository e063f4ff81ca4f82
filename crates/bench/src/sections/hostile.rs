//! Inputs built to defeat the filters, against the automaton that a filter hands over to.
//!
//! The table has each family's worst case; every case is listed on standard error.

use anyhow::{Context, Result};
use fastrand::Rng;
use pmatch::{Engine, Matcher};

use crate::bench::Bench;
use crate::hostile::families::{Case, FAMILIES};
use crate::library::flag;
use crate::race::Race;
use crate::table::{Table, ratio, speed};

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new([
        "Family",
        "Cases",
        "Worst case",
        "Engine",
        "MB/s",
        "Against the automaton",
        "Worst with vector forced",
        "Worst with hashed forced",
    ]);

    for (family, cases) in FAMILIES.into_iter().filter(|(family, _)| bench.wants(family)) {
        let cases = cases(&mut Rng::with_seed(bench.options.seed));
        let outcomes = cases.iter().map(|case| measure(bench, case).context(case.name.clone()));
        let outcomes: Vec<_> = outcomes.collect::<Result<_>>()?;
        let worst = |share: fn(&Outcome) -> f64| {
            let worst = outcomes.iter().min_by(|a, b| share(a).total_cmp(&share(b)));
            worst.expect("a family has cases")
        };
        let chosen = worst(|outcome| outcome.chosen);
        table.row([
            family.into(),
            cases.len().to_string(),
            chosen.name.into(),
            chosen.engine.to_string(),
            chosen.speed.clone(),
            ratio(chosen.chosen),
            ratio(worst(|outcome| outcome.vector).vector),
            ratio(worst(|outcome| outcome.hashed).hashed),
        ]);
    }
    println!("{table}");
    Ok(())
}

/// The last three fields are speeds as shares of the automaton's.
struct Outcome<'a> {
    name: &'a str,
    engine: Engine,
    speed: String,
    chosen: f64,
    vector: f64,
    hashed: f64,
}

fn measure<'a>(bench: &Bench, case: &'a Case) -> Result<Outcome<'a>> {
    let Case { name, patterns, text } = case;
    let matcher = Matcher::new(patterns)?;
    let library = bench.library()?;
    let force = |engine| library.entrant(patterns, flag::engine(engine));
    let entrants = [
        force(matcher.automaton_engine())?,
        library.entrant(patterns, 0)?,
        force(Engine::Vector)?,
        force(Engine::Hashed)?,
    ];
    let times = Race::run(bench.rounds(), &entrants.each_ref(), &[], &[text])?.ours;
    let [chosen, vector, hashed] = [1, 2, 3].map(|entrant| times[entrant].speedup_over(&times[0]));
    let engine = matcher.engine();
    eprintln!(
        "  {name:56} automaton {:>6} MB/s, chosen ({engine}) {}, vector {}, hashed {}",
        speed(text.len(), times[0].time),
        ratio(chosen),
        ratio(vector),
        ratio(hashed),
    );
    Ok(Outcome { name, engine, speed: speed(text.len(), times[1].time), chosen, vector, hashed })
}
