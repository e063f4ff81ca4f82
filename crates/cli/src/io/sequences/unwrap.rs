//! FASTQ whose records have more than four lines, which the parser does not take.

use std::io::{self, BufRead, Cursor, Read};

/// Whether the whole lines of `head` are anything but records of four lines.
pub fn is_wrapped(head: &[u8]) -> bool {
    let lines = head.split_inclusive(|&byte| byte == b'\n');
    lines.step_by(2).zip(b"@+".iter().cycle()).any(|(line, start)| line[0] != *start)
}

/// Gives each record as four lines, and drops blank lines between records.
pub struct Unwrapped<R> {
    source: R,
    record: Cursor<Vec<u8>>,
}

impl<R: BufRead> Unwrapped<R> {
    pub fn new(source: R) -> Self {
        Self { source, record: Cursor::default() }
    }

    /// What is cut or malformed stays so, for the parser to report.
    fn read_record(&mut self) -> io::Result<()> {
        self.record.set_position(0);
        self.record.get_mut().clear();
        while self.append_line()? == Some(0) {}
        let (mut bases, mut qualities) = (0, 0);
        self.record.get_mut().push(b'\n');
        loop {
            match self.source.fill_buf()?.first() {
                None => return Ok(()),
                Some(b'+' | b'@') => break,
                Some(_) => bases += self.append_line()?.unwrap_or(0),
            }
        }
        self.record.get_mut().push(b'\n');
        self.append_line()?;
        self.record.get_mut().push(b'\n');
        // A line of qualities can start with `@`, so only their number shows where they end.
        while qualities < bases
            && let Some(len) = self.append_line()?
        {
            qualities += len;
        }
        self.record.get_mut().push(b'\n');
        Ok(())
    }

    /// Appends the next line without its end, and returns its length.
    fn append_line(&mut self) -> io::Result<Option<usize>> {
        let record = self.record.get_mut();
        let start = record.len();
        let is_line = self.source.read_until(b'\n', record)? > 0;
        let len = record[start..].trim_ascii_end().len();
        record.truncate(start + len);
        Ok(is_line.then_some(len))
    }
}

impl<R: BufRead> Read for Unwrapped<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.record.fill_buf()?.is_empty() && !self.source.fill_buf()?.is_empty() {
            self.read_record()?;
        }
        self.record.read(buffer)
    }
}
