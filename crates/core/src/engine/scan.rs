//! A search of a text that comes in chunks.
//!
//! A filter has no state to carry over, so the bytes that a match may still begin in are kept. The
//! start of the next chunk is searched together with them.

use std::ops::ControlFlow;

use super::searcher::{Position, Searcher};
use crate::dictionary::{Hit, Sink};
use crate::error::Error;

/// `least_pending` compares no more of a partial match than this with the patterns.
const MAX_COMPARED: usize = 255;

/// The most bytes of a character that a chunk can cut off. A table may need them again.
const CUT: usize = 3;

#[derive(Clone, Debug)]
pub(crate) struct Scan<'a> {
    searcher: &'a Searcher,
    position: Position<'a>,
    /// The end of the text so far. Its last `open` bytes are those that a match may begin in.
    history: Vec<u8>,
    open: usize,
    /// As far as is known, no match that is still to come begins further back.
    pending: usize,
}

impl<'a> Scan<'a> {
    #[inline]
    pub fn new(searcher: &'a Searcher) -> Self {
        Self { searcher, position: Position::default(), history: Vec::new(), open: 0, pending: 0 }
    }

    /// Gives `sink` the matches that end in `chunk`, at offsets from the chunk's start.
    #[inline]
    pub fn feed(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        sink: &mut dyn Sink,
    ) -> Result<ControlFlow<()>, Error> {
        if is_last && self.history.is_empty() {
            return Ok(self.searcher.scan(chunk, sink));
        }
        self.feed_in_parts(chunk, is_last, sink)
    }

    fn feed_in_parts(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        sink: &mut dyn Sink,
    ) -> Result<ControlFlow<()>, Error> {
        let (searcher, longest) = (self.searcher, self.searcher.longest());
        let mut joined = 0;
        if !self.history.is_empty() {
            joined = chunk.len().min(longest.max(CUT));
            // Old bytes go only when they outnumber the rest, which keeps moving them linear.
            if self.history.len() > 2 * (self.open + CUT) {
                self.history.drain(..self.history.len() - self.open - CUT);
            }
            let by = self.history.len();
            self.history.try_reserve(joined)?;
            self.history.extend_from_slice(&chunk[..joined]);
            if searcher
                .advance(&mut self.position, &self.history, by, &mut Shifted { sink, by })
                .is_break()
            {
                return Ok(ControlFlow::Break(()));
            }
        }
        let flow = searcher.advance(&mut self.position, chunk, joined, sink);
        if flow.is_continue() && !is_last {
            let run = searcher.alphabet().run_at_end(&chunk[chunk.len().saturating_sub(longest)..]);
            self.open = if run == chunk.len() { longest.min(self.open + run) } else { run };
            self.pending =
                (self.pending + chunk.len()).min(self.open).min(longest.saturating_sub(1));
            if joined < chunk.len() {
                let kept = &chunk[chunk.len().saturating_sub(run + CUT)..];
                self.history.clear();
                self.history.try_reserve(kept.len())?;
                self.history.extend_from_slice(kept);
            }
        }
        Ok(flow)
    }

    /// Between chunks: no later match starts more than this many bytes back.
    pub fn pending(&self) -> usize {
        self.pending
    }

    /// [`pending`](Self::pending), after dropping the partial matches that no pattern can complete.
    /// `next_start` is as in a [`Sink`], from the text's end.
    pub fn least_pending(&mut self, next_start: impl Fn(isize) -> isize) -> usize {
        // Without memory to sort in, matches only come a little later.
        let Ok(sorted) = self.searcher.sorted() else { return self.pending };
        loop {
            self.pending = next_start(-(self.pending as isize)).min(0).unsigned_abs();
            let partial = &self.history[self.history.len() - self.pending..];
            let partial = &partial[..self.pending.min(MAX_COMPARED)];
            if self.pending == 0 || sorted.has_extension_of(self.searcher.dictionary(), partial) {
                return self.pending;
            }
            self.pending -= 1;
        }
    }
}

/// A sink for a text that has `by` more bytes in front.
struct Shifted<'a> {
    sink: &'a mut dyn Sink,
    by: usize,
}

impl Sink for Shifted<'_> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        self.sink.take(offset - self.by, hits)
    }

    fn tally(&mut self) -> Option<&mut u64> {
        self.sink.tally()
    }

    fn next_start(&self, offset: isize) -> isize {
        self.sink.next_start(offset - self.by as isize) + self.by as isize
    }
}
