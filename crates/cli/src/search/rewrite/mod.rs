//! A text with its matches replaced, for `replace` and `search --replace`.

mod diff;
mod edits;
mod substitute;

use std::io::{self, Write};
use std::mem;

use pmatch::Match;

pub use diff::Diff;
pub use edits::{Edits, NewText};
pub use substitute::{Substitute, token_key};

use crate::io::input::Excerpt;
use crate::list::dictionary::Dictionary;
use crate::search::scan::{Found, Mode, Part, Visitor};

/// A cover that has not ended is replaced piece by piece, once this much of it is held.
const PIECE_BYTES: u64 = 64 << 10;

/// What becomes of the matches of a dictionary. They must not overlap.
pub struct Rewrite<'a> {
    pub dictionary: &'a Dictionary,
    pub substitute: Substitute<'a>,
    /// The capitals of a match carry over to its replacement.
    pub keeps_case: bool,
}

impl Rewrite<'_> {
    /// Takes a part through `edits`, and counts its matches.
    pub fn apply(
        &self,
        part: &mut Part,
        edits: &mut impl Edits,
        out: &mut impl Write,
    ) -> io::Result<u64> {
        let done = part.window.held().offset;
        let mut editor = Editor { rewrite: self, edits, done, scratch: Default::default() };
        part.scan(&self.dictionary.matcher, &mut editor, out)
    }
}

impl Mode for Rewrite<'_> {
    fn search(&self, part: &mut Part, out: &mut impl Write) -> io::Result<Found> {
        self.apply(part, &mut NewText::default(), out).map(Found::matches)
    }
}

struct Editor<'a, E> {
    rewrite: &'a Rewrite<'a>,
    edits: &'a mut E,
    /// The text before this offset has been kept or swapped.
    done: u64,
    /// Room for a replacement, and for it in another case.
    scratch: [Vec<u8>; 2],
}

impl<E: Edits> Visitor for Editor<'_, E> {
    #[inline]
    fn visit(&mut self, found: Match, text: Excerpt, out: &mut impl Write) -> io::Result<()> {
        let Rewrite { dictionary, substitute, keeps_case } = self.rewrite;
        let (done, [made, recased]) = (mem::replace(&mut self.done, found.end), &mut self.scratch);
        if found.start < done {
            let rest = text.get(done..found.end);
            return self.edits.swap(rest, substitute.of_rest(rest, made), out);
        }
        self.edits.keep(text.get(done..found.start), out)?;
        let old = text.get(found.start..found.end);
        let mut new = substitute.of(dictionary, found.pattern, old, made);
        if *keeps_case {
            new = substitute::in_case_of(old, new, recased);
        }
        self.edits.swap(old, new, out)
    }

    fn visit_start(&mut self, open: Match, text: Excerpt, out: &mut impl Write) -> io::Result<u64> {
        if open.end >= self.done + PIECE_BYTES {
            // A mask counts characters, so a piece ends before the first byte of one.
            let last = text.get(open.end - 4..open.end);
            let left =
                last.iter().rev().position(|byte| byte & 0xC0 != 0x80).map_or(0, |at| at + 1);
            self.visit(Match { end: open.end - left as u64, ..open }, text, out)?;
        }
        Ok(self.done)
    }

    fn release(&mut self, offset: u64, text: Excerpt, out: &mut impl Write) -> io::Result<()> {
        if offset > self.done {
            self.edits.keep(text.get(self.done..offset), out)?;
            self.done = offset;
        }
        Ok(())
    }
}
