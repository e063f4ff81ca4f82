//! The dictionaries and texts that the Python package `workloads` writes.

use std::fs;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::{Context, Result};
use serde::{Deserialize, Serialize};

/// How much of a text is searched line by line.
pub const BY_LINE_BYTES: usize = 4 << 20;

/// Set by set.
pub const ALL: [&str; 32] = [
    "words-1",
    "words-5",
    "words-50",
    "words-500",
    "words-5k",
    "long-words",
    "firewall",
    "dictionary",
    "huge-dictionary",
    "japanese",
    "dna-1",
    "dna-1k",
    "dna-100k",
    "near-miss",
    "periodic",
    "addresses",
    "ids",
    "domains",
    "hashes",
    "chinese",
    "chinese-10k",
    "russian-5k",
    "stop-words",
    "short-and-long",
    "phrases",
    "identifiers",
    "signatures",
    "russian-50k",
    "urls",
    "short-in-million",
    "ukrainian-50k",
    "german",
];

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Set {
    Classic,
    /// The lists that people bring.
    Field,
    /// Hard shapes of list, which are no sample of anything.
    Extra,
}

impl Set {
    pub const ALL: [Self; 3] = [Self::Classic, Self::Field, Self::Extra];

    pub fn of(workload: &str) -> Self {
        let set = Self::ALL.into_iter().find(|set| set.workloads().contains(&workload));
        set.expect("every workload is in a set")
    }

    pub fn name(self) -> &'static str {
        match self {
            Self::Classic => "classic",
            Self::Field => "field",
            Self::Extra => "extra",
        }
    }

    pub fn workloads(self) -> &'static [&'static str] {
        match self {
            Self::Classic => &ALL[..15],
            Self::Field => &ALL[15..27],
            Self::Extra => &ALL[27..],
        }
    }

    pub fn has_mean(self) -> bool {
        self != Self::Extra
    }
}

pub struct Workload {
    pub name: &'static str,
    pub patterns: Vec<Vec<u8>>,
    pub text: Vec<u8>,
    /// Holds the files `patterns` and `text`.
    pub folder: PathBuf,
}

impl Workload {
    pub fn load(name: &'static str, folder: PathBuf) -> Result<Self> {
        let read = |file| {
            let path = folder.join(file);
            fs::read(&path).with_context(|| format!("cannot read {}", path.display()))
        };
        let listing = read("patterns")?;
        let lines = listing.split(|&byte| byte == b'\n').filter(|line| !line.is_empty());
        let patterns = lines.map(<[u8]>::to_vec).collect();
        Ok(Self { name, patterns, text: read("text")?, folder })
    }

    /// With no more text than `kilobytes`. It is cut at a line's end, so that UTF-8 stays valid.
    pub fn shortened(mut self, kilobytes: Option<NonZeroUsize>) -> Self {
        let limit = kilobytes.map_or(usize::MAX, |it| it.get().saturating_mul(1000));
        if limit < self.text.len() {
            let line_end = memchr::memrchr(b'\n', self.head(limit));
            self.text.truncate(line_end.map_or(limit, |at| at + 1));
        }
        self
    }

    /// The text's first `bytes`, or all of it.
    pub fn head(&self, bytes: usize) -> &[u8] {
        &self.text[..bytes.min(self.text.len())]
    }

    /// The whole lines in the text's first `bytes`, without their ends.
    pub fn lines(&self, bytes: usize) -> Vec<&[u8]> {
        let lines = self.head(bytes).split_inclusive(|&byte| byte == b'\n');
        lines.filter_map(|line| line.strip_suffix(b"\n")).collect()
    }
}
