//! The inside of the `pmatch` command. It is a library only so that fuzz targets can reach it:
//! nothing here is a stable interface.
#![doc(hidden)]

pub mod input;
pub mod output;
pub mod patterns;
pub mod status;

mod generate;
mod progress;

use std::io::Write;
use std::process::ExitCode;

use clap::{ColorChoice, Parser, Subcommand};

use output::Output;
use status::Status;

/// Find every occurrence of a dictionary of strings in a text
#[derive(Parser)]
#[command(name = "pmatch", version, max_term_width = 100)]
#[command(after_help = "The exit status is 0 for a match, 1 for none and 2 for an error.")]
struct Cli {
    #[command(subcommand)]
    command: Command,

    /// When to use colour; auto means on a terminal, unless NO_COLOR is set
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto", display_order = 900)]
    color: ColorChoice,
}

#[derive(Subcommand)]
enum Command {
    #[command(hide = true, subcommand)]
    Generate(generate::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    status::exit_code(run(Cli::parse()))
}

fn run(cli: Cli) -> anyhow::Result<Status> {
    let out = &mut Output::stdout(cli.color)?;
    let status = match cli.command {
        Command::Generate(args) => generate::run(args, out),
    }?;
    out.flush()?;
    Ok(status)
}
