//! Each way in which a peer can make a call. All run, since the fastest depends on the list.

use std::cell::RefCell;
use std::rc::Rc;

use aho_corasick::automaton::Automaton;
use aho_corasick::nfa::{contiguous, noncontiguous};
use aho_corasick::{BuildError, MatchKind, dfa};
use anyhow::{Error, Result};
use daachorse::{CharwiseDoubleArrayAhoCorasickBuilder, DoubleArrayAhoCorasickBuilder};

use super::hyperscan::Database;
use super::search::{Bare, Hit, Restarted, Search, Sorted};
use super::word_edges::is_whole_word;
use super::{Peer, charwise_patterns, finders, fits_a_dfa};
use crate::call::{Call, REPLACEMENT};
use crate::entrant::{Entrant, Tally};

/// `memmem` makes a pass for each pattern, which is hopeless for more than this.
const MOST_MEMMEM_PATTERNS: usize = 10;
/// Up to this size a list may get a filter, which on a line can cost more than it saves. Such a
/// list is also built in the ways that turn the filters on and off.
const MOST_FILTERED_PATTERNS: usize = 10_000;

/// The calls that a search for all matches serves, and those that a leftmost longest one does.
const BY_ALL: &[Call] = &[Call::IsMatch, Call::Words];
const BY_LEFTMOST: &[Call] = &[Call::Longest, Call::Replace];

/// The peers' entrants for `calls`. One build serves as many of the calls as it can.
pub fn entrants(
    peers: &[Peer],
    patterns: &[Vec<u8>],
    calls: &[Call],
) -> Result<Vec<(Call, Entrant)>> {
    let mut entrants = Vec::new();
    let mut lower_case: Vec<_> = patterns.iter().map(|it| it.to_ascii_lowercase()).collect();
    lower_case.sort_unstable();
    lower_case.dedup();
    let mut enter = |patterns, calls: &[Call], case| {
        peers.iter().try_for_each(|&peer| {
            Entries { peer, patterns, calls, case, entrants: &mut entrants }.add_all()
        })
    };
    enter(patterns, calls, Case::Exact)?;
    if calls.contains(&Call::IgnoreCase) {
        enter(&lower_case, &[Call::IsMatch], Case::IgnoredByPeer)?;
        enter(&lower_case, &[Call::IsMatch], Case::LoweredFirst)?;
    }
    Ok(entrants)
}

/// Anything but `Exact` turns [`Call::IsMatch`] into [`Call::IgnoreCase`].
#[derive(Clone, Copy, PartialEq)]
enum Case {
    Exact,
    IgnoredByPeer,
    /// The text is copied in lower case, which suits every peer and keeps its filter on.
    LoweredFirst,
}

/// One peer's entrants for one list, in the making.
struct Entries<'a> {
    peer: Peer,
    patterns: &'a [Vec<u8>],
    calls: &'a [Call],
    case: Case,
    entrants: &'a mut Vec<(Call, Entrant)>,
}

impl Entries<'_> {
    fn add_all(&mut self) -> Result<()> {
        let patterns = self.patterns;
        match (self.peer, self.case) {
            _ if !self.wants(BY_ALL) && !self.wants(BY_LEFTMOST) => {}
            (Peer::AhoCorasickDfa, _) if fits_a_dfa(patterns) => {
                self.aho_corasick(|nfa| dfa::Builder::new().build_from_noncontiguous(nfa))?;
            }
            (Peer::AhoCorasickNfa, _) => {
                self.aho_corasick(|nfa| contiguous::Builder::new().build_from_noncontiguous(nfa))?;
            }
            (Peer::Hyperscan, Case::Exact | Case::IgnoredByPeer) => {
                if let Some(database) = Database::new(patterns, self.case != Case::Exact)? {
                    self.add_with_sorting(database);
                }
            }
            (_, Case::IgnoredByPeer) => {}
            (Peer::Daachorse, _) => self.daachorse()?,
            (Peer::Charwise, Case::Exact) => self.charwise()?,
            (Peer::Memmem, _) if patterns.len() <= MOST_MEMMEM_PATTERNS => {
                self.add_with_sorting(finders(patterns));
            }
            _ => {}
        }
        Ok(())
    }

    fn aho_corasick<A: Automaton + 'static>(
        &mut self,
        convert: impl Fn(&noncontiguous::NFA) -> Result<A, BuildError>,
    ) -> Result<()> {
        let (patterns, ignore_case) = (self.patterns, self.case == Case::IgnoredByPeer);
        let build = |kind, filter| {
            let mut builder = noncontiguous::Builder::new();
            builder.match_kind(kind).prefilter(filter).ascii_case_insensitive(ignore_case);
            anyhow::Ok(Rc::new(Bare(convert(&builder.build(patterns)?)?)))
        };
        let has_filter = |search: &Bare<A>| search.0.prefilter().is_some();
        if self.wants(BY_ALL) {
            let all = build(MatchKind::Standard, true)?;
            self.add("", &all, BY_ALL);
            if has_filter(&all) {
                self.add(", no filter", &build(MatchKind::Standard, false)?, BY_ALL);
            }
        }
        if self.wants(BY_LEFTMOST) || patterns.len() <= MOST_FILTERED_PATTERNS {
            let longest = build(MatchKind::LeftmostLongest, true)?;
            self.add("", &longest, BY_LEFTMOST);
            if has_filter(&longest) {
                self.add(", no filter", &build(MatchKind::LeftmostLongest, false)?, BY_LEFTMOST);
                self.add(", leftmost", &Rc::new(Restarted::new(longest, patterns)), BY_ALL);
            }
        }
        Ok(())
    }

    fn daachorse(&mut self) -> Result<()> {
        for (kind, calls) in self.daachorse_kinds() {
            for (way, filter) in [("", true), (", no filter", false)] {
                if filter || self.patterns.len() <= MOST_FILTERED_PATTERNS {
                    let builder = DoubleArrayAhoCorasickBuilder::new().match_kind(kind);
                    let built = builder.use_prefilter(filter).build::<_, _, u32>(self.patterns);
                    self.add(way, &Rc::new(built.map_err(Error::msg)?), calls);
                }
            }
        }
        Ok(())
    }

    /// It takes a `str`, and so is no [`Search`].
    fn charwise(&mut self) -> Result<()> {
        let Some(words) = charwise_patterns(self.patterns) else { return Ok(()) };
        let name = self.peer.name();
        for (kind, calls) in self.daachorse_kinds() {
            let builder = CharwiseDoubleArrayAhoCorasickBuilder::new().match_kind(kind);
            let automaton = Rc::new(builder.build::<_, _, u32>(&words).map_err(Error::msg)?);
            for &call in calls.iter().filter(|call| self.calls.contains(call)) {
                let it = automaton.clone();
                let entrant = match call {
                    Call::IsMatch => Entrant::for_utf8_call(name, move |text| {
                        Tally::verdict(text.as_bytes(), it.find_iter(text).next().is_some())
                    }),
                    Call::Longest => Entrant::for_utf8_call(name, move |text| {
                        super::daachorse_tally(it.leftmost_find_iter(text))
                    }),
                    Call::Replace => Entrant::for_utf8_call(name, move |text| {
                        let mut output = Replaced::new(text.as_bytes());
                        it.leftmost_find_iter(text).for_each(|found| output.replace(found.into()));
                        output.finish()
                    }),
                    Call::IgnoreCase | Call::Words => continue,
                };
                self.entrants.push((call, entrant));
            }
        }
        Ok(())
    }

    fn daachorse_kinds(&self) -> Vec<(daachorse::MatchKind, &'static [Call])> {
        use daachorse::MatchKind::{LeftmostLongest, Standard};
        let kinds = [(Standard, BY_ALL), (LeftmostLongest, BY_LEFTMOST)];
        kinds.into_iter().filter(|(_, calls)| self.wants(calls)).collect()
    }

    fn wants(&self, calls: &[Call]) -> bool {
        calls.iter().any(|call| self.calls.contains(call))
    }

    /// For a peer that has no leftmost search.
    fn add_with_sorting(&mut self, all: impl Search) {
        let all = Rc::new(all);
        self.add("", &all, BY_ALL);
        self.add(", sorted", &Rc::new(Sorted::new(all)), BY_LEFTMOST);
    }

    fn add(&mut self, way: &str, search: &Rc<impl Search>, calls: &[Call]) {
        let lowered = if self.case == Case::LoweredFirst { ", lowered" } else { "" };
        let name = [self.peer.name(), way, lowered].concat().leak();
        for &call in calls.iter().filter(|call| self.calls.contains(call)) {
            self.entrants.push(match self.case {
                Case::Exact => (call, entrant(name, search.clone(), call)),
                Case::IgnoredByPeer => (Call::IgnoreCase, entrant(name, search.clone(), call)),
                Case::LoweredFirst => (Call::IgnoreCase, lowering_entrant(name, search.clone())),
            });
        }
    }
}

fn entrant(name: &'static str, search: Rc<impl Search>, call: Call) -> Entrant {
    match call {
        Call::IsMatch | Call::IgnoreCase => {
            Entrant::for_call(name, move |text| Tally::verdict(text, search.has_match(text)))
        }
        Call::Longest => Entrant::for_call(name, move |text| search.tally(text)),
        Call::Words => Entrant::for_call(name, move |text| {
            Tally::gather(|tally| {
                search.for_each(text, |hit| {
                    if is_whole_word(text, hit) {
                        tally.add(hit.pattern, hit.end as u64);
                    }
                });
            })
        }),
        Call::Replace => Entrant::for_call(name, move |text| {
            let mut output = Replaced::new(text);
            search.for_each(text, |hit| output.replace(hit));
            output.finish()
        }),
    }
}

fn lowering_entrant(name: &'static str, search: Rc<impl Search>) -> Entrant {
    let buffer = RefCell::new(Vec::new());
    Entrant::for_call(name, move |text| {
        let mut lowered = buffer.borrow_mut();
        lowered.clear();
        lowered.extend(text.iter().map(u8::to_ascii_lowercase));
        Tally::verdict(text, search.has_match(&lowered))
    })
}

/// A new copy of a text, with matches replaced in order.
struct Replaced<'a> {
    text: &'a [u8],
    copied_to: usize,
    output: Vec<u8>,
}

impl<'a> Replaced<'a> {
    #[inline(always)]
    fn new(text: &'a [u8]) -> Self {
        // As much room as pmatch takes, so that the allocator favours neither.
        let room = text.len() + (text.len() / 4).max(text.len().min(128));
        Self { text, copied_to: 0, output: Vec::with_capacity(room) }
    }

    #[inline(always)]
    fn replace(&mut self, hit: Hit) {
        self.output.extend_from_slice(&self.text[self.copied_to..hit.start]);
        self.output.extend_from_slice(REPLACEMENT);
        self.copied_to = hit.end;
    }

    #[inline(always)]
    fn finish(mut self) -> Vec<u8> {
        self.output.extend_from_slice(&self.text[self.copied_to..]);
        self.output
    }
}
