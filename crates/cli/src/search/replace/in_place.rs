//! `--in-place`.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, Metadata};
use std::io;
use std::os::unix::fs::MetadataExt;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use pmatch::__private::write_whole;

use super::print::new_text;
use super::source::Reader;
use crate::app::status;

#[derive(Default)]
pub struct InPlace {
    /// The changed files that had several names, by device and inode: one of the names, and how
    /// many still lead to the old text.
    hard_links: Mutex<BTreeMap<(u64, u64), (PathBuf, u64)>>,
}

impl InPlace {
    /// Replaces the file if it changes, and says whether it did.
    pub fn rewrite(&self, reader: &mut Reader) -> io::Result<bool> {
        if !reader.would_change(reader.open()?)? {
            return Ok(false);
        }
        // A link that was named stays a link, to the new file.
        let named = reader.job.path;
        let path = if reader.job.is_walked { named.into() } else { fs::canonicalize(named)? };
        let old = fs::metadata(&path)?;
        self.note_links(named, &old);
        write_whole(&path, Some((&path, &old)), |mut file| {
            let new = file.metadata()?;
            if (new.uid(), new.gid()) != (old.uid(), old.gid()) {
                return Err(io::Error::other("a new file cannot be given its owner and group"));
            }
            let source = reader.open()?;
            let form = source.form();
            new_text(reader, source, form, &mut file)?;
            if version(&fs::metadata(&path)?) != version(&old) {
                return Err(io::Error::other("another program changed it meanwhile"));
            }
            Ok(true)
        })
    }

    fn note_links(&self, path: &Path, file: &Metadata) {
        let (mut files, identity) = (self.hard_links.lock().unwrap(), (file.dev(), file.ino()));
        if let Some((_, names)) = files.get_mut(&identity) {
            *names = names.saturating_sub(1);
        } else if file.nlink() > 1 {
            files.insert(identity, (path.into(), file.nlink() - 1));
        }
    }

    /// Names the files whose old text is still on the disk, under a name that was not rewritten.
    pub fn warn_of_hard_links(self) {
        let files = self.hard_links.into_inner().unwrap();
        for (path, _) in files.into_values().filter(|&(_, names)| names > 0) {
            status::warn(format_args!(
                "{}: it had a hard link elsewhere, which keeps the old text",
                path.display()
            ));
        }
    }
}

fn version(file: &Metadata) -> (u64, u64, i64, i64) {
    (file.ino(), file.len(), file.mtime(), file.mtime_nsec())
}

/// Drops each operand that an earlier one names too, or that a named folder holds. A file that was
/// rewritten twice would have the matches in its replacements replaced.
pub fn drop_repeats(operands: &mut Vec<PathBuf>, recurses: bool) {
    let real: Vec<_> = operands.iter().map(|path| fs::canonicalize(path).ok()).collect();
    let all: HashSet<&Path> = real.iter().flatten().map(PathBuf::as_path).collect();
    let is_held = |path: &Path| recurses && path.ancestors().skip(1).any(|it| all.contains(it));
    let (mut seen, mut real) = (HashSet::new(), real.iter());
    operands.retain(|_| {
        real.next().and_then(Option::as_ref).is_none_or(|path| !is_held(path) && seen.insert(path))
    });
}
