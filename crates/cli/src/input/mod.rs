//! Opening the files to search, and reading them as bytes or as lines.

mod decode;
mod window;

use std::fs::File;
use std::io::{self, Read, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

pub use decode::{Decoded, Encoding, UTF8_MARK};
pub use window::Window;

use crate::output::{Output, WriteError};
use crate::status::{self, Status};

/// The flags that say how files are read.
#[derive(clap::Args)]
pub struct InputArgs {
    /// Decode the searched files from this encoding, such as utf-16le, latin1 or shift_jis
    ///
    /// A byte-order mark overrides it. With "none", even files with a mark are searched as bytes.
    #[arg(long, value_name = "NAME", default_value = "auto", hide_default_value = true)]
    encoding: Encoding,
}

impl InputArgs {
    /// Calls `search` on each file, or on standard input if there is none; it says whether the
    /// file had a match. A file that cannot be read is reported, and the rest are still searched.
    pub fn search_each(
        &self,
        paths: &[PathBuf],
        out: &mut Output,
        mut search: impl FnMut(&mut Input, &mut Output) -> io::Result<bool>,
    ) -> io::Result<Status> {
        let standard_input = [PathBuf::from("-")];
        let (mut matched, mut failed) = (false, false);
        for path in if paths.is_empty() { &standard_input } else { paths } {
            match self.search_one(path, out, &mut search) {
                Ok(found) => matched |= found,
                Err(error) if WriteError::within(&error).is_some() => return Err(error),
                Err(error) => {
                    out.flush()?;
                    status::report(format_args!("{}: {error}", name_of(path).display()));
                    failed = true;
                }
            }
        }
        Ok(if failed { Status::Failure } else { Status::of_search(matched) })
    }

    fn search_one(
        &self,
        path: &Path,
        out: &mut Output,
        search: impl FnOnce(&mut Input, &mut Output) -> io::Result<bool>,
    ) -> io::Result<bool> {
        // Opening may wait for a pipe's writer, and earlier results should not wait with it.
        out.flush()?;
        let file = open(path)?;
        let metadata = file.metadata()?;
        if metadata.len() > 0 && out.goes_to(&metadata) {
            return Err(io::Error::other("it is also the output, so the search might never end"));
        }
        let mut input = Input {
            name: name_of(path).to_owned(),
            size: metadata.is_file().then_some(metadata.len()),
            text: Decoded::new(file, self.encoding)?,
        };
        let matched = search(&mut input, out)?;
        if let Some(encoding) = input.text.malformed_as() {
            out.flush()?;
            status::warn(format_args!(
                "{}: bytes that are not valid {encoding} were read as U+FFFD; \
                 --encoding names another encoding, or none",
                input.name.display()
            ));
        }
        Ok(matched)
    }
}

/// Opens a file, or standard input for `-`.
pub fn open(path: &Path) -> io::Result<File> {
    if is_standard_input(path) {
        io::stdin().as_fd().try_clone_to_owned().map(File::from)
    } else {
        File::open(path)
    }
}

/// Whether a path on the command line means standard input.
pub fn is_standard_input(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// What a path on the command line is called in results and messages.
pub fn name_of(path: &Path) -> &Path {
    if is_standard_input(path) { Path::new("(standard input)") } else { path }
}

/// An open file. Reading gives its text: decoded where need be, a UTF-8 mark left in place.
pub struct Input {
    name: PathBuf,
    size: Option<u64>,
    text: Decoded<File>,
}

impl Input {
    /// The name to show.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// The size of a regular file. Other inputs have none, and may keep a reader waiting.
    pub fn size(&self) -> Option<u64> {
        self.size
    }

    /// Calls `visit` with each line's number, from 1, and its text without LF, CRLF or byte-order
    /// mark. `out` is flushed before each read, so that results keep up with a slow pipe.
    pub fn for_each_line<W: Write>(
        &mut self,
        out: &mut W,
        mut visit: impl FnMut(u64, &[u8], &mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut mark = self.text.mark_len();
        let mut window = Window::new(self);
        let mut number = 0;
        while let Some(lines) = window.next_lines()? {
            let mut rest = &lines[std::mem::take(&mut mark)..];
            while !rest.is_empty() {
                let end = memchr::memchr(b'\n', rest).unwrap_or(rest.len());
                let line = &rest[..end];
                number += 1;
                visit(number, line.strip_suffix(b"\r").unwrap_or(line), out)?;
                rest = rest.get(end + 1..).unwrap_or_default();
            }
            out.flush()?;
        }
        Ok(())
    }
}

impl Read for Input {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.text.read(buffer)
    }
}
