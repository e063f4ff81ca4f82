//! A stretch of a text that one thread searches.

use std::io::{self, Read, Write};
use std::ops::{ControlFlow, RangeInclusive};

use pmatch::{Match, Matcher};

use super::Label;
use super::position::Position;
use crate::input::{Excerpt, Input, Window};

pub struct Part<'a, R> {
    pub label: &'a Label,
    pub window: Window<R>,
    /// Where the window starts. The line is known only to modes that ask for it.
    pub start: Position,
    /// The matches that end at these offsets are this part's. The others are its neighbours'.
    pub own_ends: RangeInclusive<u64>,
}

/// Takes the matches of a part.
pub trait Visitor {
    fn visit(&mut self, found: Match, text: Excerpt, out: &mut impl Write) -> io::Result<()>;

    /// The text before `offset` is about to be dropped.
    fn release(&mut self, _offset: u64, _text: Excerpt) {}
}

impl<'a> Part<'a, &'a mut Input> {
    pub fn whole(input: &'a mut Input, label: &'a Label) -> Self {
        let start = Position::start(input.mark_len());
        Self { label, window: Window::new(input), start, own_ends: 0..=u64::MAX }
    }
}

impl<R: Read> Part<'_, R> {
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
            let new = self.window.advance()?;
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
                return Ok(count);
            }
            let settled = (origin + stream.settled()).max(text.offset);
            visitor.release(settled, text);
            self.window.release(settled);
            out.flush()?;
        }
    }
}
