//! What the sections share: the options, the workloads, the product and the peers.

use std::cell::OnceCell;
use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::entrant::Entrant;
use crate::library::Library;
use crate::options::Options;
use crate::peers::Peer;
use crate::workload::{Set, Workload};

/// A path in the checkout.
pub fn in_project(path: &str) -> PathBuf {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).ancestors().nth(2);
    root.expect("the crate lies in crates/bench").join(path)
}

/// A path for a file that a section makes.
pub fn scratch_file(name: &str) -> Result<PathBuf> {
    let folder = in_project("build/bench");
    fs::create_dir_all(&folder).with_context(|| format!("cannot make {}", folder.display()))?;
    Ok(folder.join(name))
}

pub struct Bench {
    pub options: Options,
    data: PathBuf,
    library: OnceCell<&'static Library>,
}

impl Bench {
    pub fn new(options: Options) -> Self {
        let default = || in_project(&format!("build/workloads/seed-{}", options.seed));
        let data = options.data.clone().unwrap_or_else(default);
        Self { options, data, library: OnceCell::new() }
    }

    /// How many timings to take the best of.
    pub fn rounds(&self) -> usize {
        self.options.rounds.get()
    }

    /// How long a whole process may take.
    pub fn patience(&self) -> Duration {
        Duration::from_secs(self.options.patience.get())
    }

    pub fn command_path(&self) -> PathBuf {
        self.options.command.clone().unwrap_or_else(|| in_project("build/bin/pmatch"))
    }

    pub fn library_path(&self) -> PathBuf {
        let built = || in_project(&format!("build/lib/{DLL_PREFIX}pattern_matching{DLL_SUFFIX}"));
        self.options.library.clone().unwrap_or_else(built)
    }

    /// The shipped shared library.
    pub fn library(&self) -> Result<&'static Library> {
        if let Some(library) = self.library.get() {
            return Ok(library);
        }
        let library = Library::open(&self.library_path())?;
        Ok(self.library.get_or_init(|| library))
    }

    /// Whether `--only` leaves this workload or family of hostile cases.
    pub fn wants(&self, name: &str) -> bool {
        self.options.only.as_ref().is_none_or(|only| only.contains(&name))
    }

    /// Those of the named workloads that `--only` leaves, each loaded in its turn.
    pub fn workloads(&self, names: &[&'static str]) -> impl Iterator<Item = Result<Workload>> {
        names.iter().filter(|name| self.wants(name)).map(|name| self.workload(name))
    }

    /// One workload, whatever `--only` says.
    pub fn workload(&self, name: &'static str) -> Result<Workload> {
        let folder = self.data.join(name);
        if !folder.join("text").exists() {
            self.generate(Set::of(name))?;
        }
        eprintln!("  {name}");
        Workload::load(name, folder)
    }

    pub fn chosen_peers(&self) -> &[Peer] {
        self.options.peers.as_deref().unwrap_or(&Peer::ALL)
    }

    /// The chosen peers that can list every match of `workload`.
    pub fn peers(&self, workload: &Workload) -> Result<Vec<Entrant>> {
        let peers = self.chosen_peers().iter();
        peers.filter_map(|peer| peer.build(&workload.patterns).transpose()).collect()
    }

    fn generate(&self, set: Set) -> Result<()> {
        eprintln!("writing the {} workloads to {}", set.name(), self.data.display());
        let status = Command::new("python3")
            .env("PYTHONPATH", in_project("crates/bench"))
            .args(["-B", "-m", "workloads", "--set", set.name()])
            .arg(&self.data)
            .args(["--seed", &self.options.seed.to_string(), "--packages"])
            .arg(in_project("build/workloads/packages"))
            .status()
            .context("cannot run python3, which writes the workloads")?;
        ensure!(status.success(), "the workloads could not be written");
        Ok(())
    }
}
