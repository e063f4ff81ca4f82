//! `pmatch search` with millions of entries, as a whole process: its time and its peak memory.

use std::collections::HashSet;
use std::fs;

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::bench::{Bench, scratch_file};
use crate::process::{Process, Usage};
use crate::table::{Table, count, megabytes, milliseconds, ratio};
use crate::timing;

const LINES: usize = 100_000;

/// Makes one entry of a list. All are of one length, and all are one word.
type Entry = fn(&mut Rng) -> String;

pub fn run(bench: &Bench) -> Result<()> {
    let mut table =
        Table::new(["List", "Entries", "List, MB", "Flags", "Whole process, ms", "Peak, MB"]);
    let mut search = |name: &str, entry: Entry, entries: usize, flag_sets: &[&str]| {
        eprintln!("  {} {name}", count(entries as u64));
        let job = Job::write(entry, entries, bench.options.seed)?;
        let mut usages = Vec::new();
        for flags in flag_sets {
            let usage = job.run(bench, flags)?;
            table.row([
                name.into(),
                count(entries as u64),
                megabytes(job.list_bytes),
                flags.to_string(),
                milliseconds(usage.time),
                megabytes(usage.peak),
            ]);
            usages.push(usage);
        }
        anyhow::Ok(usages.swap_remove(0))
    };

    let sha256: Entry = |rng| format!("{:032x}{:032x}", rng.u128(..), rng.u128(..));
    search("SHA-256 values", sha256, 1_000_000, &["", "-i -w --kind longest"])?;
    let id: Entry = |rng| rng.u32(100_000_000..1_000_000_000).to_string();
    let few = search("ids", id, 1_000_000, &[""])?;
    let many = search("ids", id, 10_000_000, &[""])?;

    println!("{table}");
    println!(
        "Ten times the ids take {} the time and {} the memory.\n",
        ratio(many.time.div_duration_f64(few.time)),
        ratio(many.peak as f64 / few.peak as f64)
    );
    Ok(())
}

/// A list and a log on disk. One line in a hundred is given an entry of the list.
struct Job {
    list_bytes: usize,
    matches: usize,
}

impl Job {
    fn write(entry: Entry, entries: usize, seed: u64) -> Result<Self> {
        let rng = &mut Rng::with_seed(seed);
        let list: String = (0..entries).map(|_| entry(rng) + "\n").collect();
        let listed: Vec<&str> = list.lines().collect();
        let value = |line| match line % 100 {
            0 => listed[rng.usize(..entries)].into(),
            _ => entry(rng),
        };
        let values: Vec<String> = (0..LINES).map(value).collect();
        let log: String =
            values.iter().map(|value| format!("GET /item?key={value} ok\n")).collect();

        let logged: HashSet<&str> = values.iter().map(String::as_str).collect();
        let hits: HashSet<&str> = listed.into_iter().filter(|it| logged.contains(it)).collect();
        let matches = values.iter().filter(|value| hits.contains(value.as_str())).count();
        fs::write(scratch_file("list")?, &list)?;
        fs::write(scratch_file("log")?, log)?;
        Ok(Self { list_bytes: list.len(), matches })
    }

    fn run(&self, bench: &Bench, flags: &str) -> Result<Usage> {
        let (list, log) = (scratch_file("list")?, scratch_file("log")?);
        let flags = format!("search --count {flags}");
        let search = Process::search("pmatch", bench.command_path(), &flags, [&list, &log])?;
        let usage = search.usage(bench.patience())?;
        let printed = String::from_utf8(search.printed()?)?;
        let counted = printed.trim();
        ensure!(counted == self.matches.to_string(), "{counted} matches, not {}", self.matches);
        Ok(Usage { time: timing::interleaved(bench.rounds(), vec![search.job()])[0].time, ..usage })
    }
}
