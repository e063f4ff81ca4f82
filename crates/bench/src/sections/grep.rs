//! `pmatch grep` against the faster of grep and ripgrep, with grep's commonest flags.

use std::fs::{self, File};
use std::hash::{DefaultHasher, Hasher};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::bench::{Bench, scratch_file};
use crate::process::Process;
use crate::table::{Table, count, megabytes, milliseconds, ratio};
use crate::timing;
use crate::workload::Workload;

const LISTS: [&str; 5] = ["words-1", "words-50", "words-500", "words-5k", "addresses"];
const FLAGS: [&str; 5] = ["", "-v", "-x", "-w", "-c"];
/// How often a workload's text is repeated, in the file and in the tree.
const COPIES: usize = 4;
const LINES_PER_PATTERN: usize = 1000;
const FILES: usize = 20_000;
const FILES_PER_FOLDER: usize = 40;
/// A peer whose trial run takes longer is not run again.
const SLOW: Duration = Duration::from_millis(500);
const PIPED_BYTES: [usize; 2] = [100_000_000, 10_000_000_000];

pub fn run(bench: &Bench) -> Result<()> {
    let mut table = Table::new(["Whole process, ms", "In", "No flag"].iter().chain(&FLAGS[1..]));
    let [file, tree] = [scratch_file("large-file")?, scratch_file("tree")?];
    for workload in bench.workloads(&LISTS) {
        let workload = workload?;
        let (name, text) = (workload.name, lengthened(&workload));
        write_texts(&text, &file, &tree)?;
        let places = [
            (format!("a file of {} MB", megabytes(text.len())), &file),
            (format!("{} files", count(FILES as u64)), &tree),
        ];
        for (place, path) in places {
            let mut row = vec![name.into(), place];
            for flag in FLAGS {
                let cell = race(bench, flag, &workload, path);
                row.push(cell.with_context(|| format!("{name} {flag}"))?);
            }
            table.row(row);
        }
    }
    println!("Each ratio is against the faster of grep and ripgrep.\n\n{table}");
    if bench.wants("ids") {
        let ids = bench.workload("ids")?;
        let cell = race(bench, "-v -x", &ids, &write_later_list(&ids)?)?;
        println!("Finding the new lines among a million ids, with `-v -x`, in ms: {cell}.\n");
    }
    if bench.wants("words-5") {
        pipe(bench, &bench.workload("words-5")?)?;
    }
    Ok(())
}

/// The text several times over. A pattern stands alone on a line now and then, for `-x` to find.
fn lengthened(workload: &Workload) -> Vec<u8> {
    let lines: Vec<_> = workload.text.split_inclusive(|&byte| byte == b'\n').collect();
    let stretches = (0..COPIES).flat_map(|_| lines.chunks(LINES_PER_PATTERN));
    let mut text = Vec::new();
    for (stretch, pattern) in stretches.zip(workload.patterns.iter().cycle()) {
        text.extend([&stretch.concat(), &pattern[..], b"\n"].concat());
    }
    text
}

fn write_texts(text: &[u8], file: &Path, tree: &Path) -> Result<()> {
    fs::write(file, text)?;
    let lines: Vec<_> = text.split_inclusive(|&byte| byte == b'\n').collect();
    for index in 0..FILES {
        let folder = tree.join(format!("{}/{}", index / 1000, index / FILES_PER_FOLDER));
        fs::create_dir_all(&folder)?;
        let [start, end] = [index, index + 1].map(|index| index * lines.len() / FILES);
        fs::write(folder.join(format!("{index}.txt")), lines[start..end].concat())?;
    }
    // Otherwise the disk would take its share of the cores during the race.
    Command::new("sync").status()?;
    Ok(())
}

/// The list in another order, with every tenth entry spelled backwards.
fn write_later_list(workload: &Workload) -> Result<PathBuf> {
    let mut entries = workload.patterns.clone();
    entries.iter_mut().step_by(10).for_each(|entry| entry.reverse());
    fastrand::Rng::with_seed(1).shuffle(&mut entries);
    entries.push(Vec::new());
    let path = scratch_file("later-list")?;
    fs::write(&path, entries.join(&b'\n'))?;
    Ok(path)
}

fn write_as_regexes(workload: &Workload) -> Result<PathBuf> {
    let mut list = Vec::new();
    for &byte in workload.patterns.iter().flat_map(|pattern| pattern.iter().chain(b"\n")) {
        list.extend(br"\.+*?()|[]{}^$".contains(&byte).then_some(b'\\'));
        list.push(byte);
    }
    let path = scratch_file("regexes")?;
    fs::write(&path, list)?;
    Ok(path)
}

/// Our time, and the ratio.
fn race(bench: &Bench, flag: &str, workload: &Workload, text: &Path) -> Result<String> {
    let list = workload.folder.join("patterns");
    let files = [&*list, text];
    let ours = Process::search("pmatch", bench.command_path(), &format!("grep -r {flag}"), files)?;
    // With -F and -x, ripgrep 13 finds nothing once a list has a few dozen entries.
    let (syntax, rg_list) =
        if flag.contains("-x") { ("", write_as_regexes(workload)?) } else { ("-F", list.clone()) };
    let rg_flags = format!("--no-config -uu --include-zero {syntax} {flag}");
    let peers = [
        Process::search("grep", "grep", &format!("-F -r {flag}"), files)?,
        Process::search("rg", "rg", &rg_flags, [&rg_list, text])?,
    ];
    ours.usage(bench.patience())?;
    let expected = digest(&ours.printed()?);

    let (mut finished, mut is_confirmed) = (Vec::new(), false);
    for peer in &peers {
        if let Ok(usage) = peer.trial(bench.patience())? {
            is_confirmed = is_confirmed || digest(&peer.printed()?) == expected;
            finished.push((peer, usage.time));
        }
    }
    ensure!(is_confirmed || finished.is_empty(), "pmatch printed other lines");
    let best_trial = finished.iter().map(|&(_, time)| time).min();
    finished.retain(|&(_, time)| time < SLOW && best_trial.is_some_and(|best| time < 2 * best));

    let jobs = [&ours].into_iter().chain(finished.iter().map(|&(peer, _)| peer));
    let times = timing::interleaved(bench.rounds(), jobs.map(Process::job).collect());
    let best = times[1..].iter().map(|peer| peer.time).chain(best_trial).min();
    let lead = best.map_or("no peer".into(), |best| ratio(best.div_duration_f64(times[0].time)));
    Ok(format!("{} ({lead})", milliseconds(times[0].time)))
}

/// The same for any order of the lines, since ripgrep prints files as they are done.
fn digest(output: &[u8]) -> u64 {
    output.split(|&byte| byte == b'\n').fold(0, |sum, line| {
        let mut hasher = DefaultHasher::new();
        hasher.write(line);
        sum.wrapping_add(hasher.finish())
    })
}

/// Memory must not grow with the length of a pipe. A short list keeps the output small.
fn pipe(bench: &Bench, workload: &Workload) -> Result<()> {
    let mut table = Table::new([workload.name, "Piped, MB", "Whole process, ms", "Peak, MB"]);
    let (list, fifo) = (workload.folder.join("patterns"), scratch_file("pipe")?);
    if !fifo.exists() {
        ensure!(Command::new("mkfifo").arg(&fifo).status()?.success(), "cannot make a pipe");
    }
    let flags = "grep -n -B2";
    let search = Process::search("pmatch", bench.command_path(), flags, [&list, &fifo])?;
    for bytes in PIPED_BYTES {
        let (fifo, text) = (fifo.clone(), workload.text.clone());
        let copies = bytes.div_ceil(text.len());
        let writer = thread::spawn(move || {
            let mut pipe = File::options().write(true).open(fifo)?;
            (0..copies).try_for_each(|_| pipe.write_all(&text))
        });
        let usage = search.usage(10 * bench.patience())?;
        writer.join().expect("writing does not panic")?;
        let piped = megabytes(copies * workload.text.len());
        table.row([flags.into(), piped, milliseconds(usage.time), megabytes(usage.peak)]);
    }
    println!("{table}");
    Ok(())
}
