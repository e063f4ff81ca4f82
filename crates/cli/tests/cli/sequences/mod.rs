//! `pmatch search --sequences`.

mod formats;
mod patterns;
mod random;

use crate::support::{Folder, Run};

/// Searches with arguments as a shell reads them.
fn search(folder: &Folder, args: &str) -> Run {
    folder.shell(&format!("\"$0\" search --sequences {args}"))
}

/// Rows of BED, from rows that are parted by commas and whose cells are parted by spaces.
fn bed(rows: &str) -> String {
    rows.split(", ").map(|row| row.replace(' ', "\t") + "\n").collect()
}
