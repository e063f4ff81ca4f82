//! The `pmatch` command.

// These act on the whole process, so they are not part of the library.
mod closed_streams;
mod out_of_memory;

fn main() -> std::process::ExitCode {
    pmatch_cli::main()
}
