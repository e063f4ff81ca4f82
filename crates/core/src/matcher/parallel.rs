//! One large text on many threads.
//!
//! The text is cut into pieces, and each is scanned with a margin on both sides. While one round
//! of pieces is reported in order, the next is scanned. A leftmost scan of a piece has to guess
//! that no match runs into it from before its margin; a wrong guess is found out when the piece is
//! reported, and that piece is scanned again.

use std::mem;
use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::compiled::Matcher;
use super::consumer::Consumer;
use super::found::Match;
use super::stream::{Stream, enough_memory};
use crate::dictionary::MatchKind;
use crate::text::{LinkedRewriting, Words};

const MIN_PIECE: usize = 16 << 10;
const MAX_PIECE: usize = 512 << 10;
const PIECES_PER_THREAD: usize = 16;

/// Pieces are sized to hold about this many matches, so that a round stays in the cache.
const USUAL_MATCHES: usize = 16 << 10;

/// A piece with more is left to be scanned when its turn comes, so memory stays bounded.
const MAX_MATCHES: usize = 16 * USUAL_MATCHES;

/// The margins are scanned twice, so a piece is at least this many times as long as one.
const MARGINS_PER_PIECE: usize = 16;

/// Shorter texts are not worth waking other threads.
const MIN_TEXT: usize = 128 << 10;

#[derive(Default)]
struct Piece {
    range: Range<usize>,
    /// With those of the margins.
    found: Collector,
    is_complete: bool,
}

/// Matches at half their size: the pattern, and the start and end as offsets from `origin`.
#[derive(Default)]
struct Collector {
    origin: u64,
    packed: Vec<[u32; 3]>,
}

impl Collector {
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

impl Consumer for Collector {
    fn accept(&mut self, found: Match) -> ControlFlow<()> {
        self.accept_all([found].into_iter())
    }

    #[inline]
    fn accept_all(&mut self, batch: impl ExactSizeIterator<Item = Match>) -> ControlFlow<()> {
        let origin = self.origin;
        // A piece that is not complete is scanned again, with no buffer.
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
        // Entering the pool once spares each round the cost of waking it.
        rayon::scope(|_| {
            let (mut scanned, mut next) = (Vec::<Piece>::new(), Vec::new());
            let (mut at, mut piece_len, mut last_end) = (0, 2 * MIN_PIECE, 0);
            while at < text.len() || !scanned.is_empty() {
                at = self.cut(text, at, piece_len, &mut next);
                let (flow, ()) = rayon::join(
                    || {
                        scanned.iter().try_for_each(|piece| {
                            self.report(text, piece, &mut last_end, &mut on_match)
                        })
                    },
                    || {
                        next.par_iter_mut()
                            .with_max_len(1)
                            .for_each(|piece| self.collect(text, piece))
                    },
                );
                if flow.is_break() {
                    return;
                }
                mem::swap(&mut scanned, &mut next);
                let most = scanned.iter().map(|piece| piece.found.packed.len()).max().unwrap_or(0);
                piece_len = (piece_len as u64 * USUAL_MATCHES as u64 / (most as u64 + 1))
                    .clamp(MIN_PIECE as u64, MAX_PIECE as u64) as usize;
            }
        });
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
        let pieces = PIECES_PER_THREAD * rayon::current_num_threads();
        let mut cuts = Vec::new();
        self.cut(text, 0, text.len().div_ceil(pieces), &mut cuts);
        let count_piece = |Piece { range, .. }: &Piece| {
            let from = self.margin_before(text, range.start, self.longest());
            self.count(&text[from..range.end]) - self.count(&text[from..range.start])
        };
        cuts.par_iter().with_max_len(1).map(count_piece).sum()
    }

    fn is_worth_threads(&self, text: &[u8]) -> bool {
        text.len() >= MIN_TEXT && rayon::current_num_threads() > 1
    }

    /// Where a match that ends at `at` starts at the earliest, if it has `len` bytes when rewritten.
    fn margin_before(&self, text: &[u8], at: usize, len: usize) -> usize {
        let reach = |rewriting: &LinkedRewriting| rewriting.reach_back(&text[..at], len);
        at.saturating_sub(self.rewriting.as_ref().map_or(len, reach))
    }

    /// The end of all that decides the matches that start before `at`.
    fn margin_after(&self, text: &[u8], at: usize) -> usize {
        let reach = |rewriting: &LinkedRewriting| rewriting.reach(&text[at..], self.longest());
        text.len().min(at + self.rewriting.as_ref().map_or(self.longest(), reach) + Words::AFTER)
    }

    /// Makes `pieces` the next round's, from `at` on, and returns where they end.
    fn cut(&self, text: &[u8], mut at: usize, len: usize, pieces: &mut Vec<Piece>) -> usize {
        let mut count = 0;
        while at < text.len() && count < PIECES_PER_THREAD * rayon::current_num_threads() {
            let least = (self.margin_after(text, at) - at).saturating_mul(MARGINS_PER_PIECE);
            let end = at + len.max(least).min(text.len() - at);
            pieces.resize_with(pieces.len().max(count + 1), Piece::default);
            pieces[count].range = at..end;
            (at, count) = (end, count + 1);
        }
        pieces.truncate(count);
        at
    }

    /// Scans from `from` to the margin after `piece`.
    fn scan_piece(
        &self,
        text: &[u8],
        from: usize,
        piece: &Range<usize>,
        consumer: &mut impl Consumer,
    ) -> ControlFlow<()> {
        let lead_in = self.margin_before(text, from, 0);
        let mut stream = enough_memory(Stream::after(self, &text[..from], lead_in));
        let to = self.margin_after(text, piece.end);
        enough_memory(stream.consume(&text[from..to], true, consumer))
    }

    fn collect(&self, text: &[u8], piece: &mut Piece) {
        let from = self.margin_before(text, piece.range.start, self.longest());
        // A match may start at the character that `from` cuts, which can be a run of marks.
        let origin = self.margin_before(text, from, 0);
        // Pieces are neighbours in memory, so pushing to one in place would slow the others.
        let mut found =
            Collector { origin: origin as u64, packed: mem::take(&mut piece.found.packed) };
        found.packed.clear();
        let fits = i32::try_from(self.margin_after(text, piece.range.end) - origin).is_ok();
        piece.is_complete =
            fits && self.scan_piece(text, from, &piece.range, &mut found).is_continue();
        piece.found = found;
    }

    /// Reports the occurrences that end in the piece, or for a leftmost kind the matches that
    /// start in it. `last_end` is the end of the last match reported.
    fn report(
        &self,
        text: &[u8],
        Piece { range, found, is_complete }: &Piece,
        last_end: &mut usize,
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let is_leftmost = self.options.kind != MatchKind::All;
        let from = if is_leftmost { range.start.max(*last_end) } else { range.start };
        let is_before = |m: Match| m.range().end <= from;
        let is_due = |m: Match| {
            if is_leftmost { m.range().start < range.end } else { m.range().end <= range.end }
        };

        let own = &found.packed[found.count_while(is_before)..found.count_while(is_due)];
        // Two leftmost scans agree from any offset on that is inside a match of neither.
        let guessed_wrong = is_leftmost
            && own.first().is_some_and(|first| found.unpack(first).range().start < from);
        if *is_complete && !guessed_wrong {
            *last_end = own.last().map_or(*last_end, |last| found.unpack(last).range().end);
            return on_match.accept_all(own.iter().map(|packed| found.unpack(packed)));
        }
        let from = if is_leftmost { from } else { found.origin as usize };
        self.scan_piece(text, from, range, &mut |m: Match| {
            if is_before(m) || !is_due(m) {
                return ControlFlow::Continue(());
            }
            *last_end = m.range().end;
            on_match(m)
        })
    }
}
