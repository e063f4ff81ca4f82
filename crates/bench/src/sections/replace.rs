//! `pmatch replace -r` against the least that it has to do: copy a folder, and search it.

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use fastrand::Rng;

use crate::bench::{Bench, scratch_file};
use crate::process::Process;
use crate::table::{Table, count, megabytes, milliseconds, ratio};
use crate::timing;

const NAMES: usize = 50_000;
const FILES: usize = 2000;
const FILES_PER_FOLDER: usize = 100;
const LINES_PER_FILE: usize = 120;
const LINES_PER_NAME: usize = 12;
/// The large files are the folder's text this many times over.
const COPIES: [usize; 2] = [1, 50];

/// What is run in the scratch folder, where `copy` is a fresh copy of `notes`.
const COMMANDS: [&str; 5] = [
    "cp -r notes out",
    "pmatch search -w -f names -r --count notes",
    "pmatch replace -w -f names --with [name] -r notes --out-dir out",
    // A file that is replaced is also deleted, which on some disks is the larger part.
    "rm -r copy",
    "pmatch replace -w -f names --with [name] -r copy --in-place",
];

pub fn run(bench: &Bench) -> Result<()> {
    let workload = bench.workload("dictionary")?;
    let (folder, rng) = (scratch_file("redaction")?, &mut Rng::with_seed(bench.options.seed));
    let names = names(&workload.patterns, rng);
    let text = write_notes(&folder.join("notes"), &workload.text, &names, rng)?;
    fs::write(folder.join("names"), names.join(&b'\n'))?;

    let mut best = [Duration::MAX; COMMANDS.len()];
    for _ in 0..bench.rounds() {
        for (command, best) in COMMANDS.iter().zip(&mut best) {
            // Without `sync`, one command would pay for the writes of the one before.
            let reset = ["rm -rf out copy", "cp -r notes copy", "sync"];
            reset.iter().try_for_each(|step| time(bench, &folder, step, 0).map(drop))?;
            *best = time(bench, &folder, command, 0)?.min(*best);
        }
    }
    // The status is 1 if no name is left.
    time(bench, &folder, "pmatch search -w -f names -r copy", 1)?;
    let mut table = Table::new(["Command", "Whole process, ms", "Against the first two together"]);
    for (command, time) in COMMANDS.iter().zip(best) {
        let share = ratio(time.div_duration_f64(best[0] + best[1]));
        table.row([format!("`{command}`"), milliseconds(time), share]);
    }
    let [files, names] = [FILES, NAMES].map(|number| count(number as u64));
    println!(
        "{files} files, of {} MB in all, and {names} names.\n\n{table}",
        megabytes(text.len())
    );
    large_files(bench, &folder, &text)
}

/// Pairs of the dictionary's proper names.
fn names(words: &[Vec<u8>], rng: &mut Rng) -> Vec<Vec<u8>> {
    let is_name = |word: &&Vec<u8>| word[0].is_ascii_uppercase() && !word.contains(&b'\'');
    let words: Vec<_> = words.iter().filter(is_name).filter(|word| word.is_ascii()).collect();
    let mut names = BTreeSet::new();
    while names.len() < NAMES {
        names.insert([(); 2].map(|()| &words[rng.usize(..words.len())][..]).join(&b' '));
    }
    names.into_iter().collect()
}

/// Cuts `text` into files, with names among its lines. Returns all that it wrote.
fn write_notes(folder: &Path, text: &[u8], names: &[Vec<u8>], rng: &mut Rng) -> Result<Vec<u8>> {
    let lines = text.split_inclusive(|&byte| byte == b'\n').filter(|line| line.is_ascii());
    let (mut lines, mut all) = (lines.cycle(), Vec::new());
    for file in 0..FILES {
        let start = all.len();
        for (number, line) in lines.by_ref().take(LINES_PER_FILE).enumerate() {
            if number % LINES_PER_NAME == 0 {
                all.extend([&names[rng.usize(..names.len())][..], b": "].concat());
            }
            all.extend(line);
        }
        let parent = folder.join((file / FILES_PER_FOLDER).to_string());
        fs::create_dir_all(&parent)?;
        fs::write(parent.join(format!("{file}.txt")), &all[start..])?;
    }
    Ok(all)
}

/// Runs a command, which must end with `status`.
fn time(bench: &Bench, folder: &Path, line: &str, status: i32) -> Result<Duration> {
    let words: Vec<_> = line.split(' ').collect();
    let mut command = match words[0] {
        "pmatch" => Command::new(std::path::absolute(bench.command_path())?),
        program => Command::new(program),
    };
    command.args(&words[1..]).current_dir(folder).stdout(Stdio::null()).stderr(Stdio::null());
    let run = timing::once(|| command.status());
    ensure!(run.value?.code() == Some(status), "`{line}` did not end with status {status}");
    Ok(run.time)
}

/// Memory must not grow with a file.
fn large_files(bench: &Bench, folder: &Path, text: &[u8]) -> Result<()> {
    let mut table = Table::new(["One file, `--in-place`, MB", "Whole process, ms", "Peak, MB"]);
    let files = [&*folder.join("names"), &folder.join("large")];
    let flags = "replace -w --with [name] --in-place";
    let replace = Process::search("pmatch", bench.command_path(), flags, files)?;
    for copies in COPIES {
        fs::write(files[1], text.repeat(copies))?;
        let usage = replace.usage(bench.patience())?;
        table.row([
            megabytes(copies * text.len()),
            milliseconds(usage.time),
            megabytes(usage.peak),
        ]);
    }
    println!("{table}");
    Ok(fs::remove_file(files[1])?)
}
