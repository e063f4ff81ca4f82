//! `pmatch search`.

mod compressed;
mod files;
mod flags;
mod limits;
mod lists;
mod loose;
mod oracle;
mod pipes;
mod published;
mod random;
mod reports;
mod rules;
mod tables;
mod terminal;

use crate::support::{Run, pmatch};

/// Searches `text` on standard input.
fn search(args: &[&str], text: impl AsRef<[u8]>) -> Run {
    Run::of(pmatch(&["search"]).args(args).write_stdin(text.as_ref()))
}
