//! The command line.

use std::num::{NonZeroU64, NonZeroUsize};
use std::path::PathBuf;

use crate::call::Call;
use crate::hostile::families::FAMILIES;
use crate::hostile::lists::LISTS;
use crate::peers::Peer;
use crate::workload::{self, Set};

/// Race pmatch against its peers.
#[derive(argh::FromArgs)]
#[argh(example = "{command_name} race --only words-50,dna-1k --peers daachorse")]
pub struct Options {
    /// the sections to run (default: all; an unknown name lists them)
    #[argh(positional, arg_name = "section")]
    pub sections: Vec<String>,

    /// run these alone, separated by commas: workloads, sets of them (classic, field, extra), or
    /// hostile families and lists
    #[argh(option, from_str_fn(workload_names))]
    pub only: Option<Vec<&'static str>>,

    /// the peers to race, separated by commas, or `none` (default: ac-dfa, ac-nfa, daachorse,
    /// charwise, memmem, hyperscan); answers are checked against those that run
    #[argh(option, from_str_fn(peer_names))]
    pub peers: Option<Vec<Peer>>,

    /// the calls to race, separated by commas (default: is-match, ignore-case, longest, words,
    /// replace)
    #[argh(option, from_str_fn(call_names))]
    pub calls: Option<Vec<Call>>,

    /// for a quick run of `calls` or `race`, search only this much of each text
    #[argh(option)]
    pub kilobytes: Option<NonZeroUsize>,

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

    /// another build of the library, which the race compares with that one
    #[argh(option)]
    pub baseline: Option<PathBuf>,

    /// the `pmatch` command to measure (default: the one in build/bin)
    #[argh(option)]
    pub command: Option<PathBuf>,

    /// give up on a whole process after this many seconds (default: 60)
    #[argh(option, default = "NonZeroU64::new(60).unwrap()")]
    pub patience: NonZeroU64,

    /// write the race's figures to this JSON file (default: build/bench/race-seed-N.json)
    #[argh(option)]
    pub results: Option<PathBuf>,

    /// report the race from this file of figures, and measure nothing; repeat it to join runs
    #[argh(option)]
    pub from: Vec<PathBuf>,

    /// write the race's ratios to this file as an SVG chart
    #[argh(option)]
    pub chart: Option<PathBuf>,
}

fn workload_names(list: &str) -> Result<Vec<&'static str>, String> {
    let (families, lists) = (FAMILIES.map(|(name, _)| name), LISTS.map(|(name, _)| name));
    let known = [&Set::ALL.map(Set::name)[..], &workload::ALL, &families, &lists].concat();
    let mut names = Vec::new();
    for name in list.split(',') {
        match Set::ALL.into_iter().find(|set| set.name() == name) {
            Some(set) => names.extend(set.workloads()),
            None => names.push(choose(name, &known, |known| known)?),
        }
    }
    Ok(names)
}

fn peer_names(list: &str) -> Result<Vec<Peer>, String> {
    let names = list.split(',').filter(|&name| name != "none");
    names.map(|name| choose(name, &Peer::ALL, Peer::name)).collect()
}

fn call_names(list: &str) -> Result<Vec<Call>, String> {
    list.split(',').map(|name| choose(name, &Call::ALL, Call::name)).collect()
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
