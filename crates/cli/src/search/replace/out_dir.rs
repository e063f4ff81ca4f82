//! `--out-dir`.

use std::collections::HashMap;
use std::fs::{self, DirBuilder};
use std::io::{self, ErrorKind};
use std::os::unix::fs::{DirBuilderExt, MetadataExt};
use std::path::{Component, Path, PathBuf};

use anyhow::{Context, ensure};
use pmatch::__private::write_whole;

use super::print::new_text;
use super::source::Reader;

/// A folder that mirrors the deepest one that holds all the operands.
pub struct OutDir {
    folder: PathBuf,
    mirrored: PathBuf,
    /// Where each operand lies below `mirrored`.
    places: HashMap<PathBuf, PathBuf>,
}

impl OutDir {
    /// Makes the folder, unless it lies in the input.
    pub fn create(folder: &Path, operands: &[PathBuf]) -> anyhow::Result<Self> {
        let name = folder.display();
        let real = resolve(folder).with_context(|| name.to_string())?;
        let (mut mirrored, mut located) = (None::<PathBuf>, Vec::new());
        // An operand that is not there is reported in its turn.
        for (operand, location) in operands.iter().filter_map(|it| Some((it, locate(it).ok()?))) {
            let is_folder = location.is_dir();
            ensure!(
                !(is_folder && real.starts_with(fs::canonicalize(operand)?)),
                "--out-dir {name} lies inside {}, which is to be read; name a folder outside it",
                operand.display()
            );
            let holder = location.parent().filter(|_| !is_folder).unwrap_or(&location);
            let common = mirrored.get_or_insert_with(|| holder.into());
            while !holder.starts_with(&common) && common.pop() {}
            located.push((operand, location));
        }
        let mut out_dir = Self {
            folder: folder.into(),
            mirrored: mirrored.unwrap_or_default(),
            places: HashMap::new(),
        };
        for (operand, location) in &located {
            let place = location.strip_prefix(&out_dir.mirrored)?;
            out_dir.places.insert(operand.to_path_buf(), place.into());
        }
        if !located.is_empty() {
            let parent = real.parent().unwrap_or(&real);
            fs::create_dir_all(parent).with_context(|| format!("cannot make {name}"))?;
            out_dir.make_folder(Path::new(""))?;
        }
        Ok(out_dir)
    }

    /// Writes the file's new text, and says whether it differs from the old.
    pub fn rewrite(&self, reader: &mut Reader) -> io::Result<bool> {
        let (path, mut opened) = (reader.job.path, Some(reader.open()?));
        let model = opened.as_ref().map(|source| source.metadata().clone());
        let place = self.place_of(path)?;
        self.make_folder(place.parent().unwrap_or(&place))?;
        let new = self.folder.join(&place);
        write_whole(&new, model.as_ref().map(|model| (path, model)), |mut file| {
            let source = opened.take().map_or_else(|| reader.open(), Ok)?;
            let form = source.form();
            new_text(reader, source, form, &mut file)
        })
    }

    /// Makes the counterpart of a folder of the input, which may stay empty.
    pub fn mirror_folder(&self, path: &Path) -> io::Result<()> {
        self.make_folder(&self.place_of(path)?)
    }

    fn place_of(&self, path: &Path) -> io::Result<PathBuf> {
        let below = |operand| Some((self.places.get(operand)?, path.strip_prefix(operand).ok()?));
        let (place, rest) = path.ancestors().find_map(below).ok_or(ErrorKind::NotFound)?;
        Ok(place.iter().chain(rest).collect())
    }

    /// Other users get no more rights to the new folder than they have to the old.
    fn make_folder(&self, place: &Path) -> io::Result<()> {
        let (old, new) = (fs::metadata(self.mirrored.join(place))?, self.folder.join(place));
        let fail = |why: &dyn std::fmt::Display| {
            Err(io::Error::other(format!("cannot write to {}: {why}", new.display())))
        };
        match fs::metadata(&new) {
            Ok(made) if (made.dev(), made.ino()) == (old.dev(), old.ino()) => {
                return fail(&"it is the folder that is read; --in-place rewrites files there");
            }
            Ok(made) if made.is_dir() => return Ok(()),
            _ => place.parent().map_or(Ok(()), |parent| self.make_folder(parent))?,
        }
        match DirBuilder::new().mode(old.mode() | 0o700).create(&new) {
            // Another thread may have made it meanwhile.
            Err(error) if !new.is_dir() => fail(&error),
            _ => Ok(()),
        }
    }
}

/// The absolute path of an operand. If that is a link, it keeps its own name.
fn locate(operand: &Path) -> io::Result<PathBuf> {
    fs::metadata(operand)?;
    match (operand.parent(), operand.file_name()) {
        (Some(parent), Some(name)) => Ok(fs::canonicalize(Path::new(".").join(parent))?.join(name)),
        _ => fs::canonicalize(operand),
    }
}

/// The absolute path without links that a folder has, or will have once it is made.
fn resolve(folder: &Path) -> io::Result<PathBuf> {
    let mut real = PathBuf::new();
    for component in std::path::absolute(folder)?.components() {
        if component == Component::ParentDir {
            real.pop();
        } else {
            real.push(component);
            real = fs::canonicalize(&real).unwrap_or(real);
        }
    }
    Ok(real)
}
