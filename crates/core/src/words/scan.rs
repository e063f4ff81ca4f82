//! Looks up the tokens of a text.

use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use super::edges::{Carry, EdgeBits, GROUP, MAX_TOKEN};
use super::filter::WordFilter;
use super::index::{Identity, Token};
use super::tokens::{MAX_PATTERN, MAX_TOKENS, Tokens, distance_to_start, groups_for};
use crate::budget::{Budget, MAX_BLOCK};
use crate::buffer::Buffer;
use crate::cpu::{PREFETCH_DISTANCE, prefetch};
use crate::dictionary::{Dictionary, Hit, Sink, Tag};
use crate::hash::WORD;
use crate::padded::{self, BEFORE, PaddedWindow};
use crate::simd::{Lanes, low_bits, with_lanes};

/// A block, with the patterns that may reach into it and the character after it.
const MAX_TEXT: usize = MAX_PATTERN + MAX_BLOCK + 4;

/// A text of this length needs no budget: its work is small whatever it holds.
const SHORT_TEXT: usize = 512;

/// The cycles that looking up a key takes, and the bytes that are compared in one.
const LOOK_UP: usize = 40;
const BYTES_PER_CYCLE: usize = 8;

/// Ends are tested so many at a time, whether there are as many or not, since a branch on their
/// number would be mispredicted.
const ENDS: usize = 4;

/// The sink gets hits once there are so many.
const BATCH: usize = 128;

type Hits = Buffer<Hit, { BATCH + GROUP + MAX_TOKENS }>;

impl WordFilter {
    /// Gives `sink` the occurrences in a short text. For a long one it returns `None`.
    #[inline]
    pub fn scan_short(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        if text.len() > SHORT_TEXT {
            return None;
        }
        with_lanes!(self.cpu, |V| {
            let room = &mut [MaybeUninit::uninit(); padded::room_for(SHORT_TEXT)];
            let (mut starts, mut ends) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            let starts = Buffer::<u64, { groups_for(SHORT_TEXT) }>::init(&mut starts);
            let ends = Buffer::init(&mut ends);
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            let copy = unsafe { self.mark::<V, _>(text, room, starts, ends) };
            Some(copy.map_or(ControlFlow::Continue(()), |copy| {
                let budget = &mut Budget { cycles: isize::MAX, may_stop: &|_| false };
                let tokens = Tokens { copy, starts };
                self.look_up_all(dictionary, tokens, ends, 0, 0, budget, sink).map_continue(drop)
            }))
        })
    }

    /// Gives `sink` the occurrences within `text` that end in `block`, and returns `None`. If
    /// `budget` runs out, returns the offset up to which all have been given.
    #[inline(never)]
    pub fn scan_block(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        block: Range<usize>,
        budget: &mut Budget<'_>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        // Offsets count from here on.
        let origin = block.start.saturating_sub(self.longest);
        let (first, last) = (block.start - origin, block.end - origin);
        let text = &text[origin..text.len().min(block.end + 4)];
        with_lanes!(self.cpu, |V| {
            let room = &mut [MaybeUninit::uninit(); padded::room_for(MAX_TEXT)];
            let (mut starts, mut ends) = (MaybeUninit::uninit(), MaybeUninit::uninit());
            let starts = Buffer::<u64, { groups_for(MAX_TEXT) }>::init(&mut starts);
            let ends = Buffer::init(&mut ends);
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            let Some(copy) = (unsafe { self.mark::<V, _>(text, room, starts, ends) }) else {
                return ControlFlow::Continue(None);
            };
            ends.truncate(groups_for(last));
            ends[..first / GROUP].fill(0);
            ends[first / GROUP] &= !low_bits(first % GROUP + 1);
            ends[last / GROUP] &= low_bits(last % GROUP + 1);
            let tokens = Tokens { copy, starts };
            self.look_up_all(dictionary, tokens, ends, first, block.start, budget, sink)
        })
    }

    /// Marks the starts of each group, and those ends whose last token passes the flags. Returns a
    /// padded copy of the text, if there is such an end.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    unsafe fn mark<'a, V: Lanes, const N: usize>(
        &self,
        text: &[u8],
        room: &'a mut [MaybeUninit<u8>],
        all_starts: &mut Buffer<u64, N>,
        all_ends: &mut Buffer<u64, N>,
    ) -> Option<&'a [u8]> {
        // SAFETY: the caller promises `V`'s instruction set.
        let copy = unsafe { padded::copy::<V>(text, room, |byte| byte) };
        let (mut carry, mut earlier, mut any, mut at) = (Carry::default(), 0, 0, 0);
        while at <= text.len() {
            if N > groups_for(SHORT_TEXT) {
                prefetch(text.as_ptr().wrapping_add(at + MAX_BLOCK + PREFETCH_DISTANCE));
            }
            // SAFETY: the caller promises `V`'s instruction set.
            let EdgeBits { starts, ends } = unsafe { self.rule.mark::<V>(text, at, &mut carry) };
            let window: &PaddedWindow = copy[at..].first_chunk().expect("it is padded");
            let (mut left, mut passed) = (ends & !within(self.shortest_token - 1, starts), 0);
            loop {
                for _ in 0..ENDS {
                    let (bit, rest) = (left.trailing_zeros() as usize, left & left.wrapping_sub(1));
                    let len = distance_to_start::<WORD>([earlier, starts], bit);
                    let last = window[BEFORE - WORD + bit..].first_chunk().expect("it is padded");
                    let hash = self.hasher.of_ending(u64::from_le_bytes(*last), len);
                    passed |= (left ^ rest) & u64::from(self.index.may_have(hash)).wrapping_neg();
                    left = rest;
                }
                if left == 0 {
                    break;
                }
            }
            all_starts.push_if((starts, true));
            all_ends.push_if((passed, true));
            (earlier, any, at) = (starts, any | passed, at + GROUP);
        }
        (any != 0).then_some(copy)
    }

    /// Gives `sink` the occurrences at `ends`. Those lie after `first`, which is `offset` to the
    /// sink. Returns as [`scan_block`](Self::scan_block) does.
    #[inline(always)]
    #[expect(clippy::too_many_arguments, reason = "it is the second half of two functions")]
    fn look_up_all(
        &self,
        dictionary: &Dictionary,
        tokens: Tokens<'_>,
        ends: &[u64],
        first: usize,
        offset: usize,
        budget: &mut Budget<'_>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        let mut place = MaybeUninit::uninit();
        let (hits, mut stop, mut earlier) = (Hits::init(&mut place), None, 0);
        'groups: for (group, (&(mut left), &starts)) in ends.iter().zip(tokens.starts).enumerate() {
            while left != 0 {
                let bit = left.trailing_zeros() as usize;
                left &= left - 1;
                let end = GROUP * group + bit;
                let len = distance_to_start::<MAX_TOKEN>([earlier, starts], bit);
                let token = tokens.before(end, len);
                let hash = self.hasher.extend(self.hasher.seed, token, len);
                if let Some(tag) = self.index.find_at_once(hash, token, len) {
                    hits.push_if((Hit::new(end - first, tag), tag != Tag::NONE));
                    continue;
                }
                if budget.must_stop() {
                    stop = Some(offset + end - first - 1);
                    break 'groups;
                }
                budget.spend(self.look_up(dictionary, tokens, end, len, first, hits));
                if hits.len() >= BATCH {
                    sink.take(offset, hits)?;
                    hits.truncate(0);
                }
            }
            earlier = starts;
            if hits.len() >= BATCH {
                sink.take(offset, hits)?;
                hits.truncate(0);
            }
        }
        if !hits.is_empty() {
            sink.take(offset, hits)?;
        }
        ControlFlow::Continue(stop)
    }

    /// Adds the patterns that end with the token of `len` bytes before `end`, longest first. Returns
    /// the cycles that this took.
    #[inline(always)]
    fn look_up(
        &self,
        dictionary: &Dictionary,
        tokens: Tokens<'_>,
        end: usize,
        len: usize,
        first: usize,
        hits: &mut Hits,
    ) -> usize {
        let (token, first_hit) = (tokens.before(end, len), hits.len());
        let mut hash = self.hasher.extend(self.hasher.seed, token, len);
        let mut identity = Identity::of_token(hash, token, len);
        let (mut start, mut cycles) = (end - len, 0);
        for _ in 0..MAX_TOKENS {
            let is_equal = |tag: Tag| {
                let (span, len) = (dictionary.span(tag.index()), end - start);
                span.len() == len
                    && match dictionary.bytes()[..span.end].last_chunk() {
                        Some(last) if len <= MAX_TOKEN => {
                            Token::new(last, len) == tokens.before(end, len)
                        }
                        _ => dictionary.bytes()[span] == tokens.text()[start..end],
                    }
            };
            let (tag, ends_longer) = self.index.find(hash, identity, is_equal);
            hits.push_if((Hit::new(end - first, tag), tag != Tag::NONE));
            cycles += LOOK_UP + (end - start) / BYTES_PER_CYCLE;
            let len = tokens.len_before(start).min(start);
            (hash, start) = (self.hasher.extend(hash, tokens.before(start, len), len), start - len);
            identity = Identity::of_hash(hash);
            if !(ends_longer & (len > 0) & self.index.may_have(hash)) {
                break;
            }
        }
        if hits.len() > first_hit + 1 {
            hits[first_hit..].reverse();
        }
        cycles
    }
}

/// The offsets that lie from 1 to `distance` bytes after one of `starts`, or up to 8 if that is less.
#[inline(always)]
fn within(distance: usize, starts: u64) -> u64 {
    let mut near = if distance == 0 { 0 } else { starts << 1 };
    for covered in [1, 2, 4] {
        near |= near << distance.saturating_sub(covered).min(covered);
    }
    near
}
