//! A search as a whole process: its time, its peak memory and what it prints.

use std::ffi::{OsStr, OsString};
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Context, Result, anyhow};

use crate::bench::scratch_file;
use crate::table::milliseconds;
use crate::timing::{self, Job};

/// Exit statuses of `timeout`.
const TIMED_OUT: i32 = 124;
const NOT_FOUND: i32 = 127;

pub struct Process {
    program: OsString,
    arguments: Vec<OsString>,
    /// A file, since grep stops at the first match when its output is /dev/null.
    output: PathBuf,
}

#[derive(Clone, Copy)]
pub struct Usage {
    pub time: Duration,
    /// The most bytes that were resident.
    pub peak: usize,
}

/// A trial run, or the reason, short enough for a cell, why it does not count.
pub type Trial = Result<Usage, String>;

impl Process {
    /// `program FLAGS -f LIST TEXT`, which prints to the scratch file `name`.
    pub fn search(
        name: &str,
        program: impl AsRef<OsStr>,
        flags: &str,
        [list, text]: [&Path; 2],
    ) -> Result<Self> {
        let flags = flags.split_whitespace().chain(["-f"]).map(OsString::from);
        Ok(Self {
            program: program.as_ref().into(),
            arguments: flags.chain([list.into(), text.into()]).collect(),
            output: scratch_file(&format!("output-of-{name}"))?,
        })
    }

    /// Runs once, under GNU time: a child of our own would count our memory in its peak.
    pub fn trial(&self, patience: Duration) -> Result<Trial> {
        let (report, complaints) = (scratch_file("peak")?, self.output.with_extension("errors"));
        let mut command = Command::new("time");
        command.args(["--quiet", "--format=%M", "--output"]).arg(&report);
        command.args(["timeout", "--foreground", &patience.as_secs().to_string()]);
        self.complete(command.arg(&self.program), File::create(&self.output)?);
        command.stderr(File::create(complaints)?);

        let run = timing::once(|| command.status());
        let status = run.value.context("cannot run GNU time; on Debian, install `time`")?;
        Ok(match status.code() {
            Some(0 | 1) => {
                let kibibytes: usize = fs::read_to_string(&report)?.trim().parse()?;
                Ok(Usage { time: run.time, peak: kibibytes << 10 })
            }
            Some(TIMED_OUT) => Err(format!("over {}", milliseconds(patience))),
            Some(NOT_FOUND) => Err("not installed".into()),
            _ => Err("fails".into()),
        })
    }

    /// A trial that has to succeed.
    pub fn usage(&self, patience: Duration) -> Result<Usage> {
        self.trial(patience)?.map_err(|reason| {
            let complaints = fs::read(self.output.with_extension("errors")).unwrap_or_default();
            let complaints = String::from_utf8_lossy(&complaints);
            anyhow!("{:?} {:?}: {reason}\n{complaints}", self.program, self.arguments)
        })
    }

    pub fn printed(&self) -> Result<Vec<u8>> {
        fs::read(&self.output).with_context(|| format!("cannot read {}", self.output.display()))
    }

    /// Writes over the trial's output, since truncating it would be timed too.
    pub fn job(&self) -> Job<'_, Option<i32>> {
        Box::new(|| {
            let mut command = Command::new(&self.program);
            let status = File::options().write(true).open(&self.output).and_then(|output| {
                self.complete(&mut command, output);
                command.stderr(Stdio::null()).status()
            });
            status.expect("the trial run worked").code()
        })
    }

    fn complete(&self, command: &mut Command, output: File) {
        // grep is fastest in the C locale.
        command.args(&self.arguments).env("LC_ALL", "C").stdout(output);
    }
}
