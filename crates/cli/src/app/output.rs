//! Standard output: buffering, colour, and keeping users' bytes from driving a terminal.

use std::fmt::{self, Display};
use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, IsTerminal, Write};
use std::os::fd::AsFd;
use std::os::unix::fs::{FileTypeExt, MetadataExt};

use anstyle::{AnsiColor, Style};
use clap::ColorChoice;

use crate::app::progress;

/// The style of matched text.
pub const MATCH: Style = AnsiColor::Red.on_default().bold();
/// The style of a file's name.
pub const FILE_NAME: Style = AnsiColor::Magenta.on_default();
/// The style of a line or column number.
pub const NUMBER: Style = AnsiColor::Green.on_default();

const BUFFER_BYTES: usize = 64 << 10;

/// Buffered standard output. Its errors hold a [`WriteError`].
pub struct Output {
    // Not `io::Stdout`, which would look for line ends in every write.
    writer: BufWriter<Sink>,
    destination: Destination,
    painter: Painter,
}

impl Output {
    /// Opens standard output.
    pub fn stdout(color: ColorChoice) -> io::Result<Self> {
        let file = File::from(io::stdout().as_fd().try_clone_to_owned()?);
        let color = has_color(color, &file);
        let terminal = file.is_terminal();
        Ok(Self {
            painter: Painter { color, terminal },
            destination: Destination::of(&file.metadata()?),
            writer: BufWriter::with_capacity(BUFFER_BYTES, Sink { file, terminal }),
        })
    }

    /// How text for this output is coloured and escaped.
    pub fn painter(&self) -> Painter {
        self.painter
    }

    /// Where the output goes.
    pub fn destination(&self) -> Destination {
        self.destination
    }
}

/// Whether what goes to `stream` is coloured.
pub fn has_color(choice: ColorChoice, stream: &impl anstream::stream::RawStream) -> bool {
    match choice {
        ColorChoice::Always => true,
        ColorChoice::Never => false,
        ColorChoice::Auto => anstream::AutoStream::choice(stream) != anstream::ColorChoice::Never,
    }
}

/// The file that the output goes to.
#[derive(Clone, Copy, PartialEq)]
pub struct Destination {
    device_and_inode: (u64, u64),
    is_device: bool,
}

impl Destination {
    fn of(file: &Metadata) -> Self {
        let is_device = file.file_type().is_char_device();
        Self { device_and_inode: (file.dev(), file.ino()), is_device }
    }

    /// Whether it is this regular file.
    pub fn is(self, file: &Metadata) -> bool {
        file.is_file() && self == Self::of(file)
    }

    /// Whether it is `/dev/null`.
    pub fn is_null(self) -> bool {
        self.is_device && fs::metadata("/dev/null").is_ok_and(|null| self == Self::of(&null))
    }
}

impl Write for Output {
    #[inline]
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer.write(bytes).map_err(WriteError::wrap)
    }

    #[inline]
    fn write_all(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.writer.write_all(bytes).map_err(WriteError::wrap)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush().map_err(WriteError::wrap)
    }
}

struct Sink {
    file: File,
    terminal: bool,
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.terminal {
            progress::suspend(bytes, || self.file.write(bytes))
        } else {
            self.file.write(bytes)
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

/// A failure to write the output. It ends the run, whereas a failure to read ends only one file.
#[derive(Debug)]
pub struct WriteError(io::Error);

impl WriteError {
    fn wrap(error: io::Error) -> io::Error {
        io::Error::new(error.kind(), Self(error))
    }

    /// The failure to write that `error` stands for, if it does.
    pub fn within(error: &io::Error) -> Option<&Self> {
        error.get_ref()?.downcast_ref()
    }

    /// Whether the reader of the output has gone, as `head` does.
    pub fn is_closed_pipe(&self) -> bool {
        self.0.kind() == io::ErrorKind::BrokenPipe
    }
}

impl Display for WriteError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "cannot write the output: {}", self.0)
    }
}

impl std::error::Error for WriteError {}

/// Colours and escapes text for the output. The default leaves it as it is.
#[derive(Clone, Copy, Default)]
pub struct Painter {
    color: bool,
    terminal: bool,
}

impl Painter {
    /// Whether styles show.
    pub fn has_color(self) -> bool {
        self.color
    }

    /// Whether the output is a terminal.
    pub fn is_terminal(self) -> bool {
        self.terminal
    }

    /// `style`, or no style if colour is off. For our own text: `write!(out, "{s}text{s:#}")`.
    pub fn style(self, style: Style) -> Style {
        if self.color { style } else { Style::new() }
    }

    /// Writes users' bytes: escaped on a terminal, as they are elsewhere.
    #[inline]
    pub fn text(self, out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
        if self.terminal {
            out.write_all(escape_controls(bytes).as_bytes())
        } else {
            out.write_all(bytes)
        }
    }

    /// Like [`Self::text`], in a style.
    #[inline]
    pub fn styled(self, out: &mut impl Write, style: Style, bytes: &[u8]) -> io::Result<()> {
        if !self.color {
            return self.text(out, bytes);
        }
        style.write_to(out)?;
        self.text(out, bytes)?;
        style.write_reset_to(out)
    }

    /// Writes a line or column number and the colon after it.
    #[inline]
    pub fn number_field(self, out: &mut impl Write, number: u64) -> io::Result<()> {
        self.styled(out, NUMBER, itoa::Buffer::new().format(number).as_bytes())?;
        out.write_all(b":")
    }

    /// Writes users' bytes as a JSON string, with U+FFFD for what is not UTF-8.
    pub fn json_string(self, out: &mut impl Write, bytes: &[u8]) -> io::Result<()> {
        let text = String::from_utf8_lossy(bytes);
        if !self.terminal {
            return Ok(serde_json::to_writer(out, &text)?);
        }
        // JSON lets DEL and the C1 controls stand, but a terminal may obey them.
        serde_json::to_string(&text)?.chars().try_for_each(|character| {
            if character.is_control() {
                write!(out, "\\u{:04x}", u32::from(character))
            } else {
                write!(out, "{character}")
            }
        })
    }
}

/// Spells control characters other than tab, and invalid UTF-8, as `--escapes` reads them.
pub fn escape_controls(bytes: &[u8]) -> String {
    let mut escaped = String::with_capacity(bytes.len());
    let spell = |escaped: &mut String, bytes: &[u8]| {
        escaped.extend(bytes.escape_ascii().map(char::from));
    };
    for chunk in bytes.utf8_chunks() {
        for character in chunk.valid().chars() {
            if character.is_control() && character != '\t' {
                spell(&mut escaped, character.encode_utf8(&mut [0; 4]).as_bytes());
            } else {
                escaped.push(character);
            }
        }
        spell(&mut escaped, chunk.invalid());
    }
    escaped
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn escapes_what_could_drive_a_terminal_and_nothing_else() {
        assert_eq!(escape_controls(b"\x1b[2J\0\r\n\x7f\xff"), r"\x1b[2J\x00\r\n\x7f\xff");
        assert_eq!(escape_controls("\u{9b}1m".as_bytes()), r"\xc2\x9b1m");
        assert_eq!(escape_controls("é\t\"日本\\".as_bytes()), "é\t\"日本\\");
    }
}
