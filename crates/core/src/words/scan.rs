//! Cuts patterns and text into pieces, and looks up those of the text.

use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use super::edges::{Carry, EdgeRule, Edges, GROUP, Group, IsLetter, MAX_PIECE, piece_len};
use super::index::{Hasher, Index, Key, Piece};
use crate::buffer::Buffer;
use crate::cpu::{Cpu, PREFETCH_DISTANCE, prefetch};
use crate::credit::{Credit, MAX_BLOCK};
use crate::dictionary::{Dictionary, Hit, Sink, Tag};
use crate::error::Error;
use crate::simd::{Lanes, with_lanes};
use crate::{memory, padded};

/// A dictionary with a pattern of more pieces is left to the other engines.
const MAX_PIECES: usize = 64;
const MAX_PATTERN: usize = MAX_PIECES * MAX_PIECE;

/// A text of this length needs no credit: its work is small whatever it holds.
const SHORT_TEXT: usize = 512;

/// A block, with the patterns that may reach into it and the character after it.
const MAX_COPY: usize = MAX_PATTERN + MAX_BLOCK + 4;

/// The cycles that looking up a key takes, and the bytes that are compared in one.
const LOOK_UP: usize = 40;
const BYTES_PER_CYCLE: usize = 8;

#[derive(Clone, Debug)]
pub(crate) struct WordFilter {
    rule: EdgeRule,
    hasher: Hasher,
    index: Index,
    /// No pattern's last piece is shorter, and no pattern is longer.
    shortest_piece: usize,
    longest: usize,
    cpu: Cpu,
}

/// A padded text, with the starts that are marked so far.
struct Marked<'a> {
    bytes: &'a [u8],
    /// Invariant: the first stands for a group before the text, and is 0.
    starts: &'a mut Buffer<u64, { MAX_COPY / GROUP + 2 }>,
    carry: Carry,
}

/// An end whose last piece has passed the flags.
#[derive(Clone, Copy)]
struct Candidate {
    hash: u64,
    end: u32,
    len: u32,
}

impl<'a> Marked<'a> {
    #[inline(always)]
    fn new(bytes: &'a [u8], starts: &'a mut Buffer<u64, { MAX_COPY / GROUP + 2 }>) -> Self {
        starts.truncate(0);
        starts.push_if((0, true));
        Self { bytes, starts, carry: Carry::default() }
    }

    /// Marks the group at `at`, which follows the last one. The text's first byte is a start.
    ///
    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    unsafe fn mark<V: Lanes>(&mut self, rule: &EdgeRule, at: usize) -> Edges {
        let group: &Group = self.bytes[padded::BEFORE + at..].first_chunk().expect("it is padded");
        // SAFETY: the same contract.
        let mut edges = unsafe { rule.mark::<V>(group, &mut self.carry) };
        edges.starts |= u64::from(at == 0);
        self.starts.push_if((edges.starts, true));
        edges
    }

    /// The piece of `len` bytes that ends at `end`.
    #[inline(always)]
    fn piece(&self, end: usize, len: usize) -> Piece {
        const { assert!(padded::BEFORE == MAX_PIECE) };
        Piece::new(self.bytes[end..].first_chunk().expect("it is padded"), len)
    }

    /// `end` is in a group that is marked, and is not 0.
    #[inline(always)]
    fn piece_len(&self, end: usize) -> usize {
        piece_len([self.starts[end / GROUP], self.starts[end / GROUP + 1]], end % GROUP)
    }
}

impl WordFilter {
    /// `None` if a pattern has too many pieces, or the index would take more than `most_bytes`.
    pub fn new(
        dictionary: &Dictionary,
        is_letter: IsLetter,
        most_bytes: usize,
        cpu: Cpu,
    ) -> Result<Option<Self>, Error> {
        if Index::bytes_for(dictionary.len()) > most_bytes {
            return Ok(None);
        }
        let (rule, hasher) = (EdgeRule::new(dictionary, is_letter)?, Hasher::new(dictionary));
        let (mut patterns, mut endings) = (memory::with_capacity(dictionary.len())?, Vec::new());
        let (mut shortest_piece, mut longest) = (MAX_PIECE, 0);
        let mut room = [MaybeUninit::uninit(); padded::room_for(MAX_PATTERN)];
        let mut place = MaybeUninit::uninit();
        let starts = Buffer::init(&mut place);
        for (number, pattern) in dictionary.patterns().enumerate() {
            if pattern.len() > MAX_PATTERN {
                return Ok(None);
            }
            let mut marked = Marked::new(padded::copy(pattern, &mut room, |byte| byte), starts);
            let (marking, rule) = (&mut marked, &rule);
            with_lanes!(cpu, |V| for at in (0..=pattern.len()).step_by(GROUP) {
                // SAFETY: `with_lanes` gives a `V` that the processor has.
                unsafe { marking.mark::<V>(rule, at) };
            });
            shortest_piece = shortest_piece.min(marked.piece_len(pattern.len()));
            longest = longest.max(pattern.len());
            let (mut hash, mut start, first_ending) = (hasher.seed, pattern.len(), endings.len());
            loop {
                let len = marked.piece_len(start);
                (hash, start) = (hasher.extend(hash, marked.piece(start, len), len), start - len);
                if start == 0 {
                    break;
                }
                memory::push(&mut endings, Key { hash, tag: Tag::NONE })?;
            }
            patterns.push(Key { hash, tag: Tag::new(number, pattern.len()) });
            if endings.len() - first_ending >= MAX_PIECES
                || Index::bytes_for(dictionary.len() + endings.len()) > most_bytes
            {
                return Ok(None);
            }
        }
        let index = Index::new(dictionary, &patterns, &endings)?;
        Ok(Some(Self { rule, hasher, index, shortest_piece, longest, cpu }))
    }

    pub fn heap_bytes(&self) -> usize {
        self.rule.heap_bytes() + self.index.heap_bytes()
    }

    /// Gives `sink` the occurrences in a short text. For a long one it returns `None`.
    #[inline]
    pub fn scan_short(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        sink: &mut dyn Sink,
    ) -> Option<ControlFlow<()>> {
        let credit = &mut Credit { cycles: isize::MAX, may_stop: &|_| false };
        (text.len() <= SHORT_TEXT).then(|| {
            self.scan_block(dictionary, text, 0..text.len(), credit, sink).map_continue(drop)
        })
    }

    /// Gives `sink` the occurrences within `text` that end in `block`, and returns `None`. If
    /// `credit` stops it, returns up to where it has done so.
    #[inline(never)]
    pub fn scan_block(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        block: Range<usize>,
        credit: &mut Credit<'_>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        // SAFETY: `with_lanes` gives a `V` that the processor has.
        with_lanes!(self.cpu, |V| unsafe { self.scan::<V>(dictionary, text, block, credit, sink) })
    }

    /// # Safety
    /// The processor has `V`'s instruction set.
    #[inline(always)]
    unsafe fn scan<V: Lanes>(
        &self,
        dictionary: &Dictionary,
        text: &[u8],
        block: Range<usize>,
        credit: &mut Credit<'_>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<(), Option<usize>> {
        // Offsets count from here on.
        let origin = block.start.saturating_sub(self.longest);
        let (first_end, last_end) = (block.start + 1 - origin, block.end - origin);
        let mut room = [MaybeUninit::uninit(); padded::room_for(MAX_COPY)];
        let copied = &text[origin..text.len().min(block.end + 4)];
        let mut places = (MaybeUninit::uninit(), MaybeUninit::uninit(), MaybeUninit::uninit());
        let mut marked =
            Marked::new(padded::copy(copied, &mut room, |byte| byte), Buffer::init(&mut places.0));
        let candidates = Buffer::<Candidate, { 2 * GROUP }>::init(&mut places.1);
        let hits = Buffer::<Hit, { 2 * GROUP + MAX_PIECES }>::init(&mut places.2);
        let batch = if last_end >= GROUP && sink.wants_first() { 1 } else { GROUP };

        let mut earlier = 0;
        for at in (0..last_end + 1).step_by(GROUP) {
            prefetch(copied.as_ptr().wrapping_add(at + MAX_BLOCK + PREFETCH_DISTANCE));
            // SAFETY: the same contract.
            let Edges { starts, mut ends } = unsafe { marked.mark::<V>(&self.rule, at) };
            ends &= u64::MAX.unbounded_shl(first_end.saturating_sub(at) as u32);
            ends &= u64::MAX >> (at + GROUP - 1).saturating_sub(last_end);
            ends &= !within(self.shortest_piece - 1, starts);
            let near: &[u8; GROUP + MAX_PIECE] =
                marked.bytes[at..].first_chunk().expect("it is padded");
            candidates.extend_if(
                ends.count_ones() as usize,
                #[inline(always)]
                |_| {
                    let bit = ends.trailing_zeros() as usize % GROUP;
                    ends &= ends.wrapping_sub(1);
                    let len = piece_len([earlier, starts], bit);
                    let piece = Piece::new(near[bit..].first_chunk().expect("it is a group"), len);
                    let hash = self.hasher.extend(self.hasher.seed, piece, len);
                    let candidate = Candidate { hash, end: (at + bit) as u32, len: len as u32 };
                    (candidate, self.index.may_have(hash))
                },
            );
            earlier = starts;
            if candidates.len() < batch && (at + GROUP <= last_end || candidates.is_empty()) {
                continue;
            }
            candidates.iter().for_each(|candidate| self.index.fetch(candidate.hash));
            let mut stop = None;
            for &candidate in candidates.iter() {
                if credit.must_stop() {
                    stop = Some(origin + candidate.end as usize - 1);
                    break;
                }
                if hits.room() < MAX_PIECES {
                    sink.take(block.start, hits)?;
                    hits.truncate(0);
                }
                credit.spend(self.look_up(dictionary, &marked, candidate, first_end - 1, hits));
            }
            candidates.truncate(0);
            if !hits.is_empty() {
                sink.take(block.start, hits)?;
                hits.truncate(0);
            }
            if stop.is_some() {
                return ControlFlow::Continue(stop);
            }
        }
        ControlFlow::Continue(None)
    }

    /// Adds the patterns that end at a candidate, longest first. Returns the cycles that this took.
    #[inline(always)]
    fn look_up<const N: usize>(
        &self,
        dictionary: &Dictionary,
        marked: &Marked<'_>,
        Candidate { mut hash, end, len }: Candidate,
        block_start: usize,
        hits: &mut Buffer<Hit, N>,
    ) -> usize {
        let (end, first_hit) = (end as usize, hits.len());
        let (mut start, mut cycles) = (end - len as usize, 0);
        for _ in 0..MAX_PIECES {
            let is_equal = |tag: Tag| {
                let (span, len) = (dictionary.span(tag.index()), end - start);
                span.len() == len
                    && match dictionary.bytes()[..span.end].last_chunk() {
                        Some(last) if len <= MAX_PIECE => {
                            Piece::new(last, len) == marked.piece(end, len)
                        }
                        _ => {
                            dictionary.bytes()[span]
                                == marked.bytes[padded::BEFORE + start..][..len]
                        }
                    }
            };
            let (tag, ends_longer) = self.index.find(hash, is_equal);
            hits.push_if((Hit::new(end - block_start, tag), tag != Tag::NONE));
            cycles += LOOK_UP + (end - start) / BYTES_PER_CYCLE;
            if !ends_longer || start == 0 {
                break;
            }
            let len = marked.piece_len(start);
            (hash, start) = (self.hasher.extend(hash, marked.piece(start, len), len), start - len);
            if !self.index.may_have(hash) {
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
