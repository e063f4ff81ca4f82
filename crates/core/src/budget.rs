//! The limit on a filter's work, which keeps it linear in any text.
//!
//! A filter is allowed some cycles for each byte that it reads, about what a table would take, and
//! subtracts what it spends on candidates. When the budget is overrun, it stops if a table can take
//! over. `engine::handover` sets the budget of each block.

/// The most text that a filter is given at a time.
pub(crate) const MAX_BLOCK: usize = 16 << 10;

/// A filter may exceed its budget by so many cycles, so that a few matches do not stop it in a
/// short text.
const MAX_OVERRUN: isize = 2048;

pub(crate) struct Budget<'a> {
    /// What is left. It is negative after an overrun.
    pub cycles: isize,
    /// Is given the overrun in cycles, and returns whether a table can take over.
    pub may_stop: &'a dyn Fn(usize) -> bool,
}

impl Budget<'_> {
    #[inline(always)]
    pub fn spend(&mut self, cycles: usize) {
        self.cycles -= cycles as isize;
    }

    /// After an overrun, resets the budget to 0 and returns the answer of `may_stop`.
    #[inline(always)]
    pub fn must_stop(&mut self) -> bool {
        self.cycles < -MAX_OVERRUN
            && (self.may_stop)(std::mem::take(&mut self.cycles).unsigned_abs())
    }
}
