//! One pass over the rewritten text: by the engine, and by [`Nested`] where occurrences crowd.

use super::compiled::Matcher;
use super::consumer::Consumer;
use super::nested::Nested;
use super::rules::{Break, Halt, Rules, Undecided};
use crate::engine::Scan;
use crate::text::{Edges, Window};

#[derive(Clone)]
pub(super) struct Pass<'m> {
    matcher: &'m Matcher,
    scan: Scan<'m>,
    undecided: Undecided,
    /// Made when it is first needed, and kept for what it has learned.
    nested: Option<Nested<'m>>,
    position: u64,
    /// Whether a match that has become certain is worth some work to report at once.
    pub is_prompt: bool,
}

impl<'m> Pass<'m> {
    #[inline]
    pub fn new(matcher: &'m Matcher, position: u64) -> Self {
        let undecided = Undecided { horizon: position, paid: position, ..Undecided::default() };
        Self {
            matcher,
            scan: Scan::new(&matcher.searcher),
            undecided,
            nested: None,
            position,
            is_prompt: false,
        }
    }

    /// Where the next chunk starts.
    pub fn position(&self) -> u64 {
        self.position
    }

    /// Searches the chunk of `text`. With `is_closed`, no match goes on past it. Returns the offset
    /// before which no match is still to come.
    #[inline]
    pub fn advance(
        &mut self,
        text: Window<'_>,
        edges: Edges<'_>,
        is_last: bool,
        is_closed: bool,
        consumer: &mut impl Consumer,
    ) -> Result<u64, Halt> {
        let (matcher, undecided) = (self.matcher, &mut self.undecided);
        let mut rules =
            Rules { matcher, undecided, edges, origin: text.chunk_start, consumer, broke: None };
        self.position = text.end();
        rules.begin()?;
        let horizon = loop {
            if let Some(nested) = self.nested.as_mut().filter(|nested| nested.has_turn()) {
                let horizon = nested.walk(&text, &mut rules)?;
                if nested.has_turn() {
                    break if is_last { self.position } else { horizon };
                }
                (rules.origin, self.scan) = (horizon, Scan::new(&matcher.searcher));
            }
            let chunk = &text.chunk[(rules.origin - text.chunk_start) as usize..];
            if self.scan.feed(chunk, is_last, &mut rules)?.is_continue() {
                let pending = if is_last || is_closed { 0 } else { self.scan.pending() };
                break self.position.saturating_sub(pending as u64);
            }
            match rules.broke.take().unwrap_or(Break::Halt(Halt::Callback)) {
                Break::Halt(halt) => return Err(halt),
                Break::Crowded(last) => match &mut self.nested {
                    Some(nested) => nested,
                    none => none.insert(Nested::new(matcher)?),
                }
                .take_over(last, &mut rules)?,
            }
        };
        rules.settle(horizon)?;
        let is_engines_turn = !self.nested.as_ref().is_some_and(Nested::has_turn);
        if self.is_prompt && is_engines_turn && rules.undecided.selector.is_waiting() {
            let selector = &rules.undecided.selector;
            let pending = self.scan.least_pending(|at| selector.next_start_from(self.position, at));
            rules.settle(self.position - pending as u64)?;
        }
        Ok(rules.undecided.horizon)
    }
}
