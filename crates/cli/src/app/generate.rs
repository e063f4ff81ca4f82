//! `pmatch generate`: the man pages and shell completions that `make install` installs.

use std::fs;
use std::io::Write;
use std::path::PathBuf;

use anyhow::Context;
use clap::Command;
use clap_complete::Shell;

use crate::app::output::Output;
use crate::app::status::Status;

/// Write man pages or shell completions
#[derive(clap::Subcommand)]
pub enum Args {
    /// Write pmatch.1 and a page for each subcommand into a folder
    Man { dir: PathBuf },
    /// Print a shell's completion script
    Completions { shell: Shell },
}

pub fn run(args: Args, mut command: Command, out: &mut Output) -> anyhow::Result<Status> {
    match args {
        Args::Man { dir } => fs::create_dir_all(&dir)
            .and_then(|()| clap_mangen::generate_to(command, &dir))
            .with_context(|| format!("cannot write man pages to {}", dir.display()))?,
        Args::Completions { shell } => {
            // The generator panics on a failed write, so it is given one that cannot fail.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut command, "pmatch", &mut script);
            out.write_all(&script)?;
        }
    }
    Ok(Status::Success)
}
