//! Searches of a whole text.

use std::io;
use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::consumer::{Consumer, Counter, Plain};
use super::found::Match;
use super::stream::{self, Stream, enough_memory};
use crate::Error;

impl Matcher {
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
    pub fn scan(&self, text: &[u8], on_match: impl FnMut(Match) -> ControlFlow<()>) {
        enough_memory(self.try_scan(text, on_match));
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
    pub fn count(&self, text: &[u8]) -> u64 {
        enough_memory(self.try_count(text))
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
        self.stream().consume(text, true, consumer).map(drop)
    }
}
