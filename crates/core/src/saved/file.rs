//! Saved dictionaries on disk.

use std::fs::{self, File};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

use super::container::{HEADER_LEN, stated_len};
use crate::memory;

/// Linux follows as many.
const MOST_LINKS: usize = 40;

/// The bytes for a [`Reader`](super::Reader). Unlike [`fs::read`], it stops as soon as a file is
/// seen to be no saved dictionary, or longer than it should be, and leaves the reader to say so.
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

/// Whatever happens meanwhile, `path` holds either what it held or all of `bytes`.
pub(super) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = match fs::metadata(path) {
        // Renaming would put a file in the place of a pipe or a device.
        Ok(old) if !old.is_file() => return fs::write(path, bytes),
        Ok(old) => Some(old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = behind_links(path);
    let draft = path.with_file_name(format!(".pmatch-{:016x}", RandomState::new().hash_one(())));
    let mut file = File::create_new(&draft)?;
    let written = old
        .map_or(Ok(()), |old| file.set_permissions(old.permissions()))
        .and_then(|()| file.write_all(bytes))
        .and_then(|()| file.sync_all());
    drop(file);
    written.and_then(|()| fs::rename(&draft, path)).inspect_err(|_| _ = fs::remove_file(&draft))
}

/// Where a chain of symbolic links ends, whether or not a file is there.
fn behind_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path.pop();
        path.push(target);
    }
    path
}
