//! Searches that may stop early. The engines work in blocks, so these hand them growing stretches
//! of the text, and the work past the last match asked for stays in proportion to that before it.

use std::collections::VecDeque;
use std::iter::FusedIterator;
use std::ops::ControlFlow;

use super::fold::Folding;
use super::{Match, MatchKind, Matcher, Stream, enough_memory};
use crate::Error;

const FIRST_STRETCH: usize = 256;
const MAX_STRETCH: usize = 64 << 10;

/// The iterator holds about this many matches at most.
const MAX_BUFFERED: usize = 1 << 20;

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
            stream: matcher.stream(),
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
pub(super) fn any(matcher: &Matcher, text: &[u8]) -> bool {
    // With no word test, any occurrence means a match. Where they are dense it comes early.
    let walked = match matcher.folding {
        _ if text.len() > FIRST_STRETCH || matcher.whole_words => None,
        None => matcher.searcher.walks_to_match(text),
        Some(Folding::Ascii) => {
            let lowered = &mut [0; FIRST_STRETCH][..text.len()];
            lowered.copy_from_slice(text);
            lowered.make_ascii_lowercase();
            matcher.searcher.walks_to_match(lowered)
        }
        Some(Folding::Unicode) => None,
    };
    walked.unwrap_or_else(|| first(matcher, text).is_some())
}

#[inline]
pub(super) fn first(matcher: &Matcher, text: &[u8]) -> Option<Match> {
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
    pub(super) fn new(matcher: &'m Matcher, text: &'t [u8]) -> Self {
        let most_per_byte =
            if matcher.kind == MatchKind::All { matcher.searcher.most_outputs() } else { 1 };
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
