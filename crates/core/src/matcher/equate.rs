//! The sets to equate, as text that needs no heap, so that the builder stays `Copy`.

use std::fmt;

use crate::Error;

const MAX_BYTES: usize = 4 << 10;

#[derive(Clone, Copy)]
pub(super) struct EquateSets {
    /// The first `len` are UTF-8: the sets, parted by line feeds.
    bytes: [u8; MAX_BYTES],
    len: usize,
    is_too_large: bool,
}

impl Default for EquateSets {
    fn default() -> Self {
        Self { bytes: [0; MAX_BYTES], len: 0, is_too_large: false }
    }
}

impl EquateSets {
    /// If they do not fit, [`get`](Self::get) says so.
    pub fn add(&mut self, sets: &str) {
        for set in sets.split('\n').filter(|set| !set.is_empty()) {
            for part in [if self.len == 0 { "" } else { "\n" }, set] {
                let Some(room) = self.bytes.get_mut(self.len..self.len + part.len()) else {
                    self.is_too_large = true;
                    return;
                };
                room.copy_from_slice(part.as_bytes());
                self.len += part.len();
            }
        }
    }

    pub fn get(&self) -> Result<&str, Error> {
        let sets = str::from_utf8(&self.bytes[..self.len]).ok().filter(|_| !self.is_too_large);
        sets.ok_or(Error::TooManyEquated { limit: MAX_BYTES })
    }
}

impl fmt::Debug for EquateSets {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.get().fmt(f)
    }
}
