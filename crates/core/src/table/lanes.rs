//! Walks several slices of a text at once.
//!
//! One walk waits on a dependent load for every step; interleaved walks wait together. Every
//! lane but the first guesses that it starts at the root. Afterwards each is walked again from
//! the true state until it meets the guessed path, which in most text takes a few steps and at
//! worst one more pass, however long the patterns are.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::accepting::Records;
use super::transitions::Transitions;
use crate::cpu::prefetch;

/// Gets an offset into the inputs, and the record after each input from there on.
pub(super) type Visitor<'a, T> = dyn FnMut(usize, &Records<T>) -> ControlFlow<()> + 'a;

pub(super) const MAX_BLOCK: usize = 4352;
const MAX_LANES: usize = 32;

/// Lanes step in unrolled groups of this many, so there is one group or a number of whole ones.
const GROUP: usize = 8;

/// Texts shorter than this, and the ends of others, get few lanes.
const SHORT_BLOCK: usize = 256;

/// Fewer get no lanes at all.
pub(super) const FEW_INPUTS: usize = 48;

/// Shows `visit` the record after every input, in order, and returns the last state.
///
/// # Safety
/// `state` is a state of `table`, and the inputs are such as it was made for.
#[inline(always)]
pub(super) unsafe fn walk<T: Transitions>(
    table: &T,
    mut state: u32,
    inputs: &[T::Input],
    visit: &mut (impl FnMut(usize, &Records<T>) -> ControlFlow<()> + ?Sized),
) -> ControlFlow<(), u32> {
    let mut at = 0;
    if inputs.len() >= SHORT_BLOCK {
        // SAFETY: the caller promises the state and the inputs.
        (state, at) =
            unsafe { long_blocks(table, state, inputs, &mut |at, records| visit(at, records)) }?;
    }
    let rest = &inputs[at..];
    let mut path = [MaybeUninit::uninit(); SHORT_BLOCK + 64];
    let mut done = 0;
    // SAFETY: the caller promises the state and the inputs. Between them, `block` and the loop
    // write a record for all of `rest`.
    unsafe {
        if rest.len() >= FEW_INPUTS {
            done = rest.len() / 4 * 4;
            state = block(table, state, 4, &rest[..done], &mut path);
        }
        for (record, &input) in path[done..].iter_mut().zip(&rest[done..]) {
            state = table.next(state, input);
            record.write(table.record(state));
        }
        visit(at, padded::<T>(&mut path, rest.len()))?;
    }
    ControlFlow::Continue(state)
}

/// Walks all but less than a short block, and returns the state and how far it got. Out of line,
/// so that a short text does not pay for the large stack frame.
///
/// # Safety
/// As for [`walk`].
#[inline(never)]
unsafe fn long_blocks<T: Transitions>(
    table: &T,
    mut state: u32,
    inputs: &[T::Input],
    visit: &mut Visitor<'_, T>,
) -> ControlFlow<(), (u32, usize)> {
    let mut path = [MaybeUninit::uninit(); MAX_BLOCK + 64];
    let mut at = 0;
    // Written out, so that each shape is a constant.
    macro_rules! blocks {
        ($lanes:expr, $lane_len:expr) => {
            for inputs in inputs[at..].chunks_exact($lanes * $lane_len) {
                // SAFETY: the caller promises the state and the inputs, and `block` writes a record
                // for each input.
                unsafe {
                    state = block(table, state, $lanes, inputs, &mut path);
                    visit(at, padded::<T>(&mut path, inputs.len()))?;
                }
                at += inputs.len();
            }
        };
    }
    blocks!(T::LANES, T::LANE_LEN);
    blocks!(T::LANES, T::LANE_LEN / 4);
    blocks!(GROUP, SHORT_BLOCK / GROUP);
    ControlFlow::Continue((state, at))
}

/// # Safety
/// The first `len` records are written.
#[inline(always)]
unsafe fn padded<T: Transitions>(path: &mut [MaybeUninit<T::Record>], len: usize) -> &Records<T> {
    path[len..][..64].fill(MaybeUninit::new(T::Record::default()));
    // SAFETY: the caller wrote `len` records and the line above 64 more, which fills the last
    // group.
    unsafe { std::slice::from_raw_parts(path.as_ptr().cast(), len.div_ceil(64)) }
}

/// Writes the record after each input to `path`, and returns the last state.
///
/// # Safety
/// As for [`walk`].
#[inline(always)]
unsafe fn block<T: Transitions>(
    table: &T,
    first: u32,
    lanes: usize,
    inputs: &[T::Input],
    path: &mut [MaybeUninit<T::Record>],
) -> u32 {
    let lane_len = inputs.len() / lanes;
    assert!(lanes <= GROUP || lanes.is_multiple_of(GROUP));
    assert!(lane_len > 0 && lanes * lane_len == inputs.len() && inputs.len() <= path.len());
    let mut pending_steps = [T::PendingStep::default(); MAX_LANES];
    let pending_steps = &mut pending_steps[..lanes];
    // SAFETY: the assertions keep every offset within `inputs` and `path`. Every state is `first`,
    // the root or a result.
    unsafe {
        for (lane, pending) in pending_steps.iter_mut().enumerate() {
            *pending = table.begin_step(if lane == 0 { first } else { 0 }, inputs[lane * lane_len]);
        }
        for step in 1..lane_len {
            let at = inputs.as_ptr().add(step);
            step_lanes(table, pending_steps, lane_len, at, path.as_mut_ptr().add(step - 1));
            if lanes >= GROUP {
                prefetch(inputs.as_ptr().wrapping_add(inputs.len() + step * lanes));
            }
        }
        let mut state = first;
        for (lane, &pending) in pending_steps.iter().enumerate() {
            let (start, guessed_end) = (lane * lane_len, table.finish_step(pending));
            let path = &mut path[start..][..lane_len];
            path[lane_len - 1].write(table.record(guessed_end));
            let mut guess = if lane == 0 { first } else { 0 };
            let mut steps = path.iter_mut().zip(&inputs[start..]);
            while state != guess
                && let Some((record, &input)) = steps.next()
            {
                (state, guess) = (table.next(state, input), table.next(guess, input));
                record.write(table.record(state));
            }
            if state == guess {
                state = guessed_end;
            }
        }
        state
    }
}

/// Each lane finishes its step and begins the next. So a load that misses the cache can complete
/// while the other lanes step.
///
/// # Safety
/// `pending_steps` are from `table`. For each, at its multiple of `lane_len`, `path` is writable and `inputs`
/// has an input that the table was made for.
#[inline(always)]
unsafe fn step_lanes<T: Transitions>(
    table: &T,
    pending_steps: &mut [T::PendingStep],
    lane_len: usize,
    mut inputs: *const T::Input,
    mut path: *mut MaybeUninit<T::Record>,
) {
    for group in pending_steps.chunks_exact_mut(pending_steps.len().min(GROUP)) {
        // The compiler will not unroll this by itself, and unrolled its offsets are constants.
        macro_rules! step {
            ($($lane:literal)*) => {$(
                if let Some(pending) = group.get_mut($lane) {
                    // SAFETY: the caller promises this lane's step, input and place in `path`.
                    unsafe {
                        let (at, state) = ($lane * lane_len, table.finish_step(*pending));
                        *pending = table.begin_step(state, *inputs.add(at));
                        (*path.add(at)).write(table.record(state));
                    }
                }
            )*};
        }
        step!(0 1 2 3 4 5 6 7);
        inputs = inputs.wrapping_add(GROUP * lane_len);
        path = path.wrapping_add(GROUP * lane_len);
    }
}
