//! Patterns from the command line and from pattern files.

use std::ffi::OsString;
use std::io::Read;
use std::os::unix::ffi::OsStrExt;
use std::path::PathBuf;

use anyhow::{Context, anyhow, bail, ensure};
use clap::{ArgMatches, Command, FromArgMatches};

use crate::input::{self, Decoded, Encoding, Expectation, UTF8_MARK};
use crate::status;

/// The flags that give patterns, as clap can derive them: `-e` apart from `-f`.
#[derive(clap::Args)]
struct Flags {
    /// A pattern; -e and -f may be repeated and mixed
    #[arg(short = 'e', long = "pattern", value_name = "PATTERN", allow_hyphen_values = true)]
    patterns: Vec<OsString>,

    /// A file with a pattern on each line, or - for standard input; blank lines are skipped
    #[arg(short = 'f', long = "file", value_name = "PATTERN_FILE")]
    pattern_files: Vec<PathBuf>,

    #[command(flatten)]
    syntax: Syntax,
}

/// How the text of a pattern is read.
#[derive(clap::Args, Clone, Copy, Default)]
pub struct Syntax {
    /// Read \xNN, \n, \r, \t and \\ in patterns as the bytes they stand for
    #[arg(long)]
    pub escapes: bool,

    /// Remove white space from both ends of each pattern
    #[arg(long)]
    pub trim: bool,

    /// Decode pattern files from this encoding, unless they have a byte-order mark
    #[arg(long, value_name = "NAME", default_value = "auto", hide_default_value = true)]
    pub pattern_encoding: Encoding,
}

enum Source {
    Typed(OsString),
    File(PathBuf),
}

/// The flags that give patterns, in the order of the command line.
pub struct PatternArgs {
    sources: Vec<Source>,
    /// How the patterns are read.
    pub syntax: Syntax,
}

impl clap::Args for PatternArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl FromArgMatches for PatternArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let Flags { patterns, pattern_files, syntax } = Flags::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let typed = places("patterns").zip(patterns.into_iter().map(Source::Typed));
        let files = places("pattern_files").zip(pattern_files.into_iter().map(Source::File));
        let mut sources: Vec<_> = typed.chain(files).collect();
        sources.sort_by_key(|(place, _)| *place);
        Ok(Self { sources: sources.into_iter().map(|(_, source)| source).collect(), syntax })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl PatternArgs {
    /// Whether neither `-e` nor `-f` was given.
    pub fn is_empty(&self) -> bool {
        self.sources.is_empty()
    }

    /// Adds a pattern as `-e` does.
    pub fn push(&mut self, pattern: OsString) {
        self.sources.push(Source::Typed(pattern));
    }

    /// Whether some patterns come from standard input.
    pub fn reads_standard_input(&self) -> bool {
        let is_input =
            |source: &_| matches!(source, Source::File(p) if input::is_standard_input(p));
        self.sources.iter().any(is_input)
    }

    /// Reads the patterns, and warns of what looks unintended.
    pub fn load(&self) -> anyhow::Result<Patterns> {
        let mut patterns = Patterns::new(self.syntax);
        let mut told_of_spaces = false;
        for source in &self.sources {
            let path = match source {
                Source::Typed(pattern) => {
                    patterns.add(pattern.as_bytes())?;
                    continue;
                }
                Source::File(path) => path,
            };
            let name = input::name_of(path).display();
            let file = input::open(path).with_context(|| name.to_string())?;
            let known = patterns.typed.len();
            let doubts = patterns.add_file(file).with_context(|| name.to_string())?;
            if patterns.typed.len() == known {
                status::warn(format_args!("{name}: it holds no pattern"));
            } else if let Some(encoding) = doubts.unmarked_utf16 {
                status::warn(format_args!(
                    "{name}: it looks like UTF-16 without a byte-order mark; try \
                     --pattern-encoding {encoding} (--encoding is for the searched files)"
                ));
            } else if let Some(line) = doubts.first_padded_line.filter(|_| !told_of_spaces) {
                told_of_spaces = true;
                status::warn(format_args!(
                    "{name}: spaces at either end are part of a pattern, as on line {line}; \
                     --trim removes them"
                ));
            }
        }
        Ok(patterns)
    }
}

/// What in a pattern file its author may not have meant.
#[derive(Debug, Default, PartialEq)]
pub struct Doubts {
    first_padded_line: Option<usize>,
    unmarked_utf16: Option<&'static str>,
}

/// A list of patterns, none of them empty.
pub struct Patterns {
    syntax: Syntax,
    typed: Strings,
    /// What `typed` stands for, with `--escapes`.
    unescaped: Strings,
    expectation: Expectation,
}

impl Patterns {
    /// An empty list.
    pub fn new(syntax: Syntax) -> Self {
        let expectation = Expectation::default();
        Self { syntax, typed: Strings::new(), unescaped: Strings::new(), expectation }
    }

    /// The patterns, in the order given.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        let strings = self.strings();
        (0..strings.len()).map(|index| strings.get(index))
    }

    /// A pattern as the user wrote it.
    pub fn typed(&self, index: usize) -> &[u8] {
        self.typed.get(index)
    }

    /// Whether a match could reach from one line into the next.
    pub fn have_line_feed(&self) -> bool {
        memchr::memchr(b'\n', &self.strings().bytes).is_some()
    }

    /// What the patterns take for granted about the text. Escapes are bytes, and take nothing.
    pub fn expectation(&self) -> Expectation {
        self.expectation
    }

    fn strings(&self) -> &Strings {
        if self.syntax.escapes { &self.unescaped } else { &self.typed }
    }

    /// Adds one pattern, as typed.
    pub fn add(&mut self, typed: &[u8]) -> anyhow::Result<()> {
        let typed = if self.syntax.trim { trim(typed) } else { typed };
        ensure!(!typed.is_empty(), "pattern {} is empty", self.typed.len());
        if self.syntax.escapes {
            self.unescaped.push(&unescape(typed)?);
        }
        self.typed.push(typed);
        self.expectation.add(typed);
        Ok(())
    }

    /// Adds the lines of a pattern file.
    pub fn add_file(&mut self, file: impl Read) -> anyhow::Result<Doubts> {
        let mut decoded = Decoded::new(file, self.syntax.pattern_encoding)?;
        let mut text = Vec::new();
        decoded.read_to_end(&mut text)?;
        if let Some(encoding) = decoded.malformed_as() {
            bail!("it is not valid {encoding}; name another encoding with --pattern-encoding");
        }
        self.typed.bytes.try_reserve(text.len())?;
        let unmarked_utf16 = input::unmarked_utf16(decoded.unmarked_head());
        let mut doubts = Doubts { unmarked_utf16, first_padded_line: None };
        let has_marks = !matches!(self.syntax.pattern_encoding, Encoding::None);
        for (number, line) in (1..).zip(lines(&text)) {
            // Files that were joined with `cat` have marks further down too.
            let line = line.strip_prefix(UTF8_MARK).filter(|_| has_marks).unwrap_or(line);
            let trimmed = trim(line);
            let pattern = if self.syntax.trim { trimmed } else { line };
            if pattern.len() != trimmed.len() {
                doubts.first_padded_line.get_or_insert(number);
            }
            if !pattern.is_empty() {
                self.add(pattern).with_context(|| format!("line {number}"))?;
            }
        }
        Ok(doubts)
    }
}

/// Many byte strings in one allocation.
struct Strings {
    bytes: Vec<u8>,
    bounds: Vec<usize>,
}

impl Strings {
    fn new() -> Self {
        Self { bytes: Vec::new(), bounds: vec![0] }
    }

    fn len(&self) -> usize {
        self.bounds.len() - 1
    }

    fn get(&self, index: usize) -> &[u8] {
        &self.bytes[self.bounds[index]..self.bounds[index + 1]]
    }

    fn push(&mut self, string: &[u8]) {
        self.bytes.extend_from_slice(string);
        self.bounds.push(self.bytes.len());
    }
}

/// The lines of a text whose line ends are LF, CRLF or CR.
fn lines(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    let mut start = 0;
    memchr::memchr2_iter(b'\n', b'\r', text).chain([text.len()]).filter_map(move |end| {
        let line = text.get(start..end)?;
        start = end + if text[end..].starts_with(b"\r\n") { 2 } else { 1 };
        Some(line)
    })
}

/// Trims Unicode's white space, for text pasted from the web often ends in a no-break space.
fn trim(text: &[u8]) -> &[u8] {
    match text {
        [b'!'..=b'~', .., b'!'..=b'~'] => text,
        _ => str::from_utf8(text).map_or(text.trim_ascii(), |text| text.trim().as_bytes()),
    }
}

fn unescape(typed: &[u8]) -> anyhow::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(typed.len());
    let mut rest = typed;
    while !rest.is_empty() {
        let (byte, after) = first_byte(rest).ok_or_else(|| {
            let place = String::from_utf8_lossy(&rest[..rest.len().min(4)]);
            anyhow!(r#"bad escape at "{place}": the escapes are \xNN, \n, \r, \t and \\"#)
        })?;
        bytes.push(byte);
        rest = after;
    }
    Ok(bytes)
}

/// The first byte that `typed` stands for, and the rest of `typed`.
fn first_byte(typed: &[u8]) -> Option<(u8, &[u8])> {
    let hex = |digit: &u8| char::from(*digit).to_digit(16).map(|value| value as u8);
    match typed {
        [b'\\', b'n', rest @ ..] => Some((b'\n', rest)),
        [b'\\', b'r', rest @ ..] => Some((b'\r', rest)),
        [b'\\', b't', rest @ ..] => Some((b'\t', rest)),
        [b'\\', b'\\', rest @ ..] => Some((b'\\', rest)),
        [b'\\', b'x', high, low, rest @ ..] => Some((hex(high)? << 4 | hex(low)?, rest)),
        [b'\\', ..] | [] => None,
        [byte, rest @ ..] => Some((*byte, rest)),
    }
}
