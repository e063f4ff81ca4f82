//! The peers, each through the fastest of its ordinary interfaces.

mod hyperscan;

use aho_corasick::automaton::Automaton;
use aho_corasick::{Input, MatchKind, dfa, nfa};
use anyhow::{Error, Result};
use daachorse::{
    CharwiseDoubleArrayAhoCorasick, DoubleArrayAhoCorasick, DoubleArrayAhoCorasickBuilder,
};
use memchr::memmem::Finder;

use crate::entrant::{Entrant, Rule, Tally};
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

    /// `None` where the peer is not made for these patterns or this rule.
    pub fn build(self, patterns: &[Vec<u8>], rule: Rule) -> Result<Option<Entrant>> {
        let name = self.name();
        let ignore_case = rule == Rule::IgnoreCase;
        let kind = match rule {
            Rule::LeftmostLongest => MatchKind::LeftmostLongest,
            _ => MatchKind::Standard,
        };
        Ok(match (self, rule) {
            (Self::AhoCorasickDfa, _) if dfa_bytes(patterns) > MOST_DFA_BYTES => None,
            (Self::AhoCorasickDfa, _) => {
                let mut builder = dfa::Builder::new();
                builder.match_kind(kind).ascii_case_insensitive(ignore_case);
                Some(aho_corasick(name, timing::build(|| builder.build(patterns))?))
            }
            (Self::AhoCorasickNfa, _) => {
                let mut builder = nfa::contiguous::Builder::new();
                builder.match_kind(kind).ascii_case_insensitive(ignore_case);
                Some(aho_corasick(name, timing::build(|| builder.build(patterns))?))
            }
            (Self::Daachorse, Rule::Overlapping) => Some(daachorse(name, patterns)?),
            (Self::Daachorse, Rule::LeftmostLongest) => Some(daachorse_leftmost(name, patterns)?),
            (Self::Charwise, Rule::Overlapping) => charwise(name, patterns)?,
            (Self::Memmem, Rule::Overlapping) => memmem(name, patterns)?,
            (Self::Hyperscan, Rule::Overlapping | Rule::IgnoreCase) => {
                hyperscan::entrant(name, patterns, ignore_case)?
            }
            _ => None,
        })
    }
}

/// A row for each state of the trie, with four bytes for each class of bytes, padded to a power of
/// two. Each byte of a pattern is a class, and so is each run of the other bytes.
fn dfa_bytes(patterns: &[Vec<u8>]) -> usize {
    let mut sorted: Vec<&[u8]> = patterns.iter().map(Vec::as_slice).chain([&[][..]]).collect();
    sorted.sort_unstable();
    let shared = |a: &[u8], b: &[u8]| a.iter().zip(b).take_while(|(a, b)| a == b).count();
    let states: usize = sorted.windows(2).map(|it| it[1].len() - shared(it[0], it[1])).sum();
    let mut is_used = [false; 256];
    patterns.iter().flatten().for_each(|&byte| is_used[usize::from(byte)] = true);
    let classes = is_used.chunk_by(|a, b| !a && !b).count();
    states * classes.next_power_of_two() * 4
}

/// Takes the automaton itself: the `AhoCorasick` front type adds a virtual call for each match.
fn aho_corasick(name: &'static str, built: Timed<impl Automaton + 'static>) -> Entrant {
    const SUPPORTED: &str = "the automaton was built for this search";
    let pair = |found: aho_corasick::Match| (found.pattern().as_usize(), found.end());
    let memory = built.value.memory_usage();
    if built.value.match_kind() == MatchKind::Standard {
        Entrant::new(name, memory, built, move |automaton, text| {
            Tally::of(
                automaton.try_find_overlapping_iter(Input::new(text)).expect(SUPPORTED).map(pair),
            )
        })
    } else {
        Entrant::new(name, memory, built, move |automaton, text| {
            Tally::of(automaton.try_find_iter(Input::new(text)).expect(SUPPORTED).map(pair))
        })
    }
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

fn daachorse_leftmost(name: &'static str, patterns: &[Vec<u8>]) -> Result<Entrant> {
    let kind = daachorse::MatchKind::LeftmostLongest;
    let build = || DoubleArrayAhoCorasickBuilder::new().match_kind(kind).build(patterns);
    let built = timing::build(build).map_err(Error::msg)?;
    Ok(Entrant::new(name, built.value.heap_bytes(), built, |automaton, text| {
        daachorse_tally(automaton.leftmost_find_iter(text))
    }))
}

fn charwise(name: &'static str, patterns: &[Vec<u8>]) -> Result<Option<Entrant>> {
    let words: Vec<_> = patterns.iter().map_while(|bytes| str::from_utf8(bytes).ok()).collect();
    if words.len() < patterns.len() || words.iter().all(|word| word.is_ascii()) {
        return Ok(None);
    }
    let built = timing::build(|| CharwiseDoubleArrayAhoCorasick::new(&words));
    let built = built.map_err(Error::msg)?;
    Ok(Some(Entrant::for_utf8(name, built.value.heap_bytes(), built, |automaton, text| {
        daachorse_tally(automaton.find_overlapping_iter(text))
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
