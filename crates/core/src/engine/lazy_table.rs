//! The table behind a filter, which is built only if the filter keeps overrunning its budget.
//!
//! The overruns of all scans are added up, and the table is built when they equal the time that
//! building takes. So the time lost stays in proportion to the dictionary, and a dictionary that
//! never needs a table never builds one.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use crate::error::Error;
use crate::table::Table;

/// The cycles that building takes, for a byte of patterns.
const BUILD_CYCLES_PER_BYTE: usize = 256;

#[derive(Debug, Default)]
pub(super) struct LazyTable {
    table: OnceLock<Table>,
    /// In cycles, from all threads.
    overrun: AtomicUsize,
}

impl LazyTable {
    pub fn holding(table: Table) -> Self {
        Self { table: table.into(), overrun: 0.into() }
    }

    #[inline(always)]
    pub fn get(&self) -> Option<&Table> {
        self.table.get()
    }

    /// Adds `cycles` to the overrun, builds the table if that is due, and says whether there is a
    /// table now. No thread waits for another's building. If memory is short the count starts
    /// again, and the scan goes on.
    #[cold]
    pub fn add_overrun(
        &self,
        cycles: usize,
        pattern_bytes: usize,
        build: impl FnOnce() -> Result<Table, Error>,
    ) -> bool {
        if self.get().is_none() {
            let build_cycles = pattern_bytes.saturating_mul(BUILD_CYCLES_PER_BYTE);
            let before = self.overrun.fetch_add(cycles, Ordering::Relaxed);
            if before < build_cycles && build_cycles - before <= cycles {
                match build() {
                    Ok(table) => drop(self.table.set(table)),
                    Err(_) => self.overrun.store(0, Ordering::Relaxed),
                }
            }
        }
        self.get().is_some()
    }
}

impl Clone for LazyTable {
    fn clone(&self) -> Self {
        self.get().cloned().map_or_else(Self::default, Self::holding)
    }
}
