//! `--replace` and `--replace-column`.

use std::io::{self, Write};

use pmatch::Match;

use crate::io::input::Excerpt;
use crate::list::dictionary::Dictionary;
use crate::search::scan::{Found, Mode, Part, Visitor};

/// The dictionary's matches must not overlap.
pub struct Replace<'a> {
    pub dictionary: &'a Dictionary,
    /// For a dictionary that has no replacements of its own.
    pub shared: &'a [u8],
}

impl Mode for Replace<'_> {
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        let mut copier = Copier { replace: self, done: part.window.held().offset };
        part.scan(&self.dictionary.matcher, &mut copier, out).map(Found::matches)
    }
}

struct Copier<'a> {
    replace: &'a Replace<'a>,
    /// The text before this offset has been copied or replaced.
    done: u64,
}

impl Visitor for Copier<'_> {
    #[inline]
    fn visit(&mut self, found: Match, text: Excerpt, out: &mut impl Write) -> io::Result<()> {
        let Replace { dictionary, shared } = self.replace;
        out.write_all(text.get(self.done..found.start))?;
        self.done = found.end;
        out.write_all(dictionary.replacement(found.pattern).unwrap_or(shared))
    }

    fn release(&mut self, offset: u64, text: Excerpt, out: &mut impl Write) -> io::Result<()> {
        if offset > self.done {
            out.write_all(text.get(self.done..offset))?;
            self.done = offset;
        }
        Ok(())
    }
}
