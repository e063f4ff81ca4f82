//! Every mix of options, engine and instruction set.

use std::ops::ControlFlow;

use pmatch::{Engine, InstructionSet, Match, MatchKind, Matcher, MatcherBuilder};

#[derive(Clone, Copy, Debug, Default)]
pub struct Options {
    pub kind: MatchKind,
    pub ignore_case: bool,
    pub whole_words: bool,
}

impl Options {
    pub fn all() -> Vec<Self> {
        let kinds = [MatchKind::All, MatchKind::LeftmostLongest, MatchKind::LeftmostFirst];
        let with_flags = |kind| {
            (0..4).map(move |n| Self { kind, ignore_case: n & 1 > 0, whole_words: n & 2 > 0 })
        };
        kinds.into_iter().flat_map(with_flags).collect()
    }

    pub fn builder(self) -> MatcherBuilder {
        Matcher::builder()
            .kind(self.kind)
            .ignore_case(self.ignore_case)
            .whole_words(self.whole_words)
    }

    /// Each engine, and the matcher's own choice, at each instruction set that can run here.
    pub fn builders(self) -> Vec<MatcherBuilder> {
        let sets = InstructionSet::ALL.iter().filter(|set| set.is_available());
        sets.map(|&set| self.builder().instruction_set(set))
            .flat_map(|builder| {
                Engine::ALL.iter().map(move |&engine| builder.engine(engine)).chain([builder])
            })
            .collect()
    }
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
