//! What every subcommand shares: the command line, output, progress and exit status.
//!
//! `closed_streams` and `out_of_memory` act on the whole process, so `main.rs` declares them.

pub mod command_line;
pub mod generate;
mod getopt;
pub mod output;
pub mod progress;
pub mod status;
