//! A text or a pattern with its starts marked, which can then be read backwards in tokens.

use super::edges::{GROUP, MAX_TOKEN};
use super::index::Token;
use crate::padded;

/// A dictionary with a pattern of more tokens is left to the other engines.
pub(super) const MAX_TOKENS: usize = 64;
pub(super) const MAX_PATTERN: usize = MAX_TOKENS * MAX_TOKEN;

/// The groups that hold the offsets of so many bytes, their end included.
pub(super) const fn groups_for(len: usize) -> usize {
    len / GROUP + 1
}

#[derive(Clone, Copy)]
pub(super) struct Tokens<'a> {
    /// The text with its padding.
    pub copy: &'a [u8],
    /// A mask for each group.
    pub starts: &'a [u64],
}

impl<'a> Tokens<'a> {
    /// The starts of a group, after those of the group before it.
    #[inline(always)]
    pub fn starts_up_to(self, group: usize) -> [u64; 2] {
        [group.wrapping_sub(1), group].map(|group| self.starts.get(group).copied().unwrap_or(0))
    }

    /// The length of the token before `end`.
    #[inline(always)]
    pub fn len_before(self, end: usize) -> usize {
        distance_to_start::<MAX_TOKEN>(self.starts_up_to(end / GROUP), end % GROUP)
    }

    /// The token of `len` bytes before `end`.
    #[inline(always)]
    pub fn before(self, end: usize, len: usize) -> Token {
        const { assert!(padded::BEFORE == MAX_TOKEN) };
        Token::new(self.copy[end..][..MAX_TOKEN].try_into().expect("the length is right"), len)
    }

    #[inline(always)]
    pub fn text(self) -> &'a [u8] {
        &self.copy[padded::BEFORE..]
    }
}

/// How far the nearest start lies before `bit` of a group, or `MAX` if that is less.
#[inline(always)]
pub(super) fn distance_to_start<const MAX: usize>([earlier, own]: [u64; 2], bit: usize) -> usize {
    let before = ((u128::from(own) << 64 | u128::from(earlier)) >> (bit % GROUP)) as u64;
    (before | 1 << (64 - MAX)).leading_zeros() as usize + 1
}
