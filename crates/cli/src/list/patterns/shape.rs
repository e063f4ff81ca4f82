//! Recognises the lists whose lines hold more than their entries.

use memchr::memmem;

use super::header::is_usual_heading;
use super::split::Separators;
use super::warning::Warning;
use super::{fasta, hosts};

/// The shape of a list is judged by this many lines.
const SAMPLE_LINES: usize = 200;

/// Whether a list that is read by lines holds more than its entries. To search for
/// `whole_lines` of a table is an ordinary thing to do.
pub(super) fn shape_warning(
    text: &[u8],
    whole_lines: bool,
    separators: &Separators,
) -> Option<Warning> {
    if is_json_array(text) && !whole_lines {
        return Some(Warning::Json);
    }
    if is_web_page(text) && !whole_lines {
        return Some(Warning::WebPage);
    }
    let lines = text.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
    // Feeds open with a long comment, which must not outvote their entries.
    let mut has_comment = false;
    let lines = lines.map(<[u8]>::trim_ascii).filter(|line| {
        let is_comment = matches!(line, [b'#'] | [b'#', b' ' | b'\t' | b'#', ..]);
        has_comment |= is_comment;
        !is_comment
    });
    let lines: Vec<_> = match separators.is_empty() {
        true => lines.take(SAMPLE_LINES).collect(),
        false => lines.flat_map(|line| separators.split(line)).take(SAMPLE_LINES).collect(),
    };
    if hosts::looks_like(&lines) && !whole_lines {
        return Some(Warning::Hosts);
    }
    if fasta::looks_like(&lines) && !whole_lines {
        return Some(Warning::Fasta);
    }
    let count = |test: &dyn Fn(&[u8]) -> bool| lines.iter().filter(|line| test(line)).count();
    let is_most = |count: usize| 2 * count >= lines.len().max(1);

    if count(&is_colored) > 0 && !whole_lines {
        return Some(Warning::Colored);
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
    let parted =
        count(&|line| matches!(line, [it @ .., _] if it.iter().any(|it| b",;".contains(it))));
    let is_one_column = parted <= escaped;
    let table = |sign, is_partial| {
        Some(Warning::Table { sign, is_partial: is_partial && (is_one_column || !whole_lines) })
    };
    let with = |delimiter: u8| count(&|line| line.contains(&delimiter));
    let tabbed = with(b'\t');
    if count(&|line| line.starts_with(b"{\"") || line == b"{") > 0
        && text.trim_ascii().ends_with(b"}")
    {
        Some(Warning::Wrapped { sign: "it looks like JSON", tool: "jq -r '.. | strings'" })
    } else if is_most(ended) {
        table("its entries end in a comma or semicolon", ended < lines.len())
    } else if is_most(quoted) || escaped > 0 {
        table("it has entries in quotes", quoted < lines.len())
    } else if is_most(tabbed) {
        table("its lines hold tabs", tabbed < lines.len() && !whole_lines)
    } else if is_most(with(b',').max(with(b';')).max(with(b'|'))) {
        let is_one_line = lines.len() == 1;
        if is_one_line {
            Some(Warning::OneLine)
        } else {
            // `Lee, Ann` is an entry, but these are not, and may match where no row does.
            let mut headings = lines[0].split(|byte| b",;|".contains(byte));
            let has_header = headings.any(is_usual_heading);
            let has_lone_name = is_most(with(b'|')) && with(b'|') < lines.len();
            let is_partial = (has_comment || has_header || has_lone_name) && !whole_lines;
            table("its lines hold commas, semicolons or bars", is_partial)
        }
    } else if is_parted_by_nuls(text) {
        Some(Warning::Wrapped { sign: "its entries end in NUL bytes", tool: r"tr '\0' '\n'" })
    } else {
        let is_typical = |test: &Test| lines.len() > 1 && is_most(count(test));
        let wrapping = WRAPPINGS.iter().find(|(test, ..)| is_typical(test));
        wrapping.map(|&(_, sign, tool)| Warning::Wrapped { sign, tool })
    }
}

type Test = fn(&[u8]) -> bool;

/// Ways in which a line holds more than an entry, each with a command that leaves only that.
const WRAPPINGS: [(Test, &str, &str); 8] = [
    (starts_with_checksum, "its lines hold a checksum and a name", "cut -d' ' -f1"),
    (starts_with_bullet, "its lines start with a bullet or a number", "cut -d' ' -f2-"),
    (has_count, "its lines hold a number after a space", "cut -d' ' -f1"),
    (starts_with_count, "its lines start with a number", "sed 's/^ *[0-9.]* //'"),
    (|line| holds(line, " # "), "its lines end in a comment", "sed 's/ *# .*//'"),
    (
        |line| holds(line, "，") || holds(line, "、"),
        "it has wide commas",
        r"sed -E 's/(，|、)$//; s/，|、/\n/g'",
    ),
    (|line| line.starts_with("“".as_bytes()), "it has entries in quotes", "sed -E 's/“|”//g'"),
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

fn starts_with_bullet(line: &[u8]) -> bool {
    match lead(line) {
        [number @ .., b'.' | b')'] => is_number(number),
        mark => ["-", "*", "•"].iter().any(|bullet| mark == bullet.as_bytes()),
    }
}

fn has_count(line: &[u8]) -> bool {
    !is_number(lead(line)) && fields(line).nth(1).is_some_and(is_number)
}

fn starts_with_count(line: &[u8]) -> bool {
    is_number(lead(line)) && !fields(line).nth(1).is_some_and(is_number)
}

fn is_number(field: &[u8]) -> bool {
    let is_digits = |part: &[u8]| !part.is_empty() && part.iter().all(u8::is_ascii_digit);
    field.splitn(2, |&byte| byte == b'.').all(is_digits)
}

pub(super) fn holds(text: &[u8], part: &str) -> bool {
    memmem::find(text, part.as_bytes()).is_some()
}

pub(super) fn is_colored(text: &[u8]) -> bool {
    holds(text, "\x1b[")
}

fn is_json_array(text: &[u8]) -> bool {
    let [b'[', inner @ .., b']'] = text.trim_ascii() else { return false };
    matches!(inner.trim_ascii(), [b'"', .., b'"'] | [b'{', .., b'}'])
        // Lines that are each an array are no array together.
        && !holds(inner, "]\n[")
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
