//! Opening the files to search, and reading them as bytes or as lines.

mod clues;
mod decode;
mod window;

use std::fs::{self, File};
use std::io::{self, IsTerminal, Read, Seek, Write};
use std::os::fd::AsFd;
use std::path::{Path, PathBuf};

pub use clues::{Clues, Expectation, unmarked_utf16};
pub use decode::{Decoded, Encoding, UTF8_MARK};
pub use window::{Excerpt, Window};

use crate::output::{Output, WriteError};
use crate::progress;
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
        let paths = if paths.is_empty() { &standard_input } else { paths };
        let is_typed =
            paths.iter().any(|path| is_standard_input(path)) && io::stdin().is_terminal();
        let _progress = (!is_typed).then(|| progress::show(|| total_size(paths)));
        for path in paths {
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
        let mut file = open(path)?;
        let metadata = file.metadata()?;
        if metadata.len() > 0 && out.goes_to(&metadata) {
            return Err(io::Error::other("it is also the output, so the search might never end"));
        }
        // Another program may have read the start of standard input.
        let is_whole = metadata.is_file() && file.stream_position()? == 0;
        let mut input = Input {
            name: name_of(path).to_owned(),
            size: is_whole.then_some(metadata.len()),
            text: Decoded::new(Source { file, ended: false }, self.encoding)?,
            offset: 0,
            clues: Clues::default(),
        };
        let matched = search(&mut input, out)?;
        if let Some(warning) = input.warning(matched) {
            out.flush()?;
            status::warn(format_args!("{}: {warning}", input.name.display()));
        }
        Ok(matched)
    }
}

/// The bytes in all of the files, if all are regular.
fn total_size(paths: &[PathBuf]) -> Option<u64> {
    let metadata = |path: &PathBuf| {
        if is_standard_input(path) { open(path)?.metadata() } else { fs::metadata(path) }
    };
    let readable = paths.iter().flat_map(metadata).filter(|metadata| !metadata.is_dir());
    readable.map(|metadata| metadata.is_file().then_some(metadata.len())).sum()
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
    text: Decoded<Source>,
    offset: u64,
    clues: Clues,
}

impl Input {
    /// The name to show.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// How many bytes at the start of the text are a UTF-8 mark.
    pub fn mark_len(&self) -> usize {
        self.text.mark_len()
    }

    /// Asks for a warning if the file turns out not to be what the search expects.
    pub fn expect(&mut self, expectation: Expectation) {
        self.clues = Clues::new(expectation);
    }

    /// The text as a file that can be read at any offset, if it is one.
    pub fn random_access(&self) -> Option<RandomAccess<'_>> {
        Some(RandomAccess {
            file: &self.text.undecoded()?.file,
            size: self.size?,
            clues: &self.clues,
        })
    }

    fn warning(&self, matched: bool) -> Option<String> {
        match self.text.malformed_as() {
            Some(encoding) => Some(format!(
                "bytes that are not valid {encoding} were read as U+FFFD; \
                 name another encoding with --encoding, or none"
            )),
            None => self.clues.warning(self.text.unmarked_head(), matched),
        }
    }

    /// Calls `visit` with each line's number, from 1, and its text without LF, CRLF or byte-order
    /// mark. `out` is flushed before each read, so that results keep up with a slow pipe.
    pub fn for_each_line<W: Write>(
        &mut self,
        out: &mut W,
        mut visit: impl FnMut(u64, &[u8], &mut W) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut mark = self.mark_len();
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
        let read = self.text.read(buffer)?;
        self.clues.observe(self.offset, &buffer[..read]);
        self.offset += read as u64;
        Ok(read)
    }
}

/// A regular file that needs no decoding.
#[derive(Clone, Copy)]
pub struct RandomAccess<'a> {
    /// The file.
    pub file: &'a File,
    /// Its size when it was opened.
    pub size: u64,
    /// To be shown all that is read.
    pub clues: &'a Clues,
}

/// A file whose reads move the progress bar.
struct Source {
    file: File,
    /// A terminal would wait for more after its end of file.
    ended: bool,
}

impl Read for Source {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.ended || buffer.is_empty() {
            return Ok(0);
        }
        let read = self.file.read(buffer)?;
        self.ended = read == 0;
        progress::advance(read);
        Ok(read)
    }
}
