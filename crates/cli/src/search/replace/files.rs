//! Takes each file to the target, and keeps count.

use std::fs;
use std::io::{self, Write};
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::MetadataExt;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use pmatch::Matcher;

use super::in_place::InPlace;
use super::out_dir::OutDir;
use super::print;
use super::source::Reader;
use crate::app::output::{Output, Painter, WriteError};
use crate::app::status;
use crate::io::write::Form;
use crate::search::rewrite::Rewrite;
use crate::search::scan::{FileResult, JobWriter, Outcome, Scan, SharedOutput};

/// Where the new text goes.
pub enum Target {
    Output,
    Diff,
    OutDir(OutDir),
    InPlace(InPlace),
}

pub struct Files<'a> {
    pub scan: &'a Scan<'a>,
    pub rewrite: &'a Rewrite<'a>,
    pub target: Target,
    /// See [`Reader::takes_bytes`].
    pub takes_bytes: bool,
    /// The list and the key. Rewriting them would spoil them, and copying them would give them away.
    pub own_files: Vec<(u64, u64)>,
}

/// A file's device and inode.
pub fn identity(path: &Path) -> Option<(u64, u64)> {
    fs::metadata(path).ok().map(|file| (file.dev(), file.ino()))
}

impl Files<'_> {
    /// Rewrites every file that can be, and ends with a line of counts.
    pub fn rewrite_all(self, out: &mut Output) -> io::Result<Outcome> {
        let Self { scan, rewrite, takes_bytes, .. } = self;
        let painter = out.painter();
        let [read, changed, replaced] = [0; 3].map(AtomicU64::new);
        let shared = SharedOutput { out: &mut *out, skip: 0 };
        let outcome = scan.for_each_file(shared, |job, result, buffer, writer| {
            if job.is_folder {
                if let Target::OutDir(out_dir) = &self.target {
                    out_dir.mirror_folder(job.path)?;
                }
            } else if self.is_own(job.path) {
                result.warnings.push("it is the list or the key, and was passed over".into());
                return Ok(());
            } else {
                let mut reader = Reader { scan, rewrite, takes_bytes, job, buffer, result };
                let is_changed =
                    self.rewrite_one(&mut reader, painter, writer).map_err(|error| {
                        *result = FileResult::default();
                        left_out(error)
                    })?;
                read.fetch_add(1, Relaxed);
                changed.fetch_add(is_changed.into(), Relaxed);
                replaced.fetch_add(result.found.count, Relaxed);
            }
            result.warnings.extend(name_warning(&rewrite.dictionary.matcher, job.path));
            Ok(())
        })?;
        out.flush()?;
        if let Target::InPlace(in_place) = self.target {
            in_place.warn_of_hard_links();
        }
        if !outcome.matched && outcome.failed_files == 0 {
            rewrite.dictionary.warn_of_no_match();
        }
        let [read, changed, replaced] = [read, changed, replaced].map(AtomicU64::into_inner);
        status::report(format_args!(
            "{read} {} read, {changed} changed, {} left out; {replaced} {} replaced",
            if read == 1 { "file" } else { "files" },
            outcome.failed_files,
            if replaced == 1 { "match" } else { "matches" },
        ));
        Ok(outcome)
    }

    fn is_own(&self, path: &Path) -> bool {
        !(self.own_files.is_empty() || matches!(self.target, Target::Output))
            && identity(path).is_some_and(|file| self.own_files.contains(&file))
    }

    /// Says whether the file changed.
    fn rewrite_one(
        &self,
        reader: &mut Reader,
        painter: Painter,
        writer: &mut JobWriter,
    ) -> io::Result<bool> {
        writer.forwards_flush = !reader.job.is_regular;
        match &self.target {
            Target::Output => {
                let source = reader.open()?;
                let form = if painter.is_terminal() { Form::default() } else { source.form() };
                print::new_text(reader, source, form, writer)
            }
            Target::Diff => print::diff(reader, painter, writer),
            _ if !reader.job.is_regular => Err(io::Error::other("it is not a regular file")),
            Target::OutDir(out_dir) => out_dir.rewrite(reader),
            Target::InPlace(in_place) => in_place.rewrite(reader),
        }
    }
}

fn left_out(error: io::Error) -> io::Error {
    match WriteError::within(&error) {
        Some(_) => error,
        None => io::Error::other(format!("left out: {error}")),
    }
}

/// Names are not rewritten. They often part words with other characters than spaces.
fn name_warning(matcher: &Matcher, path: &Path) -> Option<String> {
    let name = path.file_name().filter(|name| *name != "-")?.as_bytes();
    let with_space = |byte: &u8| if b"_-.+".contains(byte) { b' ' } else { *byte };
    let found = matcher
        .find(name)
        .or_else(|| matcher.find(&name.iter().map(with_space).collect::<Vec<_>>()))?;
    let found = String::from_utf8_lossy(&name[found.range()]);
    Some(format!("its name holds \"{found}\", and names are not changed"))
}
