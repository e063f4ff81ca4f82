//! Writes a file so that it appears whole or not at all, with no other file left behind.

#[cfg(target_os = "linux")]
mod linux;
#[cfg(unix)]
mod unix;

use std::fs::{self, File, Metadata};
use std::hash::{BuildHasher, RandomState};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

/// Linux follows as many.
const MOST_LINKS: usize = 40;

/// Whatever happens meanwhile, `path` holds either what it held or all of `bytes`.
pub(super) fn write(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let old = match fs::metadata(path) {
        // Renaming would put a file in the place of a pipe or a device.
        Ok(old) if !old.is_file() => return fs::write(path, bytes),
        Ok(old) => Some(old),
        Err(error) if error.kind() == io::ErrorKind::NotFound => None,
        Err(error) => return Err(error),
    };
    let path = behind_links(path);
    write_whole(&path, old.as_ref().map(|old| (&*path, old)), |mut file| {
        file.write_all(bytes)?;
        file.sync_all()
    })
}

/// Puts what `fill` writes at `path`, in the place of any file or link there, unless `fill` fails.
/// The new file gets the owner, group and rights of `model`, as far as the system allows.
///
/// `fill` syncs the file if it must outlast a power cut. It may be called twice, on a new file.
pub fn write_whole<T>(
    path: &Path,
    model: Option<(&Path, &Metadata)>,
    mut fill: impl FnMut(&File) -> io::Result<T>,
) -> io::Result<T> {
    let draft = path.with_file_name(format!(".pmatch-{:016x}", RandomState::new().hash_one(())));
    let mut fill = |file: &File| {
        model.map_or(Ok(()), |(path, metadata)| copy_access(path, metadata, file))?;
        fill(file)
    };
    let rename_or_remove = |filled: io::Result<T>| {
        let renamed = filled.and_then(|filled| fs::rename(&draft, path).map(|()| filled));
        renamed.inspect_err(|_| _ = fs::remove_file(&draft))
    };

    // A file without a name vanishes with the process, however that ends.
    #[cfg(target_os = "linux")]
    if let Ok(file) = linux::create_unnamed(&draft) {
        let filled = fill(&file)?;
        // A link cannot take the place of a file, so only a new name needs no draft.
        if linux::link(&file, path).is_ok() {
            return Ok(filled);
        }
        let _blocked = unix::BlockedSignals::new();
        if linux::link(&file, &draft).is_ok() {
            return rename_or_remove(Ok(filled));
        }
    }
    #[cfg(unix)]
    let _blocked = unix::BlockedSignals::new();
    let filled = fill(&File::create_new(&draft)?);
    rename_or_remove(filled)
}

/// Lets those use `new` who may use the file at `path`, which `old` describes.
#[cfg_attr(not(target_os = "linux"), expect(unused_variables))]
fn copy_access(path: &Path, old: &Metadata, new: &File) -> io::Result<()> {
    #[cfg(target_os = "linux")]
    linux::copy_access_list(path, new);
    #[cfg(unix)]
    return unix::copy_owner_and_mode(old, new);
    #[cfg(not(unix))]
    new.set_permissions(old.permissions())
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
