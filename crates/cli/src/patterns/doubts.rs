//! What the author of a list may not have meant.

use std::fmt::{self, Display};

use memchr::memmem;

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
    /// The entries stand among other text, which `--column` cannot part from them.
    Wrapped {
        sign: &'static str,
        tool: &'static str,
    },
    Json,
    WebPage,
    Colored,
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
                | Self::Wrapped { .. }
        )
    }

    /// Whether a list that is read by lines holds more than its entries. To search for
    /// `whole_lines` of a table is an ordinary thing to do.
    pub(super) fn of_shape(text: &[u8], whole_lines: bool) -> Option<Self> {
        if is_json_array(text) && !whole_lines {
            return Some(Self::Json);
        }
        if is_web_page(text) && !whole_lines {
            return Some(Self::WebPage);
        }
        let lines = text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
        let lines: Vec<_> = lines.take(SAMPLE_LINES).map(<[u8]>::trim_ascii).collect();
        let count = |test: &dyn Fn(&[u8]) -> bool| lines.iter().filter(|line| test(line)).count();
        let is_most = |count: usize| 2 * count >= lines.len().max(1);
        let table =
            |sign, is_partial| Some(Self::Table { sign, is_partial: is_partial && !whole_lines });

        if count(&|line| memmem::find(line, b"\x1b[").is_some()) > 0 && !whole_lines {
            return Some(Self::Colored);
        }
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
        } else if is_most(with(b',').max(with(b';')).max(with(b'|'))) {
            let is_one_line = lines.len() == 1;
            if is_one_line {
                Some(Self::OneLine)
            } else {
                table("its lines hold commas, semicolons or bars", false)
            }
        } else if is_parted_by_nuls(text) {
            Some(Self::Wrapped { sign: "its entries end in NUL bytes", tool: r"tr '\0' '\n'" })
        } else {
            let is_typical = |test: &Test| lines.len() > 1 && is_most(count(test));
            let wrapping = WRAPPINGS.iter().find(|(test, ..)| is_typical(test));
            wrapping.map(|&(_, sign, tool)| Self::Wrapped { sign, tool })
        }
    }
}

type Test = fn(&[u8]) -> bool;

/// Ways in which a line holds more than an entry, each with a command that leaves only that.
const WRAPPINGS: [(Test, &str, &str); 5] = [
    (starts_with_checksum, "its lines hold a checksum and a name", "cut -d' ' -f1"),
    (starts_with_null_route, "it is a hosts file", "awk '/^[^#]/ { print $2 }'"),
    (starts_with_bullet, "its lines start with a bullet or a number", "cut -d' ' -f2-"),
    (has_count, "its lines hold a number after a space", "cut -d' ' -f1"),
    (|line| matches!(line, [b'\'', _, .., b'\'']), "it has entries in quotes", "tr -d \"'\""),
];

fn fields(line: &[u8]) -> impl Iterator<Item = &[u8]> {
    line.split(|&byte| byte == b' ').filter(|field| !field.is_empty())
}

/// The first field of a line that has several.
fn lead(line: &[u8]) -> &[u8] {
    fields(line).nth(1).and(fields(line).next()).unwrap_or_default()
}

fn starts_with_checksum(line: &[u8]) -> bool {
    lead(line).len() >= 32 && lead(line).iter().all(u8::is_ascii_hexdigit)
}

fn starts_with_null_route(line: &[u8]) -> bool {
    matches!(lead(line), b"0.0.0.0" | b"127.0.0.1")
}

fn starts_with_bullet(line: &[u8]) -> bool {
    match lead(line) {
        [number @ .., b'.' | b')'] => is_number(number),
        mark => ["-", "*", "•"].iter().any(|bullet| mark == bullet.as_bytes()),
    }
}

fn has_count(line: &[u8]) -> bool {
    !is_number(lead(line)) && fields(line).nth(1).is_some_and(is_number)
}

fn is_number(field: &[u8]) -> bool {
    !field.is_empty() && field.iter().all(u8::is_ascii_digit)
}

fn is_json_array(text: &[u8]) -> bool {
    let [b'[', inner @ .., b']'] = text.trim_ascii() else { return false };
    matches!(inner.trim_ascii(), [b'"', .., b'"'] | [b'{', .., b'}'])
        // Lines that are each an array are no array together.
        && memmem::find(inner, b"]\n[").is_none()
}

/// Whether NULs end the entries, as in the output of `find -print0`. UTF-16 has NULs too.
pub(super) fn is_parted_by_nuls(text: &[u8]) -> bool {
    matches!(text, [1..=u8::MAX, 1..=u8::MAX, .., 0])
        && !text.contains(&b'\n')
        && str::from_utf8(text).is_ok()
}

/// A download often brings the page about a list in its place.
fn is_web_page(text: &[u8]) -> bool {
    let (text, start, end) = (text.trim_ascii(), b"<!doctype html", b"</html>");
    text.first_chunk::<14>().is_some_and(|first| first.eq_ignore_ascii_case(start))
        && text.last_chunk::<7>().is_some_and(|last| last.eq_ignore_ascii_case(end))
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
                "it is one pattern, delimiters and all; put each entry on a line of its own, or read \
                 a table with --column"
            ),
            Self::Wrapped { sign, tool } => write!(
                f,
                "{sign}, and each whole line is a pattern; if that is not meant, pass it through \
                 {tool}"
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
