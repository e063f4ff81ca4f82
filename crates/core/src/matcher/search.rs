//! Searches of a whole text.

use std::io;
use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::bytes::Bytes;
use super::compiled::Matcher;
use super::consumer::{Consumer, Counter, Plain};
use super::found::Match;
use super::slice::ShortMatches;
use super::stream::{self, FIRST_CHUNK, Stream, enough_memory};
use crate::Error;
use crate::dictionary::MatchKind;

impl Matcher {
    /// Whether there is a match. It reads little past the first.
    ///
    /// ```
    /// assert!(pmatch::Matcher::new(["WARN", "ERROR"])?.is_match("12:00 ERROR disk full"));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn is_match<Way>(&self, text: &(impl Bytes<Way> + ?Sized)) -> bool {
        enough_memory(self.try_is_match(text.as_text()))
    }

    /// [`is_match`](Self::is_match), with an error in place of a panic if memory runs out.
    #[inline]
    pub fn try_is_match(&self, text: &[u8]) -> Result<bool, Error> {
        match self.slice_has_match(text) {
            Some(has_match) => Ok(has_match),
            None => self.find_by_stream(text).map(|first| first.is_some()),
        }
    }

    /// The first match, in the order of the matcher's [`MatchKind`]. It reads little past it.
    ///
    /// ```
    /// let found = pmatch::Matcher::new(["cat", "dog"])?.find("hot dog");
    /// assert_eq!(found, Some(pmatch::Match { pattern: 1, start: 4, end: 7 }));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn find<Way>(&self, text: &(impl Bytes<Way> + ?Sized)) -> Option<Match> {
        enough_memory(self.try_find(text.as_text()))
    }

    /// [`find`](Self::find), with an error in place of a panic if memory runs out.
    pub fn try_find(&self, text: &[u8]) -> Result<Option<Match>, Error> {
        let first = if self.rules_out(text) {
            Some(None)
        } else if self.settings.kind == MatchKind::All {
            self.first_occurrence(text)
        } else {
            let mut place = MaybeUninit::uninit();
            let found = ShortMatches::init(&mut place);
            self.short_matches(text, found).map(|()| found.first().map(|&first| first.into()))
        };
        first.map_or_else(|| self.find_by_stream(text), Ok)
    }

    #[inline(never)]
    fn find_by_stream(&self, mut text: &[u8]) -> Result<Option<Match>, Error> {
        let (mut stream, mut len, mut first) = (self.stream(), FIRST_CHUNK, None);
        while first.is_none() && !text.is_empty() {
            let chunk;
            (chunk, text) = text.split_at(len.min(text.len()));
            let _ = stream.consume(chunk, text.is_empty(), &mut |found| {
                first = Some(found);
                ControlFlow::Break(())
            })?;
            len = self.next_chunk_len(len);
        }
        Ok(first)
    }

    /// Calls `on_match` with each match until it breaks. This is the fastest way to them all.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut ends = Vec::new();
    /// pmatch::Matcher::new(["aa"])?.scan(b"aaaa", |found| {
    ///     ends.push(found.end);
    ///     ControlFlow::Continue(())
    /// });
    /// assert_eq!(ends, [2, 3, 4]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn scan<Way>(
        &self,
        text: &(impl Bytes<Way> + ?Sized),
        on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) {
        enough_memory(self.try_scan(text.as_text(), on_match));
    }

    /// [`scan`](Self::scan), with an error in place of a panic if memory runs out.
    #[inline]
    pub fn try_scan(
        &self,
        text: &[u8],
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        self.consume(text, &mut on_match)
    }

    /// The number of matches. Where every occurrence is one, it does not list them.
    ///
    /// ```
    /// assert_eq!(pmatch::Matcher::new(["a", "aa"])?.count(b"aaa"), 5);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn count<Way>(&self, text: &(impl Bytes<Way> + ?Sized)) -> u64 {
        enough_memory(self.try_count(text.as_text()))
    }

    /// [`count`](Self::count), with an error in place of a panic if memory runs out.
    pub fn try_count(&self, text: &[u8]) -> Result<u64, Error> {
        let mut counter = Counter(0);
        self.consume(text, &mut counter)?;
        Ok(counter.0)
    }

    /// A search of a text that arrives in chunks. [`Stream`] has an example.
    pub fn stream(&self) -> Stream<'_> {
        Stream::new(self)
    }

    /// Searches all that `reader` gives, in constant memory, until `on_match` breaks.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut starts = Vec::new();
    /// pmatch::Matcher::new(["GATC"])?.scan_reader(&b"AGATCGATC"[..], |found| {
    ///     starts.push(found.start);
    ///     ControlFlow::Continue(())
    /// })?;
    /// assert_eq!(starts, [1, 5]);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn scan_reader(
        &self,
        reader: impl io::Read,
        mut on_match: impl FnMut(Match) -> ControlFlow<()>,
    ) -> io::Result<()> {
        let mut stream = self.stream();
        stream::read_chunks(reader, |chunk| Ok(stream.feed(chunk, &mut on_match)?))?;
        stream.finish(on_match).map(drop).map_err(io::Error::from)
    }

    #[inline]
    pub(super) fn consume(&self, text: &[u8], consumer: &mut impl Consumer) -> Result<(), Error> {
        match self.plain_sink(consumer) {
            _ if self.rules_out(text) => {}
            Some(mut sink) => _ = self.searcher.scan(text, &mut sink),
            None => self.consume_by_rules(text, consumer)?,
        }
        Ok(())
    }

    /// `None` if any match rule applies.
    #[inline(always)]
    pub(super) fn plain_sink<'a, C>(&'a self, consumer: &'a mut C) -> Option<Plain<'a, C>> {
        let is_plain = self.takes_all() && self.rewriting.is_none();
        is_plain.then(|| Plain { dictionary: self.searcher.dictionary(), consumer })
    }

    /// Out of line, to keep a plain scan of a short text cheap.
    #[inline(never)]
    fn consume_by_rules(&self, text: &[u8], consumer: &mut impl Consumer) -> Result<(), Error> {
        let mut place = MaybeUninit::uninit();
        let found = ShortMatches::init(&mut place);
        if self.short_matches(text, found).is_none() {
            return self.consume_by_stream(text, consumer);
        }
        let _ = found.iter().try_for_each(|&found| consumer.accept(found.into()));
        Ok(())
    }

    #[inline(never)]
    fn consume_by_stream(&self, text: &[u8], consumer: &mut impl Consumer) -> Result<(), Error> {
        self.stream().consume(text, true, consumer).map(drop)
    }
}
