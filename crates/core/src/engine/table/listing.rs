//! Turns the states of a walk into matches.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::Table;
use super::outputs::{COPY_WIDTH, Run};
use crate::engine::buffer::Buffer;
use crate::engine::{Hit, Sink};

/// States are sifted this many at a time, which keeps the buffers within one page of stack.
const SLICE: usize = 256;
const BATCH: usize = 256;

/// A group with no output at all is skipped after one vector comparison.
const GROUP: usize = 32;

#[inline(always)]
fn any_output<T: Table>(table: &T, states: &[T::State]) -> bool {
    states.iter().fold(false, |any, &state| any | table.has_output(state))
}

/// Calls `visit` with the position, the state and the run of each state that has outputs.
#[inline(always)]
pub(super) fn for_each_run<T: Table>(
    table: &T,
    path: &[T::State],
    mut visit: impl FnMut(usize, T::State, Run) -> ControlFlow<()>,
) -> ControlFlow<()> {
    for (index, slice) in path.chunks(SLICE).enumerate() {
        let mut place = MaybeUninit::uninit();
        let found = Buffer::<u8, SLICE>::init(&mut place);
        let mut note = |first: usize, states: &[T::State]| {
            if any_output(table, states) {
                let flags = states.iter().map(|&state| table.has_output(state));
                found.extend_if((first..).map(|at| at as u8).zip(flags));
            }
        };
        let (groups, rest) = slice.as_chunks::<GROUP>();
        groups.iter().enumerate().for_each(|(index, group)| note(index * GROUP, group));
        note(slice.len() - rest.len(), rest);

        for at in found.iter().map(|&at| usize::from(at)) {
            let state = slice[at];
            let run = Run { start: table.run_start(state), short_len: table.short_len(state) };
            visit(index * SLICE + at, state, run)?;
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
    let mut place = MaybeUninit::uninit();
    let hits = Buffer::<Hit, BATCH>::init(&mut place);
    for_each_run(table, path, |at, _, mut run| {
        let end = at as u32 + 1;
        let mut left = outputs.len(run.short_len, || run.start);
        loop {
            if hits.room() < COPY_WIDTH {
                sink.take(offset, hits)?;
                hits.truncate(0);
            }
            hits.push_some(outputs.padded(run).map(|pattern| Hit { end, pattern }), left);
            if left <= COPY_WIDTH {
                return ControlFlow::Continue(());
            }
            left -= COPY_WIDTH;
            run.start += COPY_WIDTH as u32;
        }
    })?;
    if hits.is_empty() { ControlFlow::Continue(()) } else { sink.take(offset, hits) }
}

/// The number of matches along `path`, without listing them.
pub(super) fn count<T: Table>(table: &T, path: &[T::State]) -> u64 {
    let len = |&state| table.outputs().len(table.short_len(state), || table.run_start(state));
    path.chunks(GROUP)
        .filter(|group| any_output(table, group))
        .map(|group| group.iter().map(len).sum::<usize>() as u64)
        .sum()
}
