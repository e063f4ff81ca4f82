//! From a piece that an engine has found to the patterns that may lie around it.

use std::ops::{ControlFlow, Range};

use rustc_hash::{FxHashMap, FxHashSet};

use super::codes::Coding;
use super::context::{self, LANES, OUTSIDE, Side};
use super::cuts::Cutter;
use super::distance::Metric;
use crate::dictionary::{Dictionary, Hit, Sink};
use crate::engine::Searcher;
use crate::{Error, memory};

/// The uses of one piece whose contexts are compared in the same way. They end where the next
/// group's begin.
#[derive(Clone, Copy, Debug)]
struct Group {
    first_use: u32,
    side: Side,
    allowance: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// For each piece, and one more.
    first_groups: Vec<u32>,
    /// With one more, for its `first_use`.
    groups: Vec<Group>,
    /// For each use of a piece: its context, and then its pattern and where it ends in that. The
    /// contexts have [`LANES`] spare ones.
    contexts: Vec<u64>,
    places: Vec<(u32, u32)>,
}

/// A pattern, and the index of the code at which it starts if no edit moves it. That is negative
/// if the text begins inside the pattern.
pub(super) type Suspect = (u32, i32);

/// A piece of a pattern, while the index is built.
struct Use {
    piece: u32,
    side: Side,
    allowance: u8,
    context: u64,
    place: (u32, u32),
}

impl Index {
    /// Also returns the pieces, each once.
    pub fn new(
        patterns: &Dictionary,
        metric: Metric,
        coding: Coding,
    ) -> Result<(Self, Dictionary), Error> {
        let (mut seen, mut indexes) =
            (FxHashSet::default(), memory::with_capacity(patterns.len())?);
        seen.try_reserve(patterns.len())?;
        let (mut coded, mut codes) = (Dictionary::default(), Vec::new());
        for (index, pattern) in patterns.patterns().enumerate().filter(|(_, p)| seen.insert(*p)) {
            codes.clear();
            coding.append(pattern, &mut codes, |_, _| Ok(()))?;
            coded.push(&codes).map_err(|error| error.at_pattern(index))?;
            indexes.push(index as u32);
        }
        drop(seen);
        let (mut cutter, mut uses) = (Cutter::new(&coded)?, Vec::new());
        // A piece is known by its last code and the rest, since that code may be its neighbour.
        let (mut pieces, mut known) = (Dictionary::default(), FxHashMap::default());
        for (original, index) in coded.patterns().zip(indexes) {
            let len = original.len() - 2 * coding.padding();
            let allowance = metric.allowance(len);
            codes.clear();
            codes.extend_from_slice(original);
            for Range { start, end } in cutter.cut(original, allowance + 1, coding.padding())? {
                let side = match (start == 0, end == codes.len()) {
                    (true, _) => Side::After,
                    (false, true) => Side::Before,
                    (false, false) => Side::Both,
                };
                let mut add = |codes: &[u8]| {
                    known.try_reserve(1)?;
                    let key = (&original[start..end - 1], codes[end - 1]);
                    let piece = *known.entry(key).or_insert(pieces.len() as u32);
                    if piece as usize == pieces.len() {
                        pieces.push(&codes[start..end])?;
                    }
                    let context = side.read(codes, (start, end), 0, OUTSIDE);
                    let (allowance, place) = (allowance as u8, (index, end as u32));
                    memory::push(&mut uses, Use { piece, side, allowance, context, place })
                };
                add(&codes)?;
                // A swap across a cut would spoil two pieces, so the first is also sought swapped.
                if metric.drift(len) > 0 && end < codes.len() && codes[end - 1] != codes[end] {
                    codes.swap(end - 1, end);
                    add(&codes)?;
                    codes.swap(end - 1, end);
                }
            }
        }
        drop((known, cutter));
        Ok((Self::of_uses(uses, pieces.len())?, pieces))
    }

    fn of_uses(mut uses: Vec<Use>, pieces: usize) -> Result<Self, Error> {
        let key = |each: &Use| {
            u64::from(each.piece) << 8 | (each.side as u64) << 4 | u64::from(each.allowance)
        };
        uses.sort_unstable_by_key(key);
        let (mut first_groups, mut groups) = (memory::with_capacity(pieces + 1)?, Vec::new());
        let mut first_use = 0;
        for group in uses.chunk_by(|a, b| key(a) == key(b)) {
            let Use { piece, side, allowance, .. } = group[0];
            first_groups.resize(piece as usize + 1, groups.len() as u32);
            memory::push(&mut groups, Group { first_use, side, allowance })?;
            first_use += group.len() as u32;
        }
        first_groups.push(groups.len() as u32);
        memory::push(&mut groups, Group { first_use, side: Side::After, allowance: 0 })?;
        memory::shrink(&mut groups);
        let mut contexts = memory::with_capacity(uses.len() + LANES)?;
        contexts.extend(uses.iter().map(|each| each.context).chain([0; LANES]));
        let places = memory::collect(uses.iter().map(|each| each.place))?;
        Ok(Self { first_groups, groups, contexts, places })
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.first_groups)
            + memory::heap_bytes(&self.groups)
            + memory::heap_bytes(&self.contexts)
            + memory::heap_bytes(&self.places)
    }
}

/// The sink for pieces. It breaks if there are more suspects than `limit`, or memory runs out.
pub(super) struct Filter<'a> {
    pub index: &'a Index,
    pub pieces: &'a Searcher,
    pub metric: Metric,
    pub codes: &'a [u8],
    pub suspects: &'a mut Vec<Suspect>,
    pub limit: usize,
}

impl Sink for Filter<'_> {
    fn take(&mut self, offset: usize, hits: &[Hit]) -> ControlFlow<()> {
        self.pieces.cpu().run(
            #[inline(always)]
            |_| {
                for hit in hits {
                    self.take_piece(offset + hit.end(), *hit)?;
                }
                ControlFlow::Continue(())
            },
        )
    }
}

impl Filter<'_> {
    #[inline(always)]
    fn take_piece(&mut self, end: usize, hit: Hit) -> ControlFlow<()> {
        let (index, codes, piece) = (self.index, self.codes, hit.tag().index());
        let start = end.saturating_sub(self.pieces.dictionary().len_of(hit.tag()));
        for group in index.first_groups[piece] as usize..index.first_groups[piece + 1] as usize {
            let Group { first_use, side, allowance } = index.groups[group];
            let uses = first_use as usize..index.groups[group + 1].first_use as usize;
            let text = {
                #[inline(always)]
                |shift| side.read(codes, (start, end), shift, 0)
            };
            match (self.metric, allowance) {
                (Metric::Mismatches(_), _) | (_, 0) => {
                    self.keep_few_unmatched(uses, end, [text(0)], allowance)
                }
                (_, 1) => {
                    let texts = [text(-1), text(0), text(1)];
                    self.keep(
                        uses,
                        end,
                        #[inline(always)]
                        |context| context::is_one_edit_away(context, texts),
                    )
                }
                (_, 2) => {
                    let texts = [text(-2), text(-1), text(0), text(1), text(2)];
                    self.keep_few_unmatched(uses, end, texts, allowance)
                }
                _ => {
                    let texts = [text(-3), text(-2), text(-1), text(0), text(1), text(2), text(3)];
                    self.keep_few_unmatched(uses, end, texts, allowance)
                }
            }?;
        }
        ControlFlow::Continue(())
    }

    #[inline(always)]
    fn keep_few_unmatched<const N: usize>(
        &mut self,
        uses: Range<usize>,
        end: usize,
        texts: [u64; N],
        allowance: u8,
    ) -> ControlFlow<()> {
        self.keep(
            uses,
            end,
            #[inline(always)]
            |context| context::has_few_unmatched(context, texts, allowance),
        )
    }

    /// Keeps those of `uses` whose context passes, for a piece that ends at `end`.
    #[inline(always)]
    fn keep(
        &mut self,
        mut uses: Range<usize>,
        end: usize,
        passes: impl Fn(u64) -> bool,
    ) -> ControlFlow<()> {
        while !uses.is_empty() {
            let mut passed = 0_u64;
            for (lane, &context) in self.index.contexts[uses.start..][..LANES].iter().enumerate() {
                passed |= u64::from(passes(context)) << lane;
            }
            passed &= (1 << uses.len().min(LANES)) - 1;
            if passed != 0 {
                self.add(uses.start, passed, end)?;
            }
            uses.start += LANES;
        }
        ControlFlow::Continue(())
    }

    #[inline(never)]
    fn add(&mut self, first_use: usize, mut passed: u64, end: usize) -> ControlFlow<()> {
        if self.suspects.len() > self.limit || self.suspects.try_reserve(LANES).is_err() {
            return ControlFlow::Break(());
        }
        while passed != 0 {
            let (pattern, piece_end) =
                self.index.places[first_use + passed.trailing_zeros() as usize];
            self.suspects.push((pattern, end as i32 - piece_end as i32));
            passed &= passed - 1;
        }
        ControlFlow::Continue(())
    }
}
