//! The flags that say how files are read, and the plain way through a list of files.

use std::fs;
use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};

use super::decode::Encoding;
use super::file::{Input, is_standard_input, name_of, open};
use crate::app::output::{Output, WriteError};
use crate::app::progress;
use crate::app::status::{self, Status};

/// Why a file that the output goes to is not searched.
pub const ALSO_THE_OUTPUT: &str = "it is also the output, so the search might never end";

/// The flags that say how files are read.
#[derive(clap::Args)]
pub struct InputArgs {
    /// Decode the searched files from this encoding, such as utf-16le, latin1 or shift_jis
    ///
    /// A byte-order mark overrides it. With "none", even files with a mark are searched as bytes.
    #[arg(long, value_name = "NAME", default_value = "auto", hide_default_value = true)]
    pub encoding: Encoding,

    /// Search the text inside gzip, bzip2, xz, lzma and zstd files, whatever their names
    #[arg(long)]
    pub decompress: bool,
}

impl InputArgs {
    /// Opens a file, or standard input for `-`.
    pub fn open(&self, path: &Path) -> io::Result<Input> {
        Input::new(path, open(path)?, self.encoding, self.decompress)
    }

    /// Calls `search` on each file, or on standard input if there is none; it says whether the
    /// file had a match. A file that cannot be read is reported, and the rest are still searched.
    pub fn search_each(
        &self,
        paths: &[PathBuf],
        out: &mut Output,
        mut search: impl FnMut(&mut Input, &mut Output) -> io::Result<bool>,
    ) -> io::Result<Status> {
        let standard_input = [PathBuf::from("-")];
        let (mut matched, mut failed) = (false, false);
        let paths = if paths.is_empty() { &standard_input } else { paths };
        let _progress = show_progress(paths);
        for path in paths {
            match self.search_one(path, out, &mut search) {
                Ok(found) => matched |= found,
                Err(error) if WriteError::within(&error).is_some() => return Err(error),
                Err(error) => {
                    out.flush()?;
                    status::note_failure();
                    status::report(format_args!("{}: {error}", name_of(path).display()));
                    failed = true;
                }
            }
        }
        Ok(if failed { Status::Failure } else { Status::of_search(matched) })
    }

    fn search_one(
        &self,
        path: &Path,
        out: &mut Output,
        search: impl FnOnce(&mut Input, &mut Output) -> io::Result<bool>,
    ) -> io::Result<bool> {
        // Opening may wait for a pipe's writer, and earlier results should not wait with it.
        out.flush()?;
        let mut input = self.open(path)?;
        if input.metadata().len() > 0 && out.destination().is(input.metadata()) {
            return Err(io::Error::other(ALSO_THE_OUTPUT));
        }
        let matched = search(&mut input, out)?;
        if let Some(warning) = input.warning(matched) {
            out.flush()?;
            status::warn(format_args!("{}: {warning}", input.name().display()));
        }
        Ok(matched)
    }
}

/// Follows the progress through these files, unless one of them is being typed.
pub fn show_progress(paths: &[PathBuf]) -> Option<progress::Shown> {
    let is_typed = paths.iter().any(|path| is_standard_input(path)) && io::stdin().is_terminal();
    (!is_typed).then(|| progress::show(|| total_size(paths)))
}

/// The bytes in all of the files, if all are regular.
fn total_size(paths: &[PathBuf]) -> Option<u64> {
    let metadata = |path: &PathBuf| {
        if is_standard_input(path) { open(path)?.metadata() } else { fs::metadata(path) }
    };
    paths
        .iter()
        .flat_map(metadata)
        .map(|metadata| metadata.is_file().then_some(metadata.len()))
        .sum()
}
