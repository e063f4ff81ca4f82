//! What receives a replacement: the new text, or a diff.

use std::io::{self, Write};

/// Takes a whole text in order, as parts that stay and parts that are swapped.
pub trait Edits {
    fn keep(&mut self, text: &[u8], out: &mut impl Write) -> io::Result<()>;

    fn swap(&mut self, old: &[u8], new: &[u8], out: &mut impl Write) -> io::Result<()>;
}

/// Writes the new text.
#[derive(Default)]
pub struct NewText {
    /// It differs from the old one, which a match need not bring about.
    pub is_changed: bool,
}

impl Edits for NewText {
    #[inline]
    fn keep(&mut self, text: &[u8], out: &mut impl Write) -> io::Result<()> {
        out.write_all(text)
    }

    #[inline]
    fn swap(&mut self, old: &[u8], new: &[u8], out: &mut impl Write) -> io::Result<()> {
        self.is_changed = self.is_changed || old != new;
        out.write_all(new)
    }
}
