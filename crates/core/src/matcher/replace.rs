//! Replacement of leftmost matches.

use std::io::{self, Read, Write};
use std::mem;
use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::found::Match;
use super::stream::{Stream, enough_memory, read_chunks};
use crate::text::{Tail, Window};
use crate::{Error, memory};

/// Swaps each leftmost match for its replacement, and leaves all other bytes as they are.
/// [`MatcherBuilder::build_replacer`](crate::MatcherBuilder::build_replacer) makes one.
///
/// ```
/// let builder = pmatch::Matcher::builder().ignore_case(true);
/// let replacer = builder.build_replacer(["ann", "ann lee"], ["[first]", "[full]"])?;
/// assert_eq!(replacer.replace(b"Ann Lee met ANN"), b"[full] met [first]");
/// # Ok::<(), pmatch::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Replacer {
    matcher: Matcher,
    /// One for all patterns, or one for each.
    replacements: Vec<Vec<u8>>,
}

impl Replacer {
    pub(crate) fn new(
        matcher: Matcher,
        given: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let mut replacements = Vec::new();
        for replacement in given {
            replacements.try_reserve(1)?;
            replacements.push(memory::collect(replacement.as_ref().iter().copied())?);
        }
        let patterns = matcher.pattern_count();
        if replacements.len() != 1 && replacements.len() != patterns {
            return Err(Error::ReplacementCount { patterns, replacements: replacements.len() });
        }
        Ok(Self { matcher, replacements })
    }

    /// `text` with its matches replaced. The type's own page has an example.
    ///
    /// # Panics
    /// If memory runs out.
    pub fn replace(&self, text: &[u8]) -> Vec<u8> {
        enough_memory(self.try_replace(text))
    }

    /// [`replace`](Self::replace), with an error in place of a panic if memory runs out.
    pub fn try_replace(&self, text: &[u8]) -> Result<Vec<u8>, Error> {
        let mut replaced = Growing(memory::with_capacity(text.len())?);
        self.stream().write(text, true, &mut replaced).map_err(|_| Error::OutOfMemory)?;
        Ok(replaced.0)
    }

    /// Copies `reader` to `writer` with the matches replaced, in constant memory. The writes are
    /// small, so give it a buffered writer.
    ///
    /// ```
    /// let replacer = pmatch::Matcher::builder().build_replacer(["alice", "bob"], ["***"])?;
    /// let mut redacted = Vec::new();
    /// replacer.replace_reader(&b"bob paid alice"[..], &mut redacted)?;
    /// assert_eq!(redacted, b"*** paid ***");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn replace_reader(&self, reader: impl Read, mut writer: impl Write) -> io::Result<()> {
        let mut stream = self.stream();
        read_chunks(reader, |chunk| stream.feed(chunk, &mut writer).map(ControlFlow::Continue))?;
        stream.finish(&mut writer)?;
        writer.flush()
    }

    /// A replacement in a text that arrives in chunks. [`ReplaceStream`] has an example.
    pub fn stream(&self) -> ReplaceStream<'_> {
        ReplaceStream { replacer: self, text: Progress::new(&self.matcher), replaced: 0 }
    }

    pub(crate) fn parts(&self) -> (&Matcher, &[Vec<u8>]) {
        (&self.matcher, &self.replacements)
    }

    fn replacement(&self, pattern: usize) -> &[u8] {
        self.replacements.get(pattern).unwrap_or(&self.replacements[0])
    }
}

/// A replacement in progress. Text is written as soon as it is known to be outside any match.
///
/// ```
/// let replacer = pmatch::Matcher::builder().build_replacer(["secret"], ["?"])?;
/// let (mut stream, mut out) = (replacer.stream(), Vec::new());
/// stream.feed(b"a sec", &mut out)?;
/// assert_eq!(out, b"a ");
/// stream.feed(b"ret sec", &mut out)?;
/// stream.finish(&mut out)?;
/// assert_eq!((&out[..], stream.replaced()), (&b"a ? sec"[..], 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct ReplaceStream<'r> {
    replacer: &'r Replacer,
    text: Progress<'r>,
    replaced: u64,
}

/// How far one text has got.
#[derive(Clone, Debug)]
struct Progress<'r> {
    stream: Stream<'r>,
    /// Holds the text from `done` to `fed`.
    tail: Tail,
    fed: u64,
    done: u64,
    /// After a failure some output is missing, so nothing more may be written.
    failure: Option<io::ErrorKind>,
}

impl<'r> Progress<'r> {
    fn new(matcher: &'r Matcher) -> Self {
        Self { stream: Stream::new(matcher), tail: Tail::default(), fed: 0, done: 0, failure: None }
    }
}

impl ReplaceStream<'_> {
    /// Takes the next chunk. After an error, every call fails until [`finish`](Self::finish) has.
    pub fn feed(&mut self, chunk: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.write(chunk, false, out)
    }

    /// Ends the text and writes what was held back. The stream is then ready for another text.
    pub fn finish(&mut self, out: &mut impl Write) -> io::Result<()> {
        let result = self.write(&[], true, out);
        self.text = Progress::new(&self.replacer.matcher);
        result
    }

    /// How many matches it has replaced, in all its texts.
    pub fn replaced(&self) -> u64 {
        self.replaced
    }

    fn write(&mut self, chunk: &[u8], is_last: bool, out: &mut impl Write) -> io::Result<()> {
        if let Some(kind) = self.text.failure {
            return Err(kind.into());
        }
        self.try_write(chunk, is_last, out)
            .inspect_err(|error| self.text.failure = Some(error.kind()))
    }

    fn try_write(&mut self, chunk: &[u8], is_last: bool, out: &mut impl Write) -> io::Result<()> {
        let Progress { stream, tail, fed, done, .. } = &mut self.text;
        let text = tail.window(chunk, *fed);
        let mut written = Ok(());
        let _ = stream.consume(chunk, is_last, &mut |found: Match| {
            written = copy(&text, mem::replace(done, found.end), found.start, out)
                .and_then(|()| out.write_all(self.replacer.replacement(found.pattern)));
            self.replaced += 1;
            if written.is_ok() { ControlFlow::Continue(()) } else { ControlFlow::Break(()) }
        })?;
        written?;
        *fed = text.end();
        let settled = stream.settled().max(*done);
        copy(&text, mem::replace(done, settled), settled, out)?;
        Ok(tail.keep(chunk, (*fed - settled) as usize)?)
    }
}

fn copy(text: &Window<'_>, from: u64, to: u64, out: &mut impl Write) -> io::Result<()> {
    text.get(from..to).into_iter().try_for_each(|bytes| out.write_all(bytes))
}

/// A vector as a writer that fails, and does not abort, if it cannot grow.
struct Growing(Vec<u8>);

impl Write for Growing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.try_reserve(bytes.len())?;
        self.0.extend_from_slice(bytes);
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
