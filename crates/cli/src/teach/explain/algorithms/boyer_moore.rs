//! Boyer-Moore.

use std::cmp::Ordering;
use std::io;

use pmatch::classic::{BoyerMoore, Event};

use crate::teach::draw::Part;
use crate::teach::explain::lesson::{
    Captions, Cell, Highlight, Lesson, Reason, ShiftRule, Show, Step, Table, narrate, row,
};
use crate::teach::glyph::{self, of_byte, quoted, quoted_string, unequal};

pub struct BoyerMooreLesson<'p>(pub BoyerMoore, pub &'p [u8]);

impl Lesson for BoyerMooreLesson<'_> {
    fn captions(&self) -> Captions {
        Captions {
            title: "Boyer-Moore",
            idea: "Compare from right to left. At a mismatch, two rules each offer a safe move \
                   and the larger is taken, so much of the text is never read.",
            key: "A row for each attempt. The bytes in [ ] were compared, from right to left. \
                  The pattern moves by the larger of the two rules' offers.",
            lead: "shift",
            unit: "comparison",
        }
    }

    fn tables(&self) -> Vec<Table> {
        let Self(matcher, pattern) = self;
        let alphabet = glyph::alphabet(pattern);
        let bytes = |bytes: &[u8]| bytes.iter().map(|&it| Cell::plain(of_byte(it))).collect();
        let (alphabet_cells, pattern_cells): (Vec<_>, Vec<_>) = (bytes(&alphabet), bytes(pattern));
        let lasts = (alphabet.iter())
            .filter_map(|&byte| Some(Cell::of(last(byte), matcher.last_occurrence(byte)?)));
        let moves = matcher.good_suffix().iter().enumerate();
        vec![
            Table {
                heading: "Last occurrence",
                key: "If the text's byte c fails at index j, the bad character rule offers a move \
                      of j - last(c). Any other byte has last(c) = -1."
                    .to_owned(),
                rows: vec![row("c", alphabet_cells), row("last(c)", lasts)],
            },
            Table {
                heading: "Good suffix",
                key: "If index j fails, this rule offers the least move that still fits the bytes \
                      after j and does not try the same byte again."
                    .to_owned(),
                rows: vec![
                    row("j", (0..pattern.len()).map(Cell::plain)),
                    row("byte", pattern_cells),
                    row("move", moves.map(|(index, by)| Cell::of(good_suffix(index), by))),
                ],
            },
        ]
    }

    fn search(&self, text: &[u8], show: &mut Show) -> io::Result<()> {
        let Self(matcher, pattern) = self;
        let mut last_compared = (0, 0);
        narrate(matcher, text, show, |event| {
            if let Event::Compare { at, index, .. } = event {
                last_compared = (at, index);
            }
            let (at, index) = last_compared;
            let shift = at - index;
            let end = shift + pattern.len();
            let step = match event {
                Event::Slide { bad_character, good_suffix } => Step {
                    equal: at..end,
                    mismatch: Some(at),
                    ..self.slide(text[at], index, bad_character, good_suffix as isize)
                },
                Event::Galil { period, known } => Step {
                    equal: shift..end,
                    found: Some(shift..end),
                    ..after_match(shift, period, known)
                },
                _ => return None,
            };
            Some(Step { lead: Some(shift), pattern, shift, looked_at: at..end, ..step })
        })
    }
}

impl BoyerMooreLesson<'_> {
    fn slide(&self, seen: u8, index: usize, bad: isize, good: isize) -> Step<'static> {
        let Self(matcher, pattern) = self;
        let offers = match bad.cmp(&good) {
            Ordering::Greater => format!("bad char {bad} beats good suffix {good}"),
            Ordering::Less => format!("good suffix {good} beats bad char {bad}"),
            Ordering::Equal => format!("bad char {bad} ties good suffix {good}"),
        };
        let byte = quoted(seen);
        let by_byte = match matcher.last_occurrence(seen) {
            None => format!("The pattern has no {byte}, so it may move {bad}, past it."),
            Some(last) if last > index => format!("Its last {byte} lies further right: no help."),
            Some(_) => format!("A move of {bad} brings its last {byte} under the text's."),
        };
        let by_suffix = match &pattern[index + 1..] {
            [] => format!("With nothing matched, the good suffix rule offers {good}."),
            suffix => {
                format!("The matched {} rules out any move below {good}.", quoted_string(suffix))
            }
        };
        Step {
            reason: format!("{}: {offers}", unequal(seen, pattern[index])).into(),
            sentence: format!("The pattern fails at index {index}. {by_byte} {by_suffix}"),
            offers: vec![
                ShiftRule { rule: "bad char", distance: bad, is_taken: bad >= good },
                ShiftRule { rule: "good suffix", distance: good, is_taken: good >= bad },
            ],
            highlights: vec![(last(seen), Highlight::Used), (good_suffix(index), Highlight::Used)],
            ..Step::default()
        }
    }
}

fn after_match(shift: usize, period: usize, known: usize) -> Step<'static> {
    let mut after = format!(": move by the period, {period}");
    let mut sentence =
        format!("The pattern occurs at shift {shift}. It fits itself again after {period}.");
    if known > 0 {
        after += &format!("; Galil's rule skips the first {known}");
        let bytes = glyph::count(known as u64, "byte");
        sentence += &format!(" The overlap of {bytes} need not be compared again.");
    }
    Step {
        reason: Reason::found(shift, after),
        sentence,
        offers: vec![ShiftRule { rule: "period", distance: period as isize, is_taken: true }],
        highlights: vec![(good_suffix(0), Highlight::Used)],
        ..Step::default()
    }
}

fn last(byte: u8) -> Part {
    Part::Entry(0, byte.into())
}

fn good_suffix(index: usize) -> Part {
    Part::Entry(1, index)
}
