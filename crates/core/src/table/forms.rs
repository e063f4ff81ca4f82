//! The forms of a table, and the building of one.

use super::cache;
use super::chars::CharSymbols;
use super::compact::Compact;
use super::dfa::{self, Dfa};
use super::outputs::Outputs;
use super::symbols::ByteSymbols;
use crate::array::Array;
use crate::construction::{Graph, Label, Links};
use crate::cpu::Cpu;
use crate::dictionary::{Dictionary, MatchKind, Sorted, Tag};
use crate::error::Error;
use crate::memory;

/// Past this, a full table misses the cache more often than the compact one.
const MAX_DFA_BYTES: usize = 4 << 20;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    Dfa,
    Compact,
}

impl Form {
    /// The form for so many states over so many different bytes.
    pub fn choose(states: usize, alphabet: usize, forced: Option<Self>) -> Self {
        let is_small = 2 * states.min(dfa::MAX_STATES) * (alphabet + 1) <= MAX_DFA_BYTES;
        match forced {
            _ if states > dfa::MAX_STATES => Self::Compact,
            None if !is_small => Self::Compact,
            _ => forced.unwrap_or(Self::Dfa),
        }
    }
}

#[derive(Clone, Debug)]
pub(crate) struct Table {
    pub(super) storage: Storage,
    pub(super) outputs: Outputs,
    pub(super) cpu: Cpu,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a matcher has one, and `Box::new` can abort")]
pub(super) enum Storage {
    Dfa(Dfa),
    Bytes(Compact<ByteSymbols>),
    Chars(Compact<CharSymbols>),
}

impl Table {
    /// No pattern is longer than `longest`.
    pub fn new(
        dictionary: &Dictionary,
        kind: MatchKind,
        longest: usize,
        forced: Option<Form>,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let sorted = Sorted::new(dictionary, kind)?;
        let links = if kind == MatchKind::All { Links::Overlapping } else { Links::Leftmost };
        let patterns = sorted.indexes().iter().map(|&index| {
            let pattern = dictionary.pattern(index as usize);
            (pattern, Tag::new(index as usize, pattern.len()).0)
        });
        // With fewer patterns the full table may fit, and that is faster still.
        let is_large = sorted.indexes().len() > dfa::MAX_STATES / 4;
        if (forced == Some(Form::Compact) || (forced.is_none() && is_large))
            && is_multi_byte_text(dictionary)
        {
            let graph = Graph::<char>::from_sorted(patterns.clone(), links)?;
            if let Some(symbols) = CharSymbols::new(&graph.labels()[1..])? {
                let (first, outputs) = outputs_of(&graph, dictionary)?;
                match Compact::new(&graph, symbols, &first, longest) {
                    // Cells for bytes have room for more states.
                    Err(Error::TooManyStates) => {}
                    table => return Ok(Self::of(Storage::Chars(table?.0), outputs, kind, cpu)),
                }
            }
        }
        let graph = Graph::<u8>::from_sorted(patterns, links)?;
        drop(sorted);
        let (first, outputs) = outputs_of(&graph, dictionary)?;
        Ok(Self::of(Storage::new(&graph, &first, longest, forced)?.0, outputs, kind, cpu))
    }

    fn of(storage: Storage, outputs: Outputs, kind: MatchKind, cpu: Cpu) -> Self {
        Self { storage, outputs: Outputs { are_leftmost: kind != MatchKind::All, ..outputs }, cpu }
    }

    /// A table whose outputs are the caller's own numbers, by state, for a cursor's `visit`. Also
    /// returns what [`cursor_at`](Self::cursor_at) takes for each state.
    pub fn with_outputs(
        graph: &Graph<u8>,
        outputs: &[u32],
        longest: usize,
    ) -> Result<(Self, States), Error> {
        let (storage, numbers) = Storage::new(graph, outputs, longest, None)?;
        Ok((Self { storage, outputs: Outputs::none()?, cpu: Cpu::best() }, States(numbers)))
    }

    /// Appends the table as bytes, unless building it anew is as quick.
    pub fn write_cache(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        match &self.storage {
            Storage::Dfa(_) => Ok(()),
            Storage::Bytes(table) => cache::write(table, &self.outputs, out),
            Storage::Chars(table) => cache::write(table, &self.outputs, out),
        }
    }

    /// `None` for bytes of another release, or that are not safe to walk.
    pub fn from_cache(
        bytes: &[u8],
        kind: MatchKind,
        patterns: usize,
        longest: usize,
        cpu: Cpu,
    ) -> Option<Self> {
        let (storage, outputs) = match cache::read(bytes, patterns, longest) {
            Some((table, outputs)) => (Storage::Bytes(table), outputs),
            None => cache::read(bytes, patterns, longest)
                .map(|(table, outputs)| (Storage::Chars(table), outputs))?,
        };
        Some(Self::of(storage, outputs, kind, cpu))
    }

    pub fn form(&self) -> Form {
        if matches!(self.storage, Storage::Dfa(_)) { Form::Dfa } else { Form::Compact }
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        self.outputs.most
    }

    pub fn heap_bytes(&self) -> usize {
        self.outputs.heap_bytes()
            + match &self.storage {
                Storage::Dfa(table) => table.heap_bytes(),
                Storage::Bytes(table) => table.cells().heap_bytes(),
                Storage::Chars(table) => {
                    table.cells().heap_bytes() + memory::heap_bytes(&table.alphabet().of)
                }
            }
    }
}

/// A table's number for each state of its graph.
#[derive(Clone, Debug)]
pub(crate) struct States(pub(super) Array<u32>);

impl Storage {
    fn new(
        graph: &Graph<u8>,
        outputs: &[u32],
        longest: usize,
        forced: Option<Form>,
    ) -> Result<(Self, Array<u32>), Error> {
        let symbols = ByteSymbols::new(&graph.labels()[1..])?;
        match Form::choose(graph.len(), symbols.count - 1, forced) {
            Form::Dfa => Dfa::new(graph, &symbols, outputs).map(|(t, s)| (Self::Dfa(t), s)),
            Form::Compact => {
                Compact::new(graph, symbols, outputs, longest).map(|(t, s)| (Self::Bytes(t), s))
            }
        }
    }
}

/// Each state's longest pattern, and the way to the others.
fn outputs_of<L: Label>(
    graph: &Graph<L>,
    dictionary: &Dictionary,
) -> Result<(Array<u32>, Outputs), Error> {
    let longest = graph.first_outputs(|state| graph.pattern(state))?;
    let outputs = Outputs::new(graph, &longest, dictionary.len())?;
    Ok((longest, outputs))
}

/// Whether every pattern is UTF-8, and a step for each character would save a third of the steps.
fn is_multi_byte_text(dictionary: &Dictionary) -> bool {
    let is_continuation = |byte: &u8| byte.leading_ones() == 1;
    let bytes = dictionary.bytes();
    3 * bytes.iter().filter(|byte| is_continuation(byte)).count() > bytes.len()
        && str::from_utf8(bytes).is_ok()
        && !dictionary.patterns().any(|pattern| is_continuation(&pattern[0]))
}
