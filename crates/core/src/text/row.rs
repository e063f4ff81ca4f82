//! Tables that rewrite a whole alphabet by vector, and the cells that threads share them in.

use std::cell::UnsafeCell;
use std::sync::atomic::AtomicU8;
use std::sync::atomic::Ordering::{Acquire, Relaxed, Release};

/// What the 64 characters of two bytes that share their first become, by their second.
#[derive(Clone, Debug)]
#[repr(align(64))]
pub(super) struct Row {
    /// ASCII for a result of one byte, and [`Row::UNKNOWN`] where the row does not have it.
    pub firsts: [u8; 64],
    pub seconds: [u8; 64],
}

impl Row {
    pub const UNKNOWN: u8 = 0xFF;

    /// For the characters from `64 * index` on. A result has padding after it, and its length.
    pub fn new(index: u32, result_of: impl Fn(char) -> Option<([u8; 8], usize)>) -> Self {
        let mut row = Self { firsts: [Self::UNKNOWN; 64], seconds: [0; 64] };
        for char in (64 * index..64 * (index + 1)).filter_map(char::from_u32) {
            // The first two rows are ASCII in a longer form, which is no character.
            if let Some((bytes, _)) = result_of(char).filter(|_| !char.is_ascii()) {
                let at = char as usize % 64;
                (row.firsts[at], row.seconds[at]) = (bytes[0], bytes[1]);
            }
        }
        row
    }
}

const EMPTY: u8 = 0;
const CLAIMED: u8 = 1;
const FILLED: u8 = 2;

/// Filled once. Unlike `OnceLock` it never waits for the thread that is filling it, which a forked
/// child does not have. Readers do without the row meanwhile.
#[derive(Debug)]
pub(super) struct RowCell {
    state: AtomicU8,
    row: UnsafeCell<Row>,
}

// SAFETY: only the thread that moves `state` from `EMPTY` writes `row`, and that before it stores
// `FILLED`. Nothing reads `row` until then.
unsafe impl Sync for RowCell {}

// A panic while a row is made leaves the cell claimed, which readers take as empty.
impl std::panic::RefUnwindSafe for RowCell {}

impl RowCell {
    pub const fn new() -> Self {
        let row = Row { firsts: [0; 64], seconds: [0; 64] };
        Self { state: AtomicU8::new(EMPTY), row: UnsafeCell::new(row) }
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&Row> {
        // SAFETY: the row is never written once `state` is `FILLED`.
        (self.state.load(Acquire) == FILLED).then(|| unsafe { &*self.row.get() })
    }

    /// Does nothing if another call came first, even one that has not finished.
    pub fn fill(&self, make: impl FnOnce() -> Row) {
        if self.state.compare_exchange(EMPTY, CLAIMED, Relaxed, Relaxed).is_ok() {
            // SAFETY: this call alone claimed the cell, and `get` does not read it yet.
            unsafe { self.row.get().write(make()) };
            self.state.store(FILLED, Release);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Inside `fill`, the cell is as a child finds it that was forked at that moment.
    #[test]
    fn nothing_waits_for_a_cell_that_is_being_filled() {
        let (cell, row) = (RowCell::new(), |byte| Row { firsts: [byte; 64], seconds: [0; 64] });
        cell.fill(|| {
            cell.fill(|| row(2));
            assert!(cell.get().is_none());
            row(1)
        });
        cell.fill(|| row(3));
        assert_eq!(cell.get().unwrap().firsts, [1; 64]);
    }
}
