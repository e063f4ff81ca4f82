//! The command line's reader of pattern files: on any bytes, and on known patterns saved in each
//! ordinary way.
#![no_main]

use std::io::{self, Read};

use arbitrary::Arbitrary;
use pmatch_cli::list::patterns::{Patterns, Syntax};

const ENCODING_NAMES: [&str; 6] = ["auto", "none", "utf-8", "utf-16be", "latin1", "shift_jis"];

#[derive(Arbitrary, Debug)]
struct Input<'a> {
    /// The file arrives in reads of one byte more than this.
    read_size: u8,
    file: File<'a>,
}

#[derive(Arbitrary, Debug)]
enum File<'a> {
    Any { escapes: bool, trim: bool, encoding: u8, bytes: &'a [u8] },
    Saved { encoding: Encoding, last_line_ends: bool, lines: Vec<(&'a str, LineEnd)> },
    Escaped { trim: bool, patterns: Vec<&'a [u8]> },
}

#[derive(Arbitrary, Clone, Copy, Debug, PartialEq)]
enum Encoding {
    Utf8,
    Utf8WithMark,
    Utf16Le,
    Utf16Be,
}

#[derive(Arbitrary, Clone, Copy, Debug)]
enum LineEnd {
    Lf,
    CrLf,
    Cr,
    BlankLine,
}

libfuzzer_sys::fuzz_target!(|input: Input| {
    let read_size = usize::from(input.read_size) + 1;
    match input.file {
        File::Any { escapes, trim, encoding, bytes } => {
            let name = ENCODING_NAMES[usize::from(encoding) % ENCODING_NAMES.len()];
            let syntax = Syntax { escapes, trim, pattern_encoding: name.parse().unwrap() };
            let patterns = read(bytes, read_size, syntax);
            assert_eq!(patterns, read(bytes, usize::MAX, syntax), "the size of reads matters");
            assert!(patterns.iter().flatten().all(|pattern| !pattern.is_empty()));
        }
        File::Saved { encoding, last_line_ends, mut lines } => {
            lines.retain(|(line, _)| is_one_pattern(line));
            let file = save(&lines, last_line_ends, encoding);
            let expected = lines.iter().map(|(line, _)| line.as_bytes().to_vec()).collect();
            assert_eq!(read(&file, read_size, Syntax::default()), Ok(expected));
        }
        File::Escaped { trim, mut patterns } => {
            patterns.retain(|pattern| !pattern.is_empty());
            let file: String = patterns.iter().map(|pattern| escape(pattern) + "\n").collect();
            let found = read(
                file.as_bytes(),
                read_size,
                Syntax { escapes: true, trim, ..Syntax::default() },
            );
            assert_eq!(found, Ok(patterns.into_iter().map(<[u8]>::to_vec).collect()));
        }
    }
});

fn read(file: &[u8], read_size: usize, syntax: Syntax) -> Result<Vec<Vec<u8>>, String> {
    struct Pipe<'a>(&'a [u8], usize);
    impl Read for Pipe<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            let size = buffer.len().min(self.1);
            self.0.read(&mut buffer[..size])
        }
    }
    let mut patterns = Patterns::new(syntax);
    patterns.add_file(Pipe(file, read_size)).map_err(|error| error.to_string())?;
    Ok(patterns.iter().map(<[u8]>::to_vec).collect())
}

/// A NUL or a byte-order mark inside a line would make the file's encoding a matter of guessing.
fn is_one_pattern(line: &str) -> bool {
    !line.trim_ascii().is_empty() && !line.contains(['\n', '\r', '\0', '\u{FEFF}'])
}

fn save(lines: &[(&str, LineEnd)], last_line_ends: bool, encoding: Encoding) -> Vec<u8> {
    let mut text = String::from(if encoding == Encoding::Utf8 { "" } else { "\u{FEFF}" });
    for (line, end) in lines {
        text += line;
        text += match end {
            LineEnd::Lf => "\n",
            LineEnd::CrLf => "\r\n",
            LineEnd::Cr => "\r",
            LineEnd::BlankLine => "\n\r\n",
        };
    }
    let text = if last_line_ends { &text } else { text.trim_end_matches(['\n', '\r']) };
    match encoding {
        Encoding::Utf8 | Encoding::Utf8WithMark => text.into(),
        Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
    }
}

fn escape(pattern: &[u8]) -> String {
    let spell = |&byte: &u8| match byte {
        b'\n' | b'\r' | b'\t' | b'\\' => byte.escape_ascii().to_string(),
        _ if byte.is_ascii_graphic() => char::from(byte).to_string(),
        _ => format!(r"\x{byte:02X}"),
    };
    pattern.iter().map(spell).collect()
}
