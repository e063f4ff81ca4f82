//! What the author of a list may not have meant.

use std::fmt::{self, Display};

/// The shape of a list is judged by this many lines.
const SAMPLE_LINES: usize = 200;

/// Something in a list that may hide matches. Lines count from 1.
#[derive(Debug, PartialEq)]
#[allow(missing_docs, reason = "each is told by its message")]
pub enum Doubt {
    NoPattern,
    UnmarkedUtf16(&'static str),
    /// The list is valid both as UTF-8 and in the encoding of the text.
    TwoEncodings {
        other: &'static str,
        is_likely: bool,
    },
    Padded {
        line: usize,
    },
    BlankLine {
        line: usize,
    },
    /// `is_partial`: some entries can match as they are, which would hide the loss of the others.
    Table {
        sign: &'static str,
        is_partial: bool,
    },
    OneLine,
    Header {
        line: usize,
    },
    ShortRow {
        line: usize,
    },
    LongRow {
        line: usize,
    },
    Ragged {
        line: usize,
    },
    BrokenCell {
        line: usize,
    },
}

impl Doubt {
    /// Whether any match shows that the list is as it was meant.
    pub fn is_idle_after_a_match(&self) -> bool {
        matches!(
            self,
            Self::Table { is_partial: false, .. }
                | Self::TwoEncodings { is_likely: false, .. }
                | Self::OneLine
        )
    }

    /// Whether a list that is read by lines has the shape of a table.
    pub(super) fn of_shape(text: &[u8]) -> Option<Self> {
        let lines = text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
        let lines: Vec<_> = lines.take(SAMPLE_LINES).map(<[u8]>::trim_ascii).collect();
        let count = |test: &dyn Fn(&[u8]) -> bool| lines.iter().filter(|line| test(line)).count();
        let is_most = |count: usize| 2 * count >= lines.len().max(1);
        let table = |sign, is_partial| Some(Self::Table { sign, is_partial });

        let ended = count(&|line| matches!(line, [_, .., b',' | b';']));
        let quoted = count(&|line| matches!(line, [b'"', _, .., b'"']));
        // A spreadsheet with one column quotes only the cells that hold a comma or a quote.
        let needs_quotes = |inner: &[u8]| {
            let mut pieces = inner.split(|&byte| byte == b'"');
            inner.iter().any(|byte| b",;\"".contains(byte))
                && pieces.by_ref().skip(1).step_by(2).all(<[u8]>::is_empty)
        };
        let escaped = count(&|line| matches!(line, [b'"', it @ .., b'"'] if needs_quotes(it)));
        let with = |delimiter: u8| count(&|line| line.contains(&delimiter));
        if is_most(ended) {
            table("its entries end in a comma or semicolon", ended < lines.len())
        } else if is_most(quoted) || escaped > 0 {
            table("it has entries in quotes", quoted < lines.len())
        } else if is_most(with(b'\t')) {
            table("its lines hold tabs", false)
        } else if is_most(with(b',').max(with(b';'))) {
            let is_one_line = lines.len() == 1;
            if is_one_line {
                Some(Self::OneLine)
            } else {
                table("its lines hold commas or semicolons", false)
            }
        } else {
            None
        }
    }
}

impl Display for Doubt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::NoPattern => write!(f, "it holds no pattern"),
            Self::UnmarkedUtf16(encoding) => write!(
                f,
                "it looks like UTF-16 without a byte-order mark; try --pattern-encoding \
                 {encoding} (--encoding is for the searched files)"
            ),
            Self::TwoEncodings { other, .. } => write!(
                f,
                "it was read as UTF-8, but could be {other} too; say which with \
                 --pattern-encoding (--encoding is for the searched files)"
            ),
            Self::Padded { line } => write!(
                f,
                "spaces and invisible characters at either end are part of an entry, as on line \
                 {line}; --trim removes them"
            ),
            Self::BlankLine { line } => write!(
                f,
                "line {line} is blank, and an empty pattern matches everywhere; --trim drops it"
            ),
            Self::Table { sign, .. } => write!(
                f,
                "{sign}, and each whole line is a pattern; if it is a table, name the column, \
                 as in --column 1"
            ),
            Self::OneLine => write!(
                f,
                "it is one pattern, commas and all; put each entry on a line of its own, or read \
                 a table with --column"
            ),
            Self::Header { line } => write!(
                f,
                "line {line} looks like a title or header, but is read as data; give --column a \
                 name from the header instead of a number"
            ),
            Self::ShortRow { line } => write!(f, "line {line} has too few cells for the columns"),
            Self::LongRow { line } => write!(
                f,
                "line {line} has more cells than the table has columns; a cell that holds the \
                 delimiter needs quotes"
            ),
            Self::Ragged { line } => write!(
                f,
                "most lines have one cell, so line {line} is read as one too, delimiter and all; \
                 give every row the same number of cells"
            ),
            Self::BrokenCell { line } => {
                write!(
                    f,
                    "the cell on line {line} holds a line break, which is part of its pattern"
                )
            }
        }
    }
}
