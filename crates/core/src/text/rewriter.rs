//! Rewrites one text, a chunk at a time.
//!
//! A character is *solid* unless it is dropped, a mark or a loose space. A *run* is a series of
//! characters that are not solid, and one longer than [`MAX_RUN`] ends every match.
//!
//! Blocks of 64 bytes are rewritten in place, up to the first character whose result is not one
//! solid character that fits there. That one is written by itself, and the blocks go on after it.
//! Where such characters are frequent, all are written one by one until they become rare again.

use std::ops::Range;

use super::block::{BLOCK, Kernel, PADDED_BLOCK};
use super::block_writer::BlockWriter;
use super::char_writer::CharWriter;
use super::output::Output;
use super::rewriting::{MAX_RUN, Rewriting, Role};
use super::tail::Window;
use super::unicode::is_mark;
use crate::Error;
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::utf8::{self, Decoded};

/// No pattern holds this byte. It stands for an invalid first byte, which dropping what follows it
/// could otherwise make part of a character.
const INVALID: u8 = 0xFE;

/// Starting the blocks costs about what writing this many characters one by one does.
const BLOCK_START_COST: usize = 16;

#[derive(Clone, Debug, Default)]
pub(crate) struct Rewriter {
    pub(super) output: Output,
    /// Offsets of the original: of the next character, and of the end of the last solid one.
    read: u64,
    run_start: u64,
    /// The beginning of a character that the last chunk cut.
    cut: [u8; 4],
    cut_len: usize,
}

impl Rewriter {
    /// A chunk of this length and its rewritten copy stay in the level 1 cache.
    pub const CHUNK: usize = 12 << 10;

    /// No pattern holds this byte. It stands for a run that is too long.
    pub const BARRIER: u8 = 0xFF;

    /// For a text that is taken up at `offset`.
    pub fn starting_at(offset: u64) -> Self {
        let mut rewriter = Self { read: offset, run_start: offset, ..Self::default() };
        rewriter.output.restart(offset);
        rewriter
    }

    /// Rewrites a pattern, which may leave nothing. Its runs may have any length.
    pub(super) fn rewrite_pattern<'a>(
        &'a mut self,
        rewriting: &Rewriting,
        pattern: &'a str,
    ) -> Result<&'a [u8], Error> {
        if rewriting.keeps_ascii()
            && !rewriting.ascii.equates
            && is_lowercase_ascii(pattern.as_bytes())
        {
            return Ok(pattern.as_bytes());
        }
        self.output.restart(0);
        (self.read, self.run_start) = (0, 0);
        self.write(rewriting, pattern.as_bytes(), u64::MAX)?;
        self.output.sort_marks(&rewriting.equated)?;
        let mut rewritten = &self.output.bytes[..];
        if rewriting.loose_spaces {
            // A space that carries a mark is how a spacing accent is spelled.
            let is_bare = |rest: &&[u8]| {
                !(rewriting.normalizes()
                    && matches!(utf8::first(rest), Decoded::Char(next) if is_mark(next)))
            };
            rewritten = rewritten.strip_prefix(b" ").filter(is_bare).unwrap_or(rewritten);
            rewritten = rewritten.strip_suffix(b" ").unwrap_or(rewritten);
        }
        Ok(rewritten)
    }

    /// Rewrites the next chunk. Returns the rewritten offset before which nothing can change.
    pub(super) fn rewrite_chunk(
        &mut self,
        rewriting: &Rewriting,
        mut chunk: &[u8],
        is_last: bool,
    ) -> Result<u64, Error> {
        if rewriting.only_lowers_ascii() {
            self.lower(rewriting, chunk)?;
            return Ok(self.end());
        }
        while self.cut_len > 0 && (is_last || !chunk.is_empty()) {
            if let [byte @ 0x80..0xC0, ..] = *chunk {
                (self.cut[self.cut_len], chunk) = (byte, &chunk[1..]);
                self.cut_len += 1;
                if utf8::first(&self.cut[..self.cut_len]) == Decoded::Incomplete {
                    continue;
                }
            }
            let (cut, len) = (self.cut, std::mem::take(&mut self.cut_len));
            self.write(rewriting, &cut[..len], MAX_RUN as u64)?;
        }
        // The end of a chunk is read before the rest of it, so the next one's is fetched now.
        prefetch(chunk.as_ptr().wrapping_add(2 * chunk.len()).wrapping_sub(1));
        let mut starts = chunk.len().saturating_sub(3)..chunk.len();
        if let Some(start) =
            starts.find(|&at| !is_last && utf8::first(&chunk[at..]) == Decoded::Incomplete)
        {
            self.cut_len = chunk.len() - start;
            self.cut[..self.cut_len].copy_from_slice(&chunk[start..]);
            chunk = &chunk[..start];
        }
        self.write(rewriting, chunk, MAX_RUN as u64)?;
        if is_last {
            self.output.sort_marks(&rewriting.equated)?;
        }
        let may_grow = rewriting.normalizes() && !is_last;
        Ok(may_grow.then(|| self.output.open_char()).flatten().unwrap_or(self.end()))
    }

    /// The length of the rewritten text so far.
    #[inline]
    pub fn end(&self) -> u64 {
        self.output.end()
    }

    /// The rewritten bytes of `range`, with those before them that are not forgotten.
    #[inline]
    pub fn window(&self, range: Range<u64>) -> Window<'_> {
        self.output.window(range)
    }

    /// Whether no match can go on past the text so far.
    pub fn ends_all_matches(&self) -> bool {
        self.output.ends_with(Self::BARRIER)
    }

    /// No offset before `horizon` will be asked for again. Returns the original offset before
    /// which no match from there on starts.
    pub fn forget_before(&mut self, rewriting: &Rewriting, horizon: u64) -> u64 {
        let (end, output) = (self.end(), &mut self.output);
        let is_done = horizon >= end && !output.has_waiting_marks();
        let settled =
            if is_done { self.read } else { output.segment(horizon).source_start(horizon) };
        // The last character says what becomes of a space or a mark after it.
        let needed =
            horizon.min(end.saturating_sub(if rewriting.only_lowers_ascii() { 0 } else { 4 }));
        output.forget_before(needed);
        output.offsets.forget_before(needed);
        settled
    }

    fn lower(&mut self, rewriting: &Rewriting, chunk: &[u8]) -> Result<(), Error> {
        let bytes = &mut self.output.bytes;
        bytes.try_reserve(chunk.len())?;
        rewriting.cpu.run(
            #[inline(always)]
            |_| {
                for (lowered, byte) in bytes.spare_capacity_mut().iter_mut().zip(chunk) {
                    lowered.write(byte.to_ascii_lowercase());
                }
            },
        );
        // SAFETY: `try_reserve` made room for the chunk, and the loop wrote each of its bytes.
        unsafe { bytes.set_len(bytes.len() + chunk.len()) };
        self.read += chunk.len() as u64;
        Ok(())
    }

    /// `text` does not end inside a character.
    fn write(&mut self, rewriting: &Rewriting, mut text: &[u8], max_run: u64) -> Result<(), Error> {
        let mut are_blocks_short = false;
        Kernel::run(
            rewriting.cpu,
            #[inline(always)]
            |kernel| loop {
                if !self.output.has_waiting_marks() {
                    if are_blocks_short {
                        text = self.write_chars(rewriting, text, BLOCK_START_COST, max_run)?;
                    }
                    let rest = self.write_blocks(kernel, rewriting, text, max_run)?;
                    if rest.is_empty() {
                        return Ok(());
                    }
                    are_blocks_short = text.len() - rest.len() < BLOCK_START_COST;
                    text = self.write_chars(rewriting, rest, 1, max_run)?;
                    if text.len() < rest.len() {
                        continue;
                    }
                }
                let len = match utf8::first(text) {
                    Decoded::Char(char) => {
                        self.write_by_role(rewriting, char, max_run)?;
                        char.len_utf8()
                    }
                    _ if text.is_empty() => return Ok(()),
                    _ => self.write_invalid(rewriting, text[0])?,
                };
                text = &text[len..];
            },
        )
    }

    /// Returns the text from the first character that has to be written by itself.
    #[inline(always)]
    fn write_blocks<'t>(
        &mut self,
        kernel: Kernel,
        rewriting: &Rewriting,
        mut text: &'t [u8],
        max_run: u64,
    ) -> Result<&'t [u8], Error> {
        // What is left of a run that is too long is dropped.
        while self.read - self.run_start > max_run
            && let Some(next) = text.first_chunk()
            && let len @ 1.. = kernel.rewrite(&rewriting.ascii, next).solid().trailing_zeros()
        {
            (text, self.read) = (&text[len as usize..], self.read + u64::from(len));
        }
        if self.read - self.run_start + BLOCK as u64 > max_run {
            return Ok(text);
        }
        let mut writer = BlockWriter::new(&mut self.output, kernel, self.read, text.len())?;
        // With a solid byte in each block, no run comes near its limit.
        let (last, len) = loop {
            let Some(next) = text.first_chunk() else {
                let mut padded = [0; PADDED_BLOCK];
                padded[..text.len()].copy_from_slice(text);
                break (rewriting.rewrite_block(kernel, &padded), text.len().min(BLOCK));
            };
            prefetch(text.as_ptr().wrapping_add(PREFETCH_DISTANCE));
            if !rewriting.reads_beyond_ascii(kernel, next) {
                let len = write_ascii(kernel, rewriting, text, &mut writer);
                text = &text[len..];
                if len > 0 {
                    continue;
                }
            }
            let block = rewriting.rewrite_block(kernel, next);
            if block.leads != 0 || block.solid() == 0 {
                break (block, BLOCK);
            }
            writer.write(&block, BLOCK);
            text = &text[BLOCK..];
        };
        let len = len.min(last.leads.trailing_zeros() as usize);
        writer.write(&last, len);
        self.read = writer.read();
        self.run_start = writer.solid_end().unwrap_or(self.run_start);
        Ok(&text[len..])
    }

    #[cold]
    fn write_invalid(&mut self, rewriting: &Rewriting, byte: u8) -> Result<usize, Error> {
        self.output.sort_marks(&rewriting.equated)?;
        let written = if byte < 0xC0 { byte } else { INVALID };
        self.output.push_in_place([written; 8], self.read..self.read + 1)?;
        self.read += 1;
        self.run_start = self.read;
        Ok(1)
    }

    /// Returns the text that [`CharWriter::write`] leaves.
    #[inline(never)]
    fn write_chars<'t>(
        &mut self,
        rewriting: &Rewriting,
        text: &'t [u8],
        enough: usize,
        max_run: u64,
    ) -> Result<&'t [u8], Error> {
        let mut writer =
            CharWriter::new(&mut self.output, rewriting, text, (self.read, self.run_start))?;
        writer.write(enough, max_run);
        let len = (writer.read - self.read) as usize;
        (self.read, self.run_start) = (writer.read, writer.run_start);
        Ok(&text[len..])
    }

    /// The general way, which can write any character.
    #[inline(never)]
    fn write_by_role(
        &mut self,
        rewriting: &Rewriting,
        char: char,
        max_run: u64,
    ) -> Result<(), Error> {
        let original = self.read..self.read + char.len_utf8() as u64;
        self.read = original.end;
        let (rewritten, output) = (rewriting.rewrite(char), &mut self.output);
        if rewritten.role == Role::Solid {
            self.run_start = original.end;
        } else if original.start - self.run_start > max_run {
            return Ok(());
        }
        let overruns = original.end - self.run_start > max_run;
        let repeats_space = rewritten.role == Role::Space && output.ends_with(b' ');
        let points = &rewritten.points()[usize::from(repeats_space)..];
        let joins = |&open: &u64| match points {
            [] => {
                let last = open.max(output.end().saturating_sub(1));
                rewritten.role == Role::Mark
                    && output.segment(last).source_end(last) == original.start
            }
            _ => true,
        };
        let attaches = rewritten.role == Role::Mark || repeats_space;
        if let Some(open) = attaches.then(|| output.open_char()).flatten().filter(joins) {
            output.offsets.extend_char(open, original.end)?;
        } else if overruns || !points.is_empty() {
            output.sort_marks(&rewriting.equated)?;
            output.offsets.push_char(output.end(), original)?;
        }
        if overruns {
            output.sort_marks(&rewriting.equated)?;
            return output.push_some([Self::BARRIER], 1);
        }
        points.iter().try_for_each(|&point| output.push_point(point, &rewriting.equated))
    }
}

/// Writes blocks for as long as only their ASCII needs attention, and returns their length. These
/// loops are apart from the general one so that they stay short.
#[inline(always)]
fn write_ascii(
    kernel: Kernel,
    rewriting: &Rewriting,
    text: &[u8],
    writer: &mut BlockWriter,
) -> usize {
    let block_at = {
        #[inline(always)]
        |at: usize| {
            prefetch(text.as_ptr().wrapping_add(at + PREFETCH_DISTANCE));
            let next = text[at..].first_chunk()?;
            if rewriting.reads_beyond_ascii(kernel, next) {
                None
            } else {
                Some(kernel.rewrite(&rewriting.ascii, next))
            }
        }
    };
    if rewriting.keeps_ascii() {
        return writer.copy(
            #[inline(always)]
            |at| Some(block_at(at)?.bytes),
        );
    }
    let mut len = 0;
    while let Some(block) = block_at(len).filter(|block| block.solid() != 0) {
        writer.write(&block, BLOCK);
        len += BLOCK;
    }
    len
}

fn is_lowercase_ascii(bytes: &[u8]) -> bool {
    bytes.iter().fold(true, |all, byte| all & byte.is_ascii() & !byte.is_ascii_uppercase())
}
