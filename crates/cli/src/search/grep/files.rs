//! The flags of `pmatch grep` that choose the files.

use std::ffi::{OsStr, OsString};
use std::io::{self, Read};
use std::os::unix::ffi::OsStrExt;
use std::path::{Path, PathBuf};

use anyhow::Context;
use clap::{ArgMatches, Command, FromArgMatches};

use crate::io::input::{self, Folders, Glob, Walk};

#[derive(clap::Args)]
#[group(skip)]
struct Flags {
    /// Search the files in and below folders; with no FILE, the working folder
    #[arg(short, long)]
    recursive: bool,

    /// Like -r, and follow symbolic links within the folders
    #[arg(short = 'R', long)]
    dereference_recursive: bool,

    /// What becomes of a folder [default: read]
    #[arg(short, long, alias = "di", value_name = "ACTION")]
    directories: Option<Folders>,

    /// What becomes of a device or a pipe [default: read it, unless it is found in a folder]
    #[arg(short = 'D', long, value_name = "ACTION", value_parser = ["read", "skip"])]
    devices: Option<String>,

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

/// The flags that choose files, with what their order on the command line decides.
pub struct FileArgs {
    walk: Walk,
    choices: Vec<(usize, Choice)>,
}

impl clap::Args for FileArgs {
    fn augment_args(command: Command) -> Command {
        Flags::augment_args(command)
    }

    fn augment_args_for_update(command: Command) -> Command {
        Flags::augment_args_for_update(command)
    }
}

impl FromArgMatches for FileArgs {
    fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
        let flags = Flags::from_arg_matches(matches)?;
        let places = |id| matches.indices_of(id).into_iter().flatten();
        let mut choices = Vec::new();
        choices.extend(places("include").zip(flags.include.into_iter().map(Choice::Include)));
        choices.extend(places("exclude").zip(flags.exclude.into_iter().map(Choice::Exclude)));
        let lists = flags.exclude_from.into_iter().map(Choice::ExcludeFrom);
        choices.extend(places("exclude_from").zip(lists));
        choices.sort_by_key(|(place, _)| *place);

        let actions = [
            ("recursive", flags.recursive.then_some(Folders::Recurse)),
            ("dereference_recursive", flags.dereference_recursive.then_some(Folders::Recurse)),
            ("directories", flags.directories),
        ];
        let given = actions.into_iter().filter_map(|(id, it)| Some((matches.index_of(id), it?)));
        let walk = Walk {
            folders: given.max_by_key(|(place, _)| *place).unwrap_or_default().1,
            follows_links: flags.dereference_recursive,
            reads_devices: flags.devices.map(|action| action == "read"),
            lists_everything: false,
            file_globs: Vec::new(),
            folder_globs: flags.exclude_dir.iter().map(|glob| Glob::new(glob)).collect(),
        };
        Ok(Self { walk, choices })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}

impl FileArgs {
    /// Takes the walk that the flags ask for.
    pub fn take_walk(&mut self) -> anyhow::Result<Walk> {
        let mut walk = std::mem::take(&mut self.walk);
        for (_, choice) in &self.choices {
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
