//! Every mix of options, engine and instruction set.

use std::io::{self, Write};
use std::ops::ControlFlow;
use std::sync::Once;

use pmatch::{Engine, InstructionSet, Match, MatchKind, Matcher, MatcherBuilder};

pub const KINDS: [MatchKind; 4] =
    [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst, MatchKind::Cover];

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub whole_words: bool,
    pub normalize: bool,
    pub ignore_accents: bool,
    pub loose_spaces: bool,
    pub unspaced: bool,
    pub ignore_chars: &'static str,
    pub joiners: &'static str,
    pub hosts: bool,
    pub loose_punctuation: bool,
    pub equate: &'static str,
    pub edits: u8,
    pub mismatches: u8,
    pub exceptions: &'static [String],
}

impl Options {
    pub const NONE: Self = Self {
        kind: MatchKind::All,
        ignore_case: false,
        whole_words: false,
        normalize: false,
        ignore_accents: false,
        loose_spaces: false,
        unspaced: false,
        ignore_chars: "",
        joiners: "",
        hosts: false,
        loose_punctuation: false,
        equate: "",
        edits: 0,
        mismatches: 0,
        exceptions: &[],
    };

    /// The kinds, with and without case and whole words.
    pub fn all() -> Vec<Self> {
        let with_flags = |kind| {
            (0..4).map(move |n| Self {
                kind,
                ignore_case: n & 1 > 0,
                whole_words: n & 2 > 0,
                ..Self::NONE
            })
        };
        KINDS.into_iter().flat_map(with_flags).collect()
    }

    /// Each of [`all`](Self::all) with every mix of the other options.
    pub fn every_mix() -> Vec<Self> {
        let with_others = |base: Self| {
            (0..if base.whole_words { 96 } else { 24 }).map(move |n: usize| Self {
                normalize: n & 1 > 0,
                ignore_accents: n & 2 > 0,
                loose_spaces: n & 4 > 0,
                ignore_chars: ["", "*\nB", "*·\u{323}"][n / 8 % 3],
                unspaced: n / 24 % 2 == 1,
                joiners: ["", ".-’"][n / 48],
                ..base
            })
        };
        Self::all().into_iter().flat_map(with_others).collect()
    }

    pub fn normalizes(self) -> bool {
        self.normalize || self.ignore_accents
    }

    pub fn is_loose(self) -> bool {
        self.normalizes() || self.loose_spaces || !self.ignore_chars.is_empty()
    }

    pub fn needs_utf8(self) -> bool {
        self.ignore_case || self.is_loose() || self.loose_punctuation || !self.equate.is_empty()
    }

    pub fn builder(self) -> MatcherBuilder {
        Matcher::builder()
            .kind(self.kind)
            .ignore_case(self.ignore_case)
            .whole_words(self.whole_words)
            .normalize(self.normalize)
            .ignore_accents(self.ignore_accents)
            .loose_spaces(self.loose_spaces)
            .unspaced(self.unspaced)
            .ignore_chars(self.ignore_chars)
            .joiners(self.joiners)
            .hosts(self.hosts)
            .loose_punctuation(self.loose_punctuation)
            .equate(self.equate)
            .edits(self.edits)
            .mismatches(self.mismatches)
    }

    pub fn is_near(self) -> bool {
        self.edits + self.mismatches > 0
    }

    /// The exceptions are leaked, so that options stay `Copy`.
    pub fn except(self, exceptions: Vec<String>) -> Self {
        Self { exceptions: exceptions.leak(), ..self }
    }

    /// The matcher's own choice of engine, at each instruction set that can run here.
    pub fn builders_by_set(self) -> impl Iterator<Item = MatcherBuilder> {
        say_which_sets_are_skipped();
        let sets = InstructionSet::ALL.iter().filter(|set| set.is_available());
        sets.map(move |&set| self.builder().instruction_set(set))
    }

    /// Each engine, and the matcher's own choice, at each instruction set that can run here.
    pub fn builders(self) -> Vec<MatcherBuilder> {
        let engines = Engine::ALL.iter().chain(self.whole_words.then_some(&Engine::Words));
        self.builders_by_set()
            .flat_map(|builder| {
                engines.clone().map(move |&engine| builder.engine(engine)).chain([builder])
            })
            .collect()
    }
}

/// Once, and not by `eprintln!`, whose output is hidden when a test passes.
fn say_which_sets_are_skipped() {
    static SAID: Once = Once::new();
    SAID.call_once(|| {
        for set in InstructionSet::ALL.iter().filter(|set| !set.is_available()) {
            _ = writeln!(io::stderr(), "skipped: {set}, which this processor lacks");
        }
    });
}

pub fn collect(found: &mut Vec<Match>) -> impl FnMut(Match) -> ControlFlow<()> + Send {
    |next| {
        found.push(next);
        ControlFlow::Continue(())
    }
}

pub fn scan(matcher: &Matcher, text: &[u8]) -> Vec<Match> {
    let mut found = Vec::new();
    matcher.scan(text, collect(&mut found));
    found
}

/// `assert_eq!` for lists too long to print.
#[track_caller]
pub fn assert_same(found: &[Match], expected: &[Match], setup: impl std::fmt::Debug) {
    let at = found.iter().zip(expected).take_while(|(a, b)| a == b).count();
    assert_eq!(found.get(at), expected.get(at), "match {at} with {setup:?}");
}
