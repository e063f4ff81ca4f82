//! The inside of the `pmatch` command. It is a library only so that fuzz targets can reach it:
//! nothing here is a stable interface.
#![doc(hidden)]

#[path = "io/input/mod.rs"]
pub mod input;
#[path = "app/output.rs"]
pub mod output;
#[path = "list/patterns/mod.rs"]
pub mod patterns;
#[path = "app/status.rs"]
pub mod status;

#[path = "io/buffer.rs"]
mod buffer;
#[path = "app/command_line.rs"]
mod command_line;
#[path = "teach/compare/mod.rs"]
mod compare;
#[path = "search/compile.rs"]
mod compile;
#[path = "list/compiled.rs"]
mod compiled;
#[path = "list/dictionary.rs"]
mod dictionary;
#[path = "teach/draw/mod.rs"]
mod draw;
#[path = "teach/explain/mod.rs"]
mod explain;
#[path = "teach/expression/mod.rs"]
mod expression;
#[path = "app/generate.rs"]
mod generate;
#[path = "teach/glyph.rs"]
mod glyph;
#[path = "search/grep/mod.rs"]
mod grep;
#[path = "io/line_ends.rs"]
mod line_ends;
#[path = "search/lines/mod.rs"]
mod lines;
#[path = "list/matching.rs"]
mod matching;
#[path = "teach/page.rs"]
mod page;
#[path = "app/progress.rs"]
mod progress;
#[path = "list/prune.rs"]
mod prune;
#[path = "teach/regex.rs"]
mod regex;
#[path = "search/scan/mod.rs"]
mod scan;
#[path = "search/find/mod.rs"]
mod search;
#[path = "list/spellings.rs"]
mod spellings;
#[path = "teach/subject.rs"]
mod subject;

use std::io::{self, IsTerminal, Write};
use std::ops::ControlFlow;
use std::process::ExitCode;

use clap::{ArgMatches, ColorChoice, CommandFactory, FromArgMatches, Parser, Subcommand};

use output::Output;
use status::Status;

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
    Search(search::Args),
    Grep(grep::Args),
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
        (Command::Grep(_), ColorChoice::Auto) if !io::stdout().is_terminal() => ColorChoice::Never,
        (_, given) => given,
    };
    let out = &mut Output::stdout(color)?;
    let status = match cli.command {
        Command::Search(args) => search::run(args, out),
        Command::Grep(args) => grep::run(args, out),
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
