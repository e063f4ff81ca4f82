//! The time and peak memory of a whole process.

use std::fs;
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::bench::scratch_file;
use crate::timing;

pub struct Usage {
    /// The shortest of the runs.
    pub time: Duration,
    /// The most resident bytes in any run.
    pub peak: usize,
    pub output: String,
}

/// Runs `command` under GNU time. A child of our own would count our memory in its peak.
pub fn measure(rounds: usize, command: &Command) -> Result<Usage> {
    let report = scratch_file("peak")?;
    let mut timed = Command::new("time");
    timed.args(["--format=%M", "--output"]).arg(&report);
    timed.arg(command.get_program()).args(command.get_args());

    let mut usage = Usage { time: Duration::MAX, peak: 0, output: String::new() };
    for _ in 0..rounds {
        let run = timing::once(|| timed.output());
        let output = run.value.context("cannot run GNU time; on Debian, install `time`")?;
        let complaint = String::from_utf8_lossy(&output.stderr);
        ensure!(output.status.success(), "{command:?} failed ({}): {complaint}", output.status);
        let kibibytes: usize = fs::read_to_string(&report)?.trim().parse()?;
        usage = Usage {
            time: usage.time.min(run.time),
            peak: usage.peak.max(kibibytes << 10),
            output: String::from_utf8(output.stdout)?,
        };
    }
    Ok(usage)
}
