//! The distinct pieces of all patterns.

use std::ops::Range;

use rustc_hash::FxHashMap;

use crate::dictionary::Dictionary;
use crate::{Error, memory};

/// Finding a piece costs as much as comparing this many more contexts.
const CHEAP_USES: u32 = 24;

/// Longer pieces are seldom found, so nothing is gained by sharing them.
const MAX_SHARED: usize = 7;

#[derive(Default)]
pub(super) struct Pieces<'a> {
    pub all: Dictionary,
    /// A piece is known by its last code and the rest, since that code may be from a swap.
    indexes: FxHashMap<(&'a [u8], u8), u32>,
    uses: Vec<u32>,
}

impl<'a> Pieces<'a> {
    /// Counts a use of `piece`, and returns its index. `rest` is a lasting copy of all but its last code.
    pub fn add(&mut self, piece: &[u8], rest: &'a [u8]) -> Result<u32, Error> {
        self.indexes.try_reserve(1)?;
        let index = *self.indexes.entry((rest, piece[rest.len()])).or_insert(self.all.len() as u32);
        if index as usize == self.all.len() {
            self.all.push(piece)?;
            memory::push(&mut self.uses, 0)?;
        }
        self.uses[index as usize] += 1;
        Ok(index)
    }

    /// The range of a piece of `codes`, or of a part of it that is a piece with few uses already.
    /// That is found wherever the whole is, so the engine then has one thing less to report.
    pub fn shorten(&self, codes: &[u8], Range { start, end }: Range<usize>) -> Range<usize> {
        let is_last = start > 0 && end == codes.len();
        let part = |len| if is_last { end - len..end } else { start..start + len };
        let has_room = |part: &Range<usize>| {
            let index = self.indexes.get(&(&codes[part.start..part.end - 1], codes[part.end - 1]));
            index.is_some_and(|&index| self.uses[index as usize] < CHEAP_USES)
        };
        (3..(end - start).min(MAX_SHARED + 1)).map(part).find(has_room).unwrap_or(start..end)
    }
}
