//! The raw figures of a race, as its JSON file has them, and the ratios that follow from them.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use serde::{Deserialize, Serialize};

use crate::workload::{self, Set};

#[derive(Serialize, Deserialize)]
pub struct Results {
    pub processor: String,
    pub seed: u64,
    pub workloads: Vec<Measured>,
}

#[derive(Serialize, Deserialize)]
pub struct Measured {
    pub name: String,
    pub set: Set,
    pub patterns: usize,
    pub list_bytes: usize,
    pub text_bytes: usize,
    /// The lines that were scanned one by one, and their bytes with the line ends.
    pub lines: usize,
    pub line_bytes: usize,
    pub matches: u64,
    pub engine: String,
    pub ours: Figures,
    pub avx2: Option<Figures>,
    /// Another build of our library.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub baseline: Option<Figures>,
    pub peers: Vec<Figures>,
}

/// Times are in seconds. A scan that did not run, or gave a wrong answer, has none.
#[derive(Default, Serialize, Deserialize)]
pub struct Figures {
    pub name: String,
    pub build: f64,
    /// What was built during the scans. It counts as build time.
    pub late_build: f64,
    /// Bytes, after the scans.
    pub memory: usize,
    pub scan: Option<f64>,
    pub by_line: Option<f64>,
    /// All the lines in one call.
    pub many: Option<f64>,
    pub disagrees: bool,
}

/// Something of which less is better.
#[derive(Clone, Copy, PartialEq)]
pub enum Cost {
    Scan,
    ByLine,
    Many,
    Build,
    Memory,
}

impl Cost {
    pub fn title(self) -> &'static str {
        match self {
            Self::Scan => "Scan",
            Self::ByLine => "By line",
            Self::Many => "Many texts",
            Self::Build => "Build",
            Self::Memory => "Memory",
        }
    }

    pub fn of(self, figures: &Figures) -> Option<f64> {
        match self {
            Self::Scan => figures.scan,
            Self::ByLine => figures.by_line,
            Self::Many => figures.many,
            Self::Build => Some(figures.build + figures.late_build),
            Self::Memory => Some(figures.memory as f64),
        }
    }
}

impl Measured {
    /// The peer with the least `cost`, and that cost. The peers take many texts one by one.
    pub fn best_peer(&self, cost: Cost) -> Option<(&str, f64)> {
        let cost = if cost == Cost::Many { Cost::ByLine } else { cost };
        let peers = self.peers.iter().filter_map(|peer| Some((&*peer.name, cost.of(peer)?)));
        peers.min_by(|a, b| a.1.total_cmp(&b.1))
    }

    /// The best peer's cost over ours: above 1 is a win.
    pub fn lead(&self, cost: Cost) -> Option<f64> {
        Some(self.best_peer(cost)?.1 / cost.of(&self.ours)?)
    }

    pub fn avx2_lead(&self, cost: Cost) -> Option<f64> {
        Some(self.best_peer(cost)?.1 / cost.of(self.avx2.as_ref()?)?)
    }

    pub fn gain_on_baseline(&self, cost: Cost) -> Option<f64> {
        Some(cost.of(self.baseline.as_ref()?)? / cost.of(&self.ours)?)
    }

    /// Our speed on many texts in one call, as a share of that on the whole text.
    pub fn many_against_whole(&self) -> Option<f64> {
        let many = self.line_bytes as f64 / self.ours.many?;
        Some(many / (self.text_bytes as f64 / self.ours.scan?))
    }
}

impl Results {
    pub fn write(&self, path: &Path) -> Result<()> {
        fs::write(path, serde_json::to_string_pretty(self)? + "\n")
            .with_context(|| format!("cannot write {}", path.display()))
    }

    /// Joins runs of one seed on one processor. A workload's last run counts.
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        let mut runs = paths.iter().rev().map(|path| {
            let parsed = || anyhow::Ok(serde_json::from_slice::<Self>(&fs::read(path)?)?);
            parsed().with_context(|| format!("cannot read {}", path.display()))
        });
        let mut all = runs.next().context("no results were named")??;
        for run in runs {
            let run = run?;
            ensure!(
                (&run.processor, run.seed) == (&all.processor, all.seed),
                "the results are of different seeds or processors"
            );
            all.workloads.extend(run.workloads);
        }
        all.workloads.sort_by_key(|it| workload::ALL.iter().position(|&name| name == it.name));
        all.workloads.dedup_by(|a, b| a.name == b.name);
        Ok(all)
    }

    /// The workloads of each set that has any.
    pub fn sets(&self) -> impl Iterator<Item = (Set, &[Measured])> {
        self.workloads.chunk_by(|a, b| a.set == b.set).map(|members| (members[0].set, members))
    }
}

/// Of those items that have a `value`.
pub fn geometric_mean<T>(items: &[T], value: impl Fn(&T) -> Option<f64>) -> Option<f64> {
    let logs: Vec<_> = items.iter().filter_map(value).map(f64::ln).collect();
    (!logs.is_empty()).then(|| (logs.iter().sum::<f64>() / logs.len() as f64).exp())
}

/// A virtual machine's processor often has a bare name, so its family and model are added.
pub fn processor() -> String {
    let info = fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let field = |name: &str| {
        let mut fields = info.lines().filter_map(|line| line.split_once(':'));
        fields.find(|(key, _)| key.trim() == name).map(|(_, value)| value.trim())
    };
    match ["model name", "cpu family", "model", "flags"].map(field) {
        [Some(name), Some(family), Some(model), Some(flags)] => {
            let has = if flags.contains("avx512bw") { "with" } else { "without" };
            format!("{name} (family {family}, model {model}) {has} AVX-512")
        }
        _ => std::env::consts::ARCH.into(),
    }
}
