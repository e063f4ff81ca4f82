//! One large text on many threads.
//!
//! The text is cut into parts, and each is scanned with a margin on both sides. A leftmost scan of
//! a part assumes that no match runs into it from before its margin. If one does, that shows when
//! the part is reported, and the part is scanned again. For cover the threads list
//! occurrences, which are merged as they are reported.

use std::ops::{ControlFlow, Range};
use std::{iter, mem};

use rayon::prelude::*;

use super::compiled::Matcher;
use super::consumer::Consumer;
use super::found::Match;
use super::leftmost::Selector;
use super::rules::Stop;
use super::schedule::{JOBS_PER_THREAD, Pool, run_in_order};
use super::stream::{Stream, enough_memory};
use crate::dictionary::MatchKind;

const MIN_PART: usize = 16 << 10;
const MAX_PART: usize = 512 << 10;

/// Parts are sized to hold about this many matches, so that those under way stay in the cache.
const USUAL_MATCHES: usize = 16 << 10;

/// A part with more is scanned again when it is reported, with no list, so memory stays bounded.
const MAX_MATCHES: usize = 16 * USUAL_MATCHES;

/// The margins are scanned twice, so a part is at least this many times as long as one.
const MARGINS_PER_PART: usize = 16;

/// Shorter texts are not worth waking other threads.
const MIN_TEXT: usize = 128 << 10;

#[derive(Default)]
struct Part {
    range: Range<usize>,
    /// With those of the margins.
    found: PackedMatches,
    is_complete: bool,
}

/// Matches at half their size: the pattern, and the start and end as offsets from `origin`.
#[derive(Default)]
struct PackedMatches {
    origin: u64,
    packed: Vec<[u32; 3]>,
}

impl PackedMatches {
    fn unpack(&self, &[pattern, start, end]: &[u32; 3]) -> Match {
        Match {
            pattern: pattern as usize,
            start: self.origin + u64::from(start),
            end: self.origin + u64::from(end),
        }
    }

    /// How many matches come before the first for which `is_early` fails.
    fn count_while(&self, is_early: impl Fn(Match) -> bool) -> usize {
        self.packed.partition_point(|packed| is_early(self.unpack(packed)))
    }
}

impl Consumer for PackedMatches {
    fn accept(&mut self, found: Match) -> ControlFlow<()> {
        self.accept_all([found].into_iter())
    }

    #[inline]
    fn accept_all(&mut self, batch: impl ExactSizeIterator<Item = Match>) -> ControlFlow<()> {
        let origin = self.origin;
        // A part that is not complete is scanned again, with no buffer.
        if self.packed.try_reserve(batch.len()).is_err() {
            return ControlFlow::Break(());
        }
        self.packed.extend(
            batch.map(|m| [m.pattern as u32, (m.start - origin) as u32, (m.end - origin) as u32]),
        );
        if self.packed.len() < MAX_MATCHES {
            ControlFlow::Continue(())
        } else {
            ControlFlow::Break(())
        }
    }
}

impl Matcher {
    /// [`scan`](Self::scan) on the threads of the current `rayon` pool. The matches are the same,
    /// in the same order, one call at a time. Needs the `rayon` feature.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let genome = b"GATTACA".repeat(100_000);
    /// let mut last = 0;
    /// pmatch::Matcher::new(["ACAG"])?.par_scan(&genome, |found| {
    ///     last = found.start;
    ///     ControlFlow::Continue(())
    /// });
    /// assert_eq!(last, 699_990);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn par_scan(&self, text: &[u8], mut on_match: impl FnMut(Match) -> ControlFlow<()> + Send) {
        if !self.is_worth_threads(text) {
            return self.scan(text, on_match);
        }
        let (mut at, mut len, mut last_end) = (0, 2 * MIN_PART, 0);
        let prepare = |part: &mut Part| {
            // A part that has been used before shows how dense the matches are.
            if !part.range.is_empty() {
                let wanted = part.range.len() as u64 * USUAL_MATCHES as u64
                    / (part.found.packed.len() as u64 + 1);
                len = wanted.clamp(MIN_PART as u64, MAX_PART as u64) as usize;
            }
            part.range = self.part_at(text, at, len);
            at = part.range.end;
            Ok(!part.range.is_empty())
        };
        let mut spans = Selector::default();
        let deliver = |part: &mut Part| {
            let flow = match self.settings.kind {
                MatchKind::Cover => self.report_merged(text, part, &mut spans, &mut on_match),
                _ => self.report(text, part, &mut last_end, &mut on_match),
            };
            flow.continue_value().ok_or(Stop::Callback)
        };
        let work = |part: &mut Part| self.collect(text, part);
        // Entering the pool once spares each round the cost of waking it.
        let result = rayon::scope(|_| run_in_order(&Pool, prepare, work, deliver));
        enough_memory(result.or_else(Stop::into_result));
    }

    /// [`count`](Self::count) on the threads of the current `rayon` pool. Needs the `rayon` feature.
    ///
    /// ```
    /// let genome = b"GATTACA".repeat(100_000);
    /// assert_eq!(pmatch::Matcher::new(["ACAG"])?.par_count(&genome), 99_999);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn par_count(&self, text: &[u8]) -> u64 {
        if !self.is_worth_threads(text) {
            return self.count(text);
        }
        if !self.takes_all() {
            let mut count = 0;
            self.par_scan(text, |_| {
                count += 1;
                ControlFlow::Continue(())
            });
            return count;
        }
        let len = text.len().div_ceil(JOBS_PER_THREAD * rayon::current_num_threads());
        let next = |last: &Range<usize>| {
            (last.end < text.len()).then(|| self.part_at(text, last.end, len))
        };
        let cuts: Vec<_> = iter::successors(Some(self.part_at(text, 0, len)), next).collect();
        let count_part = |range: &Range<usize>| {
            let from = self.margin_before(text, range.start, self.longest());
            self.count(&text[from..range.end]) - self.count(&text[from..range.start])
        };
        cuts.par_iter().with_max_len(1).map(count_part).sum()
    }

    fn is_worth_threads(&self, text: &[u8]) -> bool {
        text.len() >= MIN_TEXT && rayon::current_num_threads() > 1
    }

    /// The part that starts at `at`, of `len` bytes or as many more as its margins call for.
    fn part_at(&self, text: &[u8], at: usize, len: usize) -> Range<usize> {
        let least = (self.margin_after(text, at) - at).saturating_mul(MARGINS_PER_PART);
        at..at + len.max(least).min(text.len() - at)
    }

    /// Scans from `from` to the margin after `part`.
    fn scan_part(
        &self,
        text: &[u8],
        from: usize,
        part: &Range<usize>,
        consumer: &mut impl Consumer,
    ) -> ControlFlow<()> {
        let is_cover = self.settings.kind == MatchKind::Cover;
        let stream = if is_cover { Stream::of_longest(self) } else { Stream::new(self) };
        let mut stream = enough_memory(stream.after(&text[..from]));
        let to = self.margin_after(text, part.end);
        enough_memory(stream.consume(&text[from..to], true, consumer))
    }

    fn collect(&self, text: &[u8], part: &mut Part) {
        let from = self.margin_before(text, part.range.start, self.longest());
        // A match may start at the character that `from` cuts, which can be a run of marks.
        let origin = self.margin_before(text, from, 0);
        // Parts are neighbours in memory, so pushing to one in place would slow the others.
        let mut found =
            PackedMatches { origin: origin as u64, packed: mem::take(&mut part.found.packed) };
        found.packed.clear();
        let fits = i32::try_from(self.margin_after(text, part.range.end) - origin).is_ok();
        part.is_complete =
            fits && self.scan_part(text, from, &part.range, &mut found).is_continue();
        part.found = found;
    }

    /// Merges the part's occurrences into `spans`, and reports those that can grow no more.
    fn report_merged(
        &self,
        text: &[u8],
        part: &Part,
        spans: &mut Selector,
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        self.report(text, part, &mut 0, &mut |found| {
            enough_memory(spans.offer_one(MatchKind::Cover, found));
            ControlFlow::Continue(())
        })?;
        let horizon = match part.range.end {
            end if end == text.len() => end,
            end => self.margin_before(text, end, self.longest()),
        };
        on_match.accept_all(spans.release(MatchKind::Cover, horizon as u64).iter().copied())
    }

    /// Reports the occurrences that end in the part, or for a leftmost kind the matches that
    /// start in it. `last_end` is the end of the last match reported.
    fn report(
        &self,
        text: &[u8],
        Part { range, found, is_complete }: &Part,
        last_end: &mut usize,
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let is_leftmost = self.settings.kind.is_leftmost();
        let from = if is_leftmost { range.start.max(*last_end) } else { range.start };
        let is_before = |m: Match| m.range().end <= from;
        let is_due = |m: Match| {
            if is_leftmost { m.range().start < range.end } else { m.range().end <= range.end }
        };

        let own = &found.packed[found.count_while(is_before)..found.count_while(is_due)];
        // Two leftmost scans agree from any offset on that is inside a match of neither.
        let is_out_of_step = is_leftmost
            && own.first().is_some_and(|first| found.unpack(first).range().start < from);
        if *is_complete && !is_out_of_step {
            *last_end = own.last().map_or(*last_end, |last| found.unpack(last).range().end);
            return on_match.accept_all(own.iter().map(|packed| found.unpack(packed)));
        }
        let from = if is_leftmost { from } else { found.origin as usize };
        self.scan_part(text, from, range, &mut |m: Match| {
            if is_before(m) || !is_due(m) {
                return ControlFlow::Continue(());
            }
            *last_end = m.range().end;
            on_match(m)
        })
    }
}
