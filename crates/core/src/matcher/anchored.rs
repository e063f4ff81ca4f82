//! The match that starts at a given offset, by binary search among the sorted patterns.

use std::ops::ControlFlow;

use super::bytes::Bytes;
use super::compiled::Matcher;
use super::found::Match;
use super::stream::{Stream, enough_memory};
use crate::Error;
use crate::dictionary::MatchKind;
use crate::text::{Edge, Edges, Rewriter, Tail};

impl Matcher {
    /// The longest match that starts at the offset `at`, or for leftmost first the one with the
    /// lowest index. For cover it is one occurrence, and no more. The text before `at` counts for
    /// the edges of words and for exceptions, and for nothing else.
    /// The first call sorts the patterns, which keeps four bytes for each.
    ///
    /// ```
    /// let routes = pmatch::Matcher::new(["/api", "/api/users", "/users"])?;
    /// assert_eq!(routes.match_at("GET /api/users/7", 4).map(|m| m.pattern), Some(1));
    /// assert_eq!(routes.match_at("GET /api/users/7", 0), None);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn match_at<Way>(&self, text: &(impl Bytes<Way> + ?Sized), at: usize) -> Option<Match> {
        enough_memory(self.try_match_at(text.as_text(), at))
    }

    /// [`match_at`](Self::match_at), with an error in place of a panic if memory runs out.
    pub fn try_match_at(&self, text: &[u8], at: usize) -> Result<Option<Match>, Error> {
        if at >= text.len() {
            return Ok(None);
        }
        if self.exceptions.is_some() || self.near.is_some() {
            return self.match_at_by_stream(text, at);
        }
        let (mut rewriter, mut origin, mut rewritten) = (Rewriter::default(), 0, text);
        if let Some(rewriting) = &self.rewriting {
            // What stands before `at` may change how the character there is rewritten.
            origin = at - rewriting.reach_back(&text[..at], 0);
            let end = at + rewriting.reach(&text[at..], self.longest());
            rewriter = Rewriter::starting_at(origin as u64);
            let end = rewriter.push(rewriting, &text[origin..end], true)?;
            rewritten = rewriter.window(origin as u64..end).chunk;
        }
        let tail = Tail::default();
        let mut edges =
            Edges::new(&rewriter, self.settings.words(), None, tail.window(text, 0), true);
        let first = if self.rewriting.is_some() { origin } else { at };
        let starts =
            (first..origin + rewritten.len()).map(|start| (start, edges.source_of(start as u64)));
        let Some((start, _)) = starts
            .take_while(|&(_, source)| source <= at as u64)
            .find(|&(_, source)| source == at as u64)
        else {
            return Ok(None);
        };
        if edges.start(start as u64) == Edge::Refused {
            return Ok(None);
        }
        let dictionary = self.searcher.dictionary();
        let patterns =
            self.searcher.sorted()?.prefixes_of(dictionary, &rewritten[start - origin..]);
        let mut matches =
            patterns.filter_map(|(pattern, len)| match edges.end((start + len) as u64) {
                Edge::At(end) => Some(Match { pattern, start: at as u64, end }),
                Edge::Refused | Edge::Unknown => None,
            });
        Ok(match self.settings.kind {
            MatchKind::LeftmostFirst => matches.min_by_key(|found| found.pattern),
            _ => matches.next(),
        })
    }

    /// Lists the occurrences around `at`, for rules that need more than the patterns that start there.
    fn match_at_by_stream(&self, text: &[u8], at: usize) -> Result<Option<Match>, Error> {
        let is_first = self.settings.kind == MatchKind::LeftmostFirst;
        // Of near occurrences only the search knows the best, and at its first start it takes that.
        let kind = match self.near {
            Some(_) if is_first => MatchKind::LeftmostFirst,
            Some(_) => MatchKind::LeftmostLongest,
            None => MatchKind::All,
        };
        let (mut best, mut stream) =
            (None::<Match>, Stream::of_kind(self, kind).after(&text[..at])?);
        let _ =
            stream.consume(&text[at..self.margin_after(text, at)], true, &mut |found: Match| {
                let wins = best.is_none_or(|best| !is_first || found.pattern < best.pattern);
                if found.start == at as u64 && wins {
                    best = Some(found);
                }
                ControlFlow::Continue(())
            })?;
        Ok(best)
    }
}
