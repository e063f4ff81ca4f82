//! Searches a large file on several threads, with the output of one.
//!
//! The file is divided into blocks of one size. A thread reads a block and makes a [`Part`] of it.
//! Files are read, not mapped: memory stays flat, and a file that shrinks cannot kill the process.

use std::io::{self, Read, Write};
use std::ops::ControlFlow;
use std::os::unix::fs::FileExt;
use std::sync::mpsc::{self, Receiver, SyncSender};

use memchr::memchr;

use super::mode::{Found, Mode};
use super::order::{self, JobWriter, SharedOutput};
use super::part::{FileName, Part};
use super::position::{Position, Step};
use crate::app::output::Output;
use crate::app::progress;
use crate::io::buffer::Buffer;
use crate::io::input::{Input, PAGE_BYTES, RandomAccess, Window};

/// A block is searched while it is still in the core's own cache.
const BLOCK_BYTES: usize = 256 << 10;
/// On fewer blocks, starting threads takes longer than it saves.
const MIN_BLOCKS: u64 = 4;

/// Where one part may end and the next begin.
#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// For searches in which no match depends on another. Parts overlap, and a match belongs to
    /// the block that holds its last byte. It may depend on `context` bytes to either side.
    Anywhere { longest_match: usize, context: usize },
    /// For searches in which no line depends on another. A line belongs to the block that holds
    /// its first byte.
    BetweenLines,
}

pub struct Plan<'a> {
    text: RandomAccess<'a>,
    mark_len: usize,
    cut: Cut,
    /// How many bytes are read before a block, for it, and after it.
    before: usize,
    block_bytes: usize,
    after: usize,
    blocks: u64,
    threads: usize,
}

impl<'a> Plan<'a> {
    /// A plan, if the input can be split and that is worth it.
    pub fn new(input: &'a Input, cut: Option<Cut>, threads: usize) -> io::Result<Option<Self>> {
        let (Some(text), Some(cut)) = (input.random_access(), cut) else { return Ok(None) };
        let (before, after) = match cut {
            Cut::Anywhere { longest_match, context } => (longest_match + context, context),
            Cut::BetweenLines => (1, 0),
        };
        // The overlap is searched twice, so it must be a small share.
        let block_bytes = BLOCK_BYTES.max(8 * before);
        let blocks = text.size.div_ceil(block_bytes as u64);
        if blocks < MIN_BLOCKS {
            return Ok(None);
        }
        let threads = blocks.min(threads as u64) as usize;
        if threads == 1 || (cut == Cut::BetweenLines && is_one_line(text)?) {
            return Ok(None);
        }
        let mark_len = input.mark_len();
        Ok(Some(Self { text, mark_len, cut, before, block_bytes, after, blocks, threads }))
    }

    /// Does what `mode.search` does for the whole file.
    pub fn search(
        &self,
        mode: &impl Mode,
        file_name: FileName,
        out: &mut Output,
    ) -> io::Result<Found> {
        let (first, mut from_previous) = mpsc::sync_channel(1);
        first.send(Position::start(self.mark_len)).map_err(io::Error::other)?;
        let blocks = (0..self.blocks).map(move |block| {
            let channel = mode.numbers_lines().then(|| {
                let (to_next, for_next) = mpsc::sync_channel(1);
                PositionChannel {
                    from_previous: std::mem::replace(&mut from_previous, for_next),
                    to_next,
                }
            });
            (block, channel)
        });
        let mut total = Found::default();
        order::run(
            order::Threads { count: self.threads, reads_ahead: true },
            blocks,
            SharedOutput { out, skip: 0 },
            |(block, channel), buffer, writer| {
                self.search_block(block, channel, mode, file_name, buffer, writer)
            },
            |found, shared| {
                total.add(found?);
                if total.is_binary {
                    shared.skip = usize::MAX;
                }
                shared.out.flush()?;
                let is_over = mode.has_enough(&total);
                Ok(if is_over { ControlFlow::Break(()) } else { ControlFlow::Continue(()) })
            },
        )?;
        Ok(total)
    }

    /// Where reading starts for a block.
    fn origin(&self, block: u64) -> u64 {
        (block * self.block_bytes as u64).saturating_sub(self.before as u64)
    }

    fn search_block(
        &self,
        block: u64,
        channel: Option<PositionChannel>,
        mode: &impl Mode,
        file_name: FileName,
        buffer: &mut Buffer,
        writer: &mut JobWriter,
    ) -> io::Result<Found> {
        let Plan { text, mark_len, block_bytes, after, .. } = *self;
        let origin = self.origin(block);
        let (block_start, block_end) =
            (block * block_bytes as u64, (block + 1) * block_bytes as u64);
        let length = (text.size.min(block_end + after as u64) - origin) as usize;
        let lead = (origin % PAGE_BYTES as u64) as usize;
        buffer.grow_to(lead + length)?;
        let bytes = &mut buffer[lead..][..length];
        text.file.read_exact_at(bytes, origin).map_err(|error| match error.kind() {
            io::ErrorKind::UnexpectedEof => shrank(),
            _ => error,
        })?;
        text.check.observe(origin, bytes);
        progress::advance((text.size.min(block_end) - block_start) as usize);

        // The last part goes on to wherever the file ends by now.
        let is_last = block + 1 == self.blocks;
        let (skipped, until, own_ends) = match self.cut {
            Cut::Anywhere { .. } if is_last => (0, Until::End, block_start + 1..=u64::MAX),
            Cut::Anywhere { .. } => (0, Until::Now, block_start + 1..=block_end),
            Cut::BetweenLines => {
                let first_line = match block {
                    0 => Some(0),
                    _ => memchr(b'\n', bytes).map(|line_feed| line_feed + 1),
                };
                let until = match first_line {
                    Some(_) if is_last => Until::End,
                    Some(_) if !bytes.ends_with(b"\n") => Until::LineFeed,
                    _ => Until::Now,
                };
                (first_line.unwrap_or(length), until, 0..=u64::MAX)
            }
        };
        let start = match channel {
            Some(channel) => {
                let stride = (self.origin(block + 1) - origin) as usize;
                channel.pass(&bytes[..stride.min(length)])?.after(&bytes[..skipped])
            }
            None => Position::start(mark_len),
        };

        let mut tail = Tail::new(text, origin + length as u64, until);
        let held = lead + skipped..lead + length;
        let window = Window::resume(buffer, origin - lead as u64, held, &mut tail);
        mode.search(&mut Part { file_name, mark_len, window, start, own_ends }, writer)
    }
}

fn shrank() -> io::Error {
    io::Error::other("it shrank while it was being searched")
}

/// Whether the file seems to be one line, which would leave all threads but one idle.
fn is_one_line(text: RandomAccess) -> io::Result<bool> {
    let first_line = Tail::new(text, 0, Until::LineFeed);
    let limit = 2 * BLOCK_BYTES as u64;
    Ok(io::copy(&mut first_line.take(limit), &mut io::sink())? == limit)
}

/// Hands the position of each block's origin from thread to thread, ahead of the search.
struct PositionChannel {
    from_previous: Receiver<Position>,
    to_next: SyncSender<Position>,
}

impl PositionChannel {
    /// Learns the position of `bytes`, and tells the next block the position after them.
    fn pass(self, bytes: &[u8]) -> io::Result<Position> {
        // Counting comes before waiting, so that all threads count at once.
        let step = Step::over(bytes);
        let position = self.from_previous.recv().map_err(io::Error::other)?;
        // Nobody listens if there is no block left.
        let _ = self.to_next.send(position.take(step));
        Ok(position)
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Until {
    Now,
    LineFeed,
    End,
}

/// What a part has beyond its block.
struct Tail<'a> {
    text: RandomAccess<'a>,
    offset: u64,
    until: Until,
    /// Most lines end soon, so reads start small.
    read_bytes: usize,
}

impl<'a> Tail<'a> {
    fn new(text: RandomAccess<'a>, offset: u64, until: Until) -> Self {
        Self { text, offset, until, read_bytes: 1 << 10 }
    }
}

impl Read for Tail<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.until == Until::Now {
            return Ok(0);
        }
        let wanted = buffer.len().min(self.read_bytes);
        let mut read = self.text.file.read_at(&mut buffer[..wanted], self.offset)?;
        if read == 0 && self.offset < self.text.size {
            return Err(shrank());
        }
        if self.until == Until::LineFeed
            && let Some(line_feed) = memchr(b'\n', &buffer[..read])
        {
            (read, self.until) = (line_feed + 1, Until::Now);
        }
        self.offset += read as u64;
        self.read_bytes = 4 * wanted;
        Ok(read)
    }
}
