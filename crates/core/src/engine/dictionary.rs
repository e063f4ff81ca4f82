//! The distinct patterns themselves, which the filters need beside the automaton.

use super::Tag;
use crate::{Error, memory};

#[derive(Clone, Copy, Debug)]
pub(super) struct Member {
    start: usize,
    pub len: u32,
    pub tag: Tag,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Dictionary {
    bytes: Vec<u8>,
    pub(super) members: Vec<Member>,
}

impl Dictionary {
    /// The trie has accepted both the pattern's length and its index, so they fit 32 bits.
    pub fn push(&mut self, pattern: &[u8], index: usize) -> Result<(), Error> {
        self.bytes.try_reserve(pattern.len())?;
        self.members.try_reserve(1)?;
        let (start, len) = (self.bytes.len(), pattern.len() as u32);
        self.members.push(Member { start, len, tag: Tag::new(index as u32, pattern.len()) });
        self.bytes.extend_from_slice(pattern);
        Ok(())
    }

    /// A copy with no spare room, longest pattern first, as matches with one end are reported.
    pub(super) fn longest_first(&self) -> Result<Self, Error> {
        let mut members = memory::collect(self.members.iter().copied())?;
        members.sort_unstable_by_key(|member| (std::cmp::Reverse(member.len), member.start));
        Ok(Self { bytes: memory::collect(self.bytes.iter().copied())?, members })
    }

    #[inline(always)]
    pub(super) fn pattern(&self, member: usize) -> &[u8] {
        let Member { start, len, .. } = self.members[member];
        &self.bytes[start..][..len as usize]
    }

    /// The bytes of all patterns together.
    pub(super) fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub(super) fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.bytes) + memory::heap_bytes(&self.members)
    }
}
