//! Walks a text through a table of any form.
//!
//! Steps do not check their indexes. That is sound because a [`Cursor`] starts at a state of its
//! table and moves only by that table's steps, and each input has a symbol in the table's alphabet.

use std::mem::MaybeUninit;
use std::ops::{ControlFlow, Range};

use super::accepting::{self, Accepting, Records};
use super::chars::{self, Char, CharSymbols};
use super::compact::Compact;
use super::forms::{States, Storage, Table};
use super::lanes;
use super::transitions::Transitions;
use crate::buffer::Buffer;
use crate::dictionary::Sink;
use crate::simd::with_lanes;

/// A text of fewer bytes has too few characters for lanes.
const SHORT_TEXT: usize = 256;

/// A place in a walk. Invariant: `state` is a state of the table.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Cursor<'a> {
    table: &'a Table,
    state: u32,
}

impl Table {
    /// Whether a pattern occurs in `text`, by one walk that stops at the first. `fold` gives each
    /// byte as the patterns have it, and changes only ASCII letters.
    #[inline(always)]
    pub fn reaches_output(&self, text: &[u8], fold: impl Fn(u8) -> u8) -> bool {
        #[inline(always)]
        fn reaches<T: Transitions<Input = u8>>(
            table: &T,
            text: &[u8],
            fold: impl Fn(u8) -> u8,
        ) -> bool {
            let mut state = 0;
            // SAFETY: `Transitions` makes 0 a state, and each result one. A table whose input is
            // `u8` has a symbol for all 256 bytes.
            text.iter().any(|&byte| unsafe {
                state = table.next_alone(state, fold(byte));
                table.has_output(table.record(state))
            })
        }
        match &self.storage {
            Storage::Dfa(table) => reaches(table, text, fold),
            Storage::Bytes(table) => reaches(table, text, fold),
            Storage::Chars(table) => {
                let step = {
                    #[inline(always)]
                    // SAFETY: `Transitions` makes 0 a state, and each result one. Each `char` is
                    // from the table's own alphabet.
                    |state: &mut u32, char: Char| unsafe {
                        let from = if char.follows_gap { 0 } else { *state };
                        *state = table.next_alone(from, char.symbol);
                        table.record(*state) != 0
                    }
                };
                // A lexicon mostly matches in the first characters, before a vector could be tested.
                let (mut state, mut at) = (0, 0);
                while let Some(char) = table.alphabet().at(text, at) {
                    at = char.end;
                    if step(&mut state, char) {
                        return true;
                    }
                }
                with_lanes!(self.cpu, |V| {
                    // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
                    for char in unsafe { table.alphabet().read::<V>(text, at) } {
                        if step(&mut state, char) {
                            return true;
                        }
                    }
                    false
                })
            }
        }
    }

    /// Whether [`reaches_output`](Self::reaches_output) applies its `fold`.
    #[inline(always)]
    pub fn steps_by_bytes(&self) -> bool {
        !matches!(self.storage, Storage::Chars(_))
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
        match &self.table.storage {
            Storage::Dfa(table) => self.scan_bytes(table, text, range, sink),
            Storage::Bytes(table) => self.scan_bytes(table, text, range, sink),
            Storage::Chars(table) if range.len() < SHORT_TEXT => {
                self.scan_few_chars(table, text, range, sink)
            }
            Storage::Chars(table) => self.scan_chars(table, text, range, sink),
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
        // SAFETY: `scan` passes the cursor's own table. One whose input is `u8` has a symbol for
        // all 256 bytes.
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
            // The text is too short for lanes to overlap the cache misses, so steps that branch are
            // faster.
            return cpu.run(
                #[inline(always)]
                |_| {
                    let (mut state, mut steps) = (self.state, inputs.iter().enumerate());
                    accepting::report(
                        #[inline(always)]
                        || loop {
                            let (index, &input) = steps.next()?;
                            // SAFETY: `state` is the cursor's or a step's result, and the caller
                            // promises the table and the inputs.
                            let record = unsafe {
                                state = table.next_alone(state, input);
                                table.record(state)
                            };
                            if table.has_output(record) {
                                return Some((index, table.output(record)));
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
        let mut visit = |first: usize, records: &Records<T>| {
            // A hit's end has 32 bits.
            let (base, end_of) = (first.checked_sub(1).map_or(0, &end_of), &end_of);
            cpu.run(
                #[inline(always)]
                |_| {
                    Accepting::new(table, records).report(
                        outputs,
                        offset + base,
                        |index| end_of(first + index) - base,
                        sink,
                    )
                },
            )
        };
        // SAFETY: the state is the cursor's, and the caller promises the table and the inputs.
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
            // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
            let mut chars = unsafe { table.alphabet().read::<V>(text, at) };
            accepting::report(
                #[inline(always)]
                || loop {
                    let char = chars.next()?;
                    // SAFETY: the state is 0, the cursor's or a step's result. The symbol is from
                    // the table's own alphabet.
                    let output = unsafe {
                        state =
                            table.next_alone(if char.follows_gap { 0 } else { state }, char.symbol);
                        table.record(state)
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
                // SAFETY: `with_lanes` picks `V` by a `Cpu`, which `Cpu::new` has checked.
                unsafe { table.alphabet().read::<V>(text, at) }.list(origin, lists.0, lists.1)
            });
            // SAFETY: `scan` passes the cursor's own table, whose alphabet listed the symbols.
            unsafe { self.read(table, symbols, origin, |index| ends[index].into(), sink) }?;
            origin = if stop == text.len() { end } else { stop };
        }
        ControlFlow::Continue(())
    }

    /// Reads `text` with a table from [`Table::with_outputs`], and calls `on_output` with the end and
    /// the output wherever there is one.
    pub fn visit(
        &mut self,
        text: &[u8],
        mut on_output: impl FnMut(usize, u32) -> ControlFlow<()>,
    ) -> ControlFlow<()> {
        fn visit<T: Transitions<Input = u8>>(
            table: &T,
            state: u32,
            text: &[u8],
            on_output: &mut impl FnMut(usize, u32) -> ControlFlow<()>,
        ) -> ControlFlow<(), u32> {
            let mut visit = |at: usize, records: &Records<T>| {
                Accepting::new(table, records)
                    .try_for_each(|(index, output)| on_output(at + index + 1, output))
            };
            // SAFETY: the calls below pass the cursor's own table and state. A table whose input is
            // `u8` has a symbol for all 256 bytes.
            unsafe { lanes::walk(table, state, text, &mut visit) }
        }
        self.state = match &self.table.storage {
            Storage::Dfa(table) => visit(table, self.state, text, &mut on_output)?,
            Storage::Bytes(table) => visit(table, self.state, text, &mut on_output)?,
            Storage::Chars(_) => unreachable!("`with_outputs` makes tables of bytes"),
        };
        ControlFlow::Continue(())
    }
}
