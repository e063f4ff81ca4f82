//! Tuples that lines have in common.
//!
//! A lexicon finds the same short words in the same columns of line after line. One tuple can stand
//! for all those matches, which spares their memory and a tenth to a sixth of the time.

use std::sync::{Mutex, MutexGuard};

use pmatch::Match;
use pyo3::prelude::*;
use pyo3::types::PyTuple;

/// Lines with fewer matches are mostly those of lists whose matches do not repeat.
const FEWEST_MATCHES: usize = 8;
const INDEX_BITS: u32 = 14;

/// What Python takes for a tuple of three.
const TUPLE_BYTES: usize = 64;

/// A match as one number, and its tuple.
type Slot = Option<(u64, Py<PyTuple>)>;

/// Empty until a line has enough matches. When full it takes 1.3 MB, with the tuples.
#[derive(Default)]
pub struct Repeats(Mutex<Vec<Slot>>);

pub struct Slots<'a>(MutexGuard<'a, Vec<Slot>>);

impl Repeats {
    /// `None` unless they are worth using for these matches. It never waits for another thread.
    #[inline]
    pub fn for_line(&self, found: &[Match]) -> Option<Slots<'_>> {
        if found.len() < FEWEST_MATCHES || found.iter().any(|found| found.end > u8::MAX.into()) {
            return None;
        }
        let mut slots = self.0.try_lock().ok()?;
        if slots.is_empty() {
            slots.try_reserve_exact(1 << INDEX_BITS).ok()?;
            slots.resize_with(1 << INDEX_BITS, || None);
        }
        Some(Slots(slots))
    }

    pub fn memory_usage(&self) -> usize {
        self.0.try_lock().map_or(0, |slots| {
            size_of_val(&slots[..]) + TUPLE_BYTES * slots.iter().flatten().count()
        })
    }
}

impl Slots<'_> {
    /// The tuple for one of the line's matches.
    #[inline]
    pub fn get<'py>(
        &mut self,
        py: Python<'py>,
        found: &Match,
        make: impl FnOnce() -> PyResult<Bound<'py, PyTuple>>,
    ) -> PyResult<Bound<'py, PyTuple>> {
        let key = (found.pattern as u64) << 16 | found.start << 8 | found.end;
        let index = key.wrapping_mul(0x9E37_79B9_7F4A_7C15) >> (u64::BITS - INDEX_BITS);
        match &mut self.0[index as usize] {
            Some((known, tuple)) if *known == key => Ok(tuple.bind(py).clone()),
            slot => {
                let tuple = make()?;
                if let Some((_, old)) = slot.replace((key, tuple.clone().unbind())) {
                    old.drop_ref(py);
                }
                Ok(tuple)
            }
        }
    }
}
