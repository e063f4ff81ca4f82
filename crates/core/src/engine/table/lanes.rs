//! Walks several slices of a text at once.
//!
//! One walk waits on a dependent load for every byte; interleaved walks wait together. Every
//! lane but the first guesses that it starts at the root. Afterwards each is walked again from
//! the true state until it meets the guessed path, which in most text takes a few bytes and at
//! worst one more pass, however long the patterns are.

use std::mem::MaybeUninit;
use std::ops::ControlFlow;

use super::Table;

/// Gets an offset into the text, and the state after each byte from there on.
pub(super) type Visitor<'a, S> = dyn FnMut(usize, &[S]) -> ControlFlow<()> + 'a;

/// The most states that a visitor gets at once.
pub(super) const MAX_BLOCK: usize = 3840;

const MAX_LANES: usize = 16;

/// Shows `visit` the state after every byte of `text`, in order, and returns the last.
///
/// # Safety
/// `state` is a state of `table`.
#[inline(always)]
pub(super) unsafe fn walk<T: Table>(
    table: &T,
    state: T::State,
    text: &[u8],
    visit: &mut Visitor<'_, T::State>,
) -> ControlFlow<(), T::State> {
    let mut walk = Walk { table, state, text, at: 0, visit };
    if text.len() >= T::LANES * T::LANE_LEN {
        walk.long_blocks()?;
    }
    let mut path = [MaybeUninit::uninit(); 256];
    walk.blocks(8, 32, &mut path)?;
    walk.blocks(4, 16, &mut path)?;
    let rest = text.len() - walk.at;
    if rest > 0 {
        walk.blocks(1, rest, &mut path)?;
    }
    ControlFlow::Continue(walk.state)
}

/// Invariant: `state` is the state of `table` after `text[..at]`.
struct Walk<'a, 'v, T: Table> {
    table: &'a T,
    state: T::State,
    text: &'a [u8],
    at: usize,
    visit: &'a mut Visitor<'v, T::State>,
}

impl<T: Table> Walk<'_, '_, T> {
    /// Out of line, so that a short text does not pay for the large stack frame.
    #[inline(never)]
    fn long_blocks(&mut self) -> ControlFlow<()> {
        self.blocks(T::LANES, T::LANE_LEN, &mut [MaybeUninit::uninit(); MAX_BLOCK])
    }

    /// Walks as many whole blocks as are left. Inlining makes the shape a constant.
    #[inline(always)]
    fn blocks(
        &mut self,
        lanes: usize,
        lane_len: usize,
        path: &mut [MaybeUninit<T::State>],
    ) -> ControlFlow<()> {
        let table = self.table;
        let path = &mut path[..lanes * lane_len];
        for block in self.text[self.at..].chunks_exact(path.len()) {
            // SAFETY: every state here is `self.state`, the root or a result of `next`. The
            // indexes are below `lanes * lane_len`, and the first loop writes each of them.
            let path = unsafe {
                let mut states = [table.root(); MAX_LANES];
                states[0] = self.state;
                for step in 0..lane_len {
                    for (lane, state) in states[..lanes].iter_mut().enumerate() {
                        let at = lane * lane_len + step;
                        *state = table.next(*state, *block.get_unchecked(at));
                        path.get_unchecked_mut(at).write(*state);
                    }
                }
                let path = &mut *(&raw mut *path as *mut [T::State]);
                for start in (1..lanes).map(|lane| lane * lane_len) {
                    let mut state = path[start - 1];
                    for (guess, &byte) in path[start..][..lane_len].iter_mut().zip(&block[start..])
                    {
                        state = table.next(state, byte);
                        if T::key(state) == T::key(*guess) {
                            break;
                        }
                        *guess = state;
                    }
                }
                path
            };
            self.state = path[path.len() - 1];
            (self.visit)(self.at, path)?;
            self.at += path.len();
        }
        ControlFlow::Continue(())
    }
}
