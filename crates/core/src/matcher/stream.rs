//! A search of a text that arrives in chunks.

use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::{fmt, mem};

use super::consumer::Consumer;
use super::fold::{self, Folder};
use super::rules::{Halt, Rules, Undecided};
use super::tail::Tail;
use super::{Match, Matcher, words};
use crate::engine::Scan;
use crate::{Error, memory};

/// A search in progress. Feed it chunks of any size, then finish it: the matches are those of the
/// whole text. Each is reported as soon as no later byte can change it or, within a partial match
/// of 255 bytes or more, at most the longest pattern later. Memory depends on the longest pattern,
/// not on the text.
///
/// ```
/// use std::ops::ControlFlow;
///
/// let matcher = pmatch::Matcher::new(["needle"])?;
/// let mut found = Vec::new();
/// let mut collect = |m: pmatch::Match| {
///     found.push(m.start..m.end);
///     ControlFlow::Continue(())
/// };
/// let mut stream = matcher.stream();
/// for chunk in ["a nee", "dle here"] {
///     let _ = stream.feed(chunk.as_bytes(), &mut collect)?;
/// }
/// let _ = stream.finish(&mut collect)?;
/// assert_eq!(found, [2..8]);
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone)]
pub struct Stream<'m> {
    matcher: &'m Matcher,
    scan: Scan<'m>,
    folder: Folder,
    undecided: Undecided,
    /// For whole words: the folded text that matches still to come may lie in or next to.
    tail: Tail,
    /// How much folded text was scanned, and the folded offset before which all is reported.
    position: u64,
    horizon: u64,
    halt: Option<Halt>,
}

impl<'m> Stream<'m> {
    #[inline]
    pub(super) fn new(matcher: &'m Matcher) -> Self {
        Self {
            matcher,
            scan: matcher.searcher.start(),
            folder: Folder::default(),
            undecided: Undecided::default(),
            tail: Tail::default(),
            position: 0,
            horizon: 0,
            halt: None,
        }
    }

    /// A stream that takes up a text after `before`, which counts only as the context of words.
    #[cfg(feature = "rayon")]
    pub(super) fn after(matcher: &'m Matcher, before: &[u8]) -> Result<Self, Error> {
        let mut stream = Self::new(matcher);
        stream.position = before.len() as u64;
        stream.tail.keep(before, words::CONTEXT)?;
        Ok(stream)
    }

    /// Searches the next chunk. Once `on_match` has broken, or memory has run out, the rest of the
    /// text is ignored, and this and [`finish`](Self::finish) keep saying so.
    pub fn feed(
        &mut self,
        chunk: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.consume(chunk, false, &mut on_match)
    }

    /// Ends the text and reports the matches that were waiting for what follows them. The stream
    /// is then ready for another text, from offset 0.
    pub fn finish(
        &mut self,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        mem::replace(self, Self::new(self.matcher)).consume(&[], true, &mut on_match)
    }

    /// No match that is still to come starts before this offset, so a caller that keeps the text
    /// may drop what lies before it. It trails the text by about the longest pattern at most.
    pub fn settled(&self) -> u64 {
        self.undecided.offsets.original(self.horizon)
    }

    /// After a last chunk the stream must not be used again.
    pub(super) fn consume(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<ControlFlow<()>, Error> {
        if self.halt.is_none() {
            self.halt = self.fold_and_scan(chunk, is_last, consumer).err();
        }
        match self.halt {
            None => Ok(ControlFlow::Continue(())),
            Some(Halt::Callback) => Ok(ControlFlow::Break(())),
            Some(Halt::Failed(error)) => Err(error),
        }
    }

    fn fold_and_scan(
        &mut self,
        mut chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<(), Halt> {
        let Some(folding) = self.matcher.folding else {
            return self.scan(chunk, is_last, consumer);
        };
        let mut folder = mem::take(&mut self.folder);
        loop {
            let piece;
            (piece, chunk) =
                chunk.split_at(chunk.len().min(self.matcher.worthwhile_chunk(fold::PIECE)));
            let (is_last, offsets) = (is_last && chunk.is_empty(), &mut self.undecided.offsets);
            let folded =
                folder.fold(folding, self.matcher.cpu, piece, is_last, self.position, offsets)?;
            self.scan(folded, is_last, consumer)?;
            if chunk.is_empty() {
                self.folder = folder;
                return Ok(());
            }
        }
    }

    fn scan(
        &mut self,
        folded: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<(), Halt> {
        let (matcher, text) = (self.matcher, self.tail.window(folded, self.position));
        let undecided = &mut self.undecided;
        let mut rules = Rules { matcher, undecided, text, is_last, consumer, halt: None };
        rules.begin()?;
        if self.scan.feed(folded, is_last, &mut rules).is_break() {
            return Err(rules.halt.unwrap_or(Halt::Callback));
        }
        self.position = text.end();
        let pending = if is_last { 0 } else { self.scan.pending() as u64 };
        self.horizon = self.horizon.max(rules.end(self.position.saturating_sub(pending))?);
        self.undecided.offsets.forget_before(self.horizon);
        if matcher.whole_words && !is_last {
            self.tail.keep(folded, (self.position - self.horizon) as usize + words::CONTEXT)?;
        }
        Ok(())
    }
}

impl fmt::Debug for Stream<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Stream").field("settled", &self.settled()).finish_non_exhaustive()
    }
}

/// Gives `on_chunk` the result of each read, until the input ends or it breaks.
pub(super) fn read_chunks(
    mut reader: impl Read,
    mut on_chunk: impl FnMut(&[u8]) -> io::Result<ControlFlow<()>>,
) -> io::Result<()> {
    let mut buffer = memory::filled(0, 64 << 10)?;
    loop {
        match reader.read(&mut buffer) {
            Ok(0) => return Ok(()),
            Ok(len) if on_chunk(&buffer[..len])?.is_break() => return Ok(()),
            Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
            _ => {}
        }
    }
}
