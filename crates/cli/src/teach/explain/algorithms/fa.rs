//! The string-matching automaton.

use std::{io, iter};

use pmatch::classic::{Event, FiniteAutomaton};

use crate::teach::draw::Part;
use crate::teach::explain::lesson::{
    Captions, Cell, Highlight, Lesson, Reason, Show, Step, Table, narrate, row,
};
use crate::teach::glyph::{self, of_byte, quoted, quoted_string};

pub struct FaLesson<'p>(pub FiniteAutomaton, pub &'p [u8]);

impl Lesson for FaLesson<'_> {
    fn captions(&self) -> Captions {
        Captions {
            title: "Finite automaton",
            idea: "Read each byte once, and look up the next state. \
                   The state is the length of the longest prefix of the pattern that ends there.",
            key: "A row for each byte, marked [ ], with the state that it leads to.",
            lead: "state",
            unit: "transition",
        }
    }

    fn tables(&self) -> Vec<Table> {
        let Self(matcher, pattern) = self;
        let alphabet = glyph::alphabet(pattern);
        let mut rows = vec![row("state", alphabet.iter().map(|&byte| Cell::plain(of_byte(byte))))];
        rows.extend((0..=pattern.len()).map(|q| {
            let entries = alphabet.iter().map(|&it| Cell::of(delta(q, it), matcher.delta(q, it)));
            iter::once(Cell::of(Part::State(q), q)).chain(entries).collect()
        }));
        let key = format!(
            "In state q, the last q bytes read are the pattern's first q. \
             State {} accepts. Any other byte leads to state 0.",
            pattern.len()
        );
        vec![Table { heading: "Transition function δ", key, rows }]
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()> {
        let Self(matcher, pattern) = self;
        narrate(matcher, text, show, |event| {
            let Event::Transition { at, from, to } = event else { return None };
            let (byte, shift, accepts) = (text[at], at + 1 - to, to == pattern.len());
            let prefix = quoted_string(&pattern[..to]);
            let (outcome, meaning): (Reason, _) = match to {
                _ if accepts => {
                    (Reason::found(shift, ""), format!("It accepts: {prefix} occurs at {shift}."))
                }
                0 => ("no prefix ends here".into(), "No prefix of the pattern ends here.".into()),
                _ if to == from + 1 => {
                    ("one more byte matches".into(), format!("The match grows to {prefix}."))
                }
                _ => (
                    format!("keep {}", glyph::count(to as u64, "byte")).into(),
                    format!("The longest prefix of the pattern that ends here is {prefix}."),
                ),
            };
            let before = format!("δ({from}, {}) = {to}: {}", of_byte(byte), outcome.before);
            Some(Step {
                lead: Some(to),
                reason: Reason { before, ..outcome },
                sentence: format!(
                    "In state {from}, {} leads to state {to}. {meaning}",
                    quoted(byte)
                ),
                pattern,
                shift,
                looked_at: at..at + 1,
                equal: shift..at + 1,
                found: accepts.then_some(shift..at + 1),
                highlights: vec![
                    (Part::State(from), Highlight::Noted),
                    (Part::State(to), Highlight::Current),
                    (Part::Edge(from, to), Highlight::Used),
                    (delta(from, byte), Highlight::Used),
                ],
                ..Step::default()
            })
        })
    }
}

fn delta(state: usize, byte: u8) -> Part {
    Part::Entry(state, byte.into())
}
