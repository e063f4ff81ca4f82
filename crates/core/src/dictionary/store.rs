//! The patterns end to end. Every engine refers to a pattern by its index here.

use std::hash::Hash;
use std::ops::Range;

use super::hit::Tag;
use crate::cpu::prefetch;
use crate::error::Error;
use crate::limits::{MAX_PATTERNS, MAX_STATES};
use crate::memory;

/// Every pattern as it was added, repeated ones included.
#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    bytes: Vec<u8>,
    /// The low 32 bits of where each pattern ends.
    ends: Vec<u32>,
    /// The patterns in which `bytes` reaches another multiple of 4 GiB.
    wraps: Vec<usize>,
}

impl Dictionary {
    /// The patterns of these lengths, which add up to all of `bytes`. It is quicker than pushing.
    pub fn from_parts(
        bytes: &[u8],
        lengths: impl ExactSizeIterator<Item = usize>,
    ) -> Result<Self, Error> {
        let (ends, mut start) = (memory::with_capacity(lengths.len())?, 0);
        let mut dictionary =
            Self { ends, bytes: memory::with_capacity(bytes.len())?, wraps: vec![] };
        for len in lengths {
            dictionary.push_end(start, len)?;
            start += len;
        }
        assert_eq!(start, bytes.len());
        dictionary.bytes.extend_from_slice(bytes);
        Ok(dictionary)
    }

    #[inline]
    pub fn push(&mut self, pattern: &[u8]) -> Result<(), Error> {
        self.push_end(self.bytes.len(), pattern.len())?;
        self.bytes.try_reserve(pattern.len())?;
        self.bytes.extend_from_slice(pattern);
        Ok(())
    }

    #[inline(always)]
    fn push_end(&mut self, start: usize, len: usize) -> Result<(), Error> {
        match len {
            0 => return Err(Error::EmptyPattern { index: self.len() }),
            MAX_STATES.. => return Err(Error::PatternTooLong { index: self.len() }),
            _ if self.len() == MAX_PATTERNS => return Err(Error::TooManyPatterns),
            _ => {}
        }
        let (end, wraps) = (start as u32).overflowing_add(len as u32);
        if wraps {
            memory::push(&mut self.wraps, self.ends.len())?;
        }
        memory::push(&mut self.ends, end)
    }

    /// Gives back the room that was kept for more patterns.
    pub fn shrink(&mut self) {
        memory::shrink(&mut self.bytes);
        memory::shrink(&mut self.ends);
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    #[inline(always)]
    pub fn pattern(&self, index: usize) -> &[u8] {
        &self.bytes[self.span(index)]
    }

    pub fn patterns(&self) -> impl ExactSizeIterator<Item = &[u8]> + Clone {
        let mut rest = &self.bytes[..];
        let mut start = 0_u32;
        self.ends.iter().map(move |&end| {
            let pattern;
            (pattern, rest) = rest.split_at(end.wrapping_sub(start) as usize);
            start = end;
            pattern
        })
    }

    /// Where a pattern lies in [`bytes`](Self::bytes).
    #[inline(always)]
    pub fn span(&self, index: usize) -> Range<usize> {
        let low = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        let mut start = low as usize;
        if !self.wraps.is_empty() {
            start += ((self.wraps.partition_point(|&wrap| wrap < index) as u64) << 32) as usize;
        }
        start..start + self.ends[index].wrapping_sub(low) as usize
    }

    /// Starts loading what [`span`](Self::span) will read.
    #[inline(always)]
    pub fn fetch_span(&self, index: usize) {
        prefetch(self.ends.as_ptr().wrapping_add(index));
    }

    /// The length of the pattern that `tag` names.
    #[inline(always)]
    pub fn len_of(&self, tag: Tag) -> usize {
        tag.short_len().unwrap_or_else(|| self.span(tag.index()).len())
    }

    /// All the patterns, end to end.
    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// A CRC of the patterns, which shows whether a saved table was built from them.
    pub fn checksum(&self) -> u32 {
        let mut hasher = crc32fast::Hasher::new();
        hasher.update(&self.bytes);
        u32::hash_slice(&self.ends, &mut hasher);
        hasher.finalize()
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.bytes)
            + memory::heap_bytes(&self.ends)
            + memory::heap_bytes(&self.wraps)
    }
}
