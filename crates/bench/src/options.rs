//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use crate::peers::Peer;
use crate::{hostile, workload};

/// Race pmatch against its peers and check the performance goals.
#[derive(argh::FromArgs)]
#[argh(example = "{command_name} race --only words-50,dna-1k --peers daachorse")]
pub struct Options {
    /// the sections to run (default: all; an unknown name lists them)
    #[argh(positional, arg_name = "section")]
    pub sections: Vec<String>,

    /// run these workloads or hostile families alone, separated by commas
    #[argh(option, from_str_fn(workload_names))]
    pub only: Option<Vec<&'static str>>,

    /// the peers to race, separated by commas, or `none` (default: ac-dfa, ac-nfa, daachorse,
    /// charwise, memmem, hyperscan); answers are checked against those that run
    #[argh(option, from_str_fn(peer_names))]
    pub peers: Option<Vec<Peer>>,

    /// picks the sampled patterns and the generated texts (default: 1)
    #[argh(option, default = "1")]
    pub seed: u64,

    /// take the best of this many timings (default: 5)
    #[argh(option, default = "NonZeroUsize::new(5).unwrap()")]
    pub rounds: NonZeroUsize,

    /// the folder of workloads, filled if it is not yet (default: build/workloads/seed-N)
    #[argh(option)]
    pub data: Option<PathBuf>,

    /// the shared library to measure (default: the one in build/lib)
    #[argh(option)]
    pub library: Option<PathBuf>,

    /// write the race's ratios to this file as an SVG chart
    #[argh(option)]
    pub chart: Option<PathBuf>,
}

fn workload_names(list: &str) -> Result<Vec<&'static str>, String> {
    let known = [&workload::ALL[..], &hostile::FAMILIES.map(|(family, _)| family)].concat();
    list.split(',').map(|name| choose(name, &known, |known| known)).collect()
}

fn peer_names(list: &str) -> Result<Vec<Peer>, String> {
    let names = list.split(',').filter(|&name| name != "none");
    names.map(|name| choose(name, &Peer::ALL, Peer::name)).collect()
}

/// The choice called `name`, or a message that lists the names.
pub fn choose<T: Copy>(
    name: &str,
    choices: &[T],
    name_of: fn(T) -> &'static str,
) -> Result<T, String> {
    choices.iter().copied().find(|&choice| name_of(choice) == name).ok_or_else(|| {
        let names: Vec<_> = choices.iter().copied().map(name_of).collect();
        format!("{name:?} is not one of {}", names.join(", "))
    })
}
