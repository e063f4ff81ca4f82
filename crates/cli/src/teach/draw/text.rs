//! The text of a label, and the room that it takes.

use super::geometry::{Point, point};
use crate::teach::glyph;

pub const FONT_SIZE: f64 = 17.0;
pub const LINE_HEIGHT: f64 = 20.0;
/// Common monospaced fonts are 0.6 em wide, or a little less.
const COLUMN_WIDTH: f64 = 0.61 * FONT_SIZE;

/// Lines of monospaced text.
#[derive(Clone, Debug)]
pub struct Text(pub Vec<String>);

impl Text {
    pub fn label(text: &str) -> Self {
        Self::wrapped(text, 11)
    }

    pub fn caption(text: &str) -> Self {
        Self::wrapped(text, 16)
    }

    fn wrapped(text: &str, columns: usize) -> Self {
        let options = textwrap::Options::new(columns).break_words(false);
        let options = options.word_splitter(textwrap::WordSplitter::NoHyphenation);
        Self(textwrap::wrap(text, options).into_iter().map(String::from).collect())
    }

    pub fn size(&self) -> Point {
        let columns = self.0.iter().map(|line| glyph::width(line)).max().unwrap_or(0);
        point(columns as f64 * COLUMN_WIDTH, self.0.len() as f64 * LINE_HEIGHT - 2.0)
    }
}
