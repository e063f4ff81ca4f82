//! Keeps a search linear where patterns nest deeply, and most occurrences are no matches.
//!
//! An engine reports every occurrence, and with `a`, `aa`, `aaa`, … nearly all may be refused or
//! lie inside a longer one. When that happens, this search stands in for the engine for a while. It
//! follows only the partial matches that began at an edge, looks at them only at an edge, and goes
//! no further than the longest if that is all that the kind needs.

use super::compiled::Matcher;
use super::consumer::Consumer;
use super::found::Match;
use super::live::{Live, StateId};
use super::rules::{Rules, Stop};
use crate::Error;
use crate::dictionary::MatchKind;
use crate::text::{Edge, Window};

/// The engine comes back at the first place after this much text where no match is open.
const MIN_ACTIVE_LEN: u64 = 32 << 10;

#[derive(Clone)]
pub(super) struct Nested<'m> {
    live: Live<'m>,
    state: StateId,
    at: u64,
    /// Whether the matches that end at `at` are dealt with.
    has_ended: bool,
    /// The end and start of the first match that the engine has not reported.
    first: (u64, u64),
    /// The offset from which the engine may come back, or `None` while the engine is in use.
    active_until: Option<u64>,
}

impl<'m> Nested<'m> {
    pub fn new(matcher: &'m Matcher) -> Result<Self, Error> {
        let live = Live::new(matcher)?;
        Ok(Self {
            live,
            state: Live::EMPTY,
            at: 0,
            has_ended: true,
            first: (0, 0),
            active_until: None,
        })
    }

    #[inline]
    pub fn is_active(&self) -> bool {
        self.active_until.is_some()
    }

    /// Takes over from the engine, whose last hit was `last`. It starts at the first offset where a
    /// match is still undecided.
    pub fn take_over(
        &mut self,
        last: Match,
        rules: &mut Rules<'_, '_, impl Consumer>,
    ) -> Result<(), Stop> {
        rules.settle(last.end.saturating_sub(rules.matcher.longest() as u64))?;
        let undecided = &mut *rules.undecided;
        let first_waiting = undecided.waiting.first().map(|found| (found.end, found.start));
        undecided.waiting.clear();
        self.at = undecided.horizon;
        if undecided.kind.is_leftmost() {
            self.at = self.at.max(undecided.selector.start_over());
        } else {
            self.first = first_waiting.unwrap_or((last.end, last.start + 1));
        }
        (self.state, self.has_ended) = (Live::EMPTY, true);
        self.active_until = Some(last.end + MIN_ACTIVE_LEN);
        Ok(())
    }

    /// Walks as far as `text` decides, or until the engine can come back, which is within the
    /// chunk. Returns the offset before which no match is still to come.
    #[inline(never)]
    pub fn walk(
        &mut self,
        text: &Window<'_>,
        rules: &mut Rules<'_, '_, impl Consumer>,
    ) -> Result<u64, Stop> {
        let active_until = self.active_until.unwrap_or(0).max(text.chunk_start);
        let [earlier, later] = text.get(self.at..text.end());
        let mut bytes = earlier.iter().chain(later);
        loop {
            if !self.has_ended && self.live.longest_match(self.state).is_some() {
                match rules.edges.end(self.at) {
                    Edge::At(_) => self.report(rules)?,
                    Edge::Refused => {}
                    Edge::Unknown => break,
                }
            }
            self.has_ended = true;
            if self.state == Live::EMPTY && self.at >= active_until {
                self.active_until = None;
                (rules.undecided.allowance, rules.undecided.counted) = (0, self.at);
                rules.settle(self.at)?;
                break;
            }
            let Some(&byte) = bytes.next() else { break };
            let may_start = match rules.edges.start(self.at) {
                Edge::Unknown => break,
                edge => edge != Edge::Refused,
            };
            self.state = self.live.after_byte(self.state, byte, may_start)?;
            (self.at, self.has_ended) = (self.at + 1, false);
        }
        Ok(self.horizon())
    }

    fn horizon(&self) -> u64 {
        self.at - self.live.depth(self.state)
    }

    fn report(&mut self, rules: &mut Rules<'_, '_, impl Consumer>) -> Result<(), Stop> {
        let (kind, mut next) = (rules.undecided.kind, self.live.longest_match(self.state));
        let needs_all = kind == MatchKind::All && !rules.undecided.needs_only_longest;
        while let Some((pattern, len, shorter)) = next {
            let found = Match { pattern, start: self.at - len, end: self.at };
            // The shorter ones lie inside the same exception.
            if rules.edges.is_excepted(found.start..found.end) {
                return Ok(());
            }
            if (found.end, found.start) >= self.first {
                rules.admit(found)?;
            }
            next = self.live.longest_match(shorter).filter(|_| needs_all);
        }
        if kind.is_leftmost() {
            self.state = self.live.after_match(self.state)?;
        }
        if kind == MatchKind::All { Ok(()) } else { rules.settle(self.horizon()) }
    }
}
