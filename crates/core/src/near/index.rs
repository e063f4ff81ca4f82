//! From a piece that an engine has found to the patterns that may lie around it.

use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::codes::Coding;
use super::context::{BLOCK, Context, OUTSIDE, Surroundings};
use super::cuts::Cutter;
use super::distance::Metric;
use crate::dictionary::Dictionary;
use crate::{Error, memory};

/// The uses of one piece whose contexts are compared in the same way. There is at least one.
#[derive(Clone, Debug, Default)]
pub(super) struct Group {
    pub uses: Range<u32>,
    /// The piece's next group. After the last it is no index.
    pub next: u32,
    /// How many codes of a context come from before the piece.
    pub before: u8,
    pub allowance: u8,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Index {
    /// The first group of each piece, and then the others.
    pub groups: Vec<Group>,
    /// For each use of a piece: its context, and then its pattern and where it ends in that. The
    /// contexts have a spare block.
    pub contexts: Vec<Context>,
    pub places: Vec<(u32, u32)>,
}

/// A piece of a pattern, while the index is built.
struct Use {
    piece: u32,
    before: u8,
    allowance: u8,
    context: Context,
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
                let before = match (start == 0, end == codes.len()) {
                    (true, _) => 0,
                    (false, true) => 8,
                    (false, false) => 4,
                };
                let mut add = |codes: &[u8]| {
                    known.try_reserve(1)?;
                    let key = (&original[start..end - 1], codes[end - 1]);
                    let piece = *known.entry(key).or_insert(pieces.len() as u32);
                    if piece as usize == pieces.len() {
                        pieces.push(&codes[start..end])?;
                    }
                    let context = Surroundings::new(codes, start, end, OUTSIDE).context(before, 0);
                    let (allowance, place) = (allowance as u8, (index, end as u32));
                    memory::push(&mut uses, Use { piece, before, allowance, context, place })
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
            u64::from(each.piece) << 8 | u64::from(each.before) << 4 | u64::from(each.allowance)
        };
        uses.sort_unstable_by_key(key);
        let (mut groups, mut end) = (memory::filled(Group::default(), pieces)?, 0);
        for same in uses.chunk_by(|a, b| key(a) == key(b)) {
            let (Use { piece, before, allowance, .. }, start) = (&same[0], end);
            end += same.len() as u32;
            let mut group =
                Group { uses: start..end, next: u32::MAX, before: *before, allowance: *allowance };
            if !groups[*piece as usize].uses.is_empty() {
                group.next = groups.len() as u32;
                let earlier = groups[*piece as usize].clone();
                memory::push(&mut groups, earlier)?;
            }
            groups[*piece as usize] = group;
        }
        memory::shrink(&mut groups);
        let mut contexts = memory::with_capacity(uses.len() + BLOCK)?;
        contexts.extend(uses.iter().map(|each| each.context).chain([Context::default(); BLOCK]));
        let places = memory::collect(uses.iter().map(|each| each.place))?;
        Ok(Self { groups, contexts, places })
    }

    pub fn heap_bytes(&self) -> usize {
        memory::heap_bytes(&self.groups)
            + memory::heap_bytes(&self.contexts)
            + memory::heap_bytes(&self.places)
    }
}
