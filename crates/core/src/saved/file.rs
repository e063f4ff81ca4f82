//! Reading a saved dictionary from disk.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use super::container::{HEADER_LEN, stated_len};
use crate::memory;

/// The bytes for a [`Reader`](super::Reader). Unlike [`std::fs::read`], it stops as soon as a file
/// is seen to be no saved dictionary, or longer than it should be, and leaves the reader to say so.
pub fn read_file(path: impl AsRef<Path>) -> io::Result<Vec<u8>> {
    let (file, mut header) = (File::open(path)?, Vec::new());
    (&file).take(HEADER_LEN as u64).read_to_end(&mut header)?;
    let Ok(stated) = stated_len(&header) else { return Ok(header) };
    let expected = usize::try_from(stated.min(file.metadata()?.len())).unwrap_or(usize::MAX);
    let mut bytes = memory::with_capacity(expected)?;
    bytes.extend(header);
    file.take(stated.saturating_sub(HEADER_LEN as u64) + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}
