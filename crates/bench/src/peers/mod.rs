//! The peers, each through the fastest of its ordinary interfaces.

pub mod calls;
pub mod hyperscan;
mod search;
mod word_edges;

use aho_corasick::automaton::Automaton;
use aho_corasick::{dfa, nfa};
use anyhow::{Error, Result};
use daachorse::{CharwiseDoubleArrayAhoCorasick, DoubleArrayAhoCorasick};
use memchr::memmem::Finder;

use self::search::{Bare, Search};
use crate::entrant::{Entrant, Tally};
use crate::timing::{self, Timed};

const MOST_DFA_BYTES: usize = 1_000_000_000;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Peer {
    AhoCorasickDfa,
    AhoCorasickNfa,
    Daachorse,
    /// daachorse's automaton over characters, which it recommends for multi-byte text.
    Charwise,
    Memmem,
    Hyperscan,
}

impl Peer {
    pub const ALL: [Self; 6] = [
        Self::AhoCorasickDfa,
        Self::AhoCorasickNfa,
        Self::Daachorse,
        Self::Charwise,
        Self::Memmem,
        Self::Hyperscan,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Self::AhoCorasickDfa => "ac-dfa",
            Self::AhoCorasickNfa => "ac-nfa",
            Self::Daachorse => "daachorse",
            Self::Charwise => "charwise",
            Self::Memmem => "memmem",
            Self::Hyperscan => "hyperscan",
        }
    }

    /// For every overlapping match. `None` where the peer is not made for these patterns.
    pub fn build(self, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
        let name = self.name();
        Ok(match self {
            Self::AhoCorasickDfa if !fits_a_dfa(patterns) => None,
            Self::AhoCorasickDfa => {
                Some(aho_corasick(name, timing::build(|| dfa::DFA::new(patterns).map(Bare))?))
            }
            Self::AhoCorasickNfa => {
                let build = || nfa::contiguous::NFA::new(patterns).map(Bare);
                Some(aho_corasick(name, timing::build(build)?))
            }
            Self::Daachorse => Some(daachorse(name, patterns)?),
            Self::Charwise => charwise(name, patterns)?,
            Self::Memmem => memmem(name, patterns)?,
            Self::Hyperscan => hyperscan::entrant(name, patterns)?,
        })
    }
}

/// It has a row for each state of the trie, with four bytes for each class of bytes, padded to a
/// power of two. Each byte of a pattern is a class, and so is each run of the other bytes.
fn fits_a_dfa(patterns: &[Vec<u8>]) -> bool {
    let mut sorted: Vec<&[u8]> = patterns.iter().map(Vec::as_slice).chain([&[][..]]).collect();
    sorted.sort_unstable();
    let shared = |a: &[u8], b: &[u8]| a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let states: usize = sorted.windows(2).map(|it| it[1].len() - shared(it[0], it[1])).sum();
    let mut is_used = [false; 256];
    patterns.iter().flatten().for_each(|&byte| is_used[usize::from(byte)] = true);
    let classes = is_used.chunk_by(|a, b| !a && !b).count();
    states * classes.next_power_of_two() * 4 <= MOST_DFA_BYTES
}

fn aho_corasick(name: &'static str, built: Timed<Bare<impl Automaton + 'static>>) -> Entrant {
    Entrant::new(name, built.value.0.memory_usage(), built, Search::tally)
}

#[inline(always)]
fn daachorse_tally(matches: impl Iterator<Item = daachorse::Match<u32>>) -> Tally {
    Tally::of(matches.map(|found| (found.value() as usize, found.end())))
}

fn daachorse(name: &'static str, patterns: &[Vec<u8>]) -> Result<Entrant> {
    let built = timing::build(|| DoubleArrayAhoCorasick::new(patterns)).map_err(Error::msg)?;
    Ok(Entrant::new(name, built.value.heap_bytes(), built, |automaton, text| {
        daachorse_tally(automaton.find_overlapping_iter(text))
    }))
}

/// The patterns as text, unless they are binary or plain ASCII.
fn charwise_patterns(patterns: &[Vec<u8>]) -> Option<Vec<&str>> {
    let words = patterns.iter().map(|bytes| str::from_utf8(bytes).ok());
    words.collect::<Option<Vec<_>>>().filter(|words| !words.iter().all(|word| word.is_ascii()))
}

fn charwise(name: &'static str, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
    let Some(words) = charwise_patterns(patterns) else { return Ok(None) };
    let built = timing::build(|| CharwiseDoubleArrayAhoCorasick::new(&words));
    let built = built.map_err(Error::msg)?;
    Ok(Some(Entrant::for_utf8(name, built.value.heap_bytes(), built, |automaton, text| {
        daachorse_tally(automaton.find_overlapping_iter(text))
    })))
}

fn memmem(name: &'static str, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
    let [pattern] = patterns else { return Ok(None) };
    let built = timing::build(|| anyhow::Ok(finders(patterns)))?;
    Ok(Some(Entrant::new(name, pattern.len() + size_of::<Finder>(), built, Search::tally)))
}

fn finders(patterns: &[Vec<u8>]) -> Vec<Finder<'static>> {
    patterns.iter().map(|pattern| Finder::new(pattern).into_owned()).collect()
}
