//! From a piece that an engine has found to the patterns that may lie around it.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::codes::Coding;
use super::context::{BLOCK, Context, OUTSIDE, Surroundings};
use super::cuts::Cutter;
use super::distance::Metric;
use super::pieces::Pieces;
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
        let (coded, indexes) = distinct_codes(patterns, coding)?;
        let (mut cutter, mut pieces) = (Cutter::new(&coded)?, Pieces::default());
        let (mut uses, mut codes) = (Vec::new(), Vec::new());
        for (original, index) in coded.patterns().zip(indexes) {
            let len = original.len() - 2 * coding.padding();
            let allowance = metric.allowance(len) as u8;
            codes.clear();
            codes.try_reserve(original.len())?;
            codes.extend_from_slice(original);
            for cut in cutter.cut(original, usize::from(allowance) + 1)? {
                let before = match (cut.start == 0, cut.end == codes.len()) {
                    (true, _) => 0,
                    (false, true) => 8,
                    (false, false) => 4,
                };
                let Range { start, end } = pieces.shorten(original, cut.clone());
                let mut add = |codes: &[u8]| {
                    let piece = pieces.add(&codes[start..end], &original[start..end - 1])?;
                    let context = Surroundings::new(codes, start, end, OUTSIDE).context(before, 0);
                    let place = (index, end as u32);
                    memory::push(&mut uses, Use { piece, before, allowance, context, place })
                };
                add(&codes)?;
                // A swap across a cut would spoil two pieces, so the first is also sought swapped.
                let is_at_cut = end == cut.end && end < codes.len();
                if metric.drift(len) > 0 && is_at_cut && codes[end - 1] != codes[end] {
                    codes.swap(end - 1, end);
                    add(&codes)?;
                    codes.swap(end - 1, end);
                }
            }
        }
        Ok((Self::of_uses(uses, pieces.all.len())?, pieces.all))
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

/// The codes of the first of each set of equal patterns, shortest first, and their indexes.
fn distinct_codes(patterns: &Dictionary, coding: Coding) -> Result<(Dictionary, Vec<u32>), Error> {
    let (mut seen, mut indexes) = (FxHashSet::default(), memory::with_capacity(patterns.len())?);
    seen.try_reserve(patterns.len())?;
    indexes.extend(
        (0..)
            .zip(patterns.patterns())
            .filter(|&(_, each)| seen.insert(each))
            .map(|(index, _)| index),
    );
    indexes.sort_unstable_by_key(|&index: &u32| patterns.span(index as usize).len());
    let (mut coded, mut codes) = (Dictionary::default(), Vec::new());
    for &index in &indexes {
        codes.clear();
        coding.append(patterns.pattern(index as usize), &mut codes, |_, _| Ok(()))?;
        coded.push(&codes).map_err(|error| error.at_pattern(index as usize))?;
    }
    Ok((coded, indexes))
}
