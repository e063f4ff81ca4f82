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
const ROUND_TIME: Duration = Duration::from_millis(100);

pub type Found = SmallVec<[Match; 16]>;

pub fn is_long(bytes: usize) -> bool {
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
pub fn short(matcher: &Matcher, text: &[u8], found: &mut Found) -> PyResult<()> {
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

/// Gives `take` all matches, some at a time. Signals are handled in between.
pub fn rounds(
    py: Python<'_>,
    matcher: &Matcher,
    text: &Text,
    unit: Unit,
    mut take: impl FnMut(&[Match]) -> PyResult<()>,
) -> PyResult<()> {
    let mut code_points = (text.is_wide && unit == Unit::Python).then(CodePoints::default);
    let (mut rest, mut found) = (text.bytes(), Found::new());
    if !is_long(rest.len()) {
        short(matcher, rest, &mut found)?;
        if let Some(code_points) = &mut code_points {
            code_points.convert_in(rest, &mut found);
        }
        return take(&found);
    }
    let mut stream = matcher.stream();
    while !rest.is_empty() {
        let round = py.detach(|| {
            let began = Instant::now();
            while !rest.is_empty() && found.len() < ROUND_MATCHES && began.elapsed() < ROUND_TIME {
                let (piece, earlier);
                ((piece, rest), earlier) = (rest.split_at(PIECE.min(rest.len())), found.len());
                feed(&mut stream, piece, rest.is_empty(), &mut found)?;
                if let Some(code_points) = &mut code_points {
                    code_points.extend(piece);
                    code_points.convert(&mut found[earlier..]);
                    code_points.forget_before(stream.settled());
                }
            }
            Ok::<_, Error>(())
        });
        round.map_err(exception)?;
        take(&found)?;
        found.clear();
        py.check_signals()?;
    }
    Ok(())
}
