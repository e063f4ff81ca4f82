//! The naive matcher.

use std::io;

use pmatch::classic::{Event, Naive};

use crate::teach::explain::lesson::{Captions, Lesson, Reason, Show, Step, Table, narrate};
use crate::teach::glyph::{self, quoted, unequal};

pub struct NaiveLesson<'p>(pub Naive, pub &'p [u8]);

impl Lesson for NaiveLesson<'_> {
    fn captions(&self) -> Captions {
        Captions {
            title: "Naive matching",
            idea: "Try the pattern at every shift, and give a shift up at its first mismatch. \
                   Nothing that one shift has learnt helps the next.",
            key: "A row for each shift. The bytes in [ ] were compared.",
            lead: "shift",
            unit: "comparison",
        }
    }

    fn tables(&self) -> Vec<Table> {
        let key = "The pattern is compared from left to right at every shift.".to_owned();
        vec![Table { heading: "No table", key, rows: Vec::new() }]
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()> {
        let Self(matcher, pattern) = self;
        let attempt = |shift, end| Step {
            lead: Some(shift),
            pattern,
            shift,
            looked_at: shift..end,
            equal: shift..end,
            ..Step::default()
        };
        narrate(matcher, text, show, |event| match event {
            Event::Compare { at, index, equal: false } => Some(Step {
                reason: format!("{}: move 1", unequal(text[at], pattern[index])).into(),
                sentence: format!(
                    "After {}, the text has {} where the pattern has {}. \
                     The pattern moves by one and starts again.",
                    glyph::count(index as u64, "equal byte"),
                    quoted(text[at]),
                    quoted(pattern[index]),
                ),
                mismatch: Some(at),
                ..attempt(at - index, at + 1)
            }),
            Event::Match { shift, .. } => Some(Step {
                reason: Reason::found(shift, ""),
                sentence: format!("Every byte is equal, so the pattern occurs at shift {shift}."),
                found: Some(shift..shift + pattern.len()),
                ..attempt(shift, shift + pattern.len())
            }),
            _ => None,
        })
    }
}
