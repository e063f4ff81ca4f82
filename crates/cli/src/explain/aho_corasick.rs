//! Aho-Corasick, in words or as the C course's trace.

use std::io::{self, Write};

use pmatch::automaton::{Automaton, StateId, Step};
use pmatch::classic::{AhoCorasick, Event};

use super::narrate;
use super::strip::{FOUND, Row, Strip};
use crate::glyph::{self, of_byte};
use crate::output::Output;
use crate::page::{Page, row};
use crate::subject::{Subject, states_by_number};

/// What the C library prints for these patterns and this text.
pub fn course_trace(out: &mut Output, subject: &Subject, text: &[u8]) -> anyhow::Result<()> {
    let mut printed = Ok(());
    let matcher = AhoCorasick::with_observer(&subject.patterns, &mut |step: Step<'_>| {
        if printed.is_ok() {
            printed = print_step(out, step);
        }
    })?;
    printed?;

    let mut state = 0;
    Ok(narrate(&matcher, text, |event| match event {
        Event::Transition { to, .. } => {
            state = to as u32;
            Ok(())
        }
        Event::Match { pattern, shift } => {
            let pattern = &subject.patterns[pattern];
            let (first, last) = (shift as i64, (shift + pattern.len() - 1) as i64);
            print_step(out, Step::Match { pattern, first, last, state })
        }
        _ => Ok(()),
    })?)
}

fn print_step(out: &mut Output, step: Step<'_>) -> io::Result<()> {
    let mut line = Vec::new();
    step.write_line(&mut line)?;
    // On a terminal, a line feed in a label is escaped and the one that ends the line is not.
    line.pop();
    out.painter().text(out, &line)?;
    out.write_all(b"\n")
}

pub fn explain(page: &mut Page, subject: &Subject, text: Option<&[u8]>) -> anyhow::Result<()> {
    let matcher = AhoCorasick::new(&subject.patterns)?;
    let automaton = matcher.automaton();
    let states = states_by_number(automaton);
    table(page, subject, automaton, &states)?;
    let Some(text) = text else { return Ok(()) };

    page.section(
        "Steps",
        "A row for each move, with the state that it leads to and that state's string. \
         [ ] marks the byte being read.",
    )?;
    let mut strip = Strip::new(page, "state", &subject.patterns.concat(), text);
    let mut state = 0;
    narrate(&matcher, text, |event| {
        let (spelled, looked_at, reason) = match event {
            Event::Transition { at, from, to } => {
                state = to;
                let reason = match (to, of_byte(text[at])) {
                    (0, byte) => format!("0 has no edge {byte}: stay at the root"),
                    (_, byte) => format!("goto({from}, {byte}) = {to}"),
                };
                (at + 1 - automaton.depth(states[to])..at + 1, at..at + 1, reason)
            }
            Event::Failure { at, from, to } => {
                state = to;
                let byte = of_byte(text[at]);
                let reason = format!("{from} has no edge {byte}: failure({from}) = {to}");
                (at - automaton.depth(states[to])..at, at..at + 1, reason)
            }
            Event::Match { pattern, shift } => {
                let pattern = &subject.patterns[pattern];
                let found = strip.page.paint(FOUND, &format!("MATCH at {shift}"));
                let span = shift..shift + pattern.len();
                (span.clone(), span, format!("{found}: {}", glyph::of_string(pattern)))
            }
            _ => return Ok(()),
        };
        let (pattern, shift) = (&text[spelled.clone()], spelled.start);
        let (equal, mismatch) = (spelled, None);
        strip.row(Row { lead: state, pattern, shift, looked_at, equal, mismatch, reason })
    })?;
    Ok(strip.summary(&matcher, "move")?)
}

fn table(
    page: &mut Page,
    subject: &Subject,
    automaton: &Automaton,
    states: &[StateId],
) -> io::Result<()> {
    page.section(
        "Goto, failure and output",
        "A state fails to the longest proper suffix of its string that is a state too. \
         States are numbered as the C library numbers them.",
    )?;
    let number = |state| automaton.number(state) as usize;
    let mut strings = vec![Vec::new(); states.len()];
    let mut rows = vec![row("state", ["string", "goto", "failure", "output"])];
    // A state is made after its parent, so its string is ready when its turn comes.
    for &state in states {
        let string = std::mem::take(&mut strings[number(state)]);
        let mut edges = Vec::new();
        for (byte, child) in automaton.edges(state) {
            strings[number(child)] = [&string[..], &[byte]].concat();
            edges.push(format!("{}→{}", of_byte(byte), number(child)));
        }
        let failure = automaton.failure(state).map_or("-".to_owned(), |to| number(to).to_string());
        let outputs = subject.outputs(automaton, state).unwrap_or_default();
        rows.push(row(
            number(state),
            [glyph::of_string(&string), edges.join(" "), failure, outputs],
        ));
    }
    page.table(&rows)
}
