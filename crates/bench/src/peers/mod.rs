//! The peers, each through the fastest of its ordinary interfaces.

mod hyperscan;

use aho_corasick::automaton::Automaton;
use aho_corasick::{Input, dfa, nfa};
use anyhow::{Error, Result};
use daachorse::{CharwiseDoubleArrayAhoCorasick, DoubleArrayAhoCorasick};
use memchr::memmem::Finder;

use crate::entrant::{Entrant, Rule, Tally};
use crate::timing::{self, Timed};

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

    /// `None` where the peer is not made for these patterns or this rule.
    pub fn build(self, patterns: &[Vec<u8>], rule: Rule) -> Result<Option<Entrant>> {
        let Rule::Overlapping = rule;
        let name = self.name();
        Ok(match self {
            Self::AhoCorasickDfa => {
                Some(aho_corasick(name, timing::build(|| dfa::DFA::new(patterns))?))
            }
            Self::AhoCorasickNfa => {
                Some(aho_corasick(name, timing::build(|| nfa::contiguous::NFA::new(patterns))?))
            }
            Self::Daachorse => Some(daachorse(name, patterns)?),
            Self::Charwise => charwise(name, patterns)?,
            Self::Memmem => memmem(name, patterns)?,
            Self::Hyperscan => hyperscan::entrant(name, patterns)?,
        })
    }
}

/// Takes the automaton itself: the `AhoCorasick` front type adds a virtual call for each match.
fn aho_corasick(name: &'static str, built: Timed<impl Automaton + 'static>) -> Entrant {
    Entrant::new(name, built.value.memory_usage(), built, |automaton, text| {
        let found = automaton.try_find_overlapping_iter(Input::new(text));
        let found = found.expect("the automaton was built for this search");
        Tally::of(found.map(|found| (found.pattern().as_usize(), found.end())))
    })
}

fn daachorse(name: &'static str, patterns: &[Vec<u8>]) -> Result<Entrant> {
    let built =
        timing::build(|| DoubleArrayAhoCorasick::<u32>::new(patterns)).map_err(Error::msg)?;
    Ok(Entrant::new(name, built.value.heap_bytes(), built, |automaton, text| {
        let found = automaton.find_overlapping_iter(text);
        Tally::of(found.map(|found| (found.value() as usize, found.end())))
    }))
}

fn charwise(name: &'static str, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
    let words: Vec<_> = patterns.iter().map_while(|bytes| str::from_utf8(bytes).ok()).collect();
    let multi_byte = words.iter().filter(|word| !word.is_ascii()).count();
    if words.len() < patterns.len() || multi_byte <= words.len() / 2 {
        return Ok(None);
    }
    let built = timing::build(|| CharwiseDoubleArrayAhoCorasick::<u32>::new(&words));
    let built = built.map_err(Error::msg)?;
    Ok(Some(Entrant::for_utf8(name, built.value.heap_bytes(), built, |automaton, text| {
        let found = automaton.find_overlapping_iter(text);
        Tally::of(found.map(|found| (found.value() as usize, found.end())))
    })))
}

fn memmem(name: &'static str, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
    let [pattern] = patterns else { return Ok(None) };
    let built = timing::build(|| anyhow::Ok(Finder::new(pattern).into_owned()))?;
    Ok(Some(Entrant::new(name, pattern.len(), built, |finder, text| {
        // `find_iter` would skip occurrences that overlap.
        let (mut tally, mut from) = (Tally::default(), 0);
        while let Some(offset) = finder.find(&text[from..]) {
            tally.add(0, (from + offset + finder.needle().len()) as u64);
            from += offset + 1;
        }
        tally
    })))
}
