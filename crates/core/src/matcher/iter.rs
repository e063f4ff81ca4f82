//! The iterator over a text's matches.

use std::iter::FusedIterator;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::bytes::Bytes;
use super::compiled::Matcher;
use super::consumer::Consumer;
use super::found::Match;
use super::slice::{ShortMatch, ShortMatches};
use super::stream::{FIRST_CHUNK, Stream, enough_memory};
use crate::buffer::Buffer;
use crate::dictionary::MatchKind;
use crate::{Error, memory};

/// The iterator has room for this many matches of a short text. It allocates for more.
const FEW: usize = 32;

/// It holds about this many matches at most.
const MAX_BUFFERED: usize = 1 << 20;

impl Matcher {
    /// The matches, found a chunk of text at a time as the iterator is advanced.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::new(["na"])?;
    /// assert_eq!(matcher.find_iter("banana").map(|m| m.start).collect::<Vec<_>>(), [2, 4]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn find_iter<'m, 't, Way>(
        &'m self,
        text: &'t (impl Bytes<Way> + ?Sized),
    ) -> Matches<'m, 't> {
        let rest = Some(text.as_text()).filter(|text| !self.rules_out(text));
        Matches {
            matcher: self,
            rest,
            few: Buffer::new(),
            many: Vec::new(),
            at: 0,
            stream: Vec::new(),
        }
    }
}

/// The iterator of [`Matcher::find_iter`].
#[derive(Clone, Debug)]
pub struct Matches<'m, 't> {
    matcher: &'m Matcher,
    /// The text that is still to be searched, or `None` once the search is over.
    rest: Option<&'t [u8]>,
    /// The latest matches are in one of these two, and the first `at` have been returned.
    few: Buffer<ShortMatch, FEW>,
    many: Vec<Match>,
    at: usize,
    /// For a long text: one stream, and the length of its next chunk. On the heap it does not slow
    /// the iterator of a short text, and unlike a box a vector can report a lack of memory.
    stream: Vec<(Stream<'m>, usize)>,
}

impl Matches<'_, '_> {
    /// Finds the matches of the next chunk of `text`.
    #[inline(never)]
    fn refill(&mut self, text: &[u8]) -> Result<usize, Error> {
        let mut place = MaybeUninit::uninit();
        let found = ShortMatches::init(&mut place);
        if self.stream.is_empty() && self.matcher.short_matches(text, found).is_some() {
            if !self.few.copy_from(found) {
                self.many = memory::collect(found.iter().map(|&found| found.into()))?;
            }
            return Ok(text.len());
        }
        self.refill_by_stream(text)
    }

    #[inline(never)]
    fn refill_by_stream(&mut self, text: &[u8]) -> Result<usize, Error> {
        let matcher = self.matcher;
        if self.stream.is_empty() {
            memory::push(&mut self.stream, (Stream::new(matcher), FIRST_CHUNK))?;
        }
        let is_all = matcher.settings.kind == MatchKind::All;
        let most_per_byte = if is_all { matcher.searcher.most_outputs().max(1) } else { 1 };
        let (stream, chunk_len) = &mut self.stream[0];
        let len = text.len().min(*chunk_len).min((MAX_BUFFERED / most_per_byte).max(16));
        *chunk_len = matcher.next_chunk_len(*chunk_len);
        self.many.clear();
        self.at = 0;
        let flow =
            stream.consume(&text[..len], len == text.len(), &mut Collector(&mut self.many))?;
        flow.continue_value().map(|()| len).ok_or(Error::OutOfMemory)
    }
}

/// Breaks if memory runs out.
struct Collector<'a>(&'a mut Vec<Match>);

impl Consumer for Collector<'_> {
    #[inline]
    fn accept(&mut self, found: Match) -> ControlFlow<()> {
        self.accept_all([found].into_iter())
    }

    #[inline]
    fn accept_all(&mut self, batch: impl ExactSizeIterator<Item = Match>) -> ControlFlow<()> {
        if self.0.try_reserve(batch.len()).is_err() {
            return ControlFlow::Break(());
        }
        self.0.extend(batch);
        ControlFlow::Continue(())
    }
}

impl Iterator for Matches<'_, '_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        loop {
            let few = self.few.get(self.at).map(|&found| found.into());
            if let Some(found) = few.or_else(|| self.many.get(self.at).copied()) {
                self.at += 1;
                return Some(found);
            }
            let text = self.rest.take()?;
            let searched = enough_memory(self.refill(text));
            self.rest = Some(&text[searched..]).filter(|rest| !rest.is_empty());
        }
    }
}

impl FusedIterator for Matches<'_, '_> {}
