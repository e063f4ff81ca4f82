//! Searches that may stop early. The engines work in blocks, so these hand them growing stretches
//! of the text, and the work past the last match asked for stays in proportion to that before it.

use std::collections::VecDeque;
use std::iter::FusedIterator;
use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::found::{Match, MatchKind};
use super::stream::{Stream, enough_memory};
use crate::Error;

const FIRST_STRETCH: usize = 256;
const MAX_STRETCH: usize = 64 << 10;

/// The iterator holds about this many matches at most.
const MAX_BUFFERED: usize = 1 << 20;

impl Matcher {
    /// Whether there is a match. It reads little past the first.
    ///
    /// ```
    /// assert!(pmatch::Matcher::new(["WARN", "ERROR"])?.is_match(b"12:00 ERROR disk full"));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn is_match(&self, text: &[u8]) -> bool {
        any(self, text)
    }

    /// The first match, in the order of the matcher's [`MatchKind`]. It reads little past it.
    ///
    /// ```
    /// let found = pmatch::Matcher::new(["cat", "dog"])?.find(b"hot dog");
    /// assert_eq!(found, Some(pmatch::Match { pattern: 1, start: 4, end: 7 }));
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    #[inline]
    pub fn find(&self, text: &[u8]) -> Option<Match> {
        first(self, text)
    }

    /// The matches, found a stretch of text at a time as the iterator is advanced.
    ///
    /// ```
    /// let matcher = pmatch::Matcher::new(["na"])?;
    /// assert_eq!(matcher.find_iter(b"banana").map(|m| m.start).collect::<Vec<_>>(), [2, 4]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn find_iter<'m, 't>(&'m self, text: &'t [u8]) -> Matches<'m, 't> {
        Matches::new(self, text)
    }
}

#[derive(Clone, Debug)]
struct Stretches<'m, 't> {
    stream: Stream<'m>,
    /// `None` once the search is over.
    rest: Option<&'t [u8]>,
    len: usize,
    max_len: usize,
}

impl<'m, 't> Stretches<'m, 't> {
    fn new(matcher: &'m Matcher, text: &'t [u8], max_len: usize) -> Self {
        let max_len = max_len.min(matcher.worthwhile_chunk(MAX_STRETCH));
        Self {
            stream: Stream::new(matcher),
            rest: Some(text),
            len: FIRST_STRETCH.min(max_len),
            max_len,
        }
    }

    /// Searches the next stretch, if there is one.
    fn advance(&mut self, mut on_match: impl FnMut(Match) -> ControlFlow<()>) -> Option<()> {
        let rest = self.rest?;
        let (stretch, rest) = rest.split_at(self.len.min(rest.len()));
        let flow = enough_memory(self.stream.consume(stretch, rest.is_empty(), &mut on_match));
        self.rest = Some(rest).filter(|rest| !rest.is_empty() && flow.is_continue());
        self.len = self.max_len.min(2 * self.len);
        Some(())
    }
}

#[inline]
fn any(matcher: &Matcher, text: &[u8]) -> bool {
    // With no test of edges, any occurrence means a match. Where they are dense it comes early.
    let walked = match &matcher.rewriting {
        _ if text.len() > FIRST_STRETCH || matcher.options.tests_edges() => None,
        None => matcher.searcher.walks_to_match(text),
        Some(rewriting) if rewriting.only_lowers_ascii() => {
            let lowered = &mut [0; FIRST_STRETCH][..text.len()];
            lowered.copy_from_slice(text);
            lowered.make_ascii_lowercase();
            matcher.searcher.walks_to_match(lowered)
        }
        Some(_) => None,
    };
    walked.unwrap_or_else(|| first(matcher, text).is_some())
}

#[inline]
fn first(matcher: &Matcher, text: &[u8]) -> Option<Match> {
    let mut first = None;
    let mut keep = |found| {
        first = Some(found);
        ControlFlow::Break(())
    };
    if text.len() <= FIRST_STRETCH {
        matcher.scan(text, keep);
    } else {
        let mut stretches = Stretches::new(matcher, text, usize::MAX);
        while stretches.advance(&mut keep).is_some() {}
    }
    first
}

/// The iterator of [`Matcher::find_iter`].
#[derive(Clone, Debug)]
pub struct Matches<'m, 't> {
    stretches: Stretches<'m, 't>,
    found: VecDeque<Match>,
}

impl<'m, 't> Matches<'m, 't> {
    fn new(matcher: &'m Matcher, text: &'t [u8]) -> Self {
        let most_per_byte = if matcher.options.kind == MatchKind::All {
            matcher.searcher.most_outputs()
        } else {
            1
        };
        let max_len = (MAX_BUFFERED / most_per_byte.max(1)).max(16);
        Self { stretches: Stretches::new(matcher, text, max_len), found: VecDeque::new() }
    }
}

impl Iterator for Matches<'_, '_> {
    type Item = Match;

    #[inline]
    fn next(&mut self) -> Option<Match> {
        while self.found.is_empty() {
            self.stretches.advance(|found| {
                enough_memory(self.found.try_reserve(1).map_err(Error::from));
                self.found.push_back(found);
                ControlFlow::Continue(())
            })?;
        }
        self.found.pop_front()
    }
}

impl FusedIterator for Matches<'_, '_> {}
