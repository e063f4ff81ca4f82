//! The `pmatch` command.

// These act on the whole process, so they are not part of the library.
#[path = "app/closed_streams.rs"]
mod closed_streams;
#[path = "app/out_of_memory.rs"]
mod out_of_memory;

fn main() -> std::process::ExitCode {
    pmatch_cli::main()
}
