//! Byte classes: the bytes that no pattern holds all behave alike, so they share one column.

use crate::automaton::Automaton;

#[derive(Clone, Debug)]
pub(super) struct ByteClasses {
    class: [u8; 256],
    count: usize,
    /// The class of the bytes that no pattern holds, if there are such bytes.
    unused: Option<u8>,
}

impl ByteClasses {
    pub fn new(automaton: &Automaton) -> Self {
        let mut uses = [0_u32; 256];
        for (label, _) in automaton.states().flat_map(|state| automaton.edges(state)) {
            uses[usize::from(label)] += 1;
        }
        // Common bytes come first, so that their entries share cache lines.
        let mut bytes: [u8; 256] = std::array::from_fn(|byte| byte as u8);
        bytes.sort_unstable_by_key(|&byte| std::cmp::Reverse(uses[usize::from(byte)]));
        let used = uses.iter().filter(|&&uses| uses > 0).count();
        let mut class = [0; 256];
        for (rank, byte) in bytes.into_iter().enumerate() {
            class[usize::from(byte)] = rank.min(used) as u8;
        }
        Self { class, count: (used + 1).min(256), unused: u8::try_from(used).ok() }
    }

    /// Always less than [`count`](Self::count).
    #[inline(always)]
    pub fn of(&self, byte: u8) -> usize {
        usize::from(self.class[usize::from(byte)])
    }

    pub fn count(&self) -> usize {
        self.count
    }

    pub fn is_unused(&self, byte: u8) -> bool {
        Some(self.of(byte)) == self.unused()
    }

    pub fn unused(&self) -> Option<usize> {
        self.unused.map(usize::from)
    }
}
