//! The four matchers for one pattern.

use std::cmp::Ordering;

use pmatch::classic::{BoyerMoore, Event, FiniteAutomaton, KnuthMorrisPratt, Naive};

use super::narrate;
use super::strip::{FOUND, Row, Strip};
use crate::glyph::{self, of_byte};
use crate::page::{Page, row};

pub fn naive(page: &mut Page, pattern: &[u8], text: Option<&[u8]>) -> anyhow::Result<()> {
    let matcher = Naive::new(pattern)?;
    page.section("No table", "The pattern is compared from left to right at every shift.")?;
    let Some(text) = text else { return Ok(()) };

    page.section("Steps", "A row for each shift. The bytes in [ ] were compared.")?;
    let mut strip = Strip::new(page, "shift", pattern, text);
    narrate(&matcher, text, |event| {
        let (shift, end, mismatch, reason) = match event {
            Event::Compare { at, index, equal: false } => {
                let reason = format!("{}: move 1", unequal(text[at], pattern[index]));
                (at - index, at + 1, Some(at), reason)
            }
            Event::Match { shift, .. } => {
                (shift, shift + pattern.len(), None, found(&strip, shift))
            }
            _ => return Ok(()),
        };
        let (looked_at, equal) = (shift..end, shift..end);
        strip.row(Row { lead: shift, pattern, shift, looked_at, equal, mismatch, reason })
    })?;
    Ok(strip.summary(&matcher, "comparison")?)
}

pub fn finite_automaton(
    page: &mut Page,
    pattern: &[u8],
    text: Option<&[u8]>,
) -> anyhow::Result<()> {
    let matcher = FiniteAutomaton::new(pattern)?;
    let m = pattern.len();
    page.section(
        "Transition function δ",
        &format!(
            "In state q, the last q bytes read are the pattern's first q. \
             State {m} accepts. Any other byte leads to state 0."
        ),
    )?;
    let alphabet = glyph::alphabet(pattern);
    let mut rows = vec![row("state", alphabet.iter().map(|&byte| of_byte(byte)))];
    rows.extend((0..=m).map(|q| row(q, alphabet.iter().map(|&byte| matcher.delta(q, byte)))));
    page.table(&rows)?;
    let Some(text) = text else { return Ok(()) };

    page.section("Steps", "A row for each byte, marked [ ], with the state that it leads to.")?;
    let mut strip = Strip::new(page, "state", pattern, text);
    narrate(&matcher, text, |event| {
        let Event::Transition { at, from, to } = event else { return Ok(()) };
        let shift = at + 1 - to;
        let outcome = match to {
            _ if to == m => found(&strip, shift),
            0 => "no prefix ends here".to_owned(),
            _ if to == from + 1 => "one more byte matches".to_owned(),
            _ => format!("keep {}", glyph::count(to as u64, "byte")),
        };
        let reason = format!("δ({from}, {}) = {to}: {outcome}", of_byte(text[at]));
        let (looked_at, equal) = (at..at + 1, shift..at + 1);
        strip.row(Row { lead: to, pattern, shift, looked_at, equal, mismatch: None, reason })
    })?;
    Ok(strip.summary(&matcher, "transition")?)
}

pub fn knuth_morris_pratt(
    page: &mut Page,
    pattern: &[u8],
    text: Option<&[u8]>,
) -> anyhow::Result<()> {
    let matcher = KnuthMorrisPratt::new(pattern)?;
    page.section(
        "Prefix function π",
        "π(q) is the length of the longest proper prefix of the pattern's first q bytes \
         that is also their suffix.",
    )?;
    page.table(&[
        row("q", 1..=pattern.len()),
        row("byte", pattern.iter().map(|&byte| of_byte(byte))),
        row("π(q)", matcher.prefix_function()),
    ])?;
    let Some(text) = text else { return Ok(()) };

    page.section("Steps", "A row for each comparison, marked [ ]. q bytes match so far.")?;
    let mut strip = Strip::new(page, "shift", pattern, text);
    // A comparison's row waits for the event that says what came of it.
    let mut compared = (0, 0, true);
    narrate(&matcher, text, |event| {
        if let Event::Compare { at, index, equal } = event {
            compared = (at, index, equal);
        }
        let (at, index, equal) = compared;
        let (seen, expected) = (text[at], pattern[index]);
        let shift = at - index;
        let reason = match event {
            Event::Compare { equal: true, .. } if index + 1 < pattern.len() => {
                format!("{0} = {0}: q = {1}", of_byte(seen), index + 1)
            }
            Event::Compare { equal: false, index: 0, .. } => {
                format!("{}: q = 0, so move 1", unequal(seen, expected))
            }
            Event::FallBack { from, to } => {
                let cause = if equal { found(&strip, shift) } else { unequal(seen, expected) };
                format!("{cause}: fall back to π({from}) = {to}")
            }
            _ => return Ok(()),
        };
        let (looked_at, mismatch) = (at..at + 1, (!equal).then_some(at));
        let equal = shift..at + 1;
        strip.row(Row { lead: shift, pattern, shift, looked_at, equal, mismatch, reason })
    })?;
    Ok(strip.summary(&matcher, "comparison")?)
}

pub fn boyer_moore(page: &mut Page, pattern: &[u8], text: Option<&[u8]>) -> anyhow::Result<()> {
    let matcher = BoyerMoore::new(pattern)?;
    boyer_moore_tables(page, pattern, &matcher)?;
    let Some(text) = text else { return Ok(()) };

    page.section(
        "Steps",
        "A row for each attempt. The bytes in [ ] were compared, from right to left. \
         The pattern moves by the larger of the two rules' offers.",
    )?;
    let mut strip = Strip::new(page, "shift", pattern, text);
    let mut last_compared = (0, 0);
    narrate(&matcher, text, |event| {
        if let Event::Compare { at, index, .. } = event {
            last_compared = (at, index);
        }
        let (at, index) = last_compared;
        let shift = at - index;
        let end = shift + pattern.len();
        let (equal, mismatch, reason) = match event {
            Event::Slide { bad_character: bad, good_suffix: good } => {
                let offers = match bad.cmp(&(good as isize)) {
                    Ordering::Greater => format!("bad char {bad} beats good suffix {good}"),
                    Ordering::Less => format!("good suffix {good} beats bad char {bad}"),
                    Ordering::Equal => format!("bad char {bad} ties good suffix {good}"),
                };
                (at..end, Some(at), format!("{}: {offers}", unequal(text[at], pattern[index])))
            }
            Event::Galil { period, known } => {
                let mut reason = format!("{}: move by the period, {period}", found(&strip, shift));
                if known > 0 {
                    reason += &format!("; Galil's rule skips the first {known}");
                }
                (shift..end, None, reason)
            }
            _ => return Ok(()),
        };
        strip.row(Row { lead: shift, pattern, shift, looked_at: at..end, equal, mismatch, reason })
    })?;
    Ok(strip.summary(&matcher, "comparison")?)
}

fn boyer_moore_tables(page: &mut Page, pattern: &[u8], matcher: &BoyerMoore) -> anyhow::Result<()> {
    page.section(
        "Last occurrence",
        "If the text's byte c fails at index j, the bad character rule offers a move of \
         j - last(c). Any other byte has last(c) = -1.",
    )?;
    let alphabet = glyph::alphabet(pattern);
    page.table(&[
        row("c", alphabet.iter().map(|&byte| of_byte(byte))),
        row("last(c)", alphabet.iter().filter_map(|&byte| matcher.last_occurrence(byte))),
    ])?;
    page.section(
        "Good suffix",
        "If index j fails, this rule offers the least move that still fits the bytes after j \
         and does not try the same byte again.",
    )?;
    Ok(page.table(&[
        row("j", 0..pattern.len()),
        row("byte", pattern.iter().map(|&byte| of_byte(byte))),
        row("move", matcher.good_suffix()),
    ])?)
}

fn unequal(seen: u8, expected: u8) -> String {
    format!("{} ≠ {}", of_byte(seen), of_byte(expected))
}

fn found(strip: &Strip, shift: usize) -> String {
    strip.page.paint(FOUND, &format!("MATCH at {shift}"))
}
