//! A compact table as bytes, for a saved dictionary.
//!
//! Unlike the patterns beside it, this is no lasting format: a release that lays tables out
//! otherwise changes the tag, and then ignores these bytes. After the tag come little-endian `u32`s:
//! the width of an index, the number of symbols, the most outputs, and four arrays, each with its
//! length first: the symbols by label, the cells, the runs by pattern, and their items.

use super::chars::CharSymbols;
use super::compact::{Alphabet, Cell, Compact};
use super::outputs::Outputs;
use super::symbols::ByteSymbols;
use crate::array::Array;
use crate::dictionary::Tag;
use crate::error::Error;
use crate::memory;

const TAG: &[u8; 8] = b"compact2";

/// A table from a forged file could take a step for each level on every byte, so a deeper one is
/// neither saved nor loaded.
const MAX_DEPTH: usize = 1024;

/// An alphabet as its symbols by label.
pub(super) trait Stored: Alphabet + Sized {
    fn symbols(&self) -> &[u16];
    fn from_symbols(of: Vec<u16>, count: usize) -> Option<Self>;
}

impl Stored for ByteSymbols {
    fn symbols(&self) -> &[u16] {
        &self.of
    }

    fn from_symbols(of: Vec<u16>, count: usize) -> Option<Self> {
        Some(Self { of: of.try_into().ok()?, count })
    }
}

impl Stored for CharSymbols {
    fn symbols(&self) -> &[u16] {
        &self.of
    }

    fn from_symbols(of: Vec<u16>, count: usize) -> Option<Self> {
        (of.len() <= char::MAX as usize + 1).then(|| Self::from_parts(of, count))
    }
}

pub(super) fn write<A: Stored>(
    table: &Compact<A>,
    outputs: &Outputs,
    out: &mut Vec<u8>,
) -> Result<(), Error> {
    if table.depth() > MAX_DEPTH {
        return Ok(());
    }
    let (symbols, cells) = (table.alphabet().symbols(), table.cells());
    let words = 7 + symbols.len() + 3 * cells.len() + outputs.runs.len() + outputs.items.len();
    out.try_reserve(TAG.len() + 4 * words)?;
    out.extend(TAG);
    let mut put = |word: u32| out.extend(word.to_le_bytes());
    put(A::INDEX_BITS);
    put(table.alphabet().count() as u32);
    put(outputs.most as u32);
    put(symbols.len() as u32);
    symbols.iter().for_each(|&symbol| put(symbol.into()));
    put(cells.len() as u32);
    for &Cell { fields, output } in cells.iter() {
        [fields as u32, (fields >> 32) as u32, output].into_iter().for_each(&mut put);
    }
    for array in [&outputs.runs[..], &outputs.items] {
        put(array.len() as u32);
        array.iter().copied().for_each(&mut put);
    }
    Ok(())
}

/// `None` unless the bytes are a table of this alphabet that is safe to walk and names only the
/// dictionary's patterns. Whether it finds just those patterns is not checked.
pub(super) fn read<A: Stored>(
    bytes: &[u8],
    patterns: usize,
    longest: usize,
) -> Option<(Compact<A>, Outputs)> {
    let mut words = U32Reader(bytes.strip_prefix(TAG)?.as_chunks().0);
    if words.next()? != A::INDEX_BITS as usize || longest > MAX_DEPTH {
        return None;
    }
    let (count, most) = (words.next()?, words.next().filter(|&most| most <= longest)?);
    let symbols = words.array::<1>()?.iter().map(|&[symbol]| u32::from_le_bytes(symbol) as u16);
    let symbols = memory::collect(symbols).ok()?;
    if symbols.iter().any(|&symbol| usize::from(symbol) >= count) {
        return None;
    }

    let stored = words.array::<3>()?;
    let (mut cells, mut are_tags) = (Array::<Cell>::zeroed(stored.len()).ok()?, true);
    for (cell, words) in cells.iter_mut().zip(stored) {
        let [low, high, output] = words.map(u32::from_le_bytes);
        *cell = Cell { fields: u64::from(high) << 32 | u64::from(low), output };
        are_tags &= (output == 0) | Tag(output).is_valid(patterns);
    }
    let table = Compact::from_parts(cells, A::from_symbols(symbols, count)?, longest)?;

    let stored = words.array::<1>()?;
    let mut runs = Array::zeroed(stored.len()).ok()?;
    runs.iter_mut().zip(stored).for_each(|(run, &[word])| *run = u32::from_le_bytes(word));
    let items = words.array::<1>()?.iter().map(|&[word]| u32::from_le_bytes(word));
    let outputs = Outputs::from_parts(runs, memory::collect(items).ok()?, most, patterns)?;
    are_tags.then_some((table, outputs))
}

struct U32Reader<'a>(&'a [[u8; 4]]);

impl<'a> U32Reader<'a> {
    fn next(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(*self.0.split_off_first()?) as usize)
    }

    /// A length, and so many items of `N` words.
    fn array<const N: usize>(&mut self) -> Option<&'a [[[u8; 4]; N]]> {
        let words = self.next()?.checked_mul(N)?;
        Some(self.0.split_off(..words)?.as_chunks().0)
    }
}
