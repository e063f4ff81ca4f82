//! Replacement of matches.

use std::borrow::Cow;
use std::io::{self, Read, Write};
use std::mem;
use std::ops::{ControlFlow, Range};

use super::bytes::Bytes;
use super::compiled::Matcher;
use super::found::Match;
use super::stream::{Stream, enough_memory, read_chunks};
use crate::dictionary::MatchKind;
use crate::text::{Tail, Window};
use crate::{Error, memory};

impl Matcher {
    /// `text` with each match swapped for what `replacement` makes of it. A text with no match is
    /// not copied. Of overlapping matches, the leftmost longest are taken.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::new(["secret", "key"])?;
    /// let masked = matcher.replace_with(b"a secret key", |m| vec![b'*'; m.range().len()]);
    /// assert_eq!(*masked, *b"a ****** ***");
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn replace_with<'t, Way, R: AsRef<[u8]>>(
        &self,
        text: &'t (impl Bytes<Way> + ?Sized),
        mut replacement: impl FnMut(Match) -> R,
    ) -> Cow<'t, [u8]> {
        enough_memory(self.try_replace_with(text.as_text(), |found| Ok(replacement(found))))
    }

    /// The same for a string.
    ///
    /// ```
    /// let text = "see RFC and ISO";
    /// let matcher = pmatch::Matcher::new(["RFC", "ISO"])?;
    /// let marked = matcher.replace_str_with(text, |m| format!("[{}]", &text[m.range()]));
    /// assert_eq!(marked, "see [RFC] and [ISO]");
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    ///
    /// # Panics
    /// If a pattern or replacement that is not UTF-8 makes the result invalid.
    pub fn replace_str_with<'t, R: AsRef<[u8]>>(
        &self,
        text: &'t str,
        replacement: impl FnMut(Match) -> R,
    ) -> Cow<'t, str> {
        to_str(text, self.replace_with(text, replacement))
    }

    /// [`replace_with`](Self::replace_with) for a `replacement` that may fail, and with an error in
    /// place of a panic if memory runs out.
    #[inline]
    pub fn try_replace_with<'t, R: AsRef<[u8]>, E: From<Error>>(
        &self,
        text: &'t [u8],
        mut replacement: impl FnMut(Match) -> Result<R, E>,
    ) -> Result<Cow<'t, [u8]>, E> {
        let (mut replaced, mut done, mut result) = (Vec::new(), 0, Ok(()));
        let mut swap = |found: Match| -> Result<(), E> {
            let (new, Range { start, end }) = (replacement(found)?, found.range());
            // This leaves room for the rest of the text, so that most matches need no more.
            let room = start - done + new.as_ref().len() + text.len() - end + SHORT_COPY;
            if replaced.capacity() - replaced.len() < room {
                grow(&mut replaced, room, text.len() - end)?;
            }
            append(&mut replaced, &text[done..], start - done);
            replaced.extend_from_slice(new.as_ref());
            done = end;
            Ok(())
        };
        let mut on_match = |found| match swap(found) {
            Ok(()) => ControlFlow::Continue(()),
            Err(error) => {
                result = Err(error);
                ControlFlow::Break(())
            }
        };
        if self.settings.kind != MatchKind::All {
            self.consume(text, &mut on_match)?;
        } else if !self.rules_out(text) {
            let _ = self.disjoint_stream().consume(text, true, &mut on_match)?;
        }
        result?;
        if done == 0 {
            return Ok(Cow::Borrowed(text));
        }
        replaced.extend_from_slice(&text[done..]);
        Ok(Cow::Owned(replaced))
    }

    fn disjoint_stream(&self) -> Stream<'_> {
        Stream::of_kind(self, self.settings.kind.disjoint())
    }
}

/// Makes `room`, and some more for the matches in the `rest` of the text, so that it seldom has to
/// move what is written.
fn grow(out: &mut Vec<u8>, room: usize, rest: usize) -> Result<(), Error> {
    let spare = (rest / 4).max(rest.min(128));
    Ok(out.try_reserve(room + spare).or_else(|_| out.try_reserve_exact(room))?)
}

/// Text between matches is mostly short. Copying this much of it takes no call and no branch.
const SHORT_COPY: usize = 32;

/// Appends the first `len` of `bytes`.
#[inline(always)]
fn append(out: &mut Vec<u8>, bytes: &[u8], len: usize) {
    let end = out.len() + len;
    match bytes.first_chunk::<SHORT_COPY>() {
        Some(more) if len <= SHORT_COPY => out.extend_from_slice(more),
        _ => out.extend_from_slice(&bytes[..len]),
    }
    out.truncate(end);
}

fn to_str<'t>(text: &'t str, replaced: Cow<'_, [u8]>) -> Cow<'t, str> {
    match replaced {
        Cow::Borrowed(_) => Cow::Borrowed(text),
        Cow::Owned(bytes) => Cow::Owned(
            String::from_utf8(bytes)
                .unwrap_or_else(|_| panic!("a pattern or a replacement is not UTF-8")),
        ),
    }
}

/// Swaps each match for its replacement, and leaves all other bytes as they are.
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
    /// For a matcher that is built already, with one replacement for all patterns or one for each.
    /// If it reports overlapping matches, the leftmost longest are replaced.
    pub fn new(
        matcher: Matcher,
        given: impl IntoIterator<Item: AsRef<[u8]>>,
    ) -> Result<Self, Error> {
        let mut replacements = Vec::new();
        for replacement in given {
            replacements.try_reserve(1)?;
            replacements.push(memory::copy(replacement.as_ref())?);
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
    pub fn replace<Way>(&self, text: &(impl Bytes<Way> + ?Sized)) -> Vec<u8> {
        enough_memory(self.try_replace(text.as_text()))
    }

    /// [`replace`](Self::replace), with an error in place of a panic if memory runs out.
    pub fn try_replace(&self, text: &[u8]) -> Result<Vec<u8>, Error> {
        match self
            .matcher
            .try_replace_with(text, |found| Ok::<_, Error>(self.replacement(found.pattern)))?
        {
            Cow::Borrowed(text) => memory::copy(text),
            Cow::Owned(replaced) => Ok(replaced),
        }
    }

    /// The same for a string, which is not copied if it has no match.
    ///
    /// ```
    /// let replacer = pmatch::Matcher::builder().build_replacer(["Ann"], ["***"])?;
    /// assert_eq!(replacer.replace_str("ask Ann"), "ask ***");
    /// assert!(matches!(replacer.replace_str("ask Bob"), std::borrow::Cow::Borrowed(_)));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    ///
    /// # Panics
    /// If memory runs out, or if a pattern or replacement that is not UTF-8 makes the result invalid.
    pub fn replace_str<'t>(&self, text: &'t str) -> Cow<'t, str> {
        to_str(text, self.matcher.replace_with(text, |found| self.replacement(found.pattern)))
    }

    /// The matcher whose matches it replaces.
    pub fn matcher(&self) -> &Matcher {
        &self.matcher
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
        ReplaceStream { replacer: self, text: TextState::new(&self.matcher), replaced: 0 }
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
    text: TextState<'r>,
    replaced: u64,
}

/// How far one text has got.
#[derive(Clone, Debug)]
struct TextState<'r> {
    stream: Stream<'r>,
    /// Holds the text from `done` to `fed`.
    tail: Tail,
    fed: u64,
    done: u64,
    /// After a failure some output is missing, so nothing more may be written.
    failure: Option<io::ErrorKind>,
}

impl<'r> TextState<'r> {
    fn new(matcher: &'r Matcher) -> Self {
        let stream = matcher.disjoint_stream();
        Self { stream, tail: Tail::default(), fed: 0, done: 0, failure: None }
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
        self.text = TextState::new(&self.replacer.matcher);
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
        let TextState { stream, tail, fed, done, .. } = &mut self.text;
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
        copy(&text, *done, stream.settled(), out)?;
        *done = stream.horizon().max(*done);
        Ok(tail.keep(chunk, (*fed - *done) as usize)?)
    }
}

/// `to` is before `from` at the start of a match whose first bytes have been passed over already.
fn copy(text: &Window<'_>, from: u64, to: u64, out: &mut impl Write) -> io::Result<()> {
    text.get(from..to.max(from)).into_iter().try_for_each(|bytes| out.write_all(bytes))
}
