//! Searches a large file on several threads, with the output of one.
//!
//! The file is divided into blocks of one size, which are dealt to the workers in turn. A worker
//! reads its block and makes a [`Part`] of it, and the calling thread prints the parts in order.
//! Files are read, not mapped: memory stays flat, and a file that shrinks cannot kill the process.

use std::fs::File;
use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::os::unix::fs::FileExt;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use memchr::memchr;

use super::part::Part;
use super::position::{Position, Step};
use super::relay::{Outbox, relay};
use super::{Label, Mode};
use crate::input::{Input, RandomAccess, Window};
use crate::output::Output;
use crate::progress;

/// A block is searched while it is still in the core's own cache.
const BLOCK_BYTES: usize = 256 << 10;
/// Threads do not pay for themselves on fewer blocks.
const MIN_BLOCKS: u64 = 4;
/// More would only add memory.
const MAX_THREADS: usize = 64;
/// How much output may wait for its turn, over all workers.
const WAITING_BYTES: usize = 32 << 20;
/// The whole-word test looks this far to either side of a match.
const CHARACTER_BYTES: usize = 4;

/// Where one part may end and the next begin.
#[derive(Clone, Copy, PartialEq)]
pub enum Cut {
    /// For searches in which no match depends on another. Parts overlap, and a match belongs to
    /// the block that holds its last byte.
    Anywhere { longest_match: usize },
    /// For searches in which no line depends on another. A line belongs to the block that holds
    /// its first byte.
    BetweenLines,
}

pub struct Plan<'a> {
    text: RandomAccess<'a>,
    start: Position,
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
    pub fn new(
        input: &'a Input,
        cut: Option<Cut>,
        threads: Option<NonZeroUsize>,
    ) -> io::Result<Option<Self>> {
        let (Some(text), Some(cut)) = (input.random_access(), cut) else { return Ok(None) };
        let (before, after) = match cut {
            Cut::Anywhere { longest_match } => (longest_match + CHARACTER_BYTES, CHARACTER_BYTES),
            Cut::BetweenLines => (1, 0),
        };
        // The overlap is searched twice, so it must be a small share.
        let block_bytes = BLOCK_BYTES.max(8 * before);
        let blocks = text.size.div_ceil(block_bytes as u64);
        if blocks < MIN_BLOCKS {
            return Ok(None);
        }
        let threads =
            threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
        let threads = blocks.min(threads.min(MAX_THREADS) as u64) as usize;
        if threads == 1 || (cut == Cut::BetweenLines && is_one_line(text)?) {
            return Ok(None);
        }
        let start = Position::start(input.mark_len());
        Ok(Some(Self { text, start, cut, before, block_bytes, after, blocks, threads }))
    }

    /// Does what `mode.search` does for the whole file.
    pub fn search(&self, mode: &impl Mode, label: &Label, out: &mut Output) -> io::Result<u64> {
        let (mut to_next, from_previous): (Vec<_>, Vec<_>) =
            (0..self.threads).map(|_| mpsc::channel()).unzip();
        to_next[0].send(self.start).map_err(io::Error::other)?;
        to_next.rotate_left(1);
        thread::scope(|scope| {
            let mut inboxes = Vec::new();
            for (first, (to_next, from_previous)) in
                (0..).zip(to_next.into_iter().zip(from_previous))
            {
                let (outbox, inbox) = relay(WAITING_BYTES / self.threads);
                let buffer = Vec::new();
                let worker = Worker { plan: self, label, buffer, from_previous, to_next, outbox };
                thread::Builder::new().spawn_scoped(scope, move || worker.run(mode, first))?;
                inboxes.push(inbox);
            }
            // An error drops the inboxes, which stops the workers.
            let turns = (0..self.blocks).zip(inboxes.iter().cycle());
            turns.map(|(_, inbox)| inbox.print_part(out)).sum()
        })
    }

    /// Where reading starts for a block.
    fn origin(&self, block: u64) -> u64 {
        (block * self.block_bytes as u64).saturating_sub(self.before as u64)
    }
}

/// Whether the file seems to be one line, which would leave all workers but one idle.
fn is_one_line(text: RandomAccess) -> io::Result<bool> {
    let first_line = Tail::new(text.file, 0, Until::LineFeed);
    let limit = 2 * BLOCK_BYTES as u64;
    Ok(io::copy(&mut first_line.take(limit), &mut io::sink())? == limit)
}

struct Worker<'a> {
    plan: &'a Plan<'a>,
    label: &'a Label,
    buffer: Vec<u8>,
    /// The position of each block's origin goes round the ring of workers, ahead of the search.
    from_previous: Receiver<Position>,
    to_next: Sender<Position>,
    outbox: Outbox,
}

impl Worker<'_> {
    fn run(mut self, mode: &impl Mode, first: u64) {
        for block in (first..self.plan.blocks).step_by(self.plan.threads) {
            let outcome = self.search(mode, block);
            let failed = outcome.is_err();
            if self.outbox.end_part(outcome).is_err() || failed {
                return;
            }
        }
    }

    fn search(&mut self, mode: &impl Mode, block: u64) -> io::Result<u64> {
        let Plan { text, block_bytes, after, .. } = *self.plan;
        let origin = self.plan.origin(block);
        let (block_start, block_end) =
            (block * block_bytes as u64, (block + 1) * block_bytes as u64);
        let length = self.read(origin, (block_end - origin) as usize + after)?;
        let bytes = &self.buffer[..length];
        text.clues.observe(origin, bytes);
        progress::advance(length.saturating_sub((block_start - origin) as usize).min(block_bytes));

        // The last part goes on to wherever the file ends by now.
        let is_last = block + 1 == self.plan.blocks;
        let (skipped, until, own_ends) = match self.plan.cut {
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
        let start = if mode.numbers_lines() {
            self.pass_position(block, bytes)?.after(&bytes[..skipped])
        } else {
            self.plan.start
        };

        let tail = Tail::new(text.file, origin + length as u64, until);
        let window =
            Window::resume(std::mem::take(&mut self.buffer), origin, skipped..length, tail);
        let mut part = Part { label: self.label, window, start, own_ends };
        let found = mode.search(&mut part, &mut self.outbox);
        self.buffer = part.window.into_buffer();
        found
    }

    /// Reads `wanted` bytes into the buffer, or as many as the file has, and returns how many.
    fn read(&mut self, offset: u64, wanted: usize) -> io::Result<usize> {
        self.buffer.resize(self.buffer.len().max(wanted), 0);
        let mut length = 0;
        while length < wanted {
            let room = &mut self.buffer[length..wanted];
            match self.plan.text.file.read_at(room, offset + length as u64)? {
                0 => break,
                read => length += read,
            }
        }
        Ok(length)
    }

    /// Learns the position of a block's origin, and tells the next worker that of the next.
    fn pass_position(&self, block: u64, bytes: &[u8]) -> io::Result<Position> {
        let stride = (self.plan.origin(block + 1) - self.plan.origin(block)) as usize;
        // Counting comes before waiting, so that all workers count at once.
        let step = Step::over(&bytes[..stride.min(bytes.len())]);
        let position = self.from_previous.recv().map_err(io::Error::other)?;
        if position.offset != self.plan.origin(block) {
            return Err(io::Error::other("it shrank while it was being searched"));
        }
        // The next worker is gone if it has no block left.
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
    file: &'a File,
    offset: u64,
    until: Until,
    /// Most lines end soon, so reads start small.
    read_bytes: usize,
}

impl<'a> Tail<'a> {
    fn new(file: &'a File, offset: u64, until: Until) -> Self {
        Self { file, offset, until, read_bytes: 1 << 10 }
    }
}

impl Read for Tail<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.until == Until::Now {
            return Ok(0);
        }
        let wanted = buffer.len().min(self.read_bytes);
        let mut read = self.file.read_at(&mut buffer[..wanted], self.offset)?;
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
