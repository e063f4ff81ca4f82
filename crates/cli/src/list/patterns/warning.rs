//! The warnings about a list that may not be read as its author meant.

use std::fmt::{self, Display};

/// Something in a list that may hide matches. Lines count from 1.
#[derive(Debug, PartialEq)]
#[allow(missing_docs, reason = "each is reported by its message")]
pub enum Warning {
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
    /// The entries stand among other text, which `--column` cannot part from them.
    Wrapped {
        sign: &'static str,
        tool: &'static str,
    },
    Hosts,
    Fasta,
    /// The first line that `--list-format hosts` cannot read, and how many there are.
    NotHosts {
        line: usize,
        skipped: usize,
        is_defanged: bool,
    },
    Defanged {
        line: usize,
    },
    /// A pattern seems to be several.
    Unsplit {
        line: usize,
        separator: char,
    },
    /// A character of `--split` was taken for the table's delimiter.
    SplitsColumns(u8),
    Json,
    WebPage,
    Colored,
    Header {
        line: usize,
    },
    LateHeader {
        line: usize,
    },
    /// A row above the header has the columns' names too.
    Title {
        line: usize,
        header: usize,
    },
    OtherHeader {
        line: usize,
    },
    Quotes {
        line: usize,
    },
    Placeholder {
        line: usize,
        word: &'static str,
    },
    Backslash {
        line: usize,
    },
    TwoDelimiters {
        chosen: u8,
        other: u8,
    },
    Ditto {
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

impl Warning {
    /// Whether it is given only if nothing matches, since a match shows that the list is as meant.
    pub fn waits_for_no_match(&self) -> bool {
        matches!(
            self,
            Self::Table { is_partial: false, .. }
                | Self::TwoEncodings { is_likely: false, .. }
                | Self::OneLine
                | Self::Wrapped { .. }
        )
    }

    /// Whether it says that lines hold more than their entries.
    pub(super) fn is_about_whole_lines(&self) -> bool {
        matches!(self, Self::Table { .. } | Self::OneLine | Self::Wrapped { .. } | Self::Hosts)
    }
}

impl Display for Warning {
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
                 as in --column 1, or if each piece is a pattern, give --split"
            ),
            Self::OneLine => write!(
                f,
                "it is one pattern, delimiters and all; name them with --split, or read a table \
                 with --column"
            ),
            Self::Wrapped { sign, tool } => write!(
                f,
                "{sign}, and each whole line is a pattern; if that is not meant, pass it through \
                 {tool}"
            ),
            Self::Hosts => write!(
                f,
                "it is a hosts file, and each whole line is a pattern; give --list-format hosts, \
                 or pass it through awk '/^[^#]/ {{ print $2 }}'"
            ),
            Self::Fasta => write!(
                f,
                "it is FASTA, and each line is a pattern; --list-format fasta joins the lines of \
                 each record"
            ),
            Self::NotHosts { line, skipped, is_defanged } => {
                write!(f, "line {line} is not a line of a hosts file, and is skipped")?;
                if *skipped > 1 {
                    write!(f, " with {} more", skipped - 1)?;
                }
                f.write_str(if *is_defanged { "; --refang restores defanged names" } else { "" })
            }
            Self::Defanged { line } => write!(
                f,
                "line {line} is defanged, and matches only text that is too; --refang restores it"
            ),
            Self::Unsplit { line, separator } => write!(
                f,
                "a pattern on line {line} looks like several; --split '{separator}' parts them"
            ),
            &Self::SplitsColumns(delimiter) => write!(
                f,
                "\"{}\" is read as parting its columns, so --split finds none in a cell; leave \
                 --column out if each piece is a pattern",
                char::from(delimiter)
            ),
            Self::Json => write!(
                f,
                "it looks like JSON, and each whole line is a pattern; print one entry on each \
                 line, as with jq -r '.[]'"
            ),
            Self::WebPage => write!(
                f,
                "it is a web page, and each line of its HTML is a pattern; save the list itself, \
                 as plain text"
            ),
            Self::Colored => write!(
                f,
                "it holds a terminal's colour codes, which are part of the patterns; write it \
                 again with colour off"
            ),
            Self::Header { line } => write!(
                f,
                "line {line} looks like a title or header, but is read as data; give --column a \
                 name from the header instead of a number"
            ),
            Self::LateHeader { line } => write!(
                f,
                "line {line} is the first with the column's name, so it is read as the header and \
                 the rows above it are skipped"
            ),
            Self::Title { line, header } => write!(
                f,
                "line {line} has the column's name too, but is read as a title, and the rows down \
                 to the header on line {header} are skipped"
            ),
            Self::OtherHeader { line } => write!(
                f,
                "line {line} looks like the header of another table, but is read as data; give \
                 each table a file of its own"
            ),
            Self::Quotes { line } => write!(
                f,
                "a cell on line {line} has quotes that may be misread; put the whole cell in \
                 quotes, and double those inside it"
            ),
            Self::Placeholder { line, word } => write!(
                f,
                "{word} on line {line} is read as text; leave the cell empty for a missing value, \
                 or put the text in quotes"
            ),
            Self::Backslash { line } => write!(
                f,
                "it has a database's \\N, but the backslash on line {line} is read as text; \
                 export it as CSV, or give --escapes for those in patterns"
            ),
            &Self::TwoDelimiters { chosen, other } => write!(
                f,
                "its cells are read as parted by \"{}\", but \"{1}\" fits as well; a first line such \
                 as sep={1} says which",
                char::from(chosen),
                char::from(other)
            ),
            Self::Ditto { line } => write!(
                f,
                "a lone quote on line {line} makes one cell of all up to the next; write a ditto \
                 mark as \"\"\"\""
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
            Self::BrokenCell { line } => write!(
                f,
                "the cell on line {line} holds a line break, which is part of its pattern; \
                 --escapes --split '\\n' makes a pattern of each line"
            ),
        }
    }
}
