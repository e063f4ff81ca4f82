//! What a walk needs of a table.
//!
//! A step has two halves, so that a walk in lanes can start one lane's load and go on to the next
//! lane before it needs the result.

/// A table gives each state a number, and an output: any `u32`, with 0 for none.
///
/// # Safety
/// 0 is a state, and stands for the root.
pub(super) unsafe trait Transitions {
    /// What a step reads.
    type Input: Copy;
    /// A step that is half taken.
    type PendingStep: Copy + Default;
    /// What a walk notes of each state: enough to tell its output. The default has none.
    type Record: Copy + Default;

    /// The shape of a block. Tables that miss the cache want more lanes.
    const LANES: usize;
    const LANE_LEN: usize;
    const MISSES_CACHE: bool = Self::LANES > 8;

    /// The first half of a step: works out where to look, and starts that load if it may miss.
    ///
    /// # Safety
    /// `state` is a state of this table, and `input` is one that it was made for.
    unsafe fn begin_step(&self, state: u32, input: Self::Input) -> Self::PendingStep;

    /// The second half. The result is a state of this table.
    ///
    /// # Safety
    /// `pending` is from this table.
    unsafe fn finish_step(&self, pending: Self::PendingStep) -> u32;

    /// # Safety
    /// As for [`begin_step`](Self::begin_step). The result is a state of this table.
    #[inline(always)]
    unsafe fn next(&self, state: u32, input: Self::Input) -> u32 {
        // SAFETY: the caller promises the state and the input, and the step is this table's.
        unsafe { self.finish_step(self.begin_step(state, input)) }
    }

    /// [`next`](Self::next) for a walk in one lane.
    ///
    /// # Safety
    /// As for [`next`](Self::next).
    #[inline(always)]
    unsafe fn next_alone(&self, state: u32, input: Self::Input) -> u32 {
        // SAFETY: the caller promises the state and the input.
        unsafe { self.next(state, input) }
    }

    /// # Safety
    /// `state` is a state of this table.
    unsafe fn record(&self, state: u32) -> Self::Record;

    /// Needs no load, so that a vector of records can be tested at once.
    fn has_output(&self, record: Self::Record) -> bool;

    fn output(&self, record: Self::Record) -> u32;
}
