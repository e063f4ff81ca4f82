//! The dictionaries and texts that `workloads.py` writes.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};

pub const ALL: [&str; 15] = [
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
];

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

    /// The text's first `bytes`, or all of it.
    pub fn head(&self, bytes: usize) -> &[u8] {
        &self.text[..bytes.min(self.text.len())]
    }
}
