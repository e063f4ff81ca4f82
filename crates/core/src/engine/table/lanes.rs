//! Walks several slices of a text at once.
//!
//! One walk waits on a dependent load for every byte; interleaved walks wait together. Every
//! lane but the first guesses that it starts at the root. Afterwards each is walked again from
//! the true state until it meets the guessed path, which in most text takes a few bytes and at
//! worst one more pass, however long the patterns are.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::{Path, Table};
use crate::cpu::prefetch;

/// Gets an offset into the text, and the state after each byte from there on.
pub(super) type Visitor<'a, T> = dyn FnMut(usize, Path<'_, T>) -> ControlFlow<()> + 'a;

const MAX_BLOCK: usize = 4352;

const MAX_LANES: usize = 32;

/// Lanes step in unrolled groups of this many, so there is one group or a number of whole ones.
const GROUP: usize = 8;

/// Shows `visit` the state after every byte of `text`, in order, and returns the last.
///
/// # Safety
/// `state` is a state of `table`.
#[inline(always)]
pub(super) unsafe fn walk<T: Table>(
    table: &T,
    state: T::State,
    text: &[u8],
    visit: &mut Visitor<'_, T>,
) -> ControlFlow<(), T::State> {
    let mut walk = Walk { state, text, at: 0, visit };
    if text.len() >= T::LANES * (T::LANE_LEN / 4) {
        walk.long_blocks(table)?;
    }
    let mut path = [MaybeUninit::uninit(); 256];
    walk.blocks(table, 8, 32, &mut path)?;
    walk.blocks(table, 4, 16, &mut path)?;
    let rest = text.len() - walk.at;
    if rest > 0 {
        walk.blocks(table, 1, rest, &mut path)?;
    }
    ControlFlow::Continue(walk.state)
}

/// Invariant: `state` is the table's state after `text[..at]`. The table is no field, because only
/// of an argument does the compiler know that stores leave it unchanged.
struct Walk<'a, 'v, T: Table> {
    state: T::State,
    text: &'a [u8],
    at: usize,
    visit: &'a mut Visitor<'v, T>,
}

impl<T: Table> Walk<'_, '_, T> {
    /// Out of line, so that a short text does not pay for the large stack frame.
    #[inline(never)]
    fn long_blocks(&mut self, table: &T) -> ControlFlow<()> {
        let mut path = [MaybeUninit::uninit(); MAX_BLOCK];
        self.blocks(table, T::LANES, T::LANE_LEN, &mut path)?;
        self.blocks(table, T::LANES, T::LANE_LEN / 4, &mut path)
    }

    /// Walks as many whole blocks as are left. Inlining makes the shape a constant.
    #[inline(always)]
    fn blocks(
        &mut self,
        table: &T,
        lanes: usize,
        lane_len: usize,
        path: &mut [MaybeUninit<T::State>],
    ) -> ControlFlow<()> {
        assert!(lanes <= GROUP || lanes.is_multiple_of(GROUP));
        let path = &mut path[..lanes * lane_len];
        for block in self.text[self.at..].chunks_exact(path.len()) {
            // SAFETY: every state here is `self.state`, the root or a result of `next`. The
            // lanes write all of `path`.
            let path = unsafe {
                interleave(table, self.state, lanes, block, path);
                let path = &mut *(&raw mut *path as *mut [T::State]);
                for start in (1..lanes).map(|lane| lane * lane_len) {
                    let mut state = path[start - 1];
                    for (guess, &byte) in path[start..][..lane_len].iter_mut().zip(&block[start..])
                    {
                        state = table.next(state, byte);
                        if state == *guess {
                            break;
                        }
                        *guess = state;
                    }
                }
                path
            };
            self.state = path[path.len() - 1];
            // SAFETY: as above.
            (self.visit)(self.at, unsafe { Path::new(table, path) })?;
            self.at += path.len();
        }
        ControlFlow::Continue(())
    }
}

/// Fills `path` with the walk of each lane: the first from `first`, the others from the root.
///
/// # Safety
/// `first` is a state of `table`. `block` and `path` have one length, a multiple of `lanes`,
/// which is as [`GROUP`] requires.
#[inline(always)]
unsafe fn interleave<T: Table>(
    table: &T,
    first: T::State,
    lanes: usize,
    block: &[u8],
    path: &mut [MaybeUninit<T::State>],
) {
    let lane_len = block.len() / lanes;
    let mut aims = [T::Aim::default(); MAX_LANES];
    let aims = &mut aims[..lanes];
    let (bytes, path) = (block.as_ptr(), path.as_mut_ptr());
    // SAFETY: every offset lies within a lane, and the last turn reads no byte.
    unsafe {
        for (lane, aim) in aims.iter_mut().enumerate() {
            *aim = table.aim(if lane == 0 { first } else { table.root() }, block[lane * lane_len]);
        }
        for step in 1..lane_len {
            turn::<T, false>(table, aims, lane_len, bytes.add(step), path.add(step - 1));
            if lanes >= GROUP {
                prefetch(bytes.wrapping_add(block.len() + step * lanes));
            }
        }
        turn::<T, true>(table, aims, lane_len, bytes, path.add(lane_len - 1));
    }
}

/// Each lane lands and, unless this is the `LAST` turn, aims again. So a load that misses the
/// cache has until the lane's next turn.
///
/// # Safety
/// `aims` are from `table`. For each, at its multiple of `lane_len`, `path` is writable and `bytes`
/// is readable.
#[inline(always)]
unsafe fn turn<T: Table, const LAST: bool>(
    table: &T,
    aims: &mut [T::Aim],
    lane_len: usize,
    mut bytes: *const u8,
    mut path: *mut MaybeUninit<T::State>,
) {
    for group in aims.chunks_exact_mut(aims.len().min(GROUP)) {
        // The compiler will not unroll this by itself, and unrolled its offsets are constants.
        macro_rules! step {
            ($($lane:literal)*) => {$(
                if let Some(aim) = group.get_mut($lane) {
                    // SAFETY: the same contract.
                    unsafe {
                        let (at, state) = ($lane * lane_len, table.land(*aim));
                        if !LAST {
                            *aim = table.aim(state, *bytes.add(at));
                        }
                        (*path.add(at)).write(state);
                    }
                }
            )*};
        }
        step!(0 1 2 3 4 5 6 7);
        (bytes, path) = (bytes.wrapping_add(GROUP * lane_len), path.wrapping_add(GROUP * lane_len));
    }
}
