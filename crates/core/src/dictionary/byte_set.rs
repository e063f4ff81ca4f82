//! A set of byte values.

/// Laid out for vector look-ups: byte `b` is bit `b / 16 % 8` of row `b % 16`, in the half `b / 128`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct ByteSet {
    pub rows: [[u8; 16]; 2],
}

impl ByteSet {
    /// The bytes that occur in any of `strings`.
    pub fn of<'a>(strings: impl IntoIterator<Item = &'a [u8]>) -> Self {
        // Plain stores, unlike setting bits, do not wait for each other.
        let mut is_seen = [false; 256];
        for string in strings {
            string.iter().for_each(|&byte| is_seen[usize::from(byte)] = true);
        }
        Self::from(is_seen)
    }

    #[inline(always)]
    pub fn contains(&self, byte: u8) -> bool {
        self.rows[usize::from(byte / 128)][usize::from(byte % 16)] >> (byte / 16 % 8) & 1 == 1
    }

    pub fn len(&self) -> usize {
        self.rows.as_flattened().iter().map(|row| row.count_ones() as usize).sum()
    }

    /// How many bytes at the end of `text` are in the set.
    pub fn run_at_end(&self, text: &[u8]) -> usize {
        text.iter().rev().take_while(|&&byte| self.contains(byte)).count()
    }
}

impl From<[bool; 256]> for ByteSet {
    fn from(is_member: [bool; 256]) -> Self {
        let mut set = Self::default();
        for (byte, is_member) in is_member.into_iter().enumerate() {
            set.rows[byte / 128][byte % 16] |= u8::from(is_member) << (byte / 16 % 8);
        }
        set
    }
}
