//! A stretch of a text that one thread searches.

use std::io::{self, Read, Write};
use std::ops::{ControlFlow, RangeInclusive};

use pmatch::__private::open_match;
use pmatch::{Match, Matcher};

use super::position::Position;
use crate::io::buffer::Buffer;
use crate::io::input::{Excerpt, Input, Window};

/// How the output names a file.
#[derive(Clone, Copy)]
pub struct FileName<'a> {
    pub name: &'a [u8],
    /// Whether rows, lines and counts start with the name.
    pub is_shown: bool,
}

pub struct Part<'a> {
    pub file_name: FileName<'a>,
    /// How many bytes at the start of the whole text are a UTF-8 mark.
    pub mark_len: usize,
    pub window: Window<'a>,
    /// Where the window starts. The line is known only to modes that ask for it.
    pub start: Position,
    /// The matches that end at these offsets are this part's. The others are its neighbours'.
    pub own_ends: RangeInclusive<u64>,
}

/// Takes the matches of a part.
pub trait Visitor {
    fn visit(&mut self, found: Match, text: Excerpt, out: &mut impl Write) -> io::Result<()>;

    /// Shows the start of a cover that has not ended, and may never. Returns the offset from which
    /// the text is needed when it is visited.
    fn visit_start(
        &mut self,
        open: Match,
        _text: Excerpt,
        _out: &mut impl Write,
    ) -> io::Result<u64> {
        Ok(open.start)
    }

    /// The text before `offset` is about to be dropped.
    fn release(&mut self, _offset: u64, _text: Excerpt, _out: &mut impl Write) -> io::Result<()> {
        Ok(())
    }
}

impl<'a> Part<'a> {
    pub fn whole(input: &'a mut Input, file_name: FileName<'a>, buffer: &'a mut Buffer) -> Self {
        let mark_len = input.mark_len();
        Self::of(input, mark_len, file_name, buffer)
    }

    /// All that `text` gives.
    pub fn of(
        text: &'a mut dyn Read,
        mark_len: usize,
        file_name: FileName<'a>,
        buffer: &'a mut Buffer,
    ) -> Self {
        let (start, window) = (Position::start(mark_len), Window::new(buffer, text));
        Self { file_name, mark_len, window, start, own_ends: 0..=u64::MAX }
    }

    /// Whether some of its text is also a neighbour's.
    pub fn overlaps(&self) -> bool {
        self.own_ends != (0..=u64::MAX)
    }

    /// Counts the matches without listing them. It does not look past its own last byte, so where
    /// parts overlap, a match must not depend on the text around it.
    pub fn count(&mut self, matcher: &Matcher, out: &mut impl Write) -> io::Result<u64> {
        let (first_end, last_end) = self.own_ends.clone().into_inner();
        let mut stream = matcher.stream();
        let (mut all, mut foreign) = (0, 0);
        loop {
            let is_last = self.window.advance()?.is_empty();
            let text = self.window.held();
            let until = |end: u64| text.get(text.offset..end.clamp(text.offset, text.end()));
            // The overlap with the part before comes in one piece.
            foreign += matcher.try_count(until(first_end.saturating_sub(1)))?;
            all += pmatch::__private::count_chunk(&mut stream, until(last_end), is_last)?;
            if is_last {
                return Ok(all - foreign);
            }
            self.window.release(text.end());
            out.flush()?;
        }
    }

    /// Shows each match to `visitor`, with offsets into the whole text, and counts them.
    pub fn scan(
        &mut self,
        matcher: &Matcher,
        visitor: &mut impl Visitor,
        out: &mut impl Write,
    ) -> io::Result<u64> {
        let origin = self.window.held().offset;
        let (first_end, last_end) = self.own_ends.clone().into_inner();
        let mut stream = matcher.stream();
        let mut count = 0;
        loop {
            let new = self.window.advance()?.len();
            let text = self.window.held();
            let mut outcome = Ok(());
            let on_match = |mut found: Match| {
                (found.start, found.end) = (origin + found.start, origin + found.end);
                if first_end <= found.end && found.end <= last_end {
                    count += 1;
                    if let Err(error) = visitor.visit(found, text, out) {
                        outcome = Err(error);
                        return ControlFlow::Break(());
                    }
                }
                ControlFlow::Continue(())
            };
            let fed = match new {
                0 => stream.finish(on_match),
                _ => stream.feed(&text.bytes[text.bytes.len() - new..], on_match),
            };
            fed.map_err(io::Error::other).and(outcome)?;
            if new == 0 {
                return visitor.release(text.end(), text, out).map(|()| count);
            }
            let mut settled = (origin + stream.settled()).max(text.offset);
            visitor.release(settled, text, out)?;
            if let Some(mut open) = open_match(&stream) {
                (open.start, open.end) = (origin + open.start, origin + open.end);
                settled = settled.max(visitor.visit_start(open, text, out)?);
            }
            self.window.release(settled);
            out.flush()?;
        }
    }
}
