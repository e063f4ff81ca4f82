//! Races pmatch against its peers.
//!
//! Tables go to standard output as Markdown. Only a wrong answer or a fault makes the run fail,
//! since timings depend on the machine.

mod bench;
mod call;
mod entrant;
mod hostile;
mod library;
mod near;
mod options;
mod peers;
mod process;
mod race;
mod report;
mod sections;
mod table;
mod timing;
mod workload;

use std::process::ExitCode;
use std::time::Instant;

fn main() -> ExitCode {
    match run(argh::from_env()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("bench: {error:#}");
            ExitCode::FAILURE
        }
    }
}

fn run(options: options::Options) -> anyhow::Result<()> {
    let sections = sections::select(&options.sections)?;
    let bench = bench::Bench::new(options);
    for section in sections {
        println!("## {}\n", section.title);
        let start = Instant::now();
        (section.run)(&bench)?;
        eprintln!("[{} took {:.0?}]", section.name, start.elapsed());
    }
    Ok(())
}
