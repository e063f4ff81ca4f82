//! Lists of named sequences, in FASTA.

use anyhow::{bail, ensure};
use needletail::parser::{FastaReader, FastxReader};

use super::syntax::{lines, trimmed};
use crate::io::sequences::{is_residue, name_in};

/// Whether the first line that is not blank is a record's header.
pub fn starts_with_header(text: &[u8]) -> bool {
    text.trim_ascii_start().starts_with(b">")
}

/// Whether these lines are headers, each with a sequence below it.
pub fn looks_like(lines: &[&[u8]]) -> bool {
    let is_header = |line: &[u8]| matches!(line, [b'>', _, ..]);
    let is_sequence = |line: &[u8]| line.iter().all(|&byte| is_residue(byte));
    matches!(lines, [first, second, ..] if is_header(first) && is_sequence(second))
        && lines.iter().all(|line| is_header(line) || is_sequence(line))
}

/// Calls `visit` with the line, name and joined sequence of each record.
pub fn read(
    text: &[u8],
    mut visit: impl FnMut(usize, &[u8], &[u8]) -> anyhow::Result<()>,
) -> anyhow::Result<()> {
    let (blank_lines, text) = tidied(text);
    ensure!(
        text.is_empty() || starts_with_header(&text),
        "it is not FASTA: line {} does not start with >",
        blank_lines + 1
    );
    let mut reader = FastaReader::new(&text[..]);
    while let Some(record) = reader.next() {
        let record = record?;
        let line = blank_lines + record.start_line_number() as usize;
        let mut sequence = record.seq().into_owned();
        sequence.retain(|byte| !byte.is_ascii_whitespace());
        ensure!(!sequence.is_empty(), "line {line}: the record has no sequence");
        if let Some(byte) = sequence.iter().find(|&&byte| !is_residue(byte)) {
            bail!("line {line}: the record's sequence holds \"{}\"", byte.escape_ascii());
        }
        visit(line, name_in(record.id()), &sequence)?;
    }
    Ok(())
}

/// The text as the parser takes it, and how many blank lines that drops from its start. Lines end
/// in LF, and lose their padding and the format's old `;` comments.
fn tidied(text: &[u8]) -> (usize, Vec<u8>) {
    let (mut blank_lines, mut tidied) = (0, Vec::with_capacity(text.len() + 2));
    for line in lines(text).map(|line| &line[trimmed(line)]) {
        let line = if line.starts_with(b";") { &[] } else { line };
        if line.is_empty() && tidied.is_empty() {
            blank_lines += 1;
        } else {
            tidied.extend(line);
            tidied.push(b'\n');
        }
    }
    // The parser takes a header on the last line for a cut file, and would not give its line.
    tidied.extend((!tidied.is_empty()).then_some(b'\n'));
    (blank_lines, tidied)
}
