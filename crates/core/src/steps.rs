//! Counts the steps of a search in tests, which can then show with no clock that it is linear.

#[cfg(test)]
thread_local!(pub(crate) static STEPS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) });

/// A step is an occurrence that is looked at, a byte that is walked, or a state that is made.
#[inline(always)]
pub(crate) fn count_steps(_steps: usize) {
    #[cfg(test)]
    STEPS.set(STEPS.get() + _steps);
}
