//! `pmatch search --lines` against grep and ripgrep, as whole processes.
//!
//! Each writes to a file: grep stops at the first match when its output is /dev/null.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::path::PathBuf;
use std::process::{Command, Stdio};
use std::thread;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};

use crate::bench::{Bench, in_project, scratch_file};
use crate::table::{Table, milliseconds, or_absent, ratio};
use crate::timing::{self, Job};
use crate::workload::{self, Workload};

/// A peer whose trial run takes longer is not timed.
const PATIENCE: Duration = Duration::from_secs(10);

pub fn run(bench: &Bench) -> Result<()> {
    let pmatch = in_project("build/bin/pmatch");
    let mut table =
        Table::new(["Whole process, ms", "pmatch", "With one thread", "grep", "rg", "Ratio"]);

    for workload in bench.workloads(&workload::ALL) {
        let workload = workload?;
        let search =
            |output, program: OsString, flags| Search::new(output, program, flags, &workload);
        let ours = [
            search("pmatch", pmatch.clone().into(), "search --lines")?,
            search("one-thread", pmatch.clone().into(), "search --lines --threads 1")?,
        ];
        let peers = [
            search("grep", "grep".into(), "-a -F")?,
            search("rg", "rg".into(), "--no-config -a -F")?,
        ];
        for search in &ours {
            if let Err(reason) = search.trial(PATIENCE * 6) {
                bail!("{} on {}: {reason}", pmatch.display(), workload.name);
            }
        }
        let expected = ours[0].printed()?;
        ensure!(ours[1].printed()? == expected, "{}: threads change the output", workload.name);

        let mut verdicts = peers.each_ref().map(|peer| peer.trial(PATIENCE));
        let finished = verdicts.iter().any(Result::is_ok);
        for (peer, verdict) in peers.iter().zip(&mut verdicts) {
            if verdict.is_ok() && peer.printed()? != expected {
                *verdict = Err("disagrees".into());
            }
        }
        let agreed = verdicts.iter().any(Result::is_ok);
        ensure!(agreed || !finished, "{}: pmatch printed other lines", workload.name);

        let ranked = peers.iter().zip(&verdicts).filter(|(_, verdict)| verdict.is_ok());
        let jobs = ours.iter().chain(ranked.map(|(peer, _)| peer)).map(Search::job).collect();
        let times = timing::interleaved(bench.rounds(), jobs);
        let (our_times, peer_times) = times.split_at(ours.len());

        let mut peer_cells = peer_times.iter().map(|peer| milliseconds(peer.time));
        let mut row = vec![workload.name.to_string()];
        row.extend(our_times.iter().map(|ours| milliseconds(ours.time)));
        row.extend(
            verdicts.into_iter().filter_map(|verdict| verdict.err().or_else(|| peer_cells.next())),
        );
        let best = peer_times.iter().min_by_key(|peer| peer.time);
        row.push(or_absent(best.map(|best| ratio(our_times[0].speedup_over(best)))));
        table.row(row);
    }
    println!("{table}");
    Ok(())
}

struct Search {
    program: OsString,
    arguments: Vec<OsString>,
    output: PathBuf,
}

impl Search {
    fn new(output: &str, program: OsString, flags: &str, workload: &Workload) -> Result<Self> {
        let files = ["patterns", "text"].map(|file| workload.folder.join(file).into());
        let arguments = flags.split(' ').chain(["-f"]).map(OsString::from).chain(files).collect();
        Ok(Self { program, arguments, output: scratch_file(&format!("lines-{output}"))? })
    }

    fn command(&self, output: File) -> Command {
        let mut command = Command::new(&self.program);
        // grep is fastest in the C locale.
        command.args(&self.arguments).env("LC_ALL", "C").stdout(output).stderr(Stdio::null());
        command
    }

    /// Runs once. An error is the reason, short enough for a cell, not to time this search.
    fn trial(&self, patience: Duration) -> Result<(), String> {
        let reason = |error: io::Error| match error.kind() {
            io::ErrorKind::NotFound => "not installed".into(),
            kind => kind.to_string(),
        };
        let output = File::create(&self.output).map_err(reason)?;
        let mut child = self.command(output).spawn().map_err(reason)?;
        let start = Instant::now();
        while start.elapsed() < patience {
            match child.try_wait().map_err(reason)?.map(|status| status.code()) {
                Some(Some(0 | 1)) => return Ok(()),
                Some(_) => return Err("fails".into()),
                None => thread::sleep(Duration::from_millis(5)),
            }
        }
        child.kill().and_then(|()| child.wait()).map_err(reason)?;
        Err(format!("over {}", milliseconds(patience)))
    }

    fn printed(&self) -> Result<Vec<u8>> {
        fs::read(&self.output).with_context(|| format!("cannot read {}", self.output.display()))
    }

    /// Writes over the trial's output, since truncating it would be timed too.
    fn job(&self) -> Job<'_, Option<i32>> {
        Box::new(|| {
            let output = File::options().write(true).open(&self.output);
            let status = output.and_then(|output| self.command(output).status());
            status.expect("the trial run worked").code()
        })
    }
}
