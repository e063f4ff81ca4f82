//! Many short texts in one call.
//!
//! They are copied end to end into a buffer, with a byte between them that no match can hold, and
//! that is scanned as one text. So lanes and vectors run across texts.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::compiled::Matcher;
use super::found::Match;
use super::stream::enough_memory;
use crate::Error;
use crate::buffer::{Buffer, copy_short};
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::engine::Position;

/// The bytes and the texts that are scanned together. They stay in the level 1 cache.
const PACK_BYTES: usize = 16 << 10;
const PACK_TEXTS: usize = 1 << 10;

/// A longer text is scanned where it lies.
const SHORT_TEXT: usize = 2 << 10;

impl Matcher {
    /// Calls `on_match` with each text's index and each of its matches, until it breaks. It finds
    /// what [`scan`](Self::scan) finds in one text after another, and is faster for short ones.
    ///
    /// ```
    /// use std::ops::ControlFlow;
    ///
    /// let mut found = Vec::new();
    /// pmatch::Matcher::new(["ab"])?.scan_many(["a", "b", "cab"], |text, m| {
    ///     found.push((text, m.start));
    ///     ControlFlow::Continue(())
    /// });
    /// assert_eq!(found, [(2, 1)]);
    /// # Ok::<(), pmatch::Error>(())
    /// ```
    pub fn scan_many(
        &self,
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) {
        enough_memory(self.try_scan_many(texts, on_match));
    }

    /// [`scan_many`](Self::scan_many), with an error in place of a panic if memory runs out.
    pub fn try_scan_many(
        &self,
        texts: impl IntoIterator<Item: AsRef<[u8]>>,
        mut on_match: impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<(), Error> {
        let (mut bytes_place, mut starts_place) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let bytes = Buffer::<u8, { PACK_BYTES + SHORT_TEXT + 64 }>::init(&mut bytes_place);
        let starts = Buffer::<u32, { PACK_TEXTS + 1 }>::init(&mut starts_place);
        let (mut texts, separator, mut first) = (texts.into_iter().fuse(), self.separator(), 0);
        let mut position = Position::default();
        loop {
            let left_out = self.cpu.run(
                #[inline(always)]
                |set| {
                    let (room, offsets) = (bytes.spare(), starts.spare());
                    let (mut len, mut count, mut left_out) = (0, 0, None);
                    while len < PACK_BYTES
                        && count < PACK_TEXTS
                        && let Some(text) = texts.next()
                    {
                        let next = text.as_ref();
                        let Some(separator) = separator.filter(|_| next.len() <= SHORT_TEXT) else {
                            left_out = Some(text);
                            break;
                        };
                        // Texts that follow each other tend to do so in memory.
                        prefetch(next.as_ptr().wrapping_add(PREFETCH_DISTANCE));
                        offsets[count].write(len as u32);
                        // SAFETY: `set` is that of a `Cpu`, which `Cpu::new` has checked.
                        unsafe { copy_short(next, &mut room[len..], set) };
                        room[len + next.len()].write(separator);
                        (len, count) = (len + next.len() + 1, count + 1);
                    }
                    // SAFETY: the loop wrote `len` bytes, with no gap, and `count` offsets.
                    unsafe {
                        bytes.set_len(len);
                        starts.set_len(count);
                    }
                    left_out
                },
            );
            let packed = starts.len();
            starts.push_if((bytes.len() as u32, true));
            if packed > 0
                && self.scan_pack(bytes, starts, first, &mut position, &mut on_match)?.is_break()
            {
                return Ok(());
            }
            first += packed;
            match left_out {
                Some(text)
                    if self
                        .scan_pack(
                            text.as_ref(),
                            &[0],
                            first,
                            &mut Position::default(),
                            &mut on_match,
                        )?
                        .is_break() =>
                {
                    return Ok(());
                }
                Some(_) => first += 1,
                None if packed == 0 => return Ok(()),
                None => {}
            }
        }
    }

    /// Scans the texts from index `first` on, which begin at `starts`. Packs end with a separator,
    /// so the engine's state at the end of one is right for the start of the next.
    fn scan_pack<'a>(
        &'a self,
        bytes: &[u8],
        starts: &[u32],
        first: usize,
        position: &mut Position<'a>,
        on_match: &mut impl FnMut(usize, Match) -> ControlFlow<()>,
    ) -> Result<ControlFlow<()>, Error> {
        let (mut text, mut flow) = (0, ControlFlow::Continue(()));
        let mut in_text = |found: Match| {
            while starts.get(text + 1).is_some_and(|&next| u64::from(next) <= found.start) {
                text += 1;
            }
            let start = u64::from(starts[text]);
            // Only a table from a forged file finds anything outside a text.
            let end = starts.get(text + 1).map_or(u64::MAX, |&next| u64::from(next));
            if start <= found.start && found.end < end {
                flow = on_match(
                    first + text,
                    Match { start: found.start - start, end: found.end - start, ..found },
                );
            }
            flow
        };
        match self.plain_sink(&mut in_text).filter(|_| bytes.len() > SHORT_TEXT) {
            Some(mut sink) => _ = self.searcher.advance(position, bytes, 0, &mut sink),
            None => self.try_scan(bytes, in_text)?,
        }
        Ok(flow)
    }

    /// A byte that ends every match and, to every option, looks like the edge of a text. For that
    /// it has to be one that UTF-8 never uses.
    fn separator(&self) -> Option<u8> {
        // In a near match, any byte can stand for one of the pattern's.
        if self.near.is_some() {
            return None;
        }
        let least = if self.rewriting.is_some() || self.settings.may_refuse { 0xF8 } else { 0 };
        (least..=u8::MAX).rev().find(|&byte| {
            !self
                .exceptions
                .as_deref()
                .into_iter()
                .chain([self])
                .any(|each| each.searcher.alphabet().contains(byte))
        })
    }
}
