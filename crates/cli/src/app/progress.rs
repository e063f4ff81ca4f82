//! The progress bar of a long run.
//!
//! There is one for the process, as there is one terminal. It is drawn only by readers, and only
//! when nothing has been printed on the terminal for a while, so it never mixes with results.

use std::io::{self, IsTerminal};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressFinish, ProgressStyle};

const QUIET_TIME: Duration = Duration::from_secs(1);

static PROGRESS: Mutex<Option<Progress>> = Mutex::new(None);
/// Lets readers skip the lock when no bar can be shown.
static IS_FOLLOWED: AtomicBool = AtomicBool::new(false);

struct Progress {
    total: Option<u64>,
    done: u64,
    /// Since when the terminal has been left alone, or `None` while a line on it is unfinished.
    quiet_since: Option<Instant>,
    bar: Option<ProgressBar>,
}

/// Progress is shown until this is dropped.
pub struct Shown(());

impl Drop for Shown {
    fn drop(&mut self) {
        *lock() = None;
    }
}

/// Starts to follow progress if standard error is a terminal. `total` gives the bytes to come.
pub fn show(total: impl FnOnce() -> Option<u64>) -> Shown {
    if io::stderr().is_terminal() {
        let quiet_since = Some(Instant::now());
        *lock() = Some(Progress { total: total(), done: 0, quiet_since, bar: None });
        IS_FOLLOWED.store(true, Relaxed);
    }
    Shown(())
}

/// Notes that more bytes were read.
pub fn advance(bytes: usize) {
    if !IS_FOLLOWED.load(Relaxed) {
        return;
    }
    let Some(progress) = &mut *lock() else { return };
    progress.done += bytes as u64;
    if bytes > 0 && progress.quiet_since.is_some_and(|since| since.elapsed() >= QUIET_TIME) {
        match &progress.bar {
            Some(bar) => bar.set_position(progress.done),
            None => progress.bar = Some(new_bar(progress.done, progress.total)),
        }
    }
}

/// Clears the bar while `print` puts `text` on the terminal.
pub fn suspend<T>(text: &[u8], print: impl FnOnce() -> T) -> T {
    let mut progress = lock();
    if let Some(progress) = &mut *progress {
        progress.bar = None;
        progress.quiet_since = text.ends_with(b"\n").then(Instant::now);
    }
    print()
}

fn new_bar(done: u64, total: Option<u64>) -> ProgressBar {
    let template = match total {
        Some(_) => "{wide_bar} {bytes} of {total_bytes}, {eta} left",
        None => "{spinner} {bytes} searched",
    };
    let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::stderr())
        .with_style(ProgressStyle::with_template(template).expect("the templates are valid"))
        .with_finish(ProgressFinish::AndClear)
        .with_position(done);
    bar.tick();
    // What was read before the bar appeared must not count as one instant's work.
    bar.reset_eta();
    bar
}

fn lock() -> MutexGuard<'static, Option<Progress>> {
    PROGRESS.lock().unwrap_or_else(PoisonError::into_inner)
}
