//! Knuth-Morris-Pratt.

use std::io;

use pmatch::classic::{Event, KnuthMorrisPratt};

use crate::teach::draw::Part;
use crate::teach::explain::lesson::{
    Captions, Cell, Highlight, Lesson, Reason, ShiftRule, Show, Step, Table, narrate, row,
};
use crate::teach::glyph::{self, of_byte, quoted, quoted_string, unequal};

pub struct KmpLesson<'p>(pub KnuthMorrisPratt, pub &'p [u8]);

impl Lesson for KmpLesson<'_> {
    fn captions(&self) -> Captions {
        Captions {
            title: "Knuth-Morris-Pratt",
            idea: "Never go back in the text. When a byte fails after q have matched, \
                   π(q) tells how many of them still match further on.",
            key: "A row for each comparison, marked [ ]. q bytes match so far.",
            lead: "shift",
            unit: "comparison",
        }
    }

    fn tables(&self) -> Vec<Table> {
        let Self(matcher, pattern) = self;
        let bytes = (1..).zip(*pattern);
        let borders = (1..).zip(matcher.prefix_function());
        vec![Table {
            heading: "Prefix function π",
            key: "π(q) is the length of the longest proper prefix of the pattern's first q bytes \
                  that is also their suffix."
                .to_owned(),
            rows: vec![
                row("q", (1..=pattern.len()).map(|q| Cell::of(Part::State(q), q))),
                row("byte", bytes.map(|(q, &byte)| Cell::of(Part::Edge(q - 1, q), of_byte(byte)))),
                row("π(q)", borders.map(|(q, border)| Cell::of(Part::Failure(q), border))),
            ],
        }]
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()> {
        let Self(matcher, pattern) = self;
        // A comparison's step waits for the event that says what came of it.
        let mut compared = (0, 0, true);
        narrate(matcher, text, show, |event| {
            if let Event::Compare { at, index, equal } = event {
                compared = (at, index, equal);
            }
            let (at, index, equal) = compared;
            let (seen, expected, shift) = (text[at], pattern[index], at - index);
            let step = match event {
                Event::Compare { equal: true, .. } if index + 1 < pattern.len() => {
                    advance(seen, index + 1)
                }
                Event::Compare { equal: false, index: 0, .. } => stay(seen, expected),
                Event::FallBack { from, to } if equal => self.after_match(shift, from, to),
                Event::FallBack { from, to } => self.after_mismatch(seen, from, to),
                _ => return None,
            };
            Some(Step {
                lead: Some(shift),
                pattern,
                shift,
                looked_at: at..at + 1,
                equal: shift..at + 1,
                mismatch: (!equal).then_some(at),
                ..step
            })
        })
    }
}

impl KmpLesson<'_> {
    fn after_match(&self, shift: usize, from: usize, to: usize) -> Step<'static> {
        let mut step = fall_back(from, to);
        step.highlights.push((Part::Edge(from - 1, from), Highlight::Used));
        Step {
            reason: Reason::found(shift, format!(": fall back to π({from}) = {to}")),
            sentence: format!("The pattern occurs at shift {shift}. {}", self.kept(from, to)),
            found: Some(shift..shift + from),
            ..step
        }
    }

    fn after_mismatch(&self, seen: u8, from: usize, to: usize) -> Step<'static> {
        let expected = self.1[from];
        Step {
            reason: format!("{}: fall back to π({from}) = {to}", unequal(seen, expected)).into(),
            sentence: format!(
                "The text has {}, not {}. {} The same byte is then tried again.",
                quoted(seen),
                quoted(expected),
                self.kept(from, to),
            ),
            ..fall_back(from, to)
        }
    }

    fn kept(&self, from: usize, to: usize) -> String {
        let (matched, border) = (quoted_string(&self.1[..from]), quoted_string(&self.1[..to]));
        match to {
            0 => format!("No shorter prefix ends {matched}, so the pattern moves past it."),
            _ => format!("{matched} starts and ends with {border}, so that much still matches."),
        }
    }
}

fn advance(seen: u8, q: usize) -> Step<'static> {
    Step {
        reason: format!("{0} = {0}: q = {q}", of_byte(seen)).into(),
        sentence: format!(
            "The text and the pattern both have {}, which makes {} so far.",
            quoted(seen),
            glyph::count(q as u64, "equal byte"),
        ),
        highlights: vec![
            (Part::State(q), Highlight::Current),
            (Part::Edge(q - 1, q), Highlight::Used),
        ],
        ..Step::default()
    }
}

fn stay(seen: u8, expected: u8) -> Step<'static> {
    Step {
        reason: format!("{}: q = 0, so move 1", unequal(seen, expected)).into(),
        sentence: format!(
            "The text has {}, not {}. Nothing had matched, so the search goes on to the next byte.",
            quoted(seen),
            quoted(expected),
        ),
        highlights: vec![(Part::State(0), Highlight::Current), (Part::Edge(0, 0), Highlight::Used)],
        ..Step::default()
    }
}

fn fall_back(from: usize, to: usize) -> Step<'static> {
    Step {
        offers: vec![ShiftRule {
            rule: "q − π(q)",
            distance: (from - to) as isize,
            is_taken: true,
        }],
        highlights: vec![
            (Part::State(to), Highlight::Current),
            (Part::State(from), Highlight::Noted),
            (Part::Failure(from), Highlight::Used),
        ],
        ..Step::default()
    }
}
