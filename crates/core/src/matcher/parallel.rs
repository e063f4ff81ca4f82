//! One large text on many threads.
//!
//! The text is cut into pieces, and each is scanned with a margin on both sides. While one round
//! of pieces is reported in order, the next is scanned. A leftmost scan of a piece has to guess
//! that no match runs into it from before its margin; a wrong guess is found out when the piece is
//! reported, and that piece is scanned again.

use std::mem;
use std::ops::{ControlFlow, Range};

use rayon::prelude::*;

use super::{Match, MatchKind, Matcher, Stream, enough_memory, fold, words};

const MIN_PIECE: usize = 8 << 10;
const MAX_PIECE: usize = 512 << 10;
const PIECES_PER_THREAD: usize = 8;

/// Pieces are sized to hold about this many matches, so that a round stays in the cache.
const USUAL_MATCHES: usize = 8 << 10;

/// A piece with more is left to be scanned when its turn comes, so memory stays bounded.
const MAX_MATCHES: usize = 16 * USUAL_MATCHES;

/// Shorter texts are not worth waking other threads.
const MIN_TEXT: usize = 128 << 10;

#[derive(Default)]
struct Piece {
    range: Range<usize>,
    found: Vec<Match>,
    is_complete: bool,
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
            let (mut at, mut piece_len, mut last_end) = (0, 4 * MIN_PIECE, 0);
            while at < text.len() || !scanned.is_empty() {
                at = cut(at..text.len(), piece_len.max(16 * self.margin()), &mut next);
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
                let most = scanned.iter().map(|piece| piece.found.len()).max().unwrap_or(0);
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
        let len = text.len().div_ceil(pieces).max(16 * self.margin());
        let count_piece = |start: usize| {
            let (from, end) = (start.saturating_sub(self.margin()), text.len().min(start + len));
            self.count(&text[from..end]) - self.count(&text[from..start])
        };
        (0..text.len()).into_par_iter().step_by(len).with_max_len(1).map(count_piece).sum()
    }

    fn is_worth_threads(&self, text: &[u8]) -> bool {
        text.len() >= MIN_TEXT && rayon::current_num_threads() > 1
    }

    /// Enough for the longest match and the character beside it.
    fn margin(&self) -> usize {
        fold::max_len(self.longest()) + words::CONTEXT
    }

    /// Scans from `from` to the margin after `range`. Reports the occurrences that end in the
    /// range, or for a leftmost kind the matches that start before its end.
    fn scan_piece(
        &self,
        text: &[u8],
        from: usize,
        range: &Range<usize>,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let mut stream = enough_memory(Stream::after(self, &text[..from]));
        let to = text.len().min(range.end + self.margin());
        enough_memory(stream.consume(&text[from..to], true, &mut |found: Match| {
            let belongs = match self.kind {
                MatchKind::All => range.contains(&(found.end as usize - 1)),
                _ => (found.start as usize) < range.end,
            };
            if belongs { on_match(found) } else { ControlFlow::Continue(()) }
        }))
    }

    fn collect(&self, text: &[u8], piece: &mut Piece) {
        // Pieces are neighbours in memory, so pushing to one in place would slow the others.
        let mut found = mem::take(&mut piece.found);
        found.clear();
        let from = piece.range.start.saturating_sub(self.margin());
        let flow = self.scan_piece(text, from, &piece.range, |next| {
            found.push(next);
            if found.len() < MAX_MATCHES {
                ControlFlow::Continue(())
            } else {
                ControlFlow::Break(())
            }
        });
        (piece.found, piece.is_complete) = (found, flow.is_continue());
    }

    /// `last_end` is the end of the last match reported.
    fn report(
        &self,
        text: &[u8],
        piece: &Piece,
        last_end: &mut usize,
        on_match: &mut impl FnMut(Match) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        let (from, found, guessed_right) = if self.kind == MatchKind::All {
            (piece.range.start.saturating_sub(self.margin()), &piece.found[..], true)
        } else {
            // Two leftmost scans agree from any offset on that is inside a match of neither.
            let from = piece.range.start.max(*last_end);
            let found = &piece.found[piece.found.partition_point(|m| m.range().end <= from)..];
            (from, found, found.first().is_none_or(|first| first.range().start >= from))
        };
        if piece.is_complete && guessed_right {
            *last_end = found.last().map_or(*last_end, |last| last.range().end);
            return found.iter().copied().try_for_each(on_match);
        }
        self.scan_piece(text, from, &piece.range, |found| {
            *last_end = found.range().end;
            on_match(found)
        })
    }
}

/// Makes `pieces` the next round's, from the start of `rest`, and returns where they end.
fn cut(rest: Range<usize>, len: usize, pieces: &mut Vec<Piece>) -> usize {
    let starts = rest.clone().step_by(len).take(PIECES_PER_THREAD * rayon::current_num_threads());
    pieces.resize_with(starts.len(), Piece::default);
    for (piece, start) in pieces.iter_mut().zip(starts) {
        piece.range = start..rest.end.min(start + len);
    }
    pieces.last().map_or(rest.end, |last| last.range.end)
}
