//! Searches one chunk of a stream's rewritten text, and gives the occurrences to the match rules.
//!
//! The search is that of the engine, of [`Nested`] where occurrences are too many, or of near
//! matches. The stream owns their state between chunks.

use super::consumer::Consumer;
use super::found::Match;
use super::nested::Nested;
use super::rules::{Rules, Stop, Undecided};
use crate::dictionary::MatchKind;
use crate::engine::Scan;
use crate::memory;
use crate::near::{Near, NearSearch, Selection};
use crate::text::Window;

/// Puts the chunk of `text` through `rules`, switching between the engine and [`Nested`] as needed.
/// Returns the offset before which no occurrence is still to come.
#[inline]
pub(super) fn search_chunk<'m>(
    scan: &mut Scan<'m>,
    nested: &mut Option<Nested<'m>>,
    text: &Window<'_>,
    is_last: bool,
    rules: &mut Rules<'m, '_, impl Consumer>,
) -> Result<u64, Stop> {
    rules.begin()?;
    loop {
        if let Some(nested) = nested.as_mut().filter(|nested| nested.is_active()) {
            let horizon = nested.walk(text, rules)?;
            if nested.is_active() {
                return Ok(horizon);
            }
            (rules.origin, *scan) = (horizon, Scan::new(&rules.matcher.searcher));
        }
        let chunk = &text.chunk[(rules.origin - text.chunk_start) as usize..];
        if scan.feed(chunk, is_last, rules)?.is_continue() {
            return Ok(text.end().saturating_sub(scan.pending() as u64));
        }
        let last = match rules.stop.take().unwrap_or(Stop::Callback) {
            Stop::TooMany(last) => last,
            stop => return Err(stop),
        };
        match &mut *nested {
            Some(nested) => nested,
            none => none.insert(Nested::new(rules.matcher)?),
        }
        .take_over(last, rules)?;
    }
}

/// Releases the matches that wait only for a partial match which no pattern can complete.
#[inline]
pub(super) fn settle_early(
    scan: &mut Scan<'_>,
    end: u64,
    rules: &mut Rules<'_, '_, impl Consumer>,
) -> Result<(), Stop> {
    let Undecided { kind, selector, needs_only_longest, .. } = &*rules.undecided;
    if selector.waiting().is_empty() && !needs_only_longest {
        return Ok(());
    }
    let next_start = |at| if kind.is_leftmost() { selector.next_start_from(end, at) } else { at };
    let pending = scan.least_pending(next_start);
    rules.settle(end - pending as u64)
}

/// As [`search_chunk`] for near matches. `is_closed` says that none goes on past the end of `text`.
#[inline(never)]
pub(super) fn search_near(
    near: &Near,
    search: &mut Vec<NearSearch>,
    text: &Window<'_>,
    is_closed: bool,
    rules: &mut Rules<'_, '_, impl Consumer>,
) -> Result<(), Stop> {
    if search.is_empty() {
        let Undecided { kind, needs_only_longest, horizon, released, .. } = *rules.undecided;
        let selection = match kind {
            MatchKind::All if !needs_only_longest => Selection::All,
            MatchKind::All | MatchKind::Cover => Selection::Spans,
            leftmost => Selection::Leftmost(leftmost),
        };
        memory::push(search, NearSearch::new(selection, horizon, text.chunk_start, released))?;
    }
    let (search, pieces) = (&mut search[0], &rules.matcher.searcher);
    while let Some(batch) = search.next(near, pieces, text, is_closed, &mut rules.edges)? {
        for each in batch {
            rules.admit(Match {
                pattern: each.pattern as usize,
                start: each.start,
                end: each.end,
            })?;
        }
        rules.settle(search.horizon())?;
    }
    Ok(())
}
