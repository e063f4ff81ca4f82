//! The sections of the report. Each measures one thing and prints its own tables and goals.

mod race;

use anyhow::{Error, Result};

use crate::bench::Bench;
use crate::options::choose;

#[derive(Clone, Copy)]
pub struct Section {
    pub name: &'static str,
    pub title: &'static str,
    pub run: fn(&Bench) -> Result<()>,
}

const ALL: &[Section] = &[Section { name: "race", title: "The race", run: race::run }];

/// The named sections, or all of them when none is named.
pub fn select(names: &[String]) -> Result<Vec<Section>> {
    if names.is_empty() {
        return Ok(ALL.to_vec());
    }
    let named = names.iter().map(|name| choose(name, ALL, |section| section.name));
    named.collect::<Result<_, _>>().map_err(Error::msg)
}
