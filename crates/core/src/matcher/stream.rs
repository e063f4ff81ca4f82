//! A search of a text that arrives in chunks.

use std::io::{self, ErrorKind, Read};
use std::ops::ControlFlow;
use std::{fmt, mem};

use super::compiled::Matcher;
use super::consumer::Consumer;
use super::found::Match;
use super::pass::Pass;
use super::rules::Halt;
use crate::text::{Edges, Rewriter, Tail};
use crate::{Error, memory};

/// A search in progress. Feed it chunks of any size, then finish it: the matches are those of the
/// whole text. Each is reported as soon as no later byte can change it or, within a partial match
/// of 255 bytes or more, at most the longest pattern later. Memory depends on the patterns, not on the
/// text.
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
    rewriter: Rewriter,
    pass: Pass<'m>,
    /// For whole words: the original text that matches still to come may lie in or next to.
    tail: Tail,
    /// Offsets of the original: how much has arrived, and before which all is reported.
    fed: u64,
    settled: u64,
    halt: Option<Halt>,
}

impl<'m> Stream<'m> {
    #[inline]
    pub(super) fn new(matcher: &'m Matcher) -> Self {
        Self {
            matcher,
            rewriter: Rewriter::default(),
            pass: Pass::new(matcher, 0),
            tail: Tail::default(),
            fed: 0,
            settled: 0,
            halt: None,
        }
    }

    /// A stream that takes up a text after `before`, which counts only as context. What that holds
    /// from `lead_in` on is enough to rewrite the rest.
    #[cfg(feature = "rayon")]
    pub(super) fn after(
        matcher: &'m Matcher,
        before: &[u8],
        lead_in: usize,
    ) -> Result<Self, Error> {
        let mut stream = Self::new(matcher);
        stream.fed = before.len() as u64;
        let mut position = stream.fed;
        if let Some(rewriting) = &matcher.rewriting {
            stream.rewriter = Rewriter::starting_at(lead_in as u64);
            stream.rewriter.push(rewriting, &before[lead_in..], false)?;
            position = stream.rewriter.end();
        }
        stream.pass = Pass::new(matcher, position);
        if let Some(words) = matcher.options.words() {
            stream.tail.keep(before, before.len() - lead_in + words.before())?;
        }
        Ok(stream)
    }

    /// Searches the next chunk. Once `on_match` has broken, or memory has run out, the rest of the
    /// text is ignored, and this and [`finish`](Self::finish) keep saying so.
    pub fn feed(
        &mut self,
        chunk: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        self.pass.is_prompt = true;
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
    /// may drop what lies before it. It trails the text by about the longest match at most.
    pub fn settled(&self) -> u64 {
        self.settled
    }

    /// After a last chunk the stream must not be used again.
    pub(super) fn consume(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<ControlFlow<()>, Error> {
        if self.halt.is_none() {
            self.halt = self.search(chunk, is_last, consumer).err();
        }
        match self.halt {
            None => Ok(ControlFlow::Continue(())),
            Some(Halt::Callback) => Ok(ControlFlow::Break(())),
            Some(Halt::Failed(error)) => Err(error),
        }
    }

    fn search(
        &mut self,
        chunk: &[u8],
        is_last: bool,
        consumer: &mut impl Consumer,
    ) -> Result<(), Halt> {
        let Self { matcher, rewriter, pass, .. } = self;
        let (original, words) = (self.tail.window(chunk, self.fed), matcher.options.words());
        let mut rest = chunk;
        loop {
            let (text, ends) = match &matcher.rewriting {
                None => {
                    rest = &[];
                    (original, is_last)
                }
                Some(rewriting) => {
                    let piece;
                    (piece, rest) =
                        rest.split_at(rest.len().min(matcher.worthwhile_chunk(Rewriter::PIECE)));
                    let ends = is_last && rest.is_empty();
                    let ready = rewriter.push(rewriting, piece, ends)?;
                    (rewriter.window(pass.position()..ready.max(pass.position())), ends)
                }
            };
            let edges = Edges::new(rewriter, words, original, is_last);
            let horizon = pass.advance(text, edges, ends, rewriter.ends_all_matches(), consumer)?;
            self.settled = match &matcher.rewriting {
                None => horizon,
                Some(rewriting) => rewriter.forget_before(rewriting, horizon),
            };
            if rest.is_empty() {
                break;
            }
        }
        self.fed = original.end();
        if let Some(words) = words.filter(|_| !is_last) {
            self.tail.keep(chunk, (self.fed - self.settled) as usize + words.before())?;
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

#[inline]
pub(super) fn enough_memory<T>(result: Result<T, Error>) -> T {
    result.unwrap_or_else(|error| panic!("the search failed: {error}"))
}
