//! The sections of the report. Each measures one thing and prints its own tables.

mod calls;
mod claims;
mod course;
mod grep;
mod hostile;
mod lists;
mod loose;
mod near;
mod process;
mod race;
mod regex;
mod replace;
mod rules;
mod saved;
mod stream;
mod threads;

use anyhow::{Error, Result};

use crate::bench::Bench;
use crate::options::choose;

#[derive(Clone, Copy)]
pub struct Section {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&Bench) -> Result<()>,
}

const ALL: &[Section] = &[
    Section { name: "calls", title: "The calls that programs make", run: calls::run },
    Section { name: "race", title: "The race", run: race::run },
    Section { name: "hostile", title: "Hostile inputs", run: hostile::run },
    Section { name: "lists", title: "Hostile inputs for large lists", run: lists::run },
    Section { name: "threads", title: "Two threads", run: threads::run },
    Section { name: "stream", title: "Streams", run: stream::run },
    Section { name: "loose", title: "Text as people write it", run: loose::run },
    Section { name: "rules", title: "Rules for lists", run: rules::run },
    Section { name: "near", title: "Near matches", run: near::run },
    Section { name: "saved", title: "Loading a saved dictionary", run: saved::run },
    Section {
        name: "process",
        title: "Millions of entries, as a whole process",
        run: process::run,
    },
    Section { name: "course", title: "The course's interface", run: course::run },
    Section { name: "grep", title: "In the place of grep", run: grep::run },
    Section { name: "replace", title: "Redacting a folder", run: replace::run },
    Section { name: "regex", title: "Regular expressions", run: regex::run },
    Section { name: "claims", title: "Two taught claims", run: claims::run },
];

/// The named sections, or all of them when none is named.
pub fn select(names: &[String]) -> Result<Vec<Section>> {
    if names.is_empty() {
        return Ok(ALL.to_vec());
    }
    let named = names.iter().map(|name| choose(name, ALL, |section| section.name));
    named.collect::<Result<_, _>>().map_err(Error::msg)
}
