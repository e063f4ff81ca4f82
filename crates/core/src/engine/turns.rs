//! How long a table keeps a text that has defeated the filter.

/// After a defeat the table takes this much text, and twice as much after each quick defeat.
const MIN_TURN: usize = 8 << 10;
const MAX_TURN: usize = 1 << 20;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Turns {
    last: usize,
    /// The text that was filtered since.
    filtered: usize,
}

impl Turns {
    #[inline(always)]
    pub fn count_filtered(&mut self, bytes: usize) {
        self.filtered = self.filtered.saturating_add(bytes);
    }

    /// The length of the next turn. Starting one means walking the `longest` pattern's length again.
    pub fn after_defeat(&mut self, longest: usize) -> usize {
        let was_quick = std::mem::take(&mut self.filtered) < self.last;
        self.last = if was_quick { MAX_TURN.min(2 * self.last) } else { MIN_TURN };
        self.last.max(4 * longest)
    }
}
