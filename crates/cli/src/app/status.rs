//! How a run ends: exit statuses, errors and warnings.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use crate::app::output::{WriteError, escape_controls};
use crate::app::progress;

static HAS_FAILED: AtomicBool = AtomicBool::new(false);
static WARNS: AtomicBool = AtomicBool::new(true);

/// The outcome of a subcommand. The numbers are the exit statuses, which are those of grep.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Something matched, or a subcommand that does not search did its job.
    Success = 0,
    /// Nothing matched.
    NoMatch = 1,
    /// Something went wrong, and has been reported.
    Failure = 2,
}

impl Status {
    /// The status of a search that met no error.
    pub fn of_search(matched: bool) -> Self {
        if matched { Self::Success } else { Self::NoMatch }
    }
}

/// Reports the error that ended a run, if any. A reader that has seen enough is no error.
pub fn exit_code(result: anyhow::Result<Status>) -> ExitCode {
    let status = result.unwrap_or_else(|error| {
        let write_error = error.downcast_ref().and_then(WriteError::within);
        if write_error.is_some_and(WriteError::is_closed_pipe) {
            return if HAS_FAILED.load(Relaxed) { Status::Failure } else { Status::Success };
        }
        report(format_args!("{error:#}"));
        Status::Failure
    });
    ExitCode::from(status as u8)
}

/// Notes an error that the run goes on from, so that a closed pipe later does not hide it.
pub fn note_failure() {
    HAS_FAILED.store(true, Relaxed);
}

/// Turns warnings off for the rest of the run.
pub fn silence_warnings() {
    WARNS.store(false, Relaxed);
}

/// Prints a warning on standard error.
pub fn warn(message: impl Display) {
    if WARNS.load(Relaxed) {
        report(format_args!("warning: {message}"));
    }
}

/// Prints an error on standard error. It may quote users' text: control bytes are escaped.
pub fn report(message: impl Display) {
    let message = format!("pmatch: {message}");
    let lines = message.split('\n').map(|line| escape_controls(line.as_bytes()) + "\n");
    let text = lines.collect::<String>().into_bytes();
    // A failure to report has nowhere to be reported.
    let _ = progress::suspend(&text, || io::stderr().write_all(&text));
}
