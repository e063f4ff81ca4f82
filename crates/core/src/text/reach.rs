//! How much text a match of so many rewritten bytes can span, with the character beside it.

use super::rewriting::{MAX_RUN, Rewriting, Role};
use crate::utf8;

impl Rewriting {
    /// From the start of `text`.
    pub(super) fn reach(&self, text: &[u8], len: usize) -> usize {
        self.reach_by(text.len(), len, |passed| match utf8::first(&text[passed..]) {
            utf8::Decoded::Char(char) => Some(char),
            _ => None,
        })
    }

    /// From the end of `text`.
    pub(super) fn reach_back(&self, text: &[u8], len: usize) -> usize {
        self.reach_by(text.len(), len, |passed| utf8::last(&text[..text.len() - passed]))
    }

    /// `next` gives the character after so many bytes, or `None` for an invalid byte.
    fn reach_by(&self, most: usize, len: usize, next: impl Fn(usize) -> Option<char>) -> usize {
        // Where a character was cut, its bytes count as invalid ones.
        let (mut solids_left, mut run, mut reach) = (len + 8, 0, 0);
        while reach < most && solids_left > 0 && run <= MAX_RUN {
            let char = next(reach);
            let bytes = char.map_or(1, char::len_utf8);
            reach += bytes;
            if char.is_none_or(|char| self.rewrite(char).role == Role::Solid) {
                (solids_left, run) = (solids_left - 1, 0);
            } else {
                run += bytes;
            }
        }
        reach
    }
}
