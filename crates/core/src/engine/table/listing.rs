//! Turns the states of a walk into matches.
//!
//! Whether a state has outputs, and how many, cannot be predicted in a dense dictionary. So each
//! stage writes unconditionally and then moves its cursor by what it should have written.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::Table;
use super::outputs::{COPY_WIDTH, Run};
use crate::engine::{Hit, Sink};

/// States are sifted this many at a time, which keeps the buffers within one page of stack.
const SLICE: usize = 256;
const BATCH: usize = 256;

/// A group with no output at all is skipped after one vector comparison.
const GROUP: usize = 32;

/// The positions in `path`, at most [`SLICE`] long, of the states that have outputs.
#[inline(always)]
fn sift<'a, T: Table>(table: &T, path: &[T::State], found: &'a mut [u8; SLICE]) -> &'a [u8] {
    let mut count = 0;
    let mut note = |first: usize, states: &[T::State]| {
        for (at, &state) in states.iter().enumerate() {
            found[count % SLICE] = (first + at) as u8;
            count += usize::from(table.has_output(state));
        }
    };
    let (groups, rest) = path.as_chunks::<GROUP>();
    for (index, group) in groups.iter().enumerate() {
        if group.iter().fold(false, |any, &state| any | table.has_output(state)) {
            note(index * GROUP, group);
        }
    }
    note(path.len() - rest.len(), rest);
    &found[..count]
}

/// Calls `visit` with the position, the state and the run of each state that has outputs.
#[inline(always)]
pub(super) fn for_each_run<T: Table>(
    table: &T,
    path: &[T::State],
    mut visit: impl FnMut(usize, T::State, Run) -> ControlFlow<()>,
) -> ControlFlow<()> {
    let mut found = [0; SLICE];
    for (index, slice) in path.chunks(SLICE).enumerate() {
        for &at in sift(table, slice, &mut found) {
            let state = slice[usize::from(at)];
            let run = Run { start: table.run_start(state), short_len: table.short_len(state) };
            visit(index * SLICE + usize::from(at), state, run)?;
        }
    }
    ControlFlow::Continue(())
}

/// Gives `sink` the matches along `path`, whose first state follows the byte at `offset`.
pub(super) fn list<T: Table>(
    table: &T,
    offset: usize,
    path: &[T::State],
    sink: &mut dyn Sink,
) -> ControlFlow<()> {
    let outputs = table.outputs();
    let mut hits = [MaybeUninit::<Hit>::uninit(); BATCH + COPY_WIDTH];
    let mut len = 0;
    let mut flush = |hits: &[MaybeUninit<Hit>]| {
        // SAFETY: `len` only ever moves over hits that were just written.
        sink.take(offset, unsafe { &*(&raw const *hits as *const [Hit]) })
    };
    for_each_run(table, path, |at, _, mut run| {
        let end = at as u32 + 1;
        let mut left = outputs.len(run.short_len, || run.start);
        loop {
            let copy = outputs.padded(run).map(|pattern| MaybeUninit::new(Hit { end, pattern }));
            hits[len % BATCH..][..COPY_WIDTH].copy_from_slice(&copy);
            len += left.min(COPY_WIDTH);
            if len >= BATCH {
                flush(&hits[..std::mem::take(&mut len)])?;
            }
            if left <= COPY_WIDTH {
                return ControlFlow::Continue(());
            }
            left -= COPY_WIDTH;
            run.start += COPY_WIDTH as u32;
        }
    })?;
    if len > 0 { flush(&hits[..len]) } else { ControlFlow::Continue(()) }
}

/// The number of matches along `path`, without listing them.
pub(super) fn count<T: Table>(table: &T, path: &[T::State]) -> u64 {
    let len = |&state| table.outputs().len(table.short_len(state), || table.run_start(state));
    path.chunks(GROUP)
        .filter(|group| group.iter().fold(false, |any, &state| any | table.has_output(state)))
        .map(|group| group.iter().map(len).sum::<usize>() as u64)
        .sum()
}
