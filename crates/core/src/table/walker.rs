//! A table of any form, and a place in a walk through it.

use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use super::cache;
use super::chars::{self, CharSymbols};
use super::compact::Compact;
use super::dfa::{self, Dfa};
use super::lanes;
use super::outputs::Outputs;
use super::stops::{self, Marks, Stops};
use super::symbols::ByteSymbols;
use super::transitions::Transitions;
use crate::array::Array;
use crate::buffer::Buffer;
use crate::construction::{Graph, Label, Links};
use crate::cpu::Cpu;
use crate::dictionary::{Dictionary, Selection, Sink, Sorted, Tag};
use crate::error::Error;
use crate::memory;
use crate::simd::with_lanes;

/// A text of fewer bytes has too few characters for lanes.
const SHORT_TEXT: usize = 256;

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
    kind: Kind,
    outputs: Outputs,
    cpu: Cpu,
}

#[derive(Clone, Debug)]
#[expect(clippy::large_enum_variant, reason = "a matcher has one, and `Box::new` can abort")]
enum Kind {
    Dfa(Dfa),
    Bytes(Compact<ByteSymbols>),
    Chars(Compact<CharSymbols>),
}

impl Table {
    /// No pattern is longer than `longest`.
    pub fn new(
        dictionary: &Dictionary,
        selection: Selection,
        longest: usize,
        forced: Option<Form>,
        cpu: Cpu,
    ) -> Result<Self, Error> {
        let sorted = Sorted::new(dictionary, selection)?;
        let links = if selection == Selection::All { Links::Overlapping } else { Links::Leftmost };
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
                    table => return Ok(Self { kind: Kind::Chars(table?.0), outputs, cpu }),
                }
            }
        }
        let graph = Graph::<u8>::from_sorted(patterns, links)?;
        drop(sorted);
        let (first, outputs) = outputs_of(&graph, dictionary)?;
        Ok(Self { kind: Kind::new(&graph, &first, longest, forced)?.0, outputs, cpu })
    }

    /// A table whose outputs are the caller's own numbers, by state, for [`Cursor::visit`]. Also
    /// returns what [`cursor_at`](Self::cursor_at) takes for each state.
    pub fn with_outputs(
        graph: &Graph<u8>,
        outputs: &[u32],
        longest: usize,
    ) -> Result<(Self, States), Error> {
        let (kind, numbers) = Kind::new(graph, outputs, longest, None)?;
        Ok((Self { kind, outputs: Outputs::none()?, cpu: Cpu::best() }, States(numbers)))
    }

    /// Appends the table as bytes, unless building it anew is as quick.
    pub fn write_cache(&self, out: &mut Vec<u8>) -> Result<(), Error> {
        match &self.kind {
            Kind::Dfa(_) => Ok(()),
            Kind::Bytes(table) => cache::write(table, &self.outputs, out),
            Kind::Chars(table) => cache::write(table, &self.outputs, out),
        }
    }

    /// `None` for bytes of another release, or that are not safe to walk.
    pub fn from_cache(bytes: &[u8], patterns: usize, longest: usize, cpu: Cpu) -> Option<Self> {
        let (kind, outputs) = match cache::read(bytes, patterns, longest) {
            Some((table, outputs)) => (Kind::Bytes(table), outputs),
            None => cache::read(bytes, patterns, longest)
                .map(|(table, outputs)| (Kind::Chars(table), outputs))?,
        };
        Some(Self { kind, outputs, cpu })
    }

    pub fn form(&self) -> Form {
        if matches!(self.kind, Kind::Dfa(_)) { Form::Dfa } else { Form::Compact }
    }

    /// No more patterns than this end at one place.
    pub fn most_outputs(&self) -> usize {
        self.outputs.most
    }

    pub fn heap_bytes(&self) -> usize {
        self.outputs.heap_bytes()
            + match &self.kind {
                Kind::Dfa(table) => table.heap_bytes(),
                Kind::Bytes(table) => table.cells().heap_bytes(),
                Kind::Chars(table) => {
                    table.cells().heap_bytes() + memory::heap_bytes(&table.alphabet().of)
                }
            }
    }

    /// Whether a pattern occurs in `text`, if one walk that stops at the first is the way to tell.
    pub fn reaches_output(&self, text: &[u8]) -> Option<bool> {
        fn reaches<T: Transitions<Input = u8>>(table: &T, text: &[u8]) -> bool {
            let mut state = 0;
            // SAFETY: the root is a state, and so is each result.
            text.iter().any(|&byte| unsafe {
                state = table.next(state, byte);
                table.has_output(table.mark(state))
            })
        }
        match &self.kind {
            Kind::Dfa(table) => Some(reaches(table, text)),
            Kind::Bytes(table) => Some(reaches(table, text)),
            Kind::Chars(_) => None,
        }
    }

    /// A cursor at the start of a text.
    #[inline]
    pub fn cursor(&self) -> Cursor<'_> {
        Cursor { table: self, state: 0 }
    }

    /// # Safety
    /// `states` were made together with this table.
    pub unsafe fn cursor_at(&self, states: &States, state: usize) -> Cursor<'_> {
        Cursor { table: self, state: states.0[state] }
    }
}

/// A table's number for each state of its graph.
#[derive(Clone, Debug)]
pub(crate) struct States(Array<u32>);

impl Kind {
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

/// A place in a walk. Invariant: `state` is a state of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    table: &'a Table,
    state: u32,
}

impl Cursor<'_> {
    /// Reads `text[range]` and gives `sink` the matches that end there. If the range before cut a
    /// character short, `text` still holds the beginning of it.
    #[inline]
    pub fn scan(
        &mut self,
        text: &[u8],
        range: Range<usize>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        match &self.table.kind {
            Kind::Dfa(table) => self.scan_bytes(table, text, range, sink),
            Kind::Bytes(table) => self.scan_bytes(table, text, range, sink),
            Kind::Chars(table) if range.len() < SHORT_TEXT => {
                self.scan_few_chars(table, text, range, sink)
            }
            Kind::Chars(table) => self.scan_chars(table, text, range, sink),
        }
    }

    #[inline(never)]
    fn scan_bytes<T: Transitions<Input = u8>>(
        &mut self,
        table: &T,
        text: &[u8],
        range: Range<usize>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        // SAFETY: a table of bytes is made for them all.
        unsafe { self.read(table, &text[range.clone()], range.start, |index| index + 1, sink) }
    }

    /// Gives `sink` the matches. `end_of` an index is where that input ends, counted from `offset`.
    ///
    /// # Safety
    /// `table` is the cursor's own, and the inputs are such as it was made for.
    #[inline(always)]
    unsafe fn read<T: Transitions>(
        &mut self,
        table: &T,
        inputs: &[T::Input],
        offset: usize,
        end_of: impl Fn(usize) -> usize,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let Table { outputs, cpu, .. } = self.table;
        if T::MISSES_CACHE && inputs.len() < lanes::FEW_INPUTS {
            // With no other lane to turn to, guessing beats waiting.
            return cpu.run(
                #[inline(always)]
                |_| {
                    let (mut state, mut steps) = (self.state, inputs.iter().enumerate());
                    stops::report(
                        #[inline(always)]
                        || loop {
                            let (index, &input) = steps.next()?;
                            // SAFETY: the same contract, and the invariant.
                            let mark = unsafe {
                                state = table.next_alone(state, input);
                                table.mark(state)
                            };
                            if table.has_output(mark) {
                                return Some((index, table.output(mark)));
                            }
                        },
                        outputs,
                        offset,
                        end_of,
                        sink,
                    )?;
                    self.state = state;
                    ControlFlow::Continue(())
                },
            );
        }
        let mut visit = |first: usize, marks: &Marks<T>| {
            // A hit's end has 32 bits.
            let (base, end_of) = (first.checked_sub(1).map_or(0, &end_of), &end_of);
            cpu.run(
                #[inline(always)]
                |_| {
                    Stops::new(table, marks).report(
                        outputs,
                        offset + base,
                        |index| end_of(first + index) - base,
                        sink,
                    )
                },
            )
        };
        // SAFETY: as above.
        self.state = unsafe { lanes::walk(table, self.state, inputs, &mut visit) }?;
        ControlFlow::Continue(())
    }

    #[inline(never)]
    fn scan_few_chars(
        &mut self,
        table: &Compact<CharSymbols>,
        text: &[u8],
        range: Range<usize>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        let (Table { outputs, cpu, .. }, mut state) = (self.table, self.state);
        let (text, at) = chars::whole_chars(text, range.clone());
        self.state = with_lanes!(cpu, |V| {
            // SAFETY: `V` is of an instruction set that the processor has.
            let mut chars = unsafe { table.alphabet().read::<V>(text, at) };
            stops::report(
                #[inline(always)]
                || loop {
                    let char = chars.next()?;
                    // SAFETY: the invariant, and the table's own alphabet gave the symbol.
                    let output = unsafe {
                        state =
                            table.next_alone(if char.follows_gap { 0 } else { state }, char.symbol);
                        table.mark(state)
                    };
                    if output != 0 {
                        return Some((char.end, output));
                    }
                },
                outputs,
                range.start,
                |end| end.saturating_sub(range.start),
                sink,
            )?;
            ControlFlow::Continue(if chars.done < text.len() { 0 } else { state })
        })?;
        ControlFlow::Continue(())
    }

    #[inline(never)]
    fn scan_chars(
        &mut self,
        table: &Compact<CharSymbols>,
        text: &[u8],
        range: Range<usize>,
        sink: &mut dyn Sink,
    ) -> ControlFlow<()> {
        type List = Buffer<u16, { lanes::MAX_BLOCK + 2 }>;
        let (mut symbols, mut ends) = (MaybeUninit::uninit(), MaybeUninit::uninit());
        let (symbols, ends) = (List::init(&mut symbols), List::init(&mut ends));
        let mut origin = range.start;
        while origin < range.end {
            let end = range.end.min(origin + usize::from(u16::MAX));
            let (text, at) = chars::whole_chars(text, origin..end);
            let lists = (&mut *symbols, &mut *ends);
            let stop = with_lanes!(self.table.cpu, |V| {
                // SAFETY: `V` is of an instruction set that the processor has.
                unsafe { table.alphabet().read::<V>(text, at) }.list(origin, lists.0, lists.1)
            });
            // SAFETY: the table's own alphabet gave the symbols.
            unsafe { self.read(table, symbols, origin, |index| ends[index].into(), sink) }?;
            origin = if stop == text.len() { end } else { stop };
        }
        ControlFlow::Continue(())
    }

    /// Reads `text` with a table from [`Table::with_outputs`], and calls `on_stop` with the end and
    /// the output wherever there is one.
    pub fn visit(
        &mut self,
        text: &[u8],
        mut on_stop: impl FnMut(usize, u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        fn visit<T: Transitions<Input = u8>>(
            table: &T,
            state: u32,
            text: &[u8],
            on_stop: &mut impl FnMut(usize, u32) -> ControlFlow<()>,
        ) -> ControlFlow<(), u32> {
            let mut visit = |at: usize, marks: &Marks<T>| {
                Stops::new(table, marks)
                    .try_for_each(|(index, output)| on_stop(at + index + 1, output))
            };
            // SAFETY: the cursor's invariant. A table of bytes is made for them all.
            unsafe { lanes::walk(table, state, text, &mut visit) }
        }
        self.state = match &self.table.kind {
            Kind::Dfa(table) => visit(table, self.state, text, &mut on_stop)?,
            Kind::Bytes(table) => visit(table, self.state, text, &mut on_stop)?,
            Kind::Chars(_) => unreachable!("`with_outputs` makes tables of bytes"),
        };
        ControlFlow::Continue(())
    }
}
