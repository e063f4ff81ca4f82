//! The `pmatch` command.

fn main() -> std::process::ExitCode {
    pmatch_cli::main()
}
