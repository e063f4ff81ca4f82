//! `pmatch grep`.

mod against_gnu;
mod differences;
mod flags;

use crate::support::{Folder, Run};

/// Runs `pmatch grep` with a file called `list` at hand, and `text` on standard input.
fn grep(args: &[&str], list: impl AsRef<[u8]>, text: impl AsRef<[u8]>) -> Run {
    let folder = Folder::with(&[("list", list.as_ref())]);
    Run::of(folder.pmatch(&["grep"]).args(args).write_stdin(text.as_ref()))
}
