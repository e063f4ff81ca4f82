//! The flags of `pmatch grep` that say what becomes of folders, links and devices.

use clap::{ArgMatches, Command, FromArgMatches};

use crate::io::input::{Folders, Walk};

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
}

/// The walk that the flags ask for. Of those about folders, the last one wins.
pub struct FileArgs {
    pub walk: Walk,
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
            ..Walk::default()
        };
        Ok(Self { walk })
    }

    fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
        Self::from_arg_matches(matches).map(|args| *self = args)
    }
}
