//! The flags that choose files by their names, as grep has them.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{ArgMatches, Command, FromArgMatches};

use crate::io::input::{self, Glob, Walk};

#[derive(clap::Args)]
#[group(skip)]
struct Flags {
    /// Search only the files whose names match
    #[arg(long, value_name = "GLOB")]
    include: Vec<OsString>,

    /// Pass over the files whose names match
    #[arg(long, value_name = "GLOB")]
    exclude: Vec<OsString>,

    /// Pass over the files whose names match a line of this file
    #[arg(long, value_name = "FILE")]
    exclude_from: Vec<PathBuf>,

    /// Pass over the folders whose names match
    #[arg(long, value_name = "GLOB")]
    exclude_dir: Vec<OsString>,
}

enum Choice {
    Include(OsString),
    Exclude(OsString),
    ExcludeFrom(PathBuf),
}

/// The globs, in the order of the command line: the last one that matches a file decides.
pub struct GlobArgs {
    files: Vec<Choice>,
    folders: Vec<OsString>,
}

impl clap::Args for GlobArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl FromArgMatches for GlobArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let mut choices = Vec::new();
        choices.extend(places("include").zip(flags.include.into_iter().map(Choice::Include)));
        choices.extend(places("exclude").zip(flags.exclude.into_iter().map(Choice::Exclude)));
        let lists = flags.exclude_from.into_iter().map(Choice::ExcludeFrom);
        choices.extend(places("exclude_from").zip(lists));
        choices.sort_by_key(|(place, _)| *place);
        let files = choices.into_iter().map(|(_, choice)| choice).collect();
        Ok(Self { files, folders: flags.exclude_dir })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl GlobArgs {
    /// `walk`, with these globs.
    pub fn restrict(&self, mut walk: Walk) -> anyhow::Result<Walk> {
        walk.folder_globs.extend(self.folders.iter().map(|glob| Glob::new(glob)));
        for choice in &self.files {
            match choice {
                Choice::Include(glob) => walk.file_globs.push((Glob::new(glob), true)),
                Choice::Exclude(glob) => walk.file_globs.push((Glob::new(glob), false)),
                Choice::ExcludeFrom(path) => {
                    let globs = read_globs(path).with_context(|| path.display().to_string())?;
                    walk.file_globs.extend(globs.into_iter().map(|glob| (glob, false)));
                }
            }
        }
        Ok(walk)
    }
}

fn read_globs(path: &Path) -> io::Result<Vec<Glob>> {
    let mut text = Vec::new();
    input::Decoded::new(input::open(path)?, input::Encoding::Auto)?.read_to_end(&mut text)?;
    let text = text.strip_prefix(input::UTF8_MARK).unwrap_or(&text);
    let lines = text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii_end);
    Ok(lines.filter(|it| !it.is_empty()).map(|it| Glob::new(OsStr::from_bytes(it))).collect())
}
