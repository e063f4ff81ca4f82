//! Runs a search over one text: with the GIL if it is short, and otherwise in rounds without.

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

const PIECE: usize = 128 << 10;

/// A round ends when it has this many matches or has taken this long.
const ROUND_MATCHES: usize = 32 << 10;
pub const ROUND_TIME: Duration = Duration::from_millis(100);

pub type Found = SmallVec<[Match; 16]>;

fn is_long(bytes: usize) -> bool {
    bytes >= LONG_TEXT
}

/// Does work on that many bytes, and lets other threads run meanwhile if it is worth it.
#[inline]
pub fn unlocked<T: Ungil>(py: Python<'_>, bytes: usize, work: impl Ungil + FnOnce() -> T) -> T {
    if is_long(bytes) { py.detach(work) } else { work() }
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

/// Feeds a chunk to a stream, and ends the text if `is_last`.
pub fn feed(
    stream: &mut Stream<'_>,
    chunk: &[u8],
    is_last: bool,
    found: &mut Found,
) -> Result<(), Error> {
    let mut flow = stream.feed(chunk, keep(found))?;
    if is_last {
        flow = stream.finish(keep(found))?;
    }
    flow.continue_value().ok_or(Error::OutOfMemory)
}

/// All matches of a short text, with offsets in bytes.
#[inline]
fn short(matcher: &Matcher, text: &[u8], found: &mut Found) -> PyResult<()> {
    let (mut keep, mut flow) = (keep(found), ControlFlow::Continue(()));
    let scanned = matcher.try_scan(text, |found| {
        flow = keep(found);
        flow
    });
    scanned.and(flow.continue_value().ok_or(Error::OutOfMemory)).map_err(exception)
}

/// What offsets count.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Unit {
    Bytes,
    /// Code points in a `str`, and otherwise bytes.
    Python,
}

/// Whether a search of it could take so long that Ctrl-C should be able to stop it halfway.
pub fn takes_rounds(text: &Text) -> bool {
    text.bytes().len() > PIECE
}

/// The search of a long text, a round at a time.
pub struct Rounds<'m> {
    stream: Stream<'m>,
    done: usize,
    /// `None` if offsets are to count bytes.
    code_points: Option<CodePoints>,
}

impl<'m> Rounds<'m> {
    pub fn new(matcher: &'m Matcher, text: &Text, unit: Unit) -> Self {
        let code_points = (text.is_wide && unit == Unit::Python).then(CodePoints::default);
        Self { stream: matcher.stream(), done: 0, code_points }
    }

    /// Adds the next round's matches to `found`, and says whether the text is at its end.
    pub fn advance(&mut self, text: &Text, found: &mut Found) -> Result<bool, Error> {
        let (text, began, enough) = (text.bytes(), Instant::now(), found.len() + ROUND_MATCHES);
        for piece in text[self.done..].chunks(PIECE) {
            let earlier = found.len();
            self.done += piece.len();
            feed(&mut self.stream, piece, self.done == text.len(), found)?;
            if let Some(code_points) = &mut self.code_points {
                code_points.extend(piece);
                code_points.convert(&mut found[earlier..]);
                code_points.forget_before(self.stream.settled());
            }
            if found.len() >= enough || began.elapsed() >= ROUND_TIME {
                break;
            }
        }
        Ok(self.done == text.len())
    }
}

/// Gives `take` all matches, some at a time. Signals are handled in between.
#[inline]
pub fn each(
    py: Python<'_>,
    matcher: &Matcher,
    text: &Text,
    unit: Unit,
    mut take: impl FnMut(&[Match]) -> PyResult<()>,
) -> PyResult<()> {
    if is_long(text.bytes().len()) {
        return each_round(py, matcher, text, unit, &mut take);
    }
    let mut found = Found::new();
    short(matcher, text.bytes(), &mut found)?;
    if text.is_wide && unit == Unit::Python && !found.is_empty() {
        CodePoints::default().convert_in(text.bytes(), &mut found);
    }
    take(&found)
}

/// Out of line, so that a short text does not pay for the large stack frame.
#[inline(never)]
fn each_round(
    py: Python<'_>,
    matcher: &Matcher,
    text: &Text,
    unit: Unit,
    take: &mut dyn FnMut(&[Match]) -> PyResult<()>,
) -> PyResult<()> {
    let (mut rounds, mut found) = (Rounds::new(matcher, text, unit), Found::new());
    loop {
        let is_done = py.detach(|| rounds.advance(text, &mut found)).map_err(exception)?;
        take(&found)?;
        found.clear();
        py.check_signals()?;
        if is_done {
            return Ok(());
        }
    }
}
