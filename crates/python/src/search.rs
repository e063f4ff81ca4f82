//! Runs a search over one text: with the GIL if it is short, and otherwise in rounds without it.
//! Signals are handled between rounds, so Ctrl-C stops any search.

use std::ops::ControlFlow;
use std::time::{Duration, Instant};

use pmatch::{Error, Match, Matcher, Stream};
use pyo3::marker::Ungil;
use pyo3::prelude::*;
use smallvec::SmallVec;

use crate::error::exception;
use crate::offsets::CodePoints;
use crate::text::Text;

/// A shorter text takes microseconds, and getting the GIL back from a busy thread milliseconds.
const LONG_TEXT: usize = 16 << 10;

/// A round feeds a stream pieces of the text. They grow from the first length to the second, so a
/// search that stops early reads little, and they shrink again where matches are dense.
pub const SHORTEST_PIECE: usize = 1 << 10;
const LONGEST_PIECE: usize = 128 << 10;

/// A round ends when it has this many matches or has taken this long.
pub const ROUND_MATCHES: usize = 32 << 10;
pub const ROUND_TIME: Duration = Duration::from_millis(100);

pub type Found = SmallVec<[Match; 16]>;

pub fn is_long(bytes: usize) -> bool {
    bytes >= LONG_TEXT
}

/// Whether a search of it could take so long that Ctrl-C should be able to stop it halfway.
pub fn takes_rounds(text: &[u8]) -> bool {
    text.len() > LONGEST_PIECE
}

/// Does work on that many bytes, and lets other threads run meanwhile if it is worth it.
#[inline]
pub fn unlocked<T: Ungil>(py: Python<'_>, bytes: usize, work: impl Ungil + FnOnce() -> T) -> T {
    if is_long(bytes) { py.detach(work) } else { work() }
}

/// Repeats a round of work on that many bytes until it returns `true`.
pub fn until_done(
    py: Python<'_>,
    bytes: usize,
    mut round: impl Send + FnMut() -> Result<bool, Error>,
) -> PyResult<()> {
    while !unlocked(py, bytes, &mut round).map_err(exception)? {
        py.check_signals()?;
    }
    Ok(())
}

/// The callback that keeps each match. It breaks only if memory runs out.
#[inline]
pub fn keep(found: &mut Found) -> impl FnMut(Match) -> ControlFlow<()> {
    |next| {
        if found.len() == found.capacity() && found.try_reserve(1).is_err() {
            return ControlFlow::Break(());
        }
        found.push(next);
        ControlFlow::Continue(())
    }
}

/// What offsets count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Bytes,
    CodePoints,
}

impl Unit {
    /// The unit of Python's offsets into this text. In ASCII the two are the same.
    #[inline]
    pub fn of(text: &Text) -> Self {
        if text.is_wide { Self::CodePoints } else { Self::Bytes }
    }
}

/// A search, a round at a time. Its text may come in several chunks.
pub struct Rounds<'m> {
    stream: Stream<'m>,
    /// How much of the current chunk has been searched.
    done: usize,
    piece_len: usize,
    /// `None` if offsets are to count bytes.
    code_points: Option<CodePoints>,
}

impl<'m> Rounds<'m> {
    pub fn new(matcher: &'m Matcher, unit: Unit) -> Self {
        let code_points = (unit == Unit::CodePoints).then(CodePoints::default);
        Self { stream: matcher.stream(), done: 0, piece_len: SHORTEST_PIECE, code_points }
    }

    /// Adds matches to `found` until it holds `enough`, or the round's time is up. Returns whether
    /// the chunk is at its end; the next call is then for the next chunk.
    pub fn advance(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        enough: usize,
        found: &mut Found,
    ) -> Result<bool, Error> {
        self.round(chunk, |this, piece, ends_chunk| {
            let earlier = found.len();
            let mut flow = this.stream.feed(piece, keep(found))?;
            if is_last && ends_chunk {
                flow = this.stream.finish(keep(found))?;
            }
            flow.continue_value().ok_or(Error::OutOfMemory)?;
            if let Some(code_points) = &mut this.code_points {
                code_points.extend(piece)?;
                code_points.convert(&mut found[earlier..]);
                code_points.forget_before(this.stream.settled());
            }
            if found.len() - earlier > ROUND_MATCHES {
                this.piece_len = SHORTEST_PIECE.max(piece.len() / 2);
            }
            Ok(found.len() >= enough)
        })
    }

    /// Adds a round's matches to `total`, and returns whether the text is at its end.
    pub fn count(&mut self, text: &[u8], total: &mut u64) -> Result<bool, Error> {
        self.round(text, |this, piece, is_last| {
            *total += pmatch::__private::count_chunk(&mut this.stream, piece, is_last)?;
            Ok(false)
        })
    }

    /// `search` takes a piece and whether it is the chunk's last, and returns `true` to end the round.
    fn round(
        &mut self,
        chunk: &[u8],
        mut search: impl FnMut(&mut Self, &[u8], bool) -> Result<bool, Error>,
    ) -> Result<bool, Error> {
        let mut began = None;
        loop {
            let rest = &chunk[self.done..];
            let piece = &rest[..self.piece_len.min(rest.len())];
            let ends_chunk = piece.len() == rest.len();
            self.piece_len = LONGEST_PIECE.min(4 * self.piece_len);
            let is_over = search(self, piece, ends_chunk)?;
            self.done = if ends_chunk { 0 } else { self.done + piece.len() };
            if ends_chunk
                || is_over
                || began.get_or_insert_with(Instant::now).elapsed() > ROUND_TIME
            {
                return Ok(ends_chunk);
            }
        }
    }
}

/// Puts all matches of a short text in `found`.
#[inline]
pub fn short(matcher: &Matcher, text: &[u8], unit: Unit, found: &mut Found) -> Result<(), Error> {
    let mut flow = ControlFlow::Continue(());
    matcher.try_scan(text, |next| {
        flow = keep(found)(next);
        flow
    })?;
    flow.continue_value().ok_or(Error::OutOfMemory)?;
    if unit == Unit::CodePoints && !found.is_empty() {
        CodePoints::default().convert_in(text, found)?;
    }
    Ok(())
}

/// Gives `take` all matches, some at a time.
#[inline]
pub fn each(
    py: Python<'_>,
    matcher: &Matcher,
    text: &[u8],
    unit: Unit,
    mut take: impl FnMut(&[Match]) -> PyResult<()>,
) -> PyResult<()> {
    if is_long(text.len()) {
        return each_in_rounds(py, matcher, text, unit, &mut take);
    }
    let mut found = Found::new();
    short(matcher, text, unit, &mut found).map_err(exception)?;
    take(&found)
}

/// Out of line, as those below are, so that a short text does not pay for the large stack frame.
#[inline(never)]
fn each_in_rounds(
    py: Python<'_>,
    matcher: &Matcher,
    text: &[u8],
    unit: Unit,
    take: &mut dyn FnMut(&[Match]) -> PyResult<()>,
) -> PyResult<()> {
    let (mut rounds, mut found) = (Rounds::new(matcher, unit), Found::new());
    loop {
        let round = || rounds.advance(text, true, ROUND_MATCHES, &mut found);
        let is_done = py.detach(round).map_err(exception)?;
        take(&found)?;
        found.clear();
        py.check_signals()?;
        if is_done {
            return Ok(());
        }
    }
}

#[inline]
pub fn is_match(py: Python<'_>, matcher: &Matcher, text: &[u8]) -> PyResult<bool> {
    if takes_rounds(text) {
        return Ok(first_in_rounds(py, matcher, text, Unit::Bytes)?.is_some());
    }
    unlocked(py, text.len(), || matcher.try_is_match(text)).map_err(exception)
}

#[inline]
pub fn first(
    py: Python<'_>,
    matcher: &Matcher,
    text: &[u8],
    unit: Unit,
) -> PyResult<Option<Match>> {
    if takes_rounds(text) {
        return first_in_rounds(py, matcher, text, unit);
    }
    let mut first = unlocked(py, text.len(), || matcher.try_find(text)).map_err(exception)?;
    if unit == Unit::CodePoints {
        CodePoints::default().convert_in(text, first.as_mut_slice()).map_err(exception)?;
    }
    Ok(first)
}

#[inline(never)]
fn first_in_rounds(
    py: Python<'_>,
    matcher: &Matcher,
    text: &[u8],
    unit: Unit,
) -> PyResult<Option<Match>> {
    let (mut rounds, mut found) = (Rounds::new(matcher, unit), Found::new());
    let round = || Ok(rounds.advance(text, true, 1, &mut found)? || !found.is_empty());
    until_done(py, text.len(), round)?;
    Ok(found.first().copied())
}

#[inline]
pub fn count(py: Python<'_>, matcher: &Matcher, text: &[u8]) -> PyResult<u64> {
    if takes_rounds(text) {
        return count_in_rounds(py, matcher, text);
    }
    unlocked(py, text.len(), || matcher.try_count(text)).map_err(exception)
}

#[inline(never)]
fn count_in_rounds(py: Python<'_>, matcher: &Matcher, text: &[u8]) -> PyResult<u64> {
    let (mut rounds, mut total) = (Rounds::new(matcher, Unit::Bytes), 0);
    until_done(py, text.len(), || rounds.count(text, &mut total))?;
    Ok(total)
}
