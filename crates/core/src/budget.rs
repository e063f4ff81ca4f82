//! The limit on a filter's work, which keeps it linear in any text.
//!
//! A filter is allowed some cycles for each byte that it reads, about what a table would take. It
//! counts its work on candidates against that. When it is overdrawn, it offers to stop.

/// The most text that a filter is given at a time.
pub(crate) const MAX_BLOCK: usize = 16 << 10;

/// The cycles that a filter may overdraw, so that a short text can afford a few matches.
const MAX_OVERRUN: isize = 2048;

pub(crate) struct Budget<'a> {
    pub cycles: isize,
    /// Hears by how many cycles the filter is overdrawn, and says whether a table can take over.
    pub may_stop: &'a dyn Fn(usize) -> bool,
}

impl Budget<'_> {
    #[inline(always)]
    pub fn spend(&mut self, cycles: usize) {
        self.cycles -= cycles as isize;
    }

    /// If the filter is overdrawn, this clears the debt and asks whether to stop.
    #[inline(always)]
    pub fn must_stop(&mut self) -> bool {
        self.cycles < -MAX_OVERRUN
            && (self.may_stop)(std::mem::take(&mut self.cycles).unsigned_abs())
    }
}
