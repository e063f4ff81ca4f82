//! From the operands of a command to the files that it searches.

use std::ffi::{CStr, CString, OsStr};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};
use std::{fs, io, iter};

use walkdir::WalkDir;

use super::file::is_standard_input;

/// What becomes of a folder among the operands.
#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub enum Folders {
    /// It is an error
    #[default]
    Read,
    /// The files in and below it are searched
    Recurse,
    /// It is passed over
    Skip,
}

/// Which files are searched.
#[derive(Default)]
pub struct Walk {
    /// What becomes of folders.
    pub folders: Folders,
    /// Symbolic links within folders are followed, as operands always are.
    pub follows_links: bool,
    /// Whether devices and pipes are read. By default only operands are.
    pub reads_devices: Option<bool>,
    /// Folders, links and devices within folders are listed too, and all in the order of their
    /// names. A folder is read to its end first, so files that are written meanwhile do not show.
    pub lists_everything: bool,
    /// Globs, each with whether it includes or excludes the files that match. The last one wins.
    pub file_globs: Vec<(Glob, bool)>,
    /// Globs for the folders to pass over.
    pub folder_globs: Vec<Glob>,
}

/// A file to search.
pub struct Entry {
    /// Where it is, or `-`.
    pub path: PathBuf,
    /// What is known of it.
    pub kind: EntryKind,
    /// It was found in a folder, and not named.
    pub is_walked: bool,
}

/// What is known of a file before it is opened.
pub enum EntryKind {
    /// It can be read at any time.
    Regular,
    /// Reading may wait for a writer, or take bytes from another reader.
    Stream,
    /// A link to a folder that holds it.
    Loop,
    /// A folder within a folder.
    Folder,
    /// A link or a device within a folder, which is not to be read.
    Special,
    /// It cannot be read.
    Failed(io::Error),
}

type Entries<'a> = Box<dyn Iterator<Item = Entry> + Send + 'a>;

impl Walk {
    /// The files that `operands` stand for, in order. Within a folder that is the system's order.
    /// None stands for the working folder.
    pub fn entries<'a>(&'a self, operands: &'a [PathBuf]) -> Entries<'a> {
        if operands.is_empty() {
            return Box::new(self.folder(Path::new(".")).map(|entry| {
                match entry.path.strip_prefix(".") {
                    // A file that is called `-` must not pass for standard input.
                    Ok(bare) if !is_standard_input(bare) => Entry { path: bare.into(), ..entry },
                    _ => entry,
                }
            }));
        }
        Box::new(operands.iter().flat_map(|path| self.operand(path)))
    }

    fn operand<'a>(&'a self, path: &'a Path) -> Entries<'a> {
        let name = path.as_os_str().as_bytes();
        let kind = match (!is_standard_input(path)).then(|| fs::metadata(path)) {
            None => Some(EntryKind::Stream),
            Some(Err(error)) => Some(EntryKind::Failed(error)),
            Some(Ok(metadata)) if metadata.is_dir() => match self.folders {
                _ if self.folder_globs.iter().any(|glob| glob.matches_end_of(name)) => None,
                Folders::Read => Some(EntryKind::Regular),
                Folders::Recurse => return Box::new(self.folder(path)),
                Folders::Skip => None,
            },
            Some(Ok(_)) if !self.includes(name) => None,
            Some(Ok(metadata)) if metadata.is_file() => Some(EntryKind::Regular),
            Some(Ok(_)) => (self.reads_devices != Some(false)).then_some(EntryKind::Stream),
        };
        Box::new(kind.map(|kind| Entry { path: path.into(), kind, is_walked: false }).into_iter())
    }

    fn folder<'a>(&'a self, root: &'a Path) -> impl Iterator<Item = Entry> + Send + 'a {
        let is_wanted = |found: &walkdir::DirEntry| {
            let kind = found.file_type();
            (self.lists_everything || !kind.is_symlink())
                && self.admits(found.file_name(), kind.is_dir())
        };
        // Of several slashes at the end, grep prints one.
        let mut start = root.as_os_str().as_bytes();
        while start.ends_with(b"//") {
            start = &start[..start.len() - 1];
        }
        let mut walk =
            WalkDir::new(OsStr::from_bytes(start)).min_depth(1).follow_links(self.follows_links);
        if self.lists_everything {
            walk = walk.sort_by_file_name();
        }
        walk.into_iter().filter_entry(is_wanted).filter_map(move |found| {
            let (path, kind) = match found {
                Ok(found) if found.file_type().is_dir() => {
                    self.lists_everything.then(|| (found.into_path(), EntryKind::Folder))?
                }
                Ok(found) if found.file_type().is_file() => (found.into_path(), EntryKind::Regular),
                Ok(found) if self.lists_everything => (found.into_path(), EntryKind::Special),
                Ok(_) if self.reads_devices != Some(true) => return None,
                Ok(found) => (found.into_path(), EntryKind::Stream),
                Err(error) if self.excludes(&error) => return None,
                Err(error) => (
                    error.path().unwrap_or(root).into(),
                    error.into_io_error().map_or(EntryKind::Loop, EntryKind::Failed),
                ),
            };
            Some(Entry { path, kind, is_walked: true })
        })
    }

    /// Whether the globs let through an entry of a folder.
    fn admits(&self, name: &OsStr, is_folder: bool) -> bool {
        match is_folder {
            true => !self.folder_globs.iter().any(|glob| glob.matches_end_of(name.as_bytes())),
            false => self.includes(name.as_bytes()),
        }
    }

    /// The globs apply to a link that cannot be followed too. One that leads nowhere is a file.
    fn excludes(&self, error: &walkdir::Error) -> bool {
        let link = error.path().filter(|path| error.depth() > 0 && path.is_symlink());
        link.is_some_and(|link| !self.admits(link.file_name().unwrap_or_default(), link.is_dir()))
    }

    /// A file that no glob matches is searched, unless the first glob is one that includes.
    fn includes(&self, name: &[u8]) -> bool {
        match self.file_globs.iter().rfind(|(glob, _)| glob.matches_end_of(name)) {
            Some(&(_, includes)) => includes,
            None => self.file_globs.first().is_none_or(|&(_, includes)| !includes),
        }
    }
}

/// A shell's pattern for names. The C library matches it, as it does for grep.
pub struct Glob(CString);

impl Glob {
    /// Slashes at the end are dropped, as the names of folders have none.
    pub fn new(glob: &OsStr) -> Self {
        Self(c_string(glob.as_bytes()))
    }

    /// Whether it matches `path`, or what follows one of its slashes.
    fn matches_end_of(&self, path: &[u8]) -> bool {
        let path = c_string(path);
        let slashes = memchr::memchr_iter(b'/', path.as_bytes());
        let mut starts = iter::once(0).chain(slashes.map(|slash| slash + 1));
        starts.any(|start| self.matches(&path.as_c_str()[start..]))
    }

    fn matches(&self, name: &CStr) -> bool {
        // SAFETY: both are NUL-terminated strings that outlive the call, which only reads them.
        unsafe { libc::fnmatch(self.0.as_ptr(), name.as_ptr(), 0) == 0 }
    }
}

fn c_string(mut path: &[u8]) -> CString {
    while let [rest @ .., b'/'] = path {
        path = rest;
    }
    // No file has a NUL in its name, and none has an empty one.
    CString::new(path).unwrap_or_default()
}
