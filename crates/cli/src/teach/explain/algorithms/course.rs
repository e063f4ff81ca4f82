//! The lines of the C course's trace.

use std::io;

use pmatch::automaton::Step;
use pmatch::classic::{AhoCorasick, Event, Search};

/// Gives `print` each line that the C library prints for `patterns` and `text`.
pub fn trace(
    patterns: &[Vec<u8>],
    text: &[u8],
    mut print: impl FnMut(&[u8]) -> io::Result<()>,
) -> anyhow::Result<()> {
    let mut printed = Ok(());
    let mut observer = |step: Step<'_>| {
        if printed.is_ok() {
            printed = print(&line(step));
        }
    };
    let matcher = AhoCorasick::with_observer(patterns, &mut observer)?;
    let mut state = 0;
    matcher.search(text, |event| match event {
        Event::Transition { to, .. } => state = to,
        Event::Match { pattern, shift } => observer(found(&patterns[pattern], shift, state)),
        _ => {}
    });
    Ok(printed?)
}

/// The step of finding `pattern` at `shift`, on reaching `state`.
pub fn found(pattern: &[u8], shift: usize, state: usize) -> Step<'_> {
    let (first, last) = (shift as i64, (shift + pattern.len() - 1) as i64);
    Step::Match { pattern, first, last, state: state as u32 }
}

/// The line of `step`, without its line feed.
pub fn line(step: Step<'_>) -> Vec<u8> {
    let mut line = Vec::new();
    step.write_line(&mut line).expect("a vector takes any bytes");
    line.pop();
    line
}
