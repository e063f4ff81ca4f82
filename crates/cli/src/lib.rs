//! The inside of the `pmatch` command. It is a library only so that fuzz targets can reach it:
//! nothing here is a stable interface.
#![doc(hidden)]

// Each of these uses only those before it, except that `teach` does not use `search`.
pub mod app;
pub mod io;
pub mod list;
mod search;
mod teach;

use std::io::{IsTerminal, Write, stdout};
use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::{ArgMatches, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

use app::output::Output;
use app::status::{self, Status};
use app::{command_line, generate};
use search::{compile, find, grep, replace};
use teach::{compare, draw, explain, regex};

/// Find every occurrence of a dictionary of strings in a text
#[derive(Parser)]
#[command(name = "pmatch", version, max_term_width = 100, args_override_self = true)]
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
    /// Search files for many strings at once
    ///
    /// Prints LINE:COLUMN:TEXT for each match, after FILE: if there are several files. Lines and
    /// columns count from 1, and columns are in bytes.
    Search(find::Args),
    Grep(grep::Args),
    Replace(replace::Args),
    Compile(compile::Args),
    Compare(compare::Args),
    Regex(regex::Args),
    Explain(explain::Args),
    Draw(draw::Args),
    #[command(hide = true, subcommand)]
    Generate(generate::Args),
}

/// Runs the command that the process's arguments name.
pub fn main() -> ExitCode {
    let result = command_line::parse(Cli::command, std::env::args_os().collect());
    status::exit_code(result.and_then(|parsed| match parsed {
        ControlFlow::Continue(matches) => run(&matches),
        ControlFlow::Break(status) => Ok(status),
    }))
}

fn run(matches: &ArgMatches) -> anyhow::Result<Status> {
    let cli = Cli::from_arg_matches(matches)?;
    let color = match (&cli.command, cli.color) {
        // Scripts read grep's output, and grep knows no CLICOLOR_FORCE.
        (Command::Grep(_), ColorChoice::Auto) if !stdout().is_terminal() => ColorChoice::Never,
        (_, given) => given,
    };
    let out = &mut Output::stdout(color)?;
    let status = match cli.command {
        Command::Search(args) => find::run(args, out),
        Command::Grep(args) => grep::run(args, out),
        Command::Replace(args) => replace::run(args, out),
        Command::Compile(args) => compile::run(args, out),
        Command::Compare(args) => compare::run(args, out),
        Command::Regex(args) => regex::run(args, out),
        Command::Explain(args) => explain::run(args, out),
        Command::Draw(args) => draw::run(args, out),
        Command::Generate(args) => generate::run(args, Cli::command(), out),
    }?;
    out.flush()?;
    Ok(status)
}
