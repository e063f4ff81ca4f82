//! A list of byte strings in a section: their number, their lengths, and then all their bytes.

use std::fmt;
use std::iter::FusedIterator;

use super::container::put;
use super::error::Error;
use crate::dictionary::Dictionary;

/// The patterns, labels or replacements of a saved dictionary, in order.
#[derive(Clone)]
pub struct Strings<'a> {
    lengths: &'a [[u8; 4]],
    bytes: &'a [u8],
}

impl<'a> Strings<'a> {
    pub(super) fn read(body: &'a [u8]) -> Result<Self, Error> {
        let split = || {
            let (count, rest) = body.split_first_chunk()?;
            let count = usize::try_from(u32::from_le_bytes(*count)).ok()?;
            let (lengths, bytes) = rest.split_at_checked(count.checked_mul(4)?)?;
            let (lengths, _) = lengths.as_chunks();
            let total: u64 = lengths.iter().map(|len| u64::from(u32::from_le_bytes(*len))).sum();
            (total == bytes.len() as u64).then_some(Self { lengths, bytes })
        };
        split().ok_or(Error::Damaged("the lengths of its strings do not add up"))
    }

    pub(super) fn to_dictionary(&self) -> Result<Dictionary, crate::Error> {
        let lengths = self.lengths.iter().map(|len| u32::from_le_bytes(*len) as usize);
        Dictionary::from_parts(self.bytes, lengths)
    }

    /// Whether each of the strings that are left is valid UTF-8.
    pub fn are_utf8(&self) -> bool {
        let Ok(all) = str::from_utf8(self.bytes) else { return false };
        self.clone()
            .all(|string| all.is_char_boundary(string.as_ptr().addr() - all.as_ptr().addr()))
    }
}

impl<'a> Iterator for Strings<'a> {
    type Item = &'a [u8];

    #[inline]
    fn next(&mut self) -> Option<&'a [u8]> {
        let len = u32::from_le_bytes(*self.lengths.split_off_first()?);
        self.bytes.split_off(..len as usize)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        (self.lengths.len(), Some(self.lengths.len()))
    }
}

impl ExactSizeIterator for Strings<'_> {}
impl FusedIterator for Strings<'_> {}

impl fmt::Debug for Strings<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strings").field("len", &self.len()).finish_non_exhaustive()
    }
}

/// Appends `strings` to `out`, and returns their number.
pub(super) fn write(
    strings: impl IntoIterator<Item: AsRef<[u8]>>,
    out: &mut Vec<u8>,
) -> Result<usize, Error> {
    let (start, mut count, mut bytes) = (out.len(), 0_u32, Vec::new());
    put(out, &[0; 4])?;
    for string in strings {
        let len = u32::try_from(string.as_ref().len()).map_err(|_| Error::StringTooLong)?;
        put(out, &len.to_le_bytes())?;
        put(&mut bytes, string.as_ref())?;
        count = count.checked_add(1).ok_or(crate::Error::TooManyPatterns)?;
    }
    out[start..][..4].copy_from_slice(&count.to_le_bytes());
    put(out, &bytes)?;
    Ok(count as usize)
}
