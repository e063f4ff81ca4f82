//! Patterns from the command line and from pattern files.

use std::ffi::OsString;
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::{Context, bail, ensure};

use crate::input::{self, Decoded, Encoding};
use crate::status;

/// The flags that give patterns.
#[derive(clap::Args)]
pub struct PatternArgs {
    /// A pattern; give it any number of times
    #[arg(short = 'e', long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    pub patterns: Vec<OsString>,

    /// A file with a pattern on each line; blank lines are skipped
    #[arg(short = 'f', long = "file", value_name = "PATTERN_FILE")]
    pub pattern_files: Vec<PathBuf>,

    #[command(flatten)]
    pub syntax: Syntax,
}

/// How the text of a pattern is read.
#[derive(clap::Args, Clone, Copy, Debug, Default)]
pub struct Syntax {
    /// Read \xNN, \n, \r, \t and \\ in patterns as the bytes they stand for
    #[arg(long)]
    pub escapes: bool,

    /// Remove spaces and tabs from both ends of each pattern
    #[arg(long)]
    pub trim: bool,
}

impl PatternArgs {
    /// Reads the patterns: those of `-e`, then those of `-f`.
    pub fn load(&self) -> anyhow::Result<Patterns> {
        let mut patterns = Patterns::new(self.syntax);
        for pattern in &self.patterns {
            patterns.add(pattern.as_bytes())?;
        }
        for path in &self.pattern_files {
            let name = input::name_of(path).display();
            let file = input::open(path).with_context(|| name.to_string())?;
            patterns.add_file(file).with_context(|| name.to_string())?;
        }
        if patterns.padded > 0 {
            status::warn("some patterns have spaces at either end; --trim removes them");
        }
        Ok(patterns)
    }
}

/// A list of patterns, none of them empty, held in one allocation.
pub struct Patterns {
    syntax: Syntax,
    bytes: Vec<u8>,
    /// Pattern `i` is `bytes[bounds[i]..bounds[i + 1]]`.
    bounds: Vec<usize>,
    padded: usize,
}

impl Patterns {
    /// An empty list.
    pub fn new(syntax: Syntax) -> Self {
        Self { syntax, bytes: Vec::new(), bounds: vec![0], padded: 0 }
    }

    /// The patterns, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        self.bounds.windows(2).map(|bounds| &self.bytes[bounds[0]..bounds[1]])
    }

    /// Adds one pattern, as typed.
    pub fn add(&mut self, typed: &[u8]) -> anyhow::Result<()> {
        let typed = if self.syntax.trim { typed.trim_ascii() } else { typed };
        ensure!(!typed.is_empty(), "pattern {} is empty", self.bounds.len() - 1);
        if self.syntax.escapes {
            unescape(typed, &mut self.bytes)?;
        } else {
            self.bytes.extend_from_slice(typed);
        }
        self.bounds.push(self.bytes.len());
        Ok(())
    }

    /// Adds the lines of a pattern file.
    pub fn add_file(&mut self, file: impl Read) -> anyhow::Result<()> {
        let text = read_text(file)?;
        for line in text.split(|byte| matches!(byte, b'\n' | b'\r')) {
            if !line.trim_ascii().is_empty() {
                self.padded += usize::from(!self.syntax.trim && line.trim_ascii() != line);
                self.add(line)?;
            }
        }
        Ok(())
    }
}

fn read_text(file: impl Read) -> io::Result<Vec<u8>> {
    let mut decoded = Decoded::new(file, Encoding::Auto)?;
    let mut text = Vec::new();
    decoded.read_to_end(&mut text)?;
    text.drain(..decoded.mark_len());
    Ok(text)
}

fn unescape(mut typed: &[u8], bytes: &mut Vec<u8>) -> anyhow::Result<()> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    loop {
        let (byte, rest) = match typed {
            [] => return Ok(()),
            [b'\\', b'n', rest @ ..] => (b'\n', rest),
            [b'\\', b'r', rest @ ..] => (b'\r', rest),
            [b'\\', b't', rest @ ..] => (b'\t', rest),
            [b'\\', b'\\', rest @ ..] => (b'\\', rest),
            [b'\\', b'x', high, low, rest @ ..] if hex(high).and(hex(low)).is_some() => {
                (hex(high).unwrap_or(0) << 4 | hex(low).unwrap_or(0), rest)
            }
            [b'\\', ..] => bail!(
                r#"bad escape at "{}": the escapes are \xNN, \n, \r, \t and \\"#,
                String::from_utf8_lossy(&typed[..typed.len().min(4)])
            ),
            [byte, rest @ ..] => (*byte, rest),
        };
        bytes.push(byte);
        typed = rest;
    }
}
