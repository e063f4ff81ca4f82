//! Whether one line matches. This is the definition, which faster ways must agree with.

use std::collections::BTreeSet;
use std::io;
use std::ops::{ControlFlow, Range};

use memchr::{memchr, memrchr};

use super::nesting;
use crate::list::dictionary::Dictionary;

/// More matches than this mean that patterns and line repeat one short string.
const MAX_MATCHES_PER_BYTE: usize = 16;
/// Matches are counted against the bytes scanned so far plus this many, and not against the whole
/// line, so that a long line with too many is noticed early.
const ALLOWED_AHEAD_BYTES: usize = 4 << 10;

/// What makes a line match.
#[derive(Clone, Copy)]
pub struct Rule<'a> {
    pub dictionary: &'a Dictionary,
    /// A match must cover the line.
    pub whole_lines: bool,
    /// The byte that ends a line.
    pub terminator: u8,
    /// A scan of several lines could miss a match that its line has alone.
    pub needs_each_line_alone: bool,
    /// From [`Dictionary::longest_match`].
    longest_match: usize,
    is_near: bool,
}

impl<'a> Rule<'a> {
    pub fn new(dictionary: &'a Dictionary, terminator: u8) -> Self {
        Self {
            dictionary,
            whole_lines: false,
            terminator,
            needs_each_line_alone: dictionary.drops_across(terminator),
            longest_match: dictionary.longest_match().unwrap_or(usize::MAX),
            is_near: dictionary.matcher.options().is_near(),
        }
    }

    /// Whether `line`, which is without its terminator, matches.
    #[inline]
    pub fn matches(&self, line: &[u8]) -> io::Result<bool> {
        if self.dictionary.profile.has_empty && self.has_empty_match(line) {
            return Ok(true);
        }
        if self.whole_lines {
            return Ok(self.covering_match(line)?.is_some());
        }
        Ok(self.dictionary.matcher.is_match(self.searched(line)))
    }

    /// The stretches of `line` that matches cover, in order. Those that touch are joined or not.
    pub fn spans(&self, line: &[u8], joins: bool, spans: &mut Vec<Range<usize>>) -> io::Result<()> {
        spans.clear();
        if self.whole_lines {
            spans.extend(self.covering_match(line)?);
            return Ok(());
        }
        self.scan(line, spans, Vec::clear, |spans, mut span| {
            while let Some(last) = spans.pop_if(|last| last.end + usize::from(joins) > span.start) {
                span.start = span.start.min(last.start);
            }
            spans.push(span);
        })
    }

    /// How many bytes at the start of `text` matching skips. A byte-order mark is searched as any
    /// other bytes are, but a whole line may also match without it.
    pub fn skipped(&self, text: &[u8], mark_len: usize) -> io::Result<usize> {
        let skips = mark_len > 0 && self.whole_lines;
        Ok(if skips && !self.matches(&text[..self.line_end(text, 0)])? { mark_len } else { 0 })
    }

    /// Whether a match at `span` is all of `line`. The CR of a CRLF does not count.
    #[inline]
    pub fn covers(&self, line: &[u8], span: Range<usize>) -> bool {
        span.start == 0 && (span.end == line.len() || span.end == self.without_cr(line).len())
    }

    fn covering_match(&self, line: &[u8]) -> io::Result<Option<Range<usize>>> {
        if line.len() > self.longest_match.saturating_add(1) {
            return Ok(None);
        }
        if self.is_near {
            return self.near_covering_match(self.searched(line));
        }
        let mut covering = None;
        let add = |covering: &mut _, span: Range<usize>| {
            if self.covers(line, span.clone()) {
                *covering = Some(span);
            }
        };
        self.scan(line, &mut covering, |_| (), add)?;
        Ok(covering)
    }

    /// The line `gardens` is near to `garden`, but only the closer match within it is reported. So
    /// each pattern that occurs is compared with the whole line.
    fn near_covering_match(&self, line: &[u8]) -> io::Result<Option<Range<usize>>> {
        let (matcher, mut patterns) = (&self.dictionary.matcher, BTreeSet::new());
        matcher.try_scan(line, |found| {
            patterns.insert(found.pattern);
            ControlFlow::Continue(())
        })?;
        for pattern in patterns {
            if matcher.try_distance(pattern, line)?.is_some() {
                return Ok(Some(0..line.len()));
            }
        }
        Ok(None)
    }

    /// What is searched of a line. The CR of a CRLF must not pass for a typo.
    #[inline]
    fn searched<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        if self.is_near { self.without_cr(line) } else { line }
    }

    /// Adds each match in `line` to `result`. If they are too many, it resets `result` and starts
    /// again with the dictionary's sparse matcher, which serves all later lines too.
    fn scan<T>(
        &self,
        line: &[u8],
        result: &mut T,
        reset: impl Fn(&mut T),
        add: impl Fn(&mut T, Range<usize>),
    ) -> io::Result<()> {
        let Dictionary { matcher, sparse_matcher, .. } = self.dictionary;
        loop {
            let built = sparse_matcher.get();
            let (mut matches, mut are_too_many) = (0, false);
            built.and_then(Option::as_ref).unwrap_or(matcher).try_scan(
                self.searched(line),
                |found| {
                    add(result, found.range());
                    matches += 1;
                    let bytes = line.len().min(found.range().end + ALLOWED_AHEAD_BYTES);
                    are_too_many = built.is_none() && matches / MAX_MATCHES_PER_BYTE > bytes;
                    if are_too_many { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
                },
            )?;
            if !are_too_many {
                return Ok(());
            }
            reset(result);
            // Without the memory for it, the search is only slower.
            sparse_matcher
                .get_or_init(|| nesting::sparse_matcher(self.dictionary, self.whole_lines).ok()?);
        }
    }

    /// As a whole word, the empty pattern needs a place that no word touches.
    #[inline]
    pub fn has_empty_match(&self, line: &[u8]) -> bool {
        if self.whole_lines {
            return self.without_cr(line).is_empty();
        }
        !self.dictionary.matcher.options().whole_words || pmatch::__private::has_empty_word(line)
    }

    fn without_cr<'t>(&self, line: &'t [u8]) -> &'t [u8] {
        line.strip_suffix(b"\r").filter(|_| self.terminator == b'\n').unwrap_or(line)
    }

    /// The offset of the line that `at` is in, which starts at `floor` at the earliest.
    #[inline]
    pub fn line_start(&self, text: &[u8], floor: usize, at: usize) -> usize {
        memrchr(self.terminator, &text[floor..at]).map_or(floor, |last| floor + last + 1)
    }

    /// The offset of the terminator of the line that `at` is in, or else the end of the text.
    #[inline]
    pub fn line_end(&self, text: &[u8], at: usize) -> usize {
        memchr(self.terminator, &text[at..]).map_or(text.len(), |length| at + length)
    }

    /// How many lines `text` has. The last one may lack its terminator.
    pub fn count_lines(&self, text: &[u8]) -> u64 {
        let unended = text.last().is_some_and(|&last| last != self.terminator);
        memchr::memchr_iter(self.terminator, text).count() as u64 + u64::from(unended)
    }
}
